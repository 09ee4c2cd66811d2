// An image that can be drawn on a canvas or read as RGBA bytes. Each form is created when it is first needed.
import {make} from './dom.js';

export class Raster {
  #image;
  #rgba;

  // `content` is RGBA bytes, or an image of that size or a whole multiple of it.
  constructor(width, height, content) {
    Object.assign(this, {width, height});
    if (content instanceof Uint8ClampedArray) this.#rgba = content;
    else this.#image = content;
  }

  // From an <img>, or the address of one, in which each pixel is repeated `zoom` times.
  static async load(source, zoom = 1) {
    const image = typeof source == 'string' ? make('img', {src: source}) : source;
    if (!image.complete) await new Promise(resolve => image.addEventListener('load', resolve));
    return new Raster(image.naturalWidth / zoom, image.naturalHeight / zoom, image);
  }

  // From a live frame: one byte for each value, or one bit if `packed`.
  static unpack(bytes, [height, width, channels = 1], packed) {
    const rgba = new Uint8ClampedArray(4 * width * height),
      words = new Uint32Array(rgba.buffer);
    const value = packed ? n => ((bytes[n >> 3] >> (7 - (n & 7))) & 1) * 255 : n => bytes[n];
    for (let n = 0; n < words.length; n++) {
      const color =
        channels == 1 ? value(n) * 0x10101 : value(3 * n) | (value(3 * n + 1) << 8) | (value(3 * n + 2) << 16);
      words[n] = color | 0xff000000;
    }
    return new Raster(width, height, rgba);
  }

  // Some browsers add noise to pixels read from a canvas, so a plain picture is drawn without reading its pixels.
  drawOn(canvas, zoom = 1) {
    const width = this.width * zoom,
      height = this.height * zoom;
    if (canvas.width != width || canvas.height != height) Object.assign(canvas, {width, height});
    const pen = canvas.getContext('2d');
    if (!this.#image && zoom == 1) return pen.putImageData(new ImageData(this.#rgba, width), 0, 0);
    this.#image ??= this.#onCanvas();
    pen.imageSmoothingEnabled = false;
    pen.drawImage(this.#image, 0, 0, width, height);
  }

  get rgba() {
    return (this.#rgba ??= this.#onCanvas().getContext('2d').getImageData(0, 0, this.width, this.height).data);
  }

  get gray() {
    const rgba = this.rgba;
    if (this.isGray === undefined) {
      let n = 0;
      while (n < rgba.length && rgba[n] == rgba[n + 1] && rgba[n] == rgba[n + 2]) n += 4;
      this.isGray = n == rgba.length;
    }
    return this.isGray;
  }

  // The tone, or a color's three tones, as text. `down` and `across` are fractions of the height and the width.
  tones([down, across]) {
    const at = 4 * (Math.floor(down * this.height) * this.width + Math.floor(across * this.width));
    return this.rgba.subarray(at, at + (this.gray ? 1 : 3)).join(', ');
  }

  // A copy with `piece` laid over it.
  patched(piece, [top, left]) {
    const rgba = this.rgba.slice(),
      stride = 4 * piece.width;
    for (let row = 0; row < piece.height; row++)
      rgba.set(piece.rgba.subarray(row * stride, (row + 1) * stride), 4 * ((top + row) * this.width + left));
    return new Raster(this.width, this.height, rgba);
  }

  #onCanvas() {
    const canvas = make('canvas');
    this.drawOn(canvas);
    return canvas;
  }
}
