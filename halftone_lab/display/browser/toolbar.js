// A viewer's controls. They keep no state: they ask the viewer to change its state, and then display that state.
import {buttons, make, menu, setText} from './dom.js';
import {LAYERS, LIMITS, legend} from './layers.js';
import {eyeSigma} from './light.js';

export class Toolbar {
  constructor(viewer) {
    this.viewer = viewer;
    const set =
      (name, parse = String) =>
      value =>
        viewer.set({[name]: parse(value)});
    const toggle = (name, text, title) =>
      make('button', {title, onclick: () => viewer.set({[name]: !viewer.state[name]})}, text);
    const layers = Object.entries(LAYERS).map(([key, {name}]) => [key, name]);
    this.parts = {
      arrange: buttons(
        'Arrangement',
        [
          ['side', 'Side by side'],
          ['flip', 'Flip'],
          ['wipe', 'Wipe'],
        ],
        set('arrange'),
      ),
      layer: menu('Layer', [['picture', 'Picture'], ['original', 'Original'], ...layers], set('layer')),
      power: menu(
        'Magnification',
        [2, 4, 8, 16, 32].map(power => [power, `${power}×`]),
        set('power', Number),
      ),
      limit: menu(
        'End of the scale',
        LIMITS.map(limit => [limit, String(limit)]),
        set('limit', Number),
      ),
      distance: make('input', {
        type: 'range',
        min: 0,
        step: 'any',
        oninput: event => viewer.set({distance: Math.round(event.target.value)}),
      }),
    };
    this.loupe = toggle('magnified', 'Loupe', 'Click or drag on a picture to move it, or use the arrow keys');
    this.tall = toggle('tall', 'Full height', 'Take as much of the page as the pictures need');
    this.away = make('output', {'aria-hidden': true});
    this.stepBack = make('label.hl-step-back', {}, 'Step back', this.parts.distance, this.away);
    this.parts.distance.setAttribute('aria-label', 'Step back');
    this.legend = make('span.hl-legend');
    const {arrange, layer, power, limit} = this.parts;
    this.element = make(
      'div.hl-toolbar',
      {},
      arrange,
      layer,
      make('span.hl-buttons', {}, this.loupe, power),
      this.stepBack,
      this.tall,
      make('span.hl-legend', {}, this.legend, limit),
    );
  }

  refresh() {
    const {state, sheets, original, plan} = this.viewer,
      {parts} = this,
      layer = LAYERS[state.layer];
    // The slider ends where the blur's σ is 4 pixels.
    Object.assign(parts.distance, {
      max: Math.ceil(Math.max(4 / eyeSigma(1, state.dpi), this.viewer.farthest)),
      step: 1,
    });
    const values = {...state, arrange: plan.arrange, limit: this.viewer.limit};
    for (const [name, part] of Object.entries(parts)) part.value = values[name];

    parts.arrange.hidden = sheets.length < 2;
    parts.arrange.lastChild.hidden = !this.viewer.canWipe;
    parts.layer.hidden = !original;
    // Hide the error layers in a blind test, because they would give the answer away.
    for (const option of parts.layer.options)
      option.hidden = option.disabled = state.blind && option.value in LAYERS;
    parts.power.hidden = !state.magnified;
    parts.limit.hidden = !layer || state.layer == 'spectrum';
    this.loupe.parentNode.hidden = state.layer == 'spectrum';
    this.stepBack.hidden = state.layer == 'fidelity';
    this.tall.hidden = !state.tall && !plan.cramped;
    this.loupe.setAttribute('aria-pressed', state.magnified);
    this.tall.setAttribute('aria-pressed', state.tall);

    const meters = state.distance * 0.0254,
      metric = meters < 1 ? `${Math.round(100 * meters)} cm` : `${meters.toFixed(1)} m`;
    const away = `${Math.round(state.distance)} in, ${metric}${state.dpi == 100 ? '' : ` at ${state.dpi} dpi`}`;
    setText(this.away, state.distance ? away : '');
    parts.distance.setAttribute('aria-valuetext', state.distance ? away : 'No blur');
    this.stepBack.title =
      `How pixels at ${state.dpi} to the inch look from there: ` +
      `a blur of σ = ${eyeSigma(state.distance, state.dpi).toFixed(2)} pixels, in linear light`;
    this.legend.parentNode.hidden = !layer;
    this.legend.replaceChildren(...(layer ? legend(layer) : []));
    for (const option of parts.limit.options) setText(option, `${layer?.sign ?? ''}${option.value}`);
  }
}
