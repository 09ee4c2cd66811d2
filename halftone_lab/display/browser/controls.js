// Builds an explorer's controls from the description that Panel.layout in controls.py sends.
import {buttons, make, menu, setChildren, setText} from './dom.js';

export class Controls {
  // `listener` has the methods changed(name, value), released(), resized(), upload(file) and download(name).
  constructor(listener) {
    Object.assign(this, {listener, made: new Map(), held: false});
    this.main = make('div.hl-controls');
    this.sections = Object.fromEntries(
      ['shared', 'left', 'right'].map(name => [name, make(`div.hl-controls.hl-${name}`)]),
    );
    this.drawer = make('div.hl-drawer', {hidden: ''}, ...Object.values(this.sections));
    this.more = make(
      'button',
      {
        'aria-expanded': 'false',
        onclick: () => {
          this.drawer.hidden = !this.drawer.hidden;
          this.more.setAttribute('aria-expanded', !this.drawer.hidden);
          listener.resized();
        },
      },
      'More',
    );
    this.element = make('div', {}, this.main, this.drawer);
  }

  // Shows the kernel's values, except for the controls in `pending`. Returns whether the set of controls changed.
  update(entries, pending) {
    const before = this.made;
    this.made = new Map();
    for (const {value, ...entry} of entries) {
      const key = JSON.stringify(entry),
        control = before.get(key) ?? {...this[entry.kind](entry), ...entry};
      if (!(entry.name in pending) && control.element != this.held) control.show?.(value);
      this.made.set(key, control);
    }
    if (String([...before.keys()]) == String([...this.made.keys()])) return false;
    const inSection = name =>
      [...this.made.values()].filter(control => control.section == name).map(control => control.element);
    const hasMore = entries.some(entry => entry.section);
    setChildren(this.main, [...inSection(undefined), ...(hasMore ? [this.more] : [])]);
    for (const [name, section] of Object.entries(this.sections)) setChildren(section, inSection(name));
    return true;
  }

  slider({name, label, help, min, max, step, digits, unit, live}) {
    const suffix = /^[°%×]?$/.test(unit) ? unit : ` ${unit}`;
    const print = value => Number(value).toFixed(digits).replace('-', '−') + suffix;
    const width = Math.max(print(min).length, print(max).length);
    const readout = make('output', {'aria-hidden': true, style: `min-width:${width}ch`});
    const release = () => {
      if (this.held != element) return;
      this.held = false;
      this.listener.released();
    };
    const send = () => this.listener.changed(name, Number(input.value));
    const input = make('input', {
      type: 'range',
      min,
      max,
      step,
      'aria-label': label,
      oninput: () => {
        setText(readout, print(input.value));
        if (live) send();
      },
      onchange: () => live || send(),
      onpointerdown: () => {
        this.held = element;
        // The pointer may be released anywhere on the page, and a touch drag ends with no pointer event at all.
        for (const end of ['pointerup', 'touchend', 'touchcancel'])
          addEventListener(end, release, {once: true, capture: true});
      },
      onkeydown: event => /^(Arrow|Page)/.test(event.key) && (this.held = element),
      onkeyup: release,
      onblur: release,
    });
    const element = make('label.hl-control.hl-slider', {title: help}, make('span', {}, label), input, readout);
    function show(value) {
      input.value = value;
      setText(readout, print(value));
    }
    return {element, show};
  }

  choice({name, label, help, options, groups}) {
    const pairs = [...options.entries()],
      short = options.length <= 4 && options.join('').length <= 24 && name != 'picture';
    const input = (short ? buttons : menu)(label, pairs, index => {
      input.value = index;
      this.listener.changed(name, Number(index));
    });
    if (!short)
      for (const [n, option] of [...input.options].entries()) {
        if (!groups[n]) break;
        if (groups[n] != groups[n - 1]) input.append(make('optgroup', {label: groups[n]}));
        input.lastChild.append(option);
      }
    return {
      element: make('span.hl-control', {title: help}, make('span', {}, label), input),
      show: value => (input.value = value),
    };
  }

  toggle({name, label, help}) {
    const input = make('input', {type: 'checkbox', onchange: () => this.listener.changed(name, input.checked)});
    return {element: make('label.hl-control', {title: help}, input, label), show: value => (input.checked = value)};
  }

  words({label}) {
    return {element: make('p.hl-hint', {}, label)};
  }

  upload({label}) {
    const input = make('input', {
      type: 'file',
      hidden: '',
      onchange: () => {
        if (input.files[0]) this.listener.upload(input.files[0]);
        input.value = '';
      },
    });
    return {element: make('span', {}, make('button', {onclick: () => input.click()}, label), input)};
  }

  download({name, label}) {
    return {element: make('button', {onclick: () => this.listener.download(name)}, label)};
  }
}
