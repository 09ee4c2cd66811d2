// Computes the power spectrum of a halftone's error, and draws its axes.
import {make, pixels} from './dom.js';

// The mean periodogram of overlapping tiles, with frequency 0 in the middle. White noise gives its variance.
export function powerSpectrum(plane, width) {
  const height = plane.length / width;
  const side = 2 ** Math.floor(Math.log2(Math.max(2, Math.min(width, height, 128))));
  // A Hann window keeps the tile's edges from adding a cross to the spectrum.
  const taper = Float64Array.from({length: side}, (_, n) => Math.sin((Math.PI * (n + 0.5)) / side) ** 2);
  const energy = taper.reduce((sum, weight) => sum + weight * weight, 0) ** 2;
  const starts = length => {
    const count = Math.max(1, Math.min(6, Math.ceil((2 * length) / side) - 1));
    return Array.from({length: count}, (_, n) => Math.round((n * Math.max(0, length - side)) / (count - 1 || 1)));
  };
  const tops = starts(height),
    lefts = starts(width),
    power = new Float32Array(side * side);
  for (const top of tops)
    for (const left of lefts) {
      const real = new Float64Array(side * side),
        imaginary = new Float64Array(side * side);
      // Alternating the sign moves frequency 0 to the middle.
      for (let y = 0; y < Math.min(side, height); y++)
        for (let x = 0; x < Math.min(side, width); x++)
          real[y * side + x] = plane[(top + y) * width + left + x] * taper[y] * taper[x] * ((x + y) % 2 ? -1 : 1);
      for (let n = 0; n < side; n++) fourier(real, imaginary, n * side, 1, side);
      for (let n = 0; n < side; n++) fourier(real, imaginary, n, side, side);
      for (let n = 0; n < power.length; n++)
        power[n] += (real[n] ** 2 + imaginary[n] ** 2) / (energy * tops.length * lefts.length);
    }
  return {power, side};
}

// Cooley and Tukey's transform, in place, of the `count` values at start, start + step, ...
function fourier(real, imaginary, start, step, count) {
  for (let n = 1, reversed = 0; n < count; n++) {
    let bit = count >> 1;
    for (; reversed & bit; bit >>= 1) reversed ^= bit;
    reversed ^= bit;
    const a = start + n * step,
      b = start + reversed * step;
    if (a < b) [real[a], real[b], imaginary[a], imaginary[b]] = [real[b], real[a], imaginary[b], imaginary[a]];
  }
  for (let half = 1; half < count; half *= 2)
    for (let k = 0; k < half; k++) {
      const cos = Math.cos((Math.PI * k) / half),
        sin = -Math.sin((Math.PI * k) / half);
      for (let n = k; n < count; n += 2 * half) {
        const a = start + n * step,
          b = a + half * step;
        const re = real[b] * cos - imaginary[b] * sin,
          im = real[b] * sin + imaginary[b] * cos;
        real[b] = real[a] - re;
        imaginary[b] = imaginary[a] - im;
        real[a] += re;
        imaginary[a] += im;
      }
    }
}

// Draws axes around `canvas`, in a box of `width` × `height` CSS pixels. A ring marks the frequency whose amplitude
// the blur halves.
export function spectrumAxes(canvas, width, height, sigma) {
  const side = Math.min(width - 50, height - 40),
    left = 38,
    top = 6;
  const at = frequency => (frequency + 0.5) * side + side / canvas.width / 2;
  const text = (x, y, words, anchor = 'middle') => make('svg:text', {x, y, 'text-anchor': anchor}, words);
  const axes = make('svg:svg', {width, height, 'aria-hidden': true});
  for (const frequency of side > 220 ? [-0.5, -0.25, 0, 0.25, 0.5] : [-0.5, 0, 0.5]) {
    const offset = Math.min(at(frequency), side),
      words = value => String(value).replace('-', '−');
    const ticks = `M${left + offset} ${top + side}v4M${left} ${top + offset}h-3`;
    axes.append(make('svg:path', {d: ticks, stroke: 'currentColor'}));
    axes.append(text(left + offset, top + side + 15, words(frequency)));
    axes.append(text(left - 4, top + offset + 4, words(-frequency), 'end')); // rows count down, the axis up
  }
  const radius = Math.min(0.5, Math.sqrt(Math.LN2 / 2) / (Math.PI * sigma)) * side;
  axes.append(
    text(left + side / 2, top + side + 30, 'Cycles per pixel'),
    make('svg:circle.hl-passband', {cx: left + at(0), cy: top + at(0), r: radius}),
  );
  Object.assign(canvas.style, {left: pixels(left), top: pixels(top), width: pixels(side), height: pixels(side)});
  return make('div.hl-axes', {}, canvas, axes);
}
