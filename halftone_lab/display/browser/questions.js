// The script for outputs that ask a question before they reveal the answer. See predictions.py.
import {blindComparison} from './blind.js';
import {make, prose} from './dom.js';
import {remembered} from './memory.js';
import {bringToLife, makeViewers} from './stored.js';

const ORDINALS = ['1st', '2nd', '3rd'];

async function unseal(address) {
  const bytes = Uint8Array.from(atob(address.split(',')[1]), letter => letter.charCodeAt());
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate'))).json();
}

// A multiple-choice answer is treated as a ranking of one option, so `picked` is always a list of option numbers.
async function prediction(element, secret, refit) {
  const {options, answer} = secret,
    ranking = secret.kind == 'rank',
    memory = remembered(secret.key);
  const before = element.querySelector('.hl-blocks');
  const verdict = make('div.hl-verdict', {role: 'status', tabindex: -1});
  const commit = make(
    'button.hl-primary',
    {onclick: () => reveal().then(() => verdict.focus({preventScroll: true}))},
    'Commit',
  );
  const again = make('button', {onclick: reset}, 'Start over');
  const hint = make('span.hl-hint');
  const choices = options.map((option, n) =>
    make(
      'button.hl-option',
      {onclick: () => pick(n)},
      make('span.hl-mark', {'aria-hidden': !ranking}),
      make('span', {}, ...prose(option)),
    ),
  );
  let picked = [],
    committed = false,
    after = before,
    unnamed;
  element.replaceChildren(
    make('p.hl-ask', {}, make('span.hl-kicker', {}, 'Predict'), ...prose(secret.question)),
    make('div.hl-options', {role: 'group', 'aria-label': 'Your prediction'}, ...choices, commit, again, hint),
    verdict,
    before,
  );

  function pick(n) {
    if (picked.includes(n)) picked = picked.filter(each => each != n);
    else picked = ranking ? [...picked, n] : [n];
    refresh();
  }

  function refresh() {
    choices.forEach((choice, n) => {
      const place = picked.indexOf(n),
        right = committed && answer[place] == n;
      const mark = committed ? (right || (!ranking && answer[0] == n) ? '✓' : '✗') : '';
      choice.setAttribute('aria-pressed', place >= 0);
      choice.disabled = committed;
      choice.dataset.mark = place >= 0 || mark == '✓' ? mark : '';
      choice.firstChild.textContent =
        ranking && place >= 0 ? (ORDINALS[place] ?? `${place + 1}th`) : choice.dataset.mark;
    });
    commit.disabled = picked.length < answer.length;
    commit.hidden = hint.hidden = committed;
    again.hidden = !committed;
    hint.textContent = ranking ? 'Click them in order. Not graded.' : 'Not graded.';
  }

  // Sets the names and scores that the pictures show only after the reader commits to an answer.
  function recaption(captions) {
    const {viewer} = before.querySelector('.hl-viewer');
    unnamed ??= viewer.pictures;
    const pictures = unnamed.map((picture, n) => ({...picture, ...captions[n]}));
    viewer.update(
      {...viewer.given, pictures},
      viewer.sheets.map(sheet => sheet.raster),
      viewer.original,
    );
  }

  async function reveal() {
    committed = true;
    element.setAttribute('aria-busy', true);
    memory.write(picked);
    const right = String(picked) == String(answer),
      truth = answer.map(n => options[n]).join(', ');
    const remark = secret.remarks?.[picked[0]];
    verdict.className = `hl-verdict ${right ? 'hl-right' : 'hl-wrong'}`;
    verdict.replaceChildren(
      make(
        'b',
        {},
        ...prose(
          right
            ? 'As you predicted. '
            : `${ranking ? 'The order is' : 'The answer:'} ${truth.replace(/\.$/, '')}. `,
        ),
      ),
      ...prose([remark, secret.why].filter(Boolean).join(' ')),
    );
    refresh();
    if (secret.captions) recaption(secret.captions);
    if (secret.reveal) {
      const holder = make('div');
      holder.innerHTML = secret.reveal;
      await makeViewers(holder, refit);
      before.replaceWith((after = holder.firstChild));
    }
    refit();
    element.removeAttribute('aria-busy');
  }

  function reset() {
    [picked, committed] = [[], false];
    memory.write(null);
    verdict.replaceChildren();
    if (secret.captions) recaption([]);
    if (after != before) after.replaceWith((after = before));
    refresh();
    refit();
    choices[0].focus({preventScroll: true});
  }

  picked = memory.read() ?? [];
  if (picked.length) await reveal();
  else refresh();
}

export default output =>
  bringToLife(output, async (frame, refit) => {
    for (const element of frame.querySelectorAll('.hl-question')) {
      const secret = await unseal(element.dataset.sealed);
      await (secret.kind == 'blind' ? blindComparison : prediction)(element, secret, refit);
    }
  });
