// The blind comparison: shows pairs of unlabeled halftones, records the reader's choices, and then reports how well
// each metric agreed with them.
import {make, prose} from './dom.js';
import {remembered} from './memory.js';
import {Raster} from './raster.js';
import {Viewer} from './viewer.js';

export async function blindComparison(element, secret, refit) {
  const {names, metrics, scores, pairs} = secret,
    memory = remembered(secret.key);
  const [original, ...rasters] = await Promise.all(
    [secret.original, ...secret.pictures].map(source => Raster.load(source)),
  );
  // For each pair so far: 0 for A, 1 for B, or null for no preference.
  let choices = memory.read() ?? [];
  const button = (text, next, kind = '') => make(`button${kind}`, {onclick: () => advance(next())}, text);
  const answers = [
    ['A', 0],
    ['B', 1],
    ['Cannot tell', null],
  ].map(([text, side]) => button(text, () => [...choices, side], '.hl-option'));
  const back = button('Back', () => choices.slice(0, -1)),
    again = button('Start over', () => []);
  const count = make('span.hl-hint', {role: 'status'}),
    body = make('div.hl-blocks');
  const viewer = new Viewer(make('div.hl-viewer'), refit);
  element.replaceChildren(
    make('p.hl-ask', {}, make('span.hl-kicker', {}, 'Blind test'), ...prose(secret.question)),
    make('div.hl-options', {}, ...answers, back, again, count),
    body,
  );

  function advance(next) {
    memory.write((choices = next));
    draw();
    refit();
    if (!element.contains(document.activeElement) || document.activeElement.hidden)
      (again.hidden ? answers[0] : again).focus({preventScroll: true});
  }

  function draw() {
    const pair = pairs[choices.length];
    for (const answer of answers) answer.hidden = !pair;
    back.hidden = !pair || !choices.length;
    again.hidden = Boolean(pair);
    count.textContent = pair ? `Pair ${choices.length + 1} of ${pairs.length}. Step back before you choose.` : '';
    if (!pair) return body.replaceChildren(...results());
    // The original is shown between the two halftones if there is room. Otherwise it is in the layers menu.
    const shown = [
      ['A', rasters[pair[0]]],
      ['B', rasters[pair[1]]],
    ];
    if (original.width <= 296) shown.splice(1, 0, ['Original', original]);
    const pictures = shown.map(([title, raster]) => ({
      title,
      alt: title,
      zoom: 1,
      scores: [],
      warning: '',
      role: raster == original ? 'original' : 'halftone',
    }));
    viewer.update(
      {pictures, loupe: secret.loupe, gamma: 2.2, blind: true},
      shown.map(([, raster]) => raster),
      original,
    );
    if (viewer.element.parentNode != body) body.replaceChildren(viewer.element);
  }

  function results() {
    // Each decided pair, as [preferred, other].
    const decided = pairs.flatMap((pair, n) =>
      choices[n] === null ? [] : [[pair[choices[n]], pair[1 - choices[n]]]],
    );
    if (!decided.length)
      return [make('p.hl-note', {}, 'You preferred none, so there is nothing for a metric to agree with.')];
    const agreed = metrics.map(
      (_, m) => decided.filter(([better, worse]) => scores[better][m] < scores[worse][m]).length,
    );
    const tally = (n, total) => [make('meter', {value: n, max: total || 1}), ` ${n} of ${total}`];
    const record = n => [
      decided.filter(pair => pair[0] == n).length,
      decided.filter(pair => pair.includes(n)).length,
    ];
    const share = n => record(n)[0] / (record(n)[1] || 1);
    const order = names.map((_, n) => n).sort((a, b) => share(b) - share(a));
    return [
      make(
        'div.hl-aside',
        {},
        table(
          'How often each metric agreed with you',
          ['Agreed'],
          metrics.map((name, m) => [name, tally(agreed[m], decided.length)]),
        ),
        table(
          'What you were looking at',
          ['You chose it', ...metrics],
          order.map(n => [names[n], tally(...record(n)), ...scores[n].map(score => [score.toFixed(2)])]),
        ),
      ),
      make(
        'p.hl-note',
        {},
        'A metric agrees when it gives the lower score to the halftone that you chose.' +
          ' Tossing a coin would agree half the time.',
      ),
    ];
  }

  draw();
}

function table(caption, headings, rows) {
  return make(
    'div.hl-scroll',
    {},
    make(
      'table.hl-table',
      {},
      make('caption', {}, caption),
      make('thead', {}, make('tr', {}, make('td'), ...headings.map(text => make('th', {scope: 'col'}, text)))),
      make(
        'tbody',
        {},
        ...rows.map(([name, ...cells]) =>
          make('tr', {}, make('th', {scope: 'row'}, name), ...cells.map(cell => make('td', {}, ...cell))),
        ),
      ),
    ),
  );
}
