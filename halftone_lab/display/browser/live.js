// The browser's side of a live explorer, as a module for anywidget. explorer.py is the kernel's side, and
// explorer_frames.py defines the format of the messages.
//
// Only one request is in flight at a time. Changes to the controls in the meantime are merged into the next
// request, so a slow function is never called with a value that is already out of date.
import {Controls} from './controls.js';
import {keepKeys, make, pixels, prose, setChildren} from './dom.js';
import {watchScreen} from './exact.js';
import {TALLEST, fit} from './fit.js';
import {Raster} from './raster.js';
import {makeViewers} from './stored.js';
import {Viewer} from './viewer.js';

const UPLOAD = {piece: 1 << 20, most: 100 << 20}; // bytes

class Explorer {
  constructor(model, host) {
    Object.assign(this, {model, pending: {}, rasters: new Map(), slots: [], waiting: false});
    this.controls = new Controls(this);
    this.status = make('div.hl-status', {role: 'status'});
    this.blocks = make('div.hl-blocks');
    this.frame = make('div.hl-frame', {}, this.controls.element, this.status, this.blocks);
    this.style = make('style', {}, STYLE);
    this.root = make('div.hl-output.hl-explorer', {hidden: ''}, this.style, this.frame);
    this.placeholder = make('p', {}, model.get('still') ? '' : 'Waiting for the kernel…');
    keepKeys(this.root);
    host.append(this.root, ...(model.get('still') ? [] : [this.placeholder]));
    this.ask({hello: true}, [], {iopub: {status: ({content}) => content.execution_state == 'idle' && this.heard()}});
  }

  // Called when the kernel has finished handling the first request. If a busy browser took two seconds to load this
  // module, anywidget drops every reply from then on, although requests are still sent. The only fix is a new
  // widget, so ask the kernel for one if no frame arrives.
  heard() {
    if (this.root.hidden) this.clocks.push(setTimeout(() => this.model.send({deaf: true}), 1500));
  }

  changed(name, value) {
    this.pending[name] = value;
    this.askIfDue();
  }

  released() {
    this.askIfDue();
  }

  askIfDue() {
    const dragging = Boolean(this.controls.held),
      changes = this.pending;
    if (this.waiting || (!Object.keys(changes).length && (dragging || !this.partial))) return;
    this.pending = {};
    this.ask({changes, dragging, loupe: this.slots.find(slot => slot.viewer)?.viewer.state.loupe});
  }

  ask(request, buffers = [], callbacks = undefined) {
    this.waiting = true;
    this.stopClocks();
    this.clocks = [
      setTimeout(() => this.say('Working…'), 500),
      setTimeout(() => this.say('Still waiting for the kernel. If it was restarted, run this cell again.'), 8000),
    ];
    this.model.send(request, callbacks, buffers);
  }

  stopClocks() {
    this.clocks?.forEach(clearTimeout);
  }

  upload(file) {
    if (file.size > UPLOAD.most) return this.say(`${file.name} is over 100 MB; shrink it first.`, true);
    this.file = file;
    this.sendPiece(0);
  }

  async sendPiece(offset) {
    const {name, size} = this.file;
    this.ask({upload: name, size, offset}, [await this.file.slice(offset, offset + UPLOAD.piece).arrayBuffer()]);
  }

  download(name) {
    this.model.send({download: name});
    this.saving = true; // other views of this widget hear the answer too
  }

  receive(message, views) {
    const buffers = (views ?? []).map(
      view => new Uint8Array(view.buffer ?? view, view.byteOffset, view.byteLength),
    );
    if (message.file) return this.save(message.file, buffers[0]);
    if (message.uploaded) return this.file && this.sendPiece(message.uploaded);
    this.stopClocks();
    if (message.notice) return this.say(message.notice);
    this.waiting = false;
    this.file = null;
    if (message.refusal) this.say(message.refusal, true);
    else this.draw(message, buffers);
    this.askIfDue();
  }

  save(name, bytes) {
    if (!this.saving) return;
    this.saving = false;
    const link = this.root.appendChild(make('a', {download: name, href: URL.createObjectURL(new Blob([bytes]))}));
    link.click();
    link.remove();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  say(words, alarm = false) {
    if (words == this.said) return;
    this.said = this.status.title = words;
    this.status.replaceChildren(...prose(words));
    this.status.classList.toggle('hl-alarm', alarm);
  }

  draw({blocks, controls, status, problem, partial}, buffers) {
    const known = this.rasters,
      used = new Map();
    const raster = ({key, buffer, shape, packed}) => {
      if (!used.has(key)) used.set(key, known.get(key) ?? Raster.unpack(buffers[buffer], shape, packed));
      return used.get(key);
    };
    // A view that opens while a slider is dragged in another view can get a frame that refers to pixels it never
    // received. Skip that frame: the reply to this view's own first request comes next.
    const entries = blocks.flatMap(block => [...(block.rasters ?? []), block.original ?? []].flat());
    const sent = new Set(entries.filter(entry => 'buffer' in entry).map(entry => entry.key));
    if (entries.some(({key, corner}) => (!known.has(key) && !sent.has(key)) || (corner && !known.size))) return;

    this.partial = partial && !problem;
    this.stale = this.controls.update(controls, this.pending);
    this.say(problem || status, Boolean(problem));
    this.blocks.classList.toggle('hl-stale', Boolean(problem));
    this.slots = this.fill(this.blocks, this.slots, blocks, raster);
    this.rasters = used;
    if (this.root.hidden) this.open();
    else if (this.stale) this.resized();
    else requestAnimationFrame(() => this.holdHeight());
    this.root.dispatchEvent(new Event('hl-frame', {bubbles: true}));
  }

  // Each view keeps its element from frame to frame, so that nothing flickers and a viewer keeps its state.
  fill(parent, before, views, raster) {
    const unused = [...before];
    const slots = views.map(view => {
      const found = unused.findIndex(slot => slot.kind == view.kind);
      const slot = found < 0 ? {kind: view.kind} : unused.splice(found, 1)[0];
      this.stale ||= found < 0;
      this[view.kind](slot, view, raster);
      return slot;
    });
    this.stale ||= unused.length > 0;
    setChildren(
      parent,
      slots.map(slot => slot.element),
    );
    return slots;
  }

  viewer(slot, {description, rasters, original}, raster) {
    slot.element ??= make('div.hl-viewer');
    slot.viewer ??= new Viewer(slot.element, () => this.resized());
    const whole = rasters.map((entry, n) =>
      entry.corner ? slot.viewer.sheets[n].raster.patched(raster(entry), entry.corner) : raster(entry),
    );
    const pieces = rasters.map(({corner, shape}) => corner && [...corner, shape[0], shape[1]]);
    if (slot.viewer.update(description, whole, original && raster(original), pieces)) this.stale = true;
  }

  aside(slot, {views}, raster) {
    slot.element ??= make('div.hl-aside');
    slot.slots = this.fill(slot.element, slot.slots ?? [], views, raster);
  }

  // A shadow root keeps an SVG's style sheet to itself.
  drawing(slot, {svg, alt, width}) {
    slot.element ??= make('div.hl-drawing', {role: 'img'});
    slot.element.setAttribute('aria-label', alt);
    slot.element.dataset.width = width;
    if (svg == slot.svg) return;
    slot.svg = svg;
    const shadow = slot.element.shadowRoot ?? slot.element.attachShadow({mode: 'open'});
    shadow.innerHTML = `<style>:host>svg{display:block;max-width:100%;height:auto}</style>${svg}`;
  }

  html(slot, {html}) {
    if (html == slot.html) return;
    const holder = make('div');
    holder.innerHTML = slot.html = html;
    slot.element = holder.firstChild;
    if (holder.querySelector('[data-viewer]')) makeViewers(holder, () => this.resized()).then(() => this.resized());
  }

  open() {
    const still = this.model.get('still');
    if (still) this.style.append(`.hl-output.${still}{display:none}`);
    this.placeholder.remove();
    this.root.hidden = false;
    watchScreen(this.frame, () => this.resized());
  }

  resized() {
    this.root.style.minHeight = '';
    fit(this.frame);
    this.fitted = this.held = this.frame.getBoundingClientRect().height;
  }

  // The panel never gets shorter from one frame to the next, so that the page below it does not jump.
  holdHeight() {
    const {height} = this.frame.getBoundingClientRect();
    if (height > Math.max(TALLEST, this.fitted)) this.resized();
    else this.root.style.minHeight = pixels((this.held = Math.max(this.held, height)));
  }
}

export default {
  render({model, el}) {
    const explorer = new Explorer(model, el),
      listener = (message, buffers) => explorer.receive(message, buffers);
    model.on('msg:custom', listener);
    return () => {
      model.off('msg:custom', listener);
      explorer.stopClocks();
    };
  },
};
