// The viewer's layers that show a halftone's error. Each computes a value per pixel, and has a color map.
import {clamp, make} from './dom.js';
import {FIDELITY_RADIUS, FIDELITY_SIGMA, blur, planesOf} from './light.js';
import {Raster} from './raster.js';
import {powerSpectrum} from './spectrum.js';

const DARK_TO_BRIGHT = [
  [0, 0, 0],
  [70, 20, 110],
  [190, 55, 85],
  [250, 150, 30],
  [255, 255, 200],
];
const BLUE_TO_RED = [
  [10, 50, 120],
  [80, 150, 205],
  [247, 247, 247],
  [230, 110, 75],
  [130, 10, 25],
];
export const LIMITS = [2, 4, 8, 16, 32, 64, 128, 256];

// `measure` takes the planes of the halftone (`ours`) and of the original (`theirs`). `share` maps a value to a
// position from 0 to 1 on the color map.
export const LAYERS = {
  error: {
    name: 'Blurred error',
    colors: BLUE_TO_RED,
    ends: ['Too dark', 'too light'],
    sign: '±',
    share: (value, limit) => 0.5 + value / limit / 2,
    measure(ours, theirs, width, sigma) {
      const error = luminanceError(ours, theirs);
      return {
        width,
        values: sigma ? blur(error, width, sigma) : blur(error, width, FIDELITY_SIGMA, FIDELITY_RADIUS),
      };
    },
  },
  fidelity: {
    name: 'Fidelity map',
    colors: DARK_TO_BRIGHT,
    ends: ['Seen error 0', ''],
    sign: '',
    share: (value, limit) => value / limit,
    measure(ours, theirs, width) {
      const seen = plane => blur(plane, width, FIDELITY_SIGMA, FIDELITY_RADIUS, false).map(Math.cbrt);
      const [first, second] = [ours.map(seen), theirs.map(seen)],
        channels = Math.max(ours.length, theirs.length);
      const squares = new Float32Array(ours[0].length);
      for (let channel = 0; channel < channels; channel++) {
        const a = first[channel % first.length],
          b = second[channel % second.length];
        for (let n = 0; n < squares.length; n++) squares[n] += (a[n] - b[n]) ** 2;
      }
      return {width, values: squares.map(sum => 255 ** (2 / 3) * Math.sqrt(sum / channels))};
    },
  },
  spectrum: {
    name: 'Error spectrum',
    colors: DARK_TO_BRIGHT,
    ends: ['Power 10', '10⁵ · the eye sees inside the ring'],
    share: power => (Math.log10(power) - 1) / 4,
    measure(ours, theirs, width) {
      const {power, side} = powerSpectrum(luminanceError(ours, theirs), width);
      return {width: side, values: power};
    },
  },
};

export function measureLayer(layer, raster, original, gamma, sigma) {
  const theirs = planesOf(original, gamma, raster.width / original.width);
  return layer.measure(planesOf(raster, gamma), theirs, raster.width, sigma);
}

function luminanceError(ours, theirs) {
  const luminance = ([red, green, blue]) =>
    green ? red.map((light, n) => 0.2126 * light + 0.7152 * green[n] + 0.0722 * blue[n]) : red;
  const wanted = luminance(theirs);
  return luminance(ours).map((light, n) => light - wanted[n]);
}

// The smallest of LIMITS that covers 98% of the values in every field.
export function limitFor(fields) {
  const holds = ({values}, limit) =>
    values.reduce((sum, value) => sum + (Math.abs(value) > limit), 0) <= values.length / 50;
  return LIMITS.find(limit => fields.every(field => holds(field, limit))) ?? LIMITS.at(-1);
}

export function colorField(layer, {values, width}, limit) {
  const {colors} = layer,
    table = new Uint8ClampedArray(4 * 257).fill(255);
  for (let n = 0; n <= 256; n++) {
    const at = (n / 256) * (colors.length - 1),
      low = colors[Math.floor(at)],
      high = colors[Math.ceil(at)];
    table.set(
      low.map((value, channel) => value + (high[channel] - value) * (at % 1)),
      4 * n,
    );
  }
  const lookup = new Uint32Array(table.buffer),
    words = new Uint32Array(values.length);
  for (let n = 0; n < words.length; n++)
    words[n] = lookup[Math.round(256 * clamp(layer.share(values[n], limit), 0, 1))];
  return new Raster(width, values.length / width, new Uint8ClampedArray(words.buffer));
}

export function legend(layer) {
  const [low, high] = layer.ends;
  const style = `background:linear-gradient(90deg,${layer.colors.map(color => `rgb(${color})`)})`;
  return [low, make('span.hl-ramp', {style}), high];
}
