"""Halftoning to any palette, in linear light: by error diffusion, or by ordered dither."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_choice, as_flag
from halftone_lab.basics.gamma import Gamma, linear_table, to_linear
from halftone_lab.basics.palettes import PRESETS, as_palette, is_gray
from halftone_lab.fast import palette as loops
from halftone_lab.fast.jit import already_compiling, jit, worth_compiling
from halftone_lab.fast.mixtures import dither_bytes
from halftone_lab.methods.entry import KERNEL, SERPENTINE, STRENGTH, Group, Method, Option
from halftone_lab.methods.gamut import Gamut, gamut_of
from halftone_lab.methods.kernels import kernel_taps, kernel_weights
from halftone_lab.methods.mixtures import Mixer, cell_tables, mixer
from halftone_lab.methods.ordered import bayer_index, clustered_index, threshold_matrix
from halftone_lab.methods.void_cluster import void_and_cluster

_BAND = 64  # rows processed at a time, to limit memory; even, so that serpentine rows keep their direction
_PLAIN = 2**18  # pixels that NumPy mixes at a time


def plain_palette_diffusion(
    corrected: Array, chosen: Array, colors: Array, down: Array, ahead: Array, share: Array, serpentine: bool
) -> None:
    """The textbook loop, which defines the right answer. It fills `chosen` with palette indices."""
    height, width = corrected.shape[:2]
    for row in range(len(chosen)):
        direction = -1 if serpentine and row % 2 else 1
        for step in range(width):
            column = step if direction == 1 else width - 1 - step
            r, g, b = corrected[row, column, 0], corrected[row, column, 1], corrected[row, column, 2]
            nearest, least = 0, np.inf
            for color in range(len(colors)):
                dr, dg, db = r - colors[color, 0], g - colors[color, 1], b - colors[color, 2]
                distance = dr * dr + dg * dg + db * db
                if distance < least:
                    nearest, least = color, distance
            chosen[row, column] = nearest
            dr, dg, db = r - colors[nearest, 0], g - colors[nearest, 1], b - colors[nearest, 2]
            for tap in range(len(share)):
                y, x = row + down[tap], column + direction * ahead[tap]
                if y < height and 0 <= x < width:
                    corrected[y, x, 0] += dr * share[tap]
                    corrected[y, x, 1] += dg * share[tap]
                    corrected[y, x, 2] += db * share[tap]


def plain_pick(members: Array, shares: Array, thresholds: Array) -> Array:
    """Ordered dither's choice: lay each pixel's `shares` end to end, and see which its threshold falls in."""
    passed = np.sum(shares[:, :-1].cumsum(axis=1) <= thresholds[:, np.newaxis], axis=1)
    return members[np.arange(len(members)), passed]


_diffuse = jit(plain_palette_diffusion)


def palette_diffusion(
    image: Array,
    palette: object,
    kernel: str | ArrayLike,
    serpentine: bool,
    gamma: Gamma,
    strength: float = 1,
) -> Array:
    """Give each pixel the palette's nearest color, in linear light, and diffuse the error.

    A color that the palette cannot mix is first moved to the nearest that it can. The loop to read is
    `plain_palette_diffusion`; a tuned one places the same dots here.

    Parameters
    ----------
    image : (H, W) or (H, W, 3) array
        Encoded tones from 0 to 255.
    palette : str, int or list
        A preset's name, a number of grays, or up to 256 grays or colors, encoded like the image.
    kernel : str or array
        A name or a matrix of weights, as for `error_diffusion`.
    serpentine : bool
        Run every other row from right to left.
    gamma : float or "srgb"
        The encoding of the image and the palette.
    strength : float
        The share of the error that is passed on, from 0 to 1.

    Returns
    -------
    halftone : uint8 array
        The palette's own values: (H, W) if the image and the palette are both gray, and otherwise RGB.

    References
    ----------
    Heckbert, "Color image quantization for frame buffer display", SIGGRAPH 1982.

    Examples
    --------
    >>> palette_diffusion(np.array([[100, 100, 100]]), [0, 150, 255], "floyd-steinberg", False, 1).tolist()
    [[150, 150, 0]]
    """
    colors, taps = as_palette(palette), kernel_taps(kernel_weights(kernel), strength)
    serpentine = as_flag(serpentine, "serpentine")
    gamut = _gamut(colors.tobytes(), gamma)
    depth = taps[0].max(initial=0)
    compiled = worth_compiling(1e-6 * image.shape[0] * image.shape[1] * (len(colors) + len(taps[0])))
    diffuse = _diffuse.compiled if compiled else _diffuse.in_python
    if compiled and image.dtype == np.uint8 and not serpentine and depth <= loops.LANES:
        hull = (gamut.colors, gamut.planes, gamut.edges, gamut.borders)
        chosen = loops.diffuse_bytes(_pixels(image), linear_table(gamma), hull, taps)
        return _paint(chosen, colors, image)

    chosen = np.empty(image.shape[:2], dtype=np.uint8)
    carried = np.empty((0, image.shape[1], 3))  # the rows below a band, with the error that they got from it
    for top in range(0, len(image), _BAND):
        corrected = gamut.clip(_light(image[top : top + _BAND + depth], gamma))
        corrected[: len(carried)] = carried
        diffuse(corrected, chosen[top : top + _BAND], gamut.colors, *taps, serpentine)
        carried = corrected[_BAND:]
    return _paint(chosen, colors, image)


def palette_dither(image: Array, palette: object, matrix: str, size: int, gamma: Gamma) -> Array:
    """Write each pixel as a mixture of nearby palette colors, and let its threshold pick one of them.

    The colors of a mixture line up from the brightest, each taking its share of the thresholds. With black
    and white alone, this is ordinary ordered dither. The choice to read is `plain_pick`; a tuned loop makes
    the same one here.

    Parameters
    ----------
    image : (H, W) or (H, W, 3) array
        Encoded tones from 0 to 255.
    palette : str, int or list
        A preset's name, a number of grays, or up to 256 grays or colors, encoded like the image.
    matrix : {"bayer", "clustered-dot", "void-and-cluster"}
        The index matrix.
    size : int
        The side of its tile.
    gamma : float or "srgb"
        The encoding of the image and the palette.

    Returns
    -------
    halftone : uint8 array
        The palette's own values: (H, W) if the image and the palette are both gray, and otherwise RGB.

    Examples
    --------
    >>> palette_dither(np.full((2, 2), 125), [0, 100, 200], "bayer", 2, 1).tolist()
    [[100, 100], [100, 200]]
    """
    colors = as_palette(palette)
    tile = threshold_matrix(_MATRICES[as_choice(matrix, "matrix", _MATRICES)](size)) / 255
    gamut = _gamut(colors.tobytes(), gamma)
    (mix, cells), (height, width) = _mixtures(colors.tobytes(), gamma), image.shape[:2]
    if worth_compiling(1e-6 * height * width) and image.dtype == np.uint8 and cells:
        hull = (gamut.planes, gamut.edges, gamut.borders)
        chosen, unsure = dither_bytes(_pixels(image), linear_table(gamma), hull, cells, tile)
    else:
        chosen, unsure = np.empty((height, width), dtype=np.uint8), np.ones((height, width), dtype=bool)
    for first in range(0, unsure.size, _PLAIN):
        rows, columns = np.divmod(first + np.flatnonzero(unsure.ravel()[first : first + _PLAIN]), width)
        if len(rows):
            light = gamut.clip(to_linear(np.atleast_3d(image)[rows, columns], gamma))
            chosen[rows, columns] = plain_pick(*mix(light), tile[rows % len(tile), columns % len(tile)])
    return _paint(chosen, colors, image)


@lru_cache(maxsize=16)
def _mixtures(colors: bytes, gamma: Gamma) -> tuple[Mixer, tuple[Array, Array, Array] | None]:
    return mixer(_gamut(colors, gamma)), cell_tables(_gamut(colors, gamma))


def _pixels(image: Array) -> Array:
    pixels = np.ascontiguousarray(image).reshape(*image.shape[:2], -1).view()
    pixels.flags.writeable = False  # so that writable and read-only images share one compiled version
    return pixels


@lru_cache(maxsize=16)
def _gamut(colors: bytes, gamma: Gamma) -> Gamut:
    light = to_linear(np.frombuffer(colors, dtype=np.uint8).reshape(-1, 3), gamma)
    if np.ptp(light, axis=0).max() < 1e-9:
        raise ValueError(f"gamma {gamma} gives all the palette's colors the same light; use one nearer 2.2")
    return gamut_of(light)


def _light(image: Array, gamma: Gamma) -> Array:
    """Linear light with a last axis, which for a gray image has length 1 and broadcasts."""
    return np.atleast_3d(to_linear(image, gamma))


def _paint(chosen: Array, colors: Array, image: Array) -> Array:
    if image.ndim == 2 and is_gray(colors):
        return colors[:, 0][chosen]
    return loops.paint(chosen, colors) if already_compiling() else colors.take(chosen, axis=0)


_MATRICES: dict[str, Callable[[int], Array]] = {
    "bayer": bayer_index,
    "clustered-dot": clustered_index,
    "void-and-cluster": void_and_cluster,
}
_PALETTE = Option(
    "palette", "gray-4", "A preset, a number of grays, or a list of grays or colors", choices=tuple(PRESETS)
)

ENTRIES = [
    Method(
        "palette",
        "Palette diffusion",
        Group.COLOR,
        "Error diffusion to any palette or number of grays",
        palette_diffusion,
        (_PALETTE, KERNEL, SERPENTINE, STRENGTH),
        color=True,
        takes_gamma=True,
        binary=False,
    ),
    Method(
        "palette-ordered",
        "Palette ordered dither",
        Group.COLOR,
        "Ordered dither to any palette or number of grays",
        palette_dither,
        (
            _PALETTE,
            Option("matrix", "bayer", "The index matrix", choices=tuple(_MATRICES)),
            Option("size", 8, "Side of the tile", choices=(4, 8, 16, 32, 64)),
        ),
        color=True,
        takes_gamma=True,
        binary=False,
    ),
]
