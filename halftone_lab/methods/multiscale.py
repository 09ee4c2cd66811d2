"""Multiscale error diffusion: a pyramid of block sums, not a scan, decides where the dots go."""

from __future__ import annotations

from collections.abc import Container
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, Seed, as_generator, as_gray, as_number, in_range, to_halftone
from halftone_lab.basics.progress import progress
from halftone_lab.fast.multiscale import hand_down, place_dots
from halftone_lab.methods.entry import SEED, Group, Method, Option
from halftone_lab.metrics.scales import pyramid

# Tones become whole numbers, so that the sums never drift and a tie is a tie on every machine.
_TONE = 2**24
_DOT = 255 * _TONE
_CHUNK = 2**16  # dots or blocks per call to compiled code, which Ctrl+C cannot interrupt

Place = tuple[int, ...]  # the row and the column of a block on its level


def plain_dot_order(image: Array) -> list[Place]:
    """The textbook method, which defines the right answer. A block is summed anew each time it is needed."""
    owed, inside, order = image / 255, set(np.ndindex(image.shape)), list[Place]()
    while owed.sum() >= 0.5:
        pixel: Place = (0, 0)
        for level in reversed(range((max(image.shape) - 1).bit_length())):
            blocks = _children(owed, level, pixel).items()
            # The largest sum. Dividing by the size is for a block that the image's edge cuts short.
            _, pixel = max(((b.sum() - 0.5) / b.size, child) for child, b in blocks if b.sum() > 1e-9)
        error, owed[pixel] = owed[pixel] - 1, 0
        for neighbor, share in _shares(pixel, inside).items():
            owed[neighbor] += error * share
        order.append(pixel)
    return order


def plain_top_down(image: Array, rng: np.random.Generator) -> Array:
    """The textbook form of the top-down method.

    It gives one dot at a time to the child that needs the most. That is the same as giving each child the
    floor of its sum, and then giving the remaining dots to the largest remainders.
    """
    dots: dict[Place, int] = {(0, 0): int(image.sum() / 255 + 0.5)}
    for level in reversed(range((max(image.shape) - 1).bit_length())):
        families = {parent: _children(image, level, parent) for parent in sorted(dots)}
        waiting = {child: b.sum() / 255 for family in families.values() for child, b in family.items()}
        given = dict.fromkeys(waiting, 0)
        for _, parent in sorted(zip(_draws(rng, len(dots)), families, strict=True)):
            need = {child: waiting.pop(child) for child in families[parent]}
            for _ in range(dots[parent]):
                _, child = max((need[c], c) for c, b in families[parent].items() if given[c] < b.size)
                given[child] += 1
                need[child] -= 1
            for child, error in need.items():
                for neighbor, share in _shares(child, waiting).items():
                    waiting[neighbor] += error * share
        dots = given
    return 255 * np.reshape([dots[pixel] for pixel in sorted(dots)], image.shape)


def _children(image: Array, level: int, parent: Place) -> dict[Place, Array]:
    """The pixels of each of a block's children, which are on `level`."""
    side, places = 2**level, product(*((2 * at, 2 * at + 1) for at in parent))
    blocks = {(y, x): image[y * side : (y + 1) * side, x * side : (x + 1) * side] for y, x in places}
    return {place: block for place, block in blocks.items() if block.size}


def _shares(place: Place, allowed: Container[Place]) -> dict[Place, float]:
    """How an error is divided among the `allowed` neighbors: two parts to a side, and one to a corner."""
    y, x = place
    parts = {(y + i, x + j): 1 if i and j else 2 for i, j in product((-1, 0, 1), repeat=2) if i or j}
    parts = {neighbor: part for neighbor, part in parts.items() if neighbor in allowed}
    return {neighbor: part / sum(parts.values()) for neighbor, part in parts.items()}


def multiscale(image: ArrayLike, *, tolerance: float = 0, seed: Seed = 0) -> Array:
    """Put each dot where the most light is still owed.

    From the top of a pyramid of sums, go down into the largest of the four blocks until you reach a pixel. It
    turns white, and its error goes to its eight neighbors. The number of dots is the image's sum over 255,
    rounded. The form to read is `plain_dot_order`; a tuned one places the same dots here, ties aside.

    Parameters
    ----------
    image : (H, W) array
        Tones from 0 to 255, taken as given.
    tolerance : float
        Sums within this many dots of each other are tied, from 0 to 1.
    seed : int, numpy.random.Generator or None
        Breaks the ties.

    Returns
    -------
    halftone : uint8 array
        0 and 255, in the shape of `image`.

    References
    ----------
    Katsavounidis and Kuo, "A multiscale error diffusion technique for digital halftoning", IEEE Trans. Image
    Processing 6(3), 1997.

    Examples
    --------
    >>> multiscale([[10, 90], [100, 55]]).tolist()
    [[0, 0], [255, 0]]
    """
    halftone = np.zeros(as_gray(image).shape, dtype=np.uint8)
    halftone.put(dot_order(image, tolerance=tolerance, seed=seed), 255)
    return halftone


def dot_order(image: ArrayLike, *, tolerance: float = 0, seed: Seed = 0) -> Array:
    """The flat positions of `multiscale`'s dots, in the order in which it places them.

    >>> dot_order([[200, 0, 0, 255]]).tolist()
    [3, 0]
    """
    margin, rng = round(_DOT * as_number(tolerance, "tolerance", 0, 1)), as_generator(seed)
    levels = _whole_pyramid(image)
    starts = np.cumsum([0] + [level.size for level in levels[:-1]])
    layout = np.column_stack([starts, [level.shape for level in levels]]).astype(np.int64)
    sums = np.concatenate([level.ravel() for level in levels])
    del levels
    placed = np.empty(_nearest_dots(sums[-1]), dtype=np.int64)
    with progress("multiscale", len(placed), "dot") as bar:
        for chunk in _chunks(placed):
            place_dots(sums, layout, _DOT, margin, _draws(rng, len(chunk)), chunk)
            bar.update(len(chunk))
    return placed


def multiscale_top_down(image: ArrayLike, *, seed: Seed = 0) -> Array:
    """Hand whole dots down a pyramid of sums.

    The top gets the image's sum over 255, rounded. A parent gives each child the floor of the child's own
    sum, and the rest to the largest remainders, never more than a dot a pixel. Each child's rounding error
    goes to the neighbors on its level that still wait. This rule is our reconstruction of a variant that
    lecture notes only sketch. The form to read is `plain_top_down`; a tuned one places the same dots here,
    ties aside.

    Parameters
    ----------
    image : (H, W) array
        Tones from 0 to 255, taken as given.
    seed : int, numpy.random.Generator or None
        Gives the parents their turns, and breaks ties.

    Returns
    -------
    halftone : uint8 array
        0 and 255, in the shape of `image`.

    Examples
    --------
    >>> multiscale_top_down([[130, 140], [150, 90]]).tolist()
    [[0, 255], [255, 0]]
    """
    return to_halftone(dots_by_level(image, seed=seed)[0] == 1)


def dots_by_level(image: ArrayLike, *, seed: Seed = 0) -> list[Array]:
    """How many dots `multiscale_top_down` gives each block of each level, finest level first.

    >>> [level.tolist() for level in dots_by_level([[255, 200, 100]])]
    [[[1, 1, 0]], [[2, 0]], [[2]]]
    """
    levels, rng = _whole_pyramid(image), as_generator(seed)
    dots = [_nearest_dots(levels[-1])]
    with progress("multiscale-top-down", sum(level.size for level in levels[1:]), "block") as bar:
        for level in reversed(range(len(levels) - 1)):
            given, draws = np.full_like(levels[level], -1), _draws(rng, dots[0].size)
            for chunk in _chunks(np.argsort(draws)):
                hand_down(dots[0], levels[level], given, level, levels[0].shape, _DOT, chunk, draws)
                bar.update(len(chunk))
            dots.insert(0, given)
    return dots


def _whole_pyramid(image: ArrayLike) -> list[Array]:
    scaled = np.multiply(in_range(as_gray(image)), _TONE, dtype=np.float64)
    return pyramid(np.rint(scaled, out=scaled).astype(np.int64, order="C"))


def _nearest_dots(total: Array) -> Array:
    return (total + _DOT // 2) // _DOT


def _draws(rng: np.random.Generator, count: int) -> Array:
    return rng.integers(-(2**63), 2**63, count, dtype=np.int64)


def _chunks(work: Array) -> list[Array]:
    return np.split(work, range(_CHUNK, len(work), _CHUNK))


_TOLERANCE = Option("tolerance", 0.0, "Sums within this many dots of each other are tied", span=(0, 0.25))

ENTRIES = [
    Method(
        "multiscale",
        "Multiscale",
        Group.UNSCANNED,
        "Each dot goes where a pyramid of sums has the largest error",
        multiscale,
        (_TOLERANCE, SEED),
        tone_error=0.04,  # half a dot in 64×64 pixels
    ),
    Method(
        "multiscale-top-down",
        "Multiscale, top-down",
        Group.UNSCANNED,
        "Whole dots are handed down a pyramid of sums",
        multiscale_top_down,
        (SEED,),
        tone_error=0.04,
    ),
]
