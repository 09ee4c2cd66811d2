// A "sheet" is one picture in a viewer, with its caption, its canvas and its part of the loupe. The loupe has an
// outline on the picture, and a "lens" that shows the outlined area magnified.
import {clamp, drag, make, pixels, setText} from './dom.js';
import {roomFor, sizeExactly} from './exact.js';
import {spectrumAxes} from './spectrum.js';

const ARROWS = {ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1]};
const SMALLEST_SPECTRUM = 150;

export class Sheet {
  // A `place` is [down, across] as fractions of the height and width, so it is the same in pictures of any size.
  constructor(viewer) {
    this.viewer = viewer;
    this.canvas = make('canvas', {role: 'img'});
    this.outline = make('div.hl-outline', {hidden: ''});
    this.veil = make('div.hl-veil', {hidden: ''});
    this.badge = make('span.hl-badge');
    this.caption = make('div.hl-caption');
    this.element = make(
      'div.hl-sheet',
      {
        tabindex: 0,
        role: 'group',
        onpointerdown: event => this.press(event),
        onclick: event => this.touched && viewer.moveLoupe(this.placeOf(event)),
        onpointermove: event => viewer.point(this.placeOf(event), this),
        onpointerleave: () => viewer.point(null),
        onkeydown: event => this.key(event),
      },
      this.canvas,
      this.veil,
      this.outline,
      this.badge,
    );

    this.lensCanvas = make('canvas', {role: 'img'});
    this.lensName = make('span');
    this.lensTones = make('output', {'aria-live': 'off'});
    const glass = make(
      'div.hl-glass',
      {
        onpointermove: event => viewer.point(this.placeInLens(event), this),
        onpointerleave: () => viewer.point(null),
      },
      this.lensCanvas,
    );
    this.lens = make('div.hl-lens', {}, make('div.hl-lens-label', {}, this.lensName, this.lensTones), glass);
  }

  // Sets the picture and its caption. `piece`, if given, is the only rectangle that is up to date: the rest is
  // grayed out, and the previous scores are kept.
  describe(description, raster, piece) {
    if (piece) description = {...description, scores: this.scores ?? []};
    Object.assign(this, description, {raster, fields: raster == this.raster ? this.fields : {}});
    this.caption.classList.toggle('hl-old', Boolean(piece));
    const words = JSON.stringify([this.title, this.scores, this.warning, this.alt]);
    if (words != this.words) {
      this.words = words;
      this.caption.replaceChildren(
        make('b', {}, this.title),
        ...this.scores.map(([name, value]) => make('span.hl-score', {}, `${name} `, make('b', {}, value))),
        make('em', {}, this.warning),
      );
      this.canvas.setAttribute('aria-label', this.alt);
      this.lensCanvas.setAttribute('aria-label', `Magnified: ${this.alt}`);
      this.element.setAttribute('aria-label', `${this.name}. The arrow keys move the loupe.`);
    }
    this.veil.hidden = !piece;
    if (piece)
      this.cover(
        this.veil,
        piece.map(length => length * this.zoom),
      );
  }

  get name() {
    return this.title || `Picture ${this.viewer.sheets.indexOf(this) + 1}`;
  }

  get width() {
    return this.side('width');
  }

  get height() {
    return this.side('height');
  }

  side(name) {
    const {pixel} = this.viewer,
      length = roomFor(this.raster[name] * this.zoom * pixel.size, pixel);
    return this.spectrum ? Math.max(length, SMALLEST_SPECTRUM) : length;
  }

  // Shows `raster`, which is the picture or a layer of it. `field` has the numbers behind a layer.
  show(raster, field) {
    if (raster != this.shown) raster.drawOn(this.canvas, (this.raster.width * this.zoom) / raster.width);
    Object.assign(this, {shown: raster, field, spectrum: null});
  }

  showSpectrum(raster, sigma) {
    this.spectrum = {canvas: make('canvas', {role: 'img', 'aria-label': `Error spectrum: ${this.alt}`}), sigma};
    this.field = null;
    raster.drawOn(this.spectrum.canvas);
  }

  resize() {
    this.axes?.remove();
    this.canvas.hidden = Boolean(this.spectrum);
    this.element.classList.toggle('hl-bare', this.canvas.hidden);
    if (!this.spectrum) return sizeExactly(this.canvas, this.viewer.pixel);
    Object.assign(this.element.style, {width: pixels(this.width), height: pixels(this.height)});
    this.axes = spectrumAxes(this.spectrum.canvas, this.width, this.height, this.spectrum.sigma);
    this.element.append(this.axes);
  }

  // Copies the area around `place` into a lens of at most `size` CSS pixels, and outlines that area.
  magnify(place, size, power) {
    this.outline.hidden = !size;
    if (!size) return;
    const {canvas, zoom} = this,
      {pixel} = this.viewer;
    // The piece is made of whole image pixels.
    const count = (room, length) =>
      Math.min(length, zoom * Math.max(1, Math.floor(room / (power * pixel.size * zoom))));
    const rows = count(size.height, canvas.height),
      columns = count(size.width, canvas.width);
    const start = (share, length, span) =>
      clamp(zoom * (Math.floor((share * length) / zoom) - Math.floor(span / zoom / 2)), 0, length - span);
    const top = start(place[0], canvas.height, rows),
      left = start(place[1], canvas.width, columns);
    this.piece = [top, left, rows, columns];
    if (this.lensCanvas.width != columns || this.lensCanvas.height != rows)
      Object.assign(this.lensCanvas, {width: columns, height: rows});
    this.lensCanvas.getContext('2d').drawImage(canvas, -left, -top);
    sizeExactly(this.lensCanvas, pixel, power);
    this.cover(this.outline, this.piece);
  }

  cover(element, [top, left, height, width]) {
    for (const [name, length] of Object.entries({top, left, height, width}))
      element.style[name] = pixels(length * this.viewer.pixel.size);
    element.style.margin = this.canvas.style.margin;
  }

  // Shows the tones at `place` in the lens's label, and also on the picture while the pointer is over it.
  read(place, pointed) {
    let words = '';
    if (place && !this.spectrum) {
      const row = Math.floor(place[0] * this.raster.height),
        column = Math.floor(place[1] * this.raster.width);
      const value = this.field?.values[row * this.raster.width + column];
      words = this.field ? value.toFixed(1).replace('-', '−') : this.shown.tones(place);
      const roomy = this.viewer.plan.lens?.width >= 200 || !this.lensName.textContent;
      setText(this.lensTones, roomy ? `${this.field ? 'error' : 'tone'} ${words}` : words);
      if (pointed == this) {
        const {original, sheets} = this.viewer;
        const unseen =
          this.role == 'halftone' && this.shown == this.raster && !sheets.some(sheet => sheet.role == 'original');
        words = `Row ${row}, column ${column}: ${words}${unseen ? ` (original ${original.tones(place)})` : ''}`;
      }
      this.badge.classList.toggle('hl-low', place[0] * this.height < 48);
    }
    setText(this.badge, pointed ? words : '');
  }

  placeOf(event) {
    const box = (this.spectrum ? this.element : this.canvas).getBoundingClientRect();
    return [(event.clientY - box.top) / box.height, (event.clientX - box.left) / box.width].map(withinPicture);
  }

  placeInLens(event) {
    const box = this.lensCanvas.getBoundingClientRect(),
      [top, left, rows, columns] = this.piece;
    return [
      (top + rows * withinPicture((event.clientY - box.top) / box.height)) / this.canvas.height,
      (left + columns * withinPicture((event.clientX - box.left) / box.width)) / this.canvas.width,
    ];
  }

  // Dragging with a finger scrolls the page, unless the drag starts on the outline. A tap moves the loupe.
  press(event) {
    const grabbed = event.target == this.outline;
    this.touched = event.pointerType == 'touch' && !grabbed;
    if (this.touched || event.button) return;
    const [top, left, rows, columns] = this.piece ?? [],
      pressed = this.placeOf(event);
    const center = grabbed
      ? [(top + rows / 2) / this.canvas.height, (left + columns / 2) / this.canvas.width]
      : pressed;
    drag(event, this.element, moved =>
      this.viewer.moveLoupe(this.placeOf(moved).map((share, n) => share + center[n] - pressed[n])),
    );
  }

  key(event) {
    const arrow = ARROWS[event.key],
      {viewer} = this,
      stride = event.shiftKey ? 16 : 1;
    if (arrow) {
      const lengths = [this.raster.height, this.raster.width];
      viewer.point(null);
      viewer.moveLoupe(viewer.state.loupe.map((share, n) => share + (arrow[n] * stride) / lengths[n]));
      this.outline.scrollIntoView({block: 'nearest', inline: 'nearest'});
    } else if (event.key == ' ') viewer.flip(event.shiftKey ? -1 : 1);
    else if (event.key == 'Escape' && viewer.state.magnified) viewer.set({magnified: false});
    else return;
    event.preventDefault();
    event.stopPropagation();
  }
}

export const withinPicture = share => clamp(share, 0, 0.999999);
