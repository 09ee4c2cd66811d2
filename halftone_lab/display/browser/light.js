// The eye's blur, in linear light. A plane is one channel of a picture, row after row, from 0 to 255.
import {Raster} from './raster.js';

export const FIDELITY_SIGMA = Math.SQRT2;
export const FIDELITY_RADIUS = 3;

// The σ of the blur in pixels, from so many inches away: 0.0095° of visual angle, as in viewer.py.
export const eyeSigma = (inches, dpi) => ((0.0095 * Math.PI) / 180) * inches * dpi;

// The light in each channel, with every pixel repeated `zoom` times in both directions.
export function planesOf(raster, gamma, zoom = 1) {
  const table = Float32Array.from({length: 256}, (_, tone) => 255 * (tone / 255) ** gamma);
  const {rgba} = raster,
    width = raster.width * zoom,
    height = raster.height * zoom;
  return (raster.gray ? [0] : [0, 1, 2]).map(channel => {
    const plane = new Float32Array(width * height);
    for (let y = 0; y < height; y++) {
      const row = Math.floor(y / zoom) * raster.width;
      for (let x = 0; x < width; x++) plane[y * width + x] = table[rgba[4 * (row + ((x / zoom) | 0)) + channel]];
    }
    return plane;
  });
}

// A Gaussian blur. Outside the edge the plane is mirrored, or, if `mirrored` is false, black as in `fidelity`.
export function blur(plane, width, sigma, radius = Math.round(4 * sigma), mirrored = true) {
  const bell = Array.from({length: radius + 1}, (_, n) => Math.exp((-n * n) / (2 * sigma * sigma)));
  const total = 2 * bell.reduce((sum, weight) => sum + weight) - 1;
  const weights = Float64Array.from(bell, weight => weight / total);
  const turned = blurRowsAndTurn(plane, width, weights, mirrored);
  return blurRowsAndTurn(turned, plane.length / width, weights, mirrored);
}

// The result is transposed, so that a second call does the columns and turns it back.
function blurRowsAndTurn(plane, width, weights, mirrored) {
  const height = plane.length / width,
    radius = weights.length - 1;
  const result = new Float32Array(plane.length),
    row = new Float32Array(width + 2 * radius);
  for (let y = 0; y < height; y++) {
    row.set(plane.subarray(y * width, (y + 1) * width), radius);
    for (let n = 0; mirrored && n < radius; n++) {
      row[radius - 1 - n] = row[radius + n];
      row[radius + width + n] = row[radius + width - 1 - n];
    }
    for (let x = radius; x < radius + width; x++) {
      let sum = weights[0] * row[x];
      for (let n = 1; n <= radius; n++) sum += weights[n] * (row[x - n] + row[x + n]);
      result[(x - radius) * height + y] = sum;
    }
  }
  return result;
}

// The picture at its size on the screen, as it looks from where the eye's blur is `sigma` pixels.
export function stepBack(raster, zoom, sigma) {
  const width = raster.width * zoom,
    height = raster.height * zoom;
  const planes = planesOf(raster, 2.2, zoom).map(plane => blur(plane, width, sigma));
  // A lookup table is faster than the power function. Indexing it by the square root keeps the shadows precise.
  const encoded = Uint8ClampedArray.from({length: 4097}, (_, n) => 255 * (n / 4096) ** (2 / 2.2));
  const rgba = new Uint8ClampedArray(4 * width * height).fill(255),
    steps = 4096 / Math.sqrt(255);
  for (let channel = 0; channel < 3; channel++) {
    const plane = planes[channel % planes.length];
    for (let n = 0; n < plane.length; n++) rgba[4 * n + channel] = encoded[(Math.sqrt(plane[n]) * steps + 0.5) | 0];
  }
  return new Raster(width, height, rgba);
}
