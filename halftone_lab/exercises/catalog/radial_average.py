"""Lesson 07's exercise on averaging a power spectrum over each ring around its center.

`check` takes the reference solution, the test inputs and the known mistakes from this file.
"""

from collections.abc import Callable, Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Exercise, Finding, Mistake, Probe


def radial_average(
    power: Array,
    *,
    center: Callable[[int], float] = lambda size: size // 2,
    distance: Callable[[Array, Array], Array] = np.hypot,
    whole: Callable[[Array], Array] = np.round,
    member: Callable[[Array, int], Array] = np.equal,
    pool: Callable[[Array], float] = np.mean,
    first: int = 0,
    last: Callable[[int, int], int] = lambda size, farthest: farthest,
) -> Array:
    ring = whole(distance(*(np.indices(power.shape) - center(len(power)))))
    numbers = range(first, last(len(power), int(ring.max())) + 1)
    return np.array([pool(power[member(ring, k)]) if member(ring, k).any() else np.nan for k in numbers])


def spectra(rng: np.random.Generator) -> Iterator[Probe]:
    for size in 2, 4, 6, 8, 16:
        yield Probe(rng.uniform(0, 9, (size, size)).round(1))
    yield Probe(rng.integers(100, 256, (4, 4), dtype=np.uint8))
    odd = Finding("odd-size", "It goes wrong only when the side is odd. Is your center `N // 2`?")
    for size in 3, 5, 11:
        yield Probe(rng.uniform(0, 9, (size, size)).round(1), blame=odd)


_CENTER = "Your rings are not centered on row and column `N // 2`."
_ROUND = "Each distance must go to the nearest whole number"
_DISTANCE = "Your rings are not round. The distance from the center is √(m² + n²)."

EXERCISES = [
    Exercise(
        "radial_average",
        radial_average,
        spectra,
        hint="Print your array of ring numbers for N = 8, and compare it with the drawing.",
        order=7.1,
        stages=lambda power: [
            ("each bin's distance from the center", np.hypot(*(np.indices(power.shape) - len(power) // 2))),
            ("the mean of each ring", radial_average(power)),
        ],
        mistakes=[
            Mistake("ring-rounding", f"{_ROUND}, but yours is rounded down.", whole=np.floor),
            Mistake("ring-rounding", f"{_ROUND}, but yours is rounded up.", whole=np.ceil),
            Mistake(
                "ring-rounding",
                "The distances are not rounded, so most bins are in no ring.",
                whole=np.positive,
            ),
            Mistake("ring-center", f"{_CENTER} You measure from the corner.", center=lambda size: 0),
            Mistake("ring-center", f"{_CENTER} You use `(N - 1) / 2`.", center=lambda size: (size - 1) / 2),
            Mistake("ring-center", f"{_CENTER} You use `(N - 1) // 2`.", center=lambda size: (size - 1) // 2),
            Mistake("ring-center", f"{_CENTER} You add it to the indices.", center=lambda size: -(size // 2)),
            Mistake(
                "missing-root", "Your ring number is the squared distance.", distance=lambda u, v: u**2 + v**2
            ),
            Mistake("ring-shape", _DISTANCE, distance=lambda u, v: abs(u) + abs(v)),
            Mistake("ring-shape", _DISTANCE, distance=lambda u, v: np.maximum(abs(u), abs(v))),
            Mistake(
                "ring-inverted",
                "You average the bins that are not in the ring. Pick `ring == k`.",
                member=np.not_equal,
            ),
            Mistake(
                "disk-not-ring",
                "You average the whole disk inside each ring. Pick `ring == k`.",
                member=np.less_equal,
            ),
            Mistake("ring-sum", "You add up each ring. Divide by its number of bins.", pool=np.sum),
            Mistake(
                "squared-again",
                "`power` is squared already. Average it as it is.",
                pool=lambda p: np.mean(p**2.0),
            ),
            Mistake(
                "first-ring-missing", "Your result starts at ring 1. Entry 0 is the center bin.", first=1
            ),
            Mistake(
                "last-ring-missing",
                "The last ring is missing: `range` stops before its end.",
                last=lambda n, far: far - 1,
            ),
            Mistake("extra-ring", "You go one ring past the farthest corner.", last=lambda n, far: far + 1),
            *(
                Mistake(
                    "corners-missing", "You stop at the sides of the square. Go on to its corners.", last=last
                )
                for last in (lambda n, far: n // 2, lambda n, far: n // 2 - 1)
            ),
        ],
        forbidden=["halftone_lab.metrics.*"],
    ),
]
