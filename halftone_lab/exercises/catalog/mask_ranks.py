"""Lesson 07's exercise on ranking every pixel of a void-and-cluster mask.

`check` takes the reference solution, the test inputs and the known mistakes from this file.
"""

from collections.abc import Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Exercise, Mistake, Probe
from halftone_lab.exercises.catalog.void_cluster import dot_density


def rank_pixels(
    pattern: Array,
    kernel: Array,
    *,
    afresh: bool = True,
    go_back: bool = True,
    count_down: bool = True,
    first_rank: int = 0,
    lighter: bool = True,
) -> Array:
    index, count = np.zeros(pattern.shape, dtype=int), int(pattern.sum())
    dots = pattern.copy()
    for rank in range(count)[:: -1 if count_down else 1]:
        cluster = np.where(dots == 1, dot_density(dots if afresh else pattern, kernel), -np.inf).argmax()
        dots.flat[cluster], index.flat[cluster] = 0, rank
    if go_back:
        dots = pattern.copy()
    for rank in range(int(dots.sum()), pattern.size if lighter else 0):
        void = np.where(dots == 0, dot_density(dots if afresh else pattern, kernel), np.inf).argmin()
        dots.flat[void], index.flat[void] = 1, rank
    return index + first_rank


def probes(rng: np.random.Generator) -> Iterator[Probe]:
    """Every ranking runs into ties, so the kernels have whole weights, with which the ties are exact."""
    for shape, count in ((3, 4), 3), ((3, 5), 4), ((4, 3), 2), ((4, 4), 5), ((5, 4), 6), ((6, 6), 9):
        pattern = (rng.permutation(shape[0] * shape[1]) < count).reshape(shape)
        pattern[0, 0] = count % 2  # `argmax` returns this pixel when all values are equal, so try both colors
        side = 5 if min(shape) > 4 else 3
        squared = ((np.indices((side, side)) - side // 2) ** 2).sum(axis=0)
        kernel = np.cumsum(rng.integers(1, 4, squared.max() + 1))[squared.max() - squared]
        yield Probe(pattern.astype(float if count == 4 else int), kernel.astype(float))


EXERCISES = [
    Exercise(
        "rank_pixels",
        rank_pixels,
        probes,
        hint="The pattern's own dots get the ranks below their number, and the empty pixels get the rest.",
        order=7.4,
        mistakes=[
            Mistake(
                "stale-density",
                "Your ranks follow the density of the first pattern. It changes with every dot that comes"
                " or goes, so work it out afresh each time.",
                afresh=False,
            ),
            Mistake(
                "not-restored",
                "The lighter ranks grow from an empty tile, and overwrite the darker ones. Go back to"
                " `pattern` first, which needs a copy of its own.",
                go_back=False,
            ),
            Mistake(
                "darker-reversed",
                "The first dot that you remove gets rank 0. It is the most crowded, so it should turn on"
                " last of the pattern's dots.",
                count_down=False,
            ),
            Mistake("one-based", "Your ranks start at 1. An index matrix counts from 0.", first_rank=1),
            Mistake(
                "half-ranked",
                "The pattern's dots have the right ranks, but its empty pixels have none.",
                lighter=False,
            ),
        ],
        images=(),
    )
]
