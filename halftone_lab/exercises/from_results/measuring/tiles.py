"""Measure how a threshold matrix is tiled, how an index matrix is doubled, and how a cell is filled.

These experiments are run on wrong answers to `ordered_dither`, `bayer_index` and `patterning`.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.from_results.measuring.describe_pixels import name_pixels
from halftone_lab.exercises.from_results.measuring.thresholds import TIE, turning_points, undecided
from halftone_lab.exercises.values import number

PARTIAL_TILES = Finding(
    "whole-tiles-only",
    "Your function is right only when the image's sides are multiples of the tile's. At the right and"
    " bottom edges a part of a tile is needed too.",
    0.5,
)
TRANSPOSED = Finding(
    "transposed", "Your matrix is transposed. Its first index goes with the row, the second with the column."
)
_QUARTERS = {"top left": (0, 0), "top right": (0, 1), "bottom left": (1, 0), "bottom right": (1, 1)}


def measure_tile(call: Function) -> Iterator[Finding]:
    """Measure the threshold that each pixel is really compared with, and yield findings if it is wrong."""
    tile, shape = np.array([[40.0, 130, 70], [190, 25, 160], [100, 220, 55]]), (6, 9)

    def run(image: Array) -> Array:
        return call(image, tile)

    if skipped := list(undecided(run, shape)):
        yield from skipped
        return
    expected = np.tile(tile, (2, 3))
    found = turning_points(run, expected)
    if run(found)[0, 0] == 255 and found[0, 0] in tile:
        yield TIE
    if np.allclose(found, expected, atol=0.01) or np.isnan(found).all():
        return
    views = {
        "": expected,
        "transposed": np.tile(tile.T, (2, 3)),
        "upside down": expected[::-1],
        "mirrored": expected[:, ::-1],
        "turned by half a circle": expected[::-1, ::-1],
    }
    for (down, right), (name, view) in product(np.ndindex(3, 3), views.items()):
        if np.allclose(found, np.roll(view, (down, right), (0, 1)), atol=0.01):
            if name:
                yield TRANSPOSED if name == "transposed" else Finding("flipped", f"Your tile is {name}.")
            if down or right:
                yield Finding(
                    "tile-position",
                    f"With a 3×3 matrix, your tiles start at pixel ({down}, {right}). The first must"
                    " start at (0, 0).",
                )
            return
    if np.ptp(found - expected) < 0.01:
        yield Finding(
            "threshold",
            f"Your thresholds are off by {number(round(np.mean(found - expected), 2))}. Use them as"
            " they are given.",
        )
        return
    row, column = np.argwhere(~np.isclose(found, expected, atol=0.01))[0]
    if len(source := np.argwhere(np.isclose(tile, found[row, column], atol=0.01))):
        yield Finding(
            "tile-index",
            f"With a 3×3 matrix, you compare pixel ({row}, {column}) with `thresholds[{source[0, 0]},"
            f" {source[0, 1]}]`."
            f" It should meet `thresholds[{row % 3}, {column % 3}]`.",
        )
    elif np.isfinite(found[row, column]):
        yield Finding(
            "threshold",
            f"Pixel ({row}, {column}) turns white above {found[row, column]:.1f} when its threshold is"
            f" {expected[row, column]:g}. Take the tones and the thresholds as they are given.",
        )


def measure_doubling(call: Function) -> Iterator[Finding]:
    """Check the 2×2 matrix, then fit each quarter of the 4×4 one as a multiple of it plus a constant."""
    small, large = call(2), call(4)
    start = np.array([[1, 2], [3, 0]])
    if not np.array_equal(small, start):
        yield Finding(
            "starting-matrix",
            f"Your 2×2 matrix is {small.astype(int).tolist()}. Compare it with the lesson's, from which all"
            " the others grow.",
        )
    if np.ptp(small) == 0:
        return
    for name, (row, column) in _QUARTERS.items():
        quarter = large[2 * row : 2 * row + 2, 2 * column : 2 * column + 2]
        times, plus = np.polyfit(small.ravel(), quarter.ravel(), 1).round(6)
        if not np.allclose(times * small + plus, quarter, atol=1e-4):
            message = (
                f"The {name} quarter of your 4×4 matrix is not a multiple of your 2×2 matrix plus a"
                " constant, as each quarter must be."
            )
        elif (times, plus) != (4, start[row, column]):
            message = (
                f"When you double the matrix I, the {name} quarter becomes {number(times)} I"
                f" {'-' if plus < 0 else '+'} {number(abs(plus))}. Compare that with the rule."
            )
        else:
            continue
        yield Finding("doubling-rule", message)
        return


def measure_cells(call: Function) -> Iterator[Finding]:
    """Check where each pixel's cell is drawn, how many white dots each tone gets, and which dots they are."""
    index, shape = np.array([[6, 1, 5], [4, 0, 2], [8, 3, 7]]), (3, 4)
    black, white = (call(np.full(shape, tone), index) for tone in (0.0, 255.0))
    if not np.isin([black, white], (0, 255)).all():
        return
    for row, column in np.ndindex(shape):
        image = np.zeros(shape)
        image[row, column] = 255
        lit = np.argwhere(call(image, index) != black)
        if len(lit) and (lit // 3 != (row, column)).any():
            (top, left), (bottom, right) = lit.min(axis=0), lit.max(axis=0)
            rows = f"row {top}" if top == bottom else f"rows {top} to {bottom}"
            columns = f"column {left}" if left == right else f"columns {left} to {right}"
            yield Finding(
                "cell-position",
                f"With 3×3 cells, the dots of pixel ({row}, {column}) land in {rows} and {columns}. Its cell"
                f" starts at row {3 * row}, column {3 * column}.",
            )
            return
    dead = (black == white).reshape(3, 3, 4, 3).all(axis=(1, 3))
    if dead.any() and not dead.all():
        yield Finding(
            "pixels-skipped",
            f"No cell is drawn for {name_pixels(dead)}. Check where your loops start and stop.",
        )
        return
    for tone in (0, 255, *range(1, 255)):
        cell, level = call(np.full((1, 1), float(tone)), index) == 255, round(tone * 9 / 255)
        if cell.sum() != level:
            yield Finding(
                "level-rule",
                f"In your 3×3 cell, a tone of {tone} gets {cell.sum()} white"
                f" dot{'s' * int(cell.sum() != 1)}; it should get {level}. Check how you turn a tone"
                " into a level.",
            )
            return
        if not np.array_equal(cell, index < level):
            yield Finding(
                "dot-order",
                f"Your cells have the right number of dots in the wrong places: at level {level} you light"
                f" the entries {sorted(index[cell].tolist())} of `index`, not the lowest.",
            )
            return
