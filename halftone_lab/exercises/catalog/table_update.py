"""Lesson 09's exercise on updating the table c_pe when a pixel changes in direct binary search.

`check` takes the reference solution, the test inputs and the known mistakes from this file.
"""

from collections.abc import Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Exercise, Mistake, Probe


def update_table(
    c_pe: Array, c_pp: Array, m: tuple[int, int], a: int, *, border: str = "cut", signed: bool = True
) -> Array:
    r, updated = len(c_pp) // 2, c_pe.copy()
    height, width = c_pe.shape
    if border == "skip" and not (r <= m[0] < height - r and r <= m[1] < width - r):
        return updated
    top, left = m[0] - r, m[1] - r
    if border == "slide":
        top, left = max(top, 0), max(left, 0)
    lowest = -r if border == "wrap" else 0
    for (down, right), weight in np.ndenumerate(c_pp):
        row, column = top + down, left + right
        if lowest <= row <= min(m[0] + r, height - 1) and lowest <= column <= min(m[1] + r, width - 1):
            updated[row % height, column % width] += (a if signed else 1) * weight
    return updated


def _table(rng: np.random.Generator, r: int) -> Array:
    """A random c_pp of radius `r`. It is symmetric like a real one, and each distance has its own value."""
    squared = ((np.indices((2 * r + 1,) * 2) - r) ** 2).sum(axis=0)
    return np.cumsum(rng.integers(1, 4, squared.max() + 1))[squared.max() - squared].astype(float)


def probes(rng: np.random.Generator) -> Iterator[Probe]:
    yield Probe(np.zeros((3, 4)), _table(rng, 1), (1, 2), 1)
    places = [
        ((4, 5), 1, [(2, 1), (0, 2), (2, 0), (3, 4)]),
        ((5, 3), 1, [(4, 1), (1, 2)]),
        ((3, 4), 3, [(1, 1)]),  # the table overhangs all four sides
        ((7, 9), 2, [(3, 5), (1, 7), (5, 1)]),
        ((15, 18), 6, [(7, 9), (2, 14)]),
    ]
    for shape, r, pixels in places:
        for number, m in enumerate(pixels):
            yield Probe(rng.integers(-20, 20, shape) / 4, _table(rng, r) / 2, m, 1 if number % 2 else -1)


EXERCISES = [
    Exercise(
        "update_table",
        update_table,
        probes,
        hint="Entry `[r, r]` of `c_pp` lands on `m`. Cut the same rows and columns from both slices.",
        order=9.45,
        mistakes=[
            Mistake(
                "border-skipped",
                "Near the border nothing is updated. Add the part of `c_pp` that lies inside the image.",
                border="skip",
            ),
            Mistake(
                "wrong-part",
                "Near the top or the left, the center of `c_pp` does not land on `m`. The rows and columns"
                " that fall outside are its first ones, not its last.",
                border="slide",
            ),
            Mistake(
                "edge-wraps",
                "What falls off the top or the left comes in at the far side, as a negative index does."
                " It should be dropped.",
                border="wrap",
            ),
            Mistake(
                "step-fixed", "The table rises even when a pixel turns black, with `a` = −1.", signed=False
            ),
        ],
        may_change_input=True,
        images=(),
    )
]
