// The onload handler of an output's hidden image, which is `this`. It decompresses the script stored in the image's
// data-script attribute, once per page, and runs it on the output. This file is inserted into an HTML attribute, so
// it must not contain double quotes.
const packed = this.dataset.script.split(',')[1];
const inflate = () =>
  new Response(
    new Blob([Uint8Array.from(atob(packed), letter => letter.charCodeAt())])
      .stream()
      .pipeThrough(new DecompressionStream('deflate')),
  ).text();
((window.halftoneLab ??= {})[packed] ??= inflate().then(code => Function(code)())).then(start =>
  start(this.parentNode),
);
