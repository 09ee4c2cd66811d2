// A set of pictures to compare. It holds the state; the toolbar, the stage and the sheets show it.
import {pixels} from './dom.js';
import {LAYERS, colorField, limitFor, measureLayer} from './layers.js';
import {FIDELITY_SIGMA, eyeSigma, stepBack} from './light.js';
import {measureScreen, pixelSize} from './exact.js';
import {Sheet, withinPicture} from './sheet.js';
import {Stage} from './stage.js';
import {Toolbar} from './toolbar.js';

export class Viewer {
  // `refit` lays the whole output out again. See fit.js.
  constructor(element, refit) {
    Object.assign(this, {element, refit, sheets: [], plan: {}, pixel: {size: 1}, limits: {}});
    this.toolbar = new Toolbar(this);
    this.stage = new Stage(this);
    element.replaceChildren(this.toolbar.element, this.stage.element);
    element.viewer = this;
  }

  // Takes a description from viewer.py, and a raster for each picture. `pieces` are as in Sheet.describe.
  // Returns whether the layout has to change.
  update({pictures, ...given}, rasters, original, pieces = []) {
    const power = Math.max(2, 2 ** Math.round(Math.log2(8 / Math.min(...pictures.map(picture => picture.zoom)))));
    const last = pictures.length - 1;
    this.state ??= {
      layer: 'picture',
      distance: 0,
      dpi: 100,
      loupe: [0.5, 0.5],
      magnified: false,
      tall: false,
      wipe: 0.5,
      power,
      other: 0,
      current: Math.min(
        last,
        Math.max(
          0,
          pictures.findIndex(picture => picture.role != 'original'),
        ),
      ),
      ...given,
    };
    // Apply the settings that an explorer changed since the last frame. The others stay as the reader left them.
    const moved = ['layer', 'distance', 'dpi', 'gamma', 'limit'].filter(
      name => this.given && given[name] != this.given[name],
    );
    for (const name of moved) this.state[name] = given[name];
    const {state} = this;
    Object.assign(state, {current: Math.min(state.current, last), other: Math.min(state.other, last)});
    if (!original) state.layer = 'picture';
    if (original != this.original || moved.includes('gamma')) for (const sheet of this.sheets) sheet.fields = {};
    Object.assign(this, {given, pictures, original, farthest: Math.max(this.farthest ?? 0, given.distance ?? 0)});
    this.sheets = pictures.map((_, n) => this.sheets[n] ?? new Sheet(this));
    this.sheets.forEach((sheet, n) => sheet.describe(pictures[n], rasters[n], pieces[n]));
    this.paint();

    const before = this.shape;
    this.shape = JSON.stringify([
      Boolean(original),
      state.layer,
      this.sheets.map(({title, raster, zoom, warning, scores}) => [
        title,
        raster.width,
        raster.height,
        zoom,
        warning,
        scores.length,
      ]),
    ]);
    if (this.shape != before) return true;
    if (moved.length) this.toolbar.refresh();
    this.finish();
    return false;
  }

  get canWipe() {
    const [first] = this.sheets;
    return this.sheets.every(sheet => sheet.width == first.width && sheet.height == first.height);
  }

  get limit() {
    return this.state.limit ?? this.limits[this.state.layer];
  }

  // Applies the reader's changes to the state, and redraws.
  set(changes) {
    const {state} = this;
    if ('layer' in changes) state.limit = this.given.limit;
    // Keep the current arrangement, so that opening the loupe or a layer does not move the pictures.
    this.kept = 'tall' in changes ? null : this.plan.arrange;
    Object.assign(state, changes);
    if ('distance' in changes) {
      this.toolbar.refresh();
      // A blur takes a while, and a slider sends many events in one frame.
      cancelAnimationFrame(this.painting);
      this.painting = requestAnimationFrame(() => {
        this.paint();
        this.finish();
      });
    } else {
      this.paint();
      this.refit();
    }
    this.kept = null;
  }

  choose(changes) {
    const {state} = this,
      before = {...state};
    Object.assign(state, changes);
    if (state.current == state.other)
      Object.assign(state, 'other' in changes ? {current: before.other} : {other: before.current});
    this.stage.showChosen(this.plan.arrange);
  }

  flip(step) {
    const count = this.sheets.length;
    if (this.plan.arrange != 'side') this.choose({current: (this.state.current + step + count) % count});
  }

  moveLoupe(place) {
    if (this.state.layer == 'spectrum') return;
    this.state.loupe = place.map(withinPicture);
    if (this.state.magnified) this.magnify();
    else this.set({magnified: true});
  }

  // Records that the pointer is at `place` on `sheet`, or outside all sheets if `place` is null.
  point(place, sheet) {
    this.pointer = place && {place, sheet};
    const read = place ?? (this.plan.lens && this.state.loupe);
    for (const each of this.sheets) each.read(read, sheet);
  }

  // Draws the layer on every sheet.
  paint() {
    const {state, sheets, original} = this,
      layer = LAYERS[state.layer];
    const sigma = eyeSigma(state.distance, state.dpi);
    const fields = new Map(
      sheets
        .filter(sheet => layer && sheet.role == 'halftone')
        .map(sheet => {
          const blur = state.layer == 'error' ? sigma / sheet.zoom : 0,
            key = `${state.layer} ${blur}`;
          if (!sheet.fields[key])
            sheet.fields = {[key]: measureLayer(layer, sheet.raster, original, state.gamma, blur)};
          return [sheet, sheet.fields[key]];
        }),
    );
    // The scale is chosen once, so that frames and distances can be compared.
    if (layer) this.limits[state.layer] ??= limitFor([...fields.values()]);
    for (const sheet of sheets) {
      const field = fields.get(sheet);
      const source = state.layer == 'original' && sheet.role == 'halftone' ? original : sheet.raster;
      if (field && state.layer == 'spectrum')
        sheet.showSpectrum(colorField(layer, field), sigma / sheet.zoom || FIDELITY_SIGMA);
      else if (field) sheet.show(colorField(layer, field, this.limit), field);
      else if (!sigma || state.layer == 'fidelity') sheet.show(source);
      else {
        const zoom = (sheet.raster.width * sheet.zoom) / source.width,
          key = `${sigma} ${zoom}`;
        if (source.blurred?.key != key) source.blurred = {key, raster: stepBack(source, zoom, sigma)};
        sheet.show(source.blurred.raster);
      }
    }
  }

  // Arranges the pictures within `width` × `height`. Returns the plan with a score, `merit`; higher is better.
  layOut(width, height) {
    const {state, sheets, stage} = this;
    this.pixel = pixelSize(
      measureScreen(),
      Math.max(...sheets.map(sheet => sheet.raster.width * sheet.zoom)),
      width,
    );
    for (const sheet of sheets) sheet.resize();
    if (state.other == state.current) state.other = (state.current + 1) % sheets.length;
    let wanted = sheets.length > 1 ? (state.arrange ?? this.kept) : 'side';
    if (wanted == 'wipe' && !this.canWipe) wanted = 'flip';
    // A wipe opens with its two pictures in the order that they had side by side.
    if (wanted == 'wipe' && this.plan.arrange != 'wipe' && state.other > state.current)
      [state.other, state.current] = [state.current, state.other];
    const attempt = arrange => {
      this.plan = {arrange, cramped: this.plan.cramped};
      this.toolbar.refresh();
      const room = {width, height: state.tall ? Infinity : height - this.toolbar.element.offsetHeight};
      return stage.arrange(arrange, room);
    };
    const settle = () => {
      const plan = attempt(wanted ?? 'side');
      return wanted || plan.seen == 1 ? plan : attempt('flip');
    };
    this.plan.cramped = false;
    let plan = settle();
    if (plan.seen < 1) {
      this.plan.cramped = true; // one more button, for which the toolbar may need another line
      plan = settle();
    }
    this.plan = {...plan, cramped: this.plan.cramped};
    this.finish();
    const lens = plan.lens?.worth ? Math.min(plan.lens.height, 128) / 1000 : 0;
    return {...plan, merit: plan.seen < 1 ? plan.seen : 1 + (plan.arrange == 'side') + lens};
  }

  // Shrinks the viewer to the width that it uses, plus a little room for a readout to grow.
  tighten() {
    const {element, toolbar, stage} = this,
      {left, width} = element.getBoundingClientRect();
    const parts = [toolbar.element, stage.heading, stage.body].flatMap(each => [...each.children]);
    const right = Math.max(...parts.map(part => part.getBoundingClientRect().right));
    element.style.width = pixels(Math.min(width, right - left + 24));
  }

  finish() {
    for (const sheet of this.sheets) if (sheet.spectrum) sheet.resize();
    this.magnify();
  }

  magnify() {
    const {state, plan} = this;
    for (const sheet of this.sheets) sheet.magnify(state.loupe, plan.lens, state.power);
    // A floating lens is placed in the corner farthest from the loupe.
    this.element.style.setProperty(
      '--hl-lens-place',
      state.loupe.map(share => (share < 0.5 ? 'end' : 'start')).join(' '),
    );
    this.point(this.pointer?.place, this.pointer?.sheet);
  }
}
