// Small helpers for making and handling elements.

// Creates an element, as in make('button.hl-quiet', {onclick, title: 'Close'}, 'x'). A child that is a string
// becomes text, and is never parsed as HTML.
export function make(name, attributes = {}, ...children) {
  const [tag, ...classes] = name.split('.');
  const element = tag.startsWith('svg:')
    ? document.createElementNS('http://www.w3.org/2000/svg', tag.slice(4))
    : document.createElement(tag);
  element.classList.add(...classes);
  for (const [key, value] of Object.entries(attributes)) {
    if (key.startsWith('on')) element.addEventListener(key.slice(2), value);
    else if (value !== undefined && value !== false) element.setAttribute(key, value);
  }
  element.append(...children.filter(Boolean));
  return element;
}

export const clamp = (value, low, high) => Math.max(low, Math.min(value, high));

export const pixels = length => `${length}px`;

// Converts plain text to a list of children, in which text between `backticks` becomes a <code> element.
export const prose = text => text.split('`').map((part, n) => (n % 2 ? make('code', {}, part) : part));

// Sets the text only if it differs, because writing the same text again would still trigger a layout.
export function setText(element, text) {
  if (element.textContent != text) element.textContent = text;
}

// Sets the children of `parent`. Children already in the right order are not moved, because a moved element loses
// the focus and the pointer capture.
export function setChildren(parent, children) {
  for (const child of [...parent.children]) if (!children.includes(child)) child.remove();
  children.forEach((child, n) => parent.children[n] == child || parent.insertBefore(child, parent.children[n]));
}

// A menu of [value, text] pairs.
export function menu(label, options, chosen) {
  const select = make('select', {'aria-label': label, title: label, onchange: () => chosen(select.value)});
  select.append(...options.map(([value, text]) => make('option', {value}, text)));
  return select;
}

// A row of buttons of which one is pressed. It has a `value`, as a menu has.
export function buttons(label, options, chosen) {
  const row = make('span.hl-buttons', {role: 'group', 'aria-label': label});
  let current;
  row.append(...options.map(([value, text]) => make('button', {value, onclick: () => chosen(value)}, text)));
  return Object.defineProperty(row, 'value', {
    get: () => current,
    set(value) {
      current = value;
      for (const button of row.children) button.setAttribute('aria-pressed', button.value == String(value));
    },
  });
}

// Calls `moved` with the press, and with every move until the release.
export function drag(event, element, moved) {
  element.setPointerCapture(event.pointerId);
  element.onpointermove = moved;
  element.onlostpointercapture = () => (element.onpointermove = null);
  moved(event);
}

// Stops Jupyter from handling keys pressed inside `root`, where it would treat arrows as "next cell" and letters as
// commands. Shift+Enter and similar shortcuts still reach it. The listener is on the window, so that it runs before
// Jupyter's.
export function keepKeys(root) {
  root.classList.add('hl-alive');
  if (window.halftoneLabKeys) return;
  window.halftoneLabKeys = true;
  addEventListener(
    'keydown',
    event => {
      const command = event.ctrlKey || event.metaKey || (event.key == 'Enter' && (event.shiftKey || event.altKey));
      // The attribute goes on the focused element, because Jupyter stops at the first element that a shortcut
      // matches.
      if (event.target.closest?.('.hl-alive')) event.target.toggleAttribute('data-lm-suppress-shortcuts', !command);
    },
    true,
  );
}
