// Lays out a viewer's sheets and lenses: side by side, stacked for flipping, or split by a wipe. Pictures are never
// scaled to fit. A picture that is too large scrolls in a pane.
import {buttons, clamp, drag, make, menu, pixels, setChildren} from './dom.js';

export const GAP = 12;
const NARROWEST = 110; // of a column, so that a caption has room
const LABEL = 20; // above a lens
const LENS = {least: 64, most: 288};
const SCROLLBAR = 16;

export class Stage {
  constructor(viewer) {
    this.viewer = viewer;
    this.panes = [];
    this.grid = make('div.hl-grid');
    this.heading = make('div.hl-heading');
    this.lenses = make('div.hl-lenses');
    this.body = make('div.hl-body', {}, this.grid, this.lenses);
    this.element = make('div.hl-stage', {}, this.heading, this.body);
    this.divider = make('div.hl-divider', {
      role: 'slider',
      tabindex: 0,
      'aria-label': 'Wipe',
      onpointerdown: event =>
        drag(event, this.divider, moved => this.wipeTo(viewer.sheets[viewer.state.current].placeOf(moved)[1])),
      onkeydown: event => {
        const step = {ArrowLeft: -0.02, ArrowRight: 0.02, Home: -1, End: 1}[event.key];
        if (!step) return;
        this.wipeTo(viewer.state.wipe + step);
        event.preventDefault();
      },
    });
  }

  // Lays out the sheets within the width and height of `room`, and returns a plan. Its `seen` is the fraction of
  // the pictures that is visible, `width` is the width used, and `lens` is the size of a lens.
  arrange(arrange, room) {
    const {sheets, state} = this.viewer;
    this.element.className = `hl-stage hl-${arrange}`;
    this.lenses.hidden = true;
    for (const {element, lens} of sheets) {
      element.style.clipPath = element.style.visibility = '';
      lens.remove();
    }
    const plan = arrange == 'side' ? this.abreast(room) : this.stacked(arrange, room);
    const columns = plan.columns ?? 1,
      rows = plan.rows ?? 1;
    const over = this.element.offsetHeight - room.height;
    if (over > 0) {
      const tallest = Math.max(...sheets.map(sheet => sheet.height));
      const height = Math.max(96, Math.floor(Math.max(...this.panes.map(pane => pane.offsetHeight)) - over / rows));
      for (const pane of this.panes) pane.style.maxHeight = pixels(height);
      if (plan.width + columns * SCROLLBAR <= room.width) {
        this.setColumns(plan.widths.map(width => width + SCROLLBAR));
        plan.width += columns * SCROLLBAR;
      }
      plan.seen *= Math.min(0.99, height / tallest);
    }
    if (state.magnified && state.layer != 'spectrum') Object.assign(plan, this.placeLenses(plan, room));
    return {...plan, arrange};
  }

  abreast(room) {
    const {sheets} = this.viewer,
      count = sheets.length;
    const widthsFor = columns =>
      Array.from({length: columns}, (_, column) =>
        Math.ceil(Math.max(NARROWEST, ...sheets.filter((_, n) => n % columns == column).map(sheet => sheet.width))),
      );
    const total = widths => widths.reduce((sum, width) => sum + width + GAP, -GAP);
    let columns = count;
    while (columns > 1 && total(widthsFor(columns)) > room.width) columns--;
    // If whole pictures would take too many rows, all are cut to a common width and scroll together.
    const tallest = Math.max(...sheets.map(sheet => sheet.height));
    if (Math.ceil(count / columns) * tallest > room.height && !this.viewer.state.tall)
      columns = clamp(Math.floor(room.width / 170), columns, count);
    const rows = Math.ceil(count / columns);
    columns = Math.ceil(count / rows);
    let widths = widthsFor(columns);
    const seen = Math.min(1, room.width / total(widths));
    if (seen < 1) widths = widths.map(() => Math.floor((room.width + GAP) / columns - GAP));
    // Widen the columns for long captions if there is spare room, up to a limit.
    const spare = Math.max(0, room.width - total(widths)) / columns;
    const wordy = sheets.some(sheet => sheet.caption.textContent.length > 16);
    if (wordy) widths = widths.map(width => Math.floor(clamp(count == 1 ? 384 : 180, width, width + spare)));

    setChildren(this.heading, []);
    this.usePanes(sheets.map(sheet => [sheet.element]));
    const cell = (element, n, row) => {
      element.style.gridArea = `${3 * Math.floor(n / columns) + row} / ${(n % columns) + 1}`;
      return element;
    };
    setChildren(
      this.grid,
      sheets.flatMap((sheet, n) => [cell(sheet.caption, n, 1), cell(this.panes[n], n, 2)]),
    );
    this.setColumns(widths);
    return {seen, widths, columns, rows, width: total(widths), cell};
  }

  stacked(arrange, room) {
    const {sheets} = this.viewer,
      widest = Math.ceil(Math.max(...sheets.map(sheet => sheet.width)));
    const width = Math.min(widest, room.width);
    this.usePanes([[...sheets.map(sheet => sheet.element), ...(arrange == 'wipe' ? [this.divider] : [])]]);
    this.panes[0].style.gridArea = '';
    setChildren(this.grid, this.panes);
    this.setColumns([width]);

    const names = sheets.map((sheet, n) => [n, sheet.name]),
      key = JSON.stringify([arrange, names]);
    if (key != this.key) {
      this.key = key;
      const choose = name => n => this.viewer.choose({[name]: Number(n)});
      // Tabs are quicker, but many would fill several lines.
      const chooser = names.map(([, name]) => `${name}    `).join('').length * 7 > 2 * room.width ? menu : buttons;
      this.choosers =
        arrange == 'flip'
          ? {current: chooser('Picture in view', names, choose('current'))}
          : {
              other: menu('Left picture', names, choose('other')),
              current: menu('Right picture', names, choose('current')),
            };
    }
    // All the captions share one grid cell, so that flipping does not change the layout.
    this.captions = Object.keys(this.choosers).map(() => make('div.hl-captions'));
    setChildren(
      this.heading,
      Object.values(this.choosers).flatMap((chooser, n) => [chooser, this.captions[n]]),
    );
    this.showChosen(arrange);
    return {seen: width / widest, widths: [width], width};
  }

  // Brings the chosen picture to the front, or both chosen pictures in a wipe.
  showChosen(arrange) {
    const {sheets, state} = this.viewer,
      wiping = arrange == 'wipe';
    const focused = sheets.some(sheet => sheet.element == document.activeElement);
    sheets.forEach(({element, caption, lens}, n) => {
      element.style.visibility = n == state.current || (wiping && n == state.other) ? '' : 'hidden';
      element.style.zIndex = Number(n == state.current);
      element.style.clipPath = caption.style.gridArea = '';
      caption.classList.toggle('hl-behind', Boolean(element.style.visibility));
      lens.classList.toggle('hl-behind', Boolean(element.style.visibility));
    });
    for (const [name, chooser] of Object.entries(this.choosers)) chooser.value = state[name];
    const shown = wiping ? [[sheets[state.other]], [sheets[state.current]]] : [sheets];
    shown.forEach((group, n) =>
      setChildren(
        this.captions[n],
        group.map(sheet => sheet.caption),
      ),
    );
    if (wiping) this.wipeTo(state.wipe);
    if (focused) sheets[state.current].element.focus({preventScroll: true});
  }

  wipeTo(share) {
    const {sheets, state, pixel} = this.viewer,
      sheet = sheets[state.current];
    state.wipe = clamp(share, 0, 1);
    const left = pixels(Math.round((state.wipe * sheet.width) / pixel.size) * pixel.size);
    sheet.element.style.clipPath = `inset(0 0 0 ${left})`;
    Object.assign(this.divider.style, {left, height: pixels(sheet.height)});
    this.divider.setAttribute('aria-valuenow', Math.round(100 * state.wipe));
  }

  // Puts each lens under its picture, or all lenses together beside or below the pictures, whichever makes them
  // largest. If there is no room, each lens floats over its own picture.
  placeLenses(plan, room) {
    const {sheets} = this.viewer,
      count = sheets.length;
    const below = Math.min(room.height - this.element.offsetHeight, 2000);
    const level = Math.min(Math.max(this.grid.offsetHeight, 160), this.grid.offsetHeight + below);
    const places = [];
    if (plan.cell)
      places.push({at: 'under', width: Math.min(...plan.widths), height: below / plan.rows - LABEL - 4});
    for (let columns = 1; columns <= count; columns++) {
      const share = (width, height) => ({
        columns,
        width: Math.min(LENS.most, (width + GAP) / columns - GAP),
        height: height / Math.ceil(count / columns) - LABEL,
      });
      places.push({at: 'beside', ...share(room.width - plan.width - GAP, level)});
      if (!plan.cell) places.push({at: 'below', ...share(room.width, below - 4)});
    }
    for (const place of places) {
      place.height = Math.floor(Math.min(place.height, place.width, place.at == 'beside' ? LENS.most : 192));
      place.worth = place.height < LENS.least ? 0 : place.height * Math.min(place.width, 3 * place.height);
    }
    const best = places.reduce((a, b) => (b.worth > a.worth ? b : a));
    const lens = best.worth ? best : {at: 'over', width: 112, height: 112};
    this.element.classList.add(`hl-lenses-${lens.at}`);
    sheets.forEach((sheet, n) => {
      sheet.lensName.textContent = lens.columns && count > 1 ? sheet.name : '';
      sheet.lens.style.gridArea = '';
      sheet.lens.style.maxWidth = pixels(lens.width);
      if (lens.columns) this.lenses.append(sheet.lens);
      else if (plan.cell) this.grid.append(plan.cell(sheet.lens, n, lens.at == 'under' ? 3 : 2));
      else
        for (const element of [this.panes[0], this.grid.appendChild(sheet.lens)]) element.style.gridArea = '1 / 1';
    });
    this.lenses.hidden = !lens.columns;
    this.lenses.style.gridTemplateColumns = `repeat(${lens.columns ?? 1}, auto)`;
    return {lens, width: lens.at == 'beside' ? plan.width + lens.columns * (lens.width + GAP) : plan.width};
  }

  setColumns(widths) {
    this.grid.style.gridTemplateColumns = widths.map(pixels).join(' ');
  }

  // One pane for each list of elements. They all scroll together.
  usePanes(contents) {
    this.panes = contents.map((children, n) => {
      const pane = this.panes[n] ?? make('div.hl-pane', {onscroll: () => this.follow(pane)});
      pane.style.maxHeight = '';
      setChildren(pane, children);
      return pane;
    });
  }

  follow(leader) {
    if (leader.followed == `${leader.scrollLeft} ${leader.scrollTop}`) return; // it was only keeping up
    for (const pane of this.panes) {
      if (pane != leader) pane.scrollTo(leader.scrollLeft, leader.scrollTop);
      pane.followed = `${pane.scrollLeft} ${pane.scrollTop}`;
    }
  }
}
