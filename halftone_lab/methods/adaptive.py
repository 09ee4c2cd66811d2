"""Error diffusion whose weights change from pixel to pixel: with the tone, or with the edges nearby."""

from __future__ import annotations

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, Seed, as_flag, as_generator, as_gray, as_number, in_range
from halftone_lab.basics.progress import progress
from halftone_lab.fast.jit import jit
from halftone_lab.methods.entry import SEED, SERPENTINE, Group, Method, Option
from halftone_lab.methods.kernels import kernel_taps, kernel_weights

# Ostromoukhov's key levels: level -> (ahead, below behind, below)
KEYS = {
    0: (13, 0, 5),
    1: (13, 0, 5),
    2: (21, 0, 10),
    3: (7, 0, 4),
    4: (8, 0, 5),
    10: (7, 3, 3),
    22: (3, 2, 1),
    36: (5, 3, 3),
    64: (1, 1, 0),
    72: (5, 7, 1),
    77: (4, 1, 1),
    85: (4, 1, 1),
    95: (5, 3, 2),
    107: (5, 3, 2),
    127: (4, 1, 1),
}
# Zhou and Fang's key levels, from their own program. MODULATION is the strength of the random change to the
# threshold at each level.
ZHOU_FANG_KEYS = {
    0: (13, 0, 5),
    1: (1300249, 0, 499250),
    2: (214114, 287, 99357),
    3: (351854, 0, 199965),
    4: (801100, 0, 490999),
    10: (704075, 297466, 303694),
    22: (46613, 31917, 21469),
    32: (47482, 30617, 21900),
    40: (45959, 24089, 29950),
    44: (43024, 42131, 14826),
    64: (36411, 43219, 20369),
    72: (38477, 53843, 7678),
    77: (40503, 51547, 7948),
    85: (35865, 34108, 30026),
    95: (34117, 36899, 28983),
    102: (35132, 36059, 28807),
    107: (16477, 18810, 14712),
    112: (33360, 37954, 28685),
    127: (35269, 36066, 28664),
}
MODULATION = {0: 0, 44: 0.34, 64: 0.5, 80: 1, 85: 1, 95: 0.17, 102: 0.5, 107: 0.7, 112: 0.79, 127: 1}
_SCALES = (1, 2, 4)  # a gradient compares the pixels this far to either side
_REACH = sum(_SCALES)
_CONTRAST = 64  # at strength 1, a difference of this many tones doubles the weight along the edge
_BAND = 2**17  # pixels whose weights are held at one time


@jit
def diffuse_band(
    corrected: Array, shares: Array, thresholds: Array, top: int, serpentine: bool, halftone: Array
) -> None:
    """Error diffusion in which each pixel has its own shares and threshold, for the rows from `top` on.

    A pixel's four shares go ahead, below behind, below, and below ahead. `corrected` has a spare row at the
    bottom and a spare column on each side, which absorb the error that leaves the image.
    """
    width = halftone.shape[1]
    for line in range(len(shares)):
        row, carried = top + line, 0.0
        direction = -1 if serpentine and row % 2 else 1
        for step in range(width):
            column = step if direction == 1 else width - 1 - step
            tone = corrected[row, column + 1] + carried
            dot = 255 if tone > thresholds[line, column] else 0
            halftone[row, column] = dot
            error = tone - dot
            carried = error * shares[line, column, 0]
            corrected[row + 1, column + 1 - direction] += error * shares[line, column, 1]
            corrected[row + 1, column + 1] += error * shares[line, column, 2]
            corrected[row + 1, column + 1 + direction] += error * shares[line, column, 3]


def ostromoukhov(image: ArrayLike) -> Array:
    """Diffuse in a serpentine scan, with three weights that are tuned for each tone.

    The input tone chooses the weights: see `ostromoukhov_weights`. They remove the worms that Floyd–Steinberg
    leaves in shadows and highlights. The loop to read is `diffuse_band`.

    Parameters
    ----------
    image : (H, W) array
        Tones from 0 to 255, taken as given.

    Returns
    -------
    halftone : uint8 array
        0 and 255, in the shape of `image`.

    References
    ----------
    Ostromoukhov, "A simple and efficient error-diffusion algorithm", SIGGRAPH 2001.

    Examples
    --------
    >>> ostromoukhov([[85, 85, 85]]).tolist()
    [[0, 255, 0]]
    """
    return _diffuse_by_tone("ostromoukhov", in_range(as_gray(image)), ostromoukhov_weights(), 127.5)


def zhou_fang(image: ArrayLike, *, seed: Seed = 0) -> Array:
    """Diffuse as `ostromoukhov` does, but with a random threshold that breaks up patterns.

    The threshold is 128 plus a random 0 to 127 times a strength, which is greatest at the tones that would
    lock into a pattern. The weights were tuned together with it. The loop to read is `diffuse_band`.

    Parameters
    ----------
    image : (H, W) array
        Tones from 0 to 255, taken as given.
    seed : int, numpy.random.Generator or None
        Draws the thresholds.

    Returns
    -------
    halftone : uint8 array
        0 and 255, in the shape of `image`.

    References
    ----------
    Zhou and Fang, "Improving mid-tone quality of variable-coefficient error diffusion using threshold
    modulation", SIGGRAPH 2003. The tables are those of the authors' program.

    Examples
    --------
    >>> round(float(zhou_fang(np.full((128, 128), 85)).mean() / 255), 2)
    0.33
    """
    tones = in_range(as_gray(image))
    strengths = _between(MODULATION)[np.rint(tones).astype(np.uint8), 0]
    thresholds = 128 + as_generator(seed).integers(128, size=tones.shape, dtype=np.uint8) * strengths
    return _diffuse_by_tone("zhou-fang", tones, _between(_normalized(ZHOU_FANG_KEYS)), thresholds)


def _diffuse_by_tone(name: str, tones: Array, weights: Array, threshold: float | Array) -> Array:
    table = np.pad(weights, ((0, 0), (0, 1)))

    def shares(top: int, bottom: int) -> Array:
        return table.take(np.rint(tones[top:bottom]).astype(np.intp), axis=0)

    return _diffuse(name, tones, shares, threshold, True)


def ostromoukhov_weights() -> Array:
    """The shares (ahead, below behind, below) of each level from 0 to 255, interpolated between the keys.

    >>> (78 * ostromoukhov_weights()[5]).round(6).tolist()
    [47.0, 3.0, 28.0]
    """
    return _between(_normalized(KEYS))


def _normalized(keys: Mapping[int, tuple[int, ...]]) -> dict[int, Array]:
    return {level: np.divide(key, sum(key)) for level, key in keys.items()}


def _between(known: Mapping[int, ArrayLike]) -> Array:
    """A row for each level from 0 to 255: interpolated between the `known` ones, and mirrored at mid-gray."""
    levels, keys = np.array(list(known)), np.array(list(known.values())).reshape(len(known), -1)
    # np.interp may fuse its multiply and add, which would move the last bit on some machines.
    upper = np.searchsorted(levels, np.arange(128)).clip(1)
    along = ((np.arange(128) - levels[upper - 1]) / np.diff(levels)[upper - 1])[:, np.newaxis]
    half = keys[upper - 1] * (1 - along) + keys[upper] * along
    return np.concatenate([half, half[::-1]])


def gradient_steered(image: ArrayLike, *, strength: float = 1, serpentine: bool = False) -> Array:
    """Diffuse by Floyd–Steinberg with its weights turned along the edges.

    The definition is ours: see `steered_weights`. In flat regions the weights are Floyd and Steinberg's. The
    loop to read is `diffuse_band`.

    Parameters
    ----------
    image : (H, W) array
        Tones from 0 to 255, taken as given.
    strength : float
        How far an edge turns the weights, from 0 (not at all) to 1000.
    serpentine : bool
        Run every other row from right to left.

    Returns
    -------
    halftone : uint8 array
        0 and 255, in the shape of `image`.

    Examples
    --------
    >>> gradient_steered([[100, 100, 100]]).tolist()
    [[0, 255, 0]]
    """
    tones, strength = in_range(as_gray(image)), as_number(strength, "strength", 0, 1000)
    serpentine = as_flag(serpentine, "serpentine")

    def shares(top: int, bottom: int) -> Array:
        return steered_weights(tones, strength, serpentine, top, bottom)

    return _diffuse("gradient-steered", tones, shares, 127, serpentine)


def steered_weights(tones: Array, strength: float, serpentine: bool, top: int, bottom: int) -> Array:
    """The shares (ahead, below behind, below, below ahead) of each pixel in rows `top` to `bottom`.

    Each Floyd–Steinberg weight is multiplied by 1 + `strength` × (c / 64)², and the four are scaled to sum
    to 1. Here c² is the squared gradient at right angles to the weight's direction, averaged over three
    scales: it is large when that direction runs along an edge.
    """
    rows = np.arange(top - _REACH, bottom + _REACH).clip(0, len(tones) - 1)
    xx, xy, yy = _gradient_products(np.pad(tones[rows].astype(np.float64), ((0, 0), (_REACH,) * 2), "edge"))
    if serpentine:
        xy[1 - top % 2 :: 2] *= -1  # on the way back, ahead is to the left
    weights = []
    for down, ahead, share in zip(*kernel_taps(kernel_weights("floyd-steinberg")), strict=True):
        across = (down**2 * xx - 2 * down * ahead * xy + ahead**2 * yy) / (down**2 + ahead**2)
        weights.append(share * (1 + strength / _CONTRAST**2 * across))
    total = sum(weights)
    return np.dstack([weight / total for weight in weights])


def _gradient_products(padded: Array) -> Array:
    """gx², gx gy and gy², each averaged over the scales. `padded` has `_REACH` extra pixels all round."""
    height, width = (side - 2 * _REACH for side in padded.shape)
    products, smooth, margin = np.zeros((3, height, width)), padded, _REACH
    for scale in _SCALES:
        # Sobel's operator with its taps `scale` apart, on what the finer scales have smoothed.
        down, margin = _smooth(smooth, scale), margin - scale
        along = _smooth(smooth.T, scale).T
        inside = np.s_[margin : margin + height, margin : margin + width]
        gx = (down[:, 2 * scale :] - down[:, : -2 * scale])[inside]
        gy = (along[2 * scale :] - along[: -2 * scale])[inside]
        products += gx * gx, gx * gy, gy * gy
        smooth = _smooth(along, scale)
    return products / len(_SCALES)


def _smooth(tones: Array, gap: int) -> Array:
    """Average rows `gap` apart with weights 1, 2, 1. The result has `gap` fewer rows at each end."""
    return (tones[: -2 * gap] + 2 * tones[gap:-gap] + tones[2 * gap :]) / 4


def _diffuse(
    name: str, tones: Array, shares: Callable[[int, int], Array], threshold: float | Array, serpentine: bool
) -> Array:
    """Diffuse a band of rows at a time, asking `shares(top, bottom)` for each band's weights."""
    height, width = tones.shape
    corrected, halftone = np.zeros((height + 1, width + 2)), np.empty((height, width), dtype=np.uint8)
    corrected[:-1, 1:-1] = tones
    rows = max(_BAND // width, 4 * _REACH)
    thresholds = np.broadcast_to(np.asarray(threshold, dtype=np.float64), tones.shape)
    diffuse = diffuse_band.for_job(1e-6 * tones.size)
    with progress(name, height, "row") as bar:
        for top in range(0, height, rows):
            band = np.ascontiguousarray(shares(top, min(top + rows, height)))
            diffuse(corrected, band, thresholds[top : top + rows], top, serpentine, halftone)
            bar.update(len(band))
    return halftone


ENTRIES = [
    Method(
        "ostromoukhov",
        "Ostromoukhov",
        Group.ADAPTIVE,
        "Error diffusion with weights tuned for each tone",
        ostromoukhov,
        tone_error=4,
    ),
    Method(
        "zhou-fang",
        "Zhou–Fang",
        Group.ADAPTIVE,
        "Weights tuned for each tone, and a random threshold",
        zhou_fang,
        (SEED,),
        tone_error=4,
    ),
    Method(
        "gradient-steered",
        "Gradient-steered",
        Group.ADAPTIVE,
        "Floyd–Steinberg with its weights turned along the edges",
        gradient_steered,
        (Option("strength", 1.0, "How far an edge turns the weights", span=(0, 16)), SERPENTINE),
        tone_error=4,
    ),
]
