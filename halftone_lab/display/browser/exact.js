// Sizes a canvas so that each of its pixels covers a whole number of device pixels, which CSS pixels may not.
import {make, pixels} from './dom.js';

// Measures the number of device pixels per CSS pixel. devicePixelRatio is misleading in two cases: Safari leaves
// the page zoom out of it, and developer tools only emulate a ratio, so that boxes are still rounded to CSS pixels.
// Both are detected by measuring a hairline border, which is always one device pixel wide.
export function measureScreen() {
  const probe = document.documentElement.appendChild(make('i', {style: 'border:.1px solid'}));
  const hairline = parseFloat(getComputedStyle(probe).borderTopWidth);
  probe.remove();
  const safari = navigator.vendor.startsWith('Apple');
  const zoom = safari && hairline > 0.1 ? 1 / (hairline * devicePixelRatio) : 1;
  // Safari rounds a canvas to whole zoomed CSS pixels, so those are the smallest that can be kept exact.
  if (Math.abs(zoom - 1) > 0.01) return {ratio: zoom, margin: 1 / zoom};
  // Safari rounds the canvas's parent box to device pixels, which could cut off a row if there were no margin.
  const margin = safari && devicePixelRatio > 1 ? 1 : 0;
  return {ratio: devicePixelRatio, emulated: hairline == 1 && devicePixelRatio != 1, safari, margin};
}

// Adds `size`, the CSS length of one image pixel, to `screen`. It covers as many whole device pixels as fit in a
// CSS pixel, and at least one. On a narrow screen such as a phone's, it covers fewer if `columns` would not fit in
// `width`.
export function pixelSize(screen, columns, width) {
  const {ratio} = screen,
    most = Math.floor(ratio + 0.001);
  const count = width < 500 ? Math.min(most, Math.floor((width * ratio) / columns)) : most;
  return {...screen, size: Math.max(1, count) / ratio};
}

// The length of a box for a canvas, which may need room to be rounded or nudged without being clipped.
export const roomFor = (length, {emulated, margin = 0}) => (emulated ? Math.ceil(length + 1) : length + 2 * margin);

// Sizes a canvas, which lies in the top left corner of its parent, with each pixel `times` as wide.
export function sizeExactly(canvas, pixel, times = 1) {
  const size = pixel.size * times,
    scaled = (pixel.emulated || pixel.safari) && size != Math.round(size);
  // Browsers round lengths down to a 64th of a pixel, so 511.99999 would lose a column now and then.
  for (const side of ['width', 'height']) {
    canvas.style[side] = pixels(canvas[side] * (scaled ? 1 : size) + 0.002);
    canvas.parentNode.style[side] = pixels(roomFor(canvas[side] * size, pixel) + 0.002);
  }
  canvas.style.transform = scaled ? `scale(${size})` : '';
  canvas.style.translate = '';
  canvas.style.margin = pixels(pixel.margin ?? 0);
  if (pixel.emulated) keepOnGrid(canvas, pixel.ratio);
  else clearInterval(canvas.nudging);
}

// When the ratio is emulated, a timer keeps aligning the canvas with the device's pixel grid, or with the grid of
// the pane that it scrolls in.
function keepOnGrid(canvas, ratio) {
  const gap = at => pixels(Math.ceil(Math.round(at) * ratio - 0.001) / ratio - Math.round(at));
  clearInterval(canvas.nudging);
  canvas.nudging = setInterval(() => {
    let {x, y} = canvas.parentNode.getBoundingClientRect();
    const pane = canvas.closest('.jp-WindowedPanel-outer');
    if (pane && pane.scrollHeight > pane.clientHeight) {
      const corner = pane.getBoundingClientRect();
      x -= corner.x;
      y -= corner.y - pane.scrollTop;
    }
    canvas.style.translate = `${gap(x)} ${gap(y)}`;
  }, 100);
}

// Calls `changed` when `element` gets another width, the page is zoomed, or it moves to another screen.
export function watchScreen(element, changed) {
  let last = '';
  function check() {
    const now = `${element.clientWidth} ${devicePixelRatio} ${innerWidth}`;
    if (!element.clientWidth || now == last) return;
    last = now;
    changed();
  }
  // The page-wide listener has only a weak reference to the element, so that a cleared output can be freed.
  element.checkScreen = check;
  new ResizeObserver(() => requestAnimationFrame(check)).observe(element);
  followRatio(new WeakRef(element));
  check();
}

function followRatio(reference) {
  const listener = () => {
    if (!reference.deref()) return removeEventListener('resize', listener);
    reference.deref().checkScreen();
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener('change', listener, {once: true});
  };
  addEventListener('resize', listener);
  matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener('change', listener, {once: true});
}
