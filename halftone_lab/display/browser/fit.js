// Lays out one output: divides the available height among its viewers and its other content.
import {pixels} from './dom.js';
import {GAP} from './stage.js';

export const TALLEST = 598; // a laptop's notebook pane is little taller
const ROOMY = 3000;
const LEAST_ROOM = 220; // of a viewer with something beside it

// `frame` is the whole output, including any controls. Graphs and tables (the "asides") go beside the viewer or on
// a separate row, whichever gives the pictures the better layout.
export function fit(frame) {
  const width = frame.clientWidth,
    focused = document.activeElement;
  if (!width) return; // out of sight; watchScreen calls again
  const scrolled = [...frame.querySelectorAll('.hl-pane')].map(pane => [pane, pane.scrollLeft, pane.scrollTop]);
  const viewers = [...frame.querySelectorAll('.hl-viewer')].map(element => element.viewer).filter(Boolean);
  const asides = [...frame.querySelectorAll('.hl-aside')];
  // Fix the output's height while layouts are tried, so that the page does not scroll.
  const holder = frame.parentNode.style;
  holder.height = pixels(frame.parentNode.offsetHeight);
  holder.overflow = 'hidden';

  const natural = child =>
    Number(
      child.querySelector('img')?.getAttribute('width') ?? child.dataset.width ?? child.firstChild.offsetWidth,
    );
  // Beside a viewer, an aside's views are arranged in a column or in a row. Compute the width of each.
  const parts = asides.map(aside => [...aside.children].map(natural));
  const column = parts.map(widths => 1 + Math.max(...widths)),
    row = parts.map(widths => widths.reduce((sum, each) => sum + each + GAP, 1 - GAP));
  const roomBeside = widths => widths.reduce((left, each) => left - each - GAP, width);

  function attempt(asideWidths = []) {
    const room = roomBeside(asideWidths);
    asides.forEach((aside, n) => (aside.style.flexBasis = room < width ? pixels(asideWidths[n]) : ''));
    const heightWith = height => {
      for (const {element} of viewers) Object.assign(element.style, {width: pixels(room), height});
      return frame.offsetHeight;
    };
    const height = (TALLEST - heightWith(pixels(ROOMY))) / viewers.length + ROOMY;
    heightWith('');
    const merit = Math.min(...viewers.map(viewer => viewer.layOut(room, height).merit));
    return merit - Math.max(0, frame.offsetHeight - TALLEST) / 100;
  }

  if (viewers.length == 1 && asides.length && roomBeside(column) >= LEAST_ROOM) {
    const worth = widths => attempt(widths) - frame.offsetHeight / 5000;
    const hasRow = String(row) != String(column) && roomBeside(row) >= LEAST_ROOM;
    const best = hasRow && worth(row) > worth(column) ? row : column;
    if (attempt() < attempt(best) + 0.05) viewers[0].tighten();
    else attempt();
  } else if (viewers.length) attempt();

  holder.height = holder.overflow = '';
  // Reduce Jupyter's margin if it would make the output taller than the limit.
  holder.marginBottom = frame.offsetHeight > TALLEST - 8 ? '2px' : '';
  for (const [pane, left, top] of scrolled) pane.scrollTo(left, top);
  if (frame.contains(focused) && focused != document.activeElement) focused.focus({preventScroll: true});
}
