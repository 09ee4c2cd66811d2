"""Lesson 07's exercises on the density of dots, which wraps at the edges, and one step of void-and-cluster.

`check` takes their reference solutions, test inputs and known mistakes from this file.
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Constant, Exercise, Finding, Mistake, Probe
from halftone_lab.exercises.exercise import Function


def dot_density(
    pattern: Array,
    kernel: Array,
    *,
    outside: tuple[str, str] = ("wrap", "wrap"),
    offset: Callable[[int], int] = lambda middle: 0,
    weights: Callable[[Array], Array] = lambda kernel: kernel,
    dots: Callable[[Array], Array] = lambda pattern: pattern,
) -> Array:
    middle, padded = len(kernel) // 2, dots(pattern.astype(float))
    for axis, mode in enumerate(outside):
        padded = np.pad(padded, [(middle * (axis == a),) * 2 for a in (0, 1)], mode)  # type: ignore[call-overload]
    windows = np.lib.stride_tricks.sliding_window_view(padded, kernel.shape)
    return np.roll((windows * weights(kernel)).sum(axis=(2, 3)), offset(middle), (0, 1))


def _kernel(rng: np.random.Generator, side: int) -> Array:
    """A random kernel of whole weights that decrease with the distance from the center."""
    squared = ((np.indices((side, side)) - side // 2) ** 2).sum(axis=0)
    return np.cumsum(rng.integers(1, 6, squared.max() + 1))[squared.max() - squared].astype(float)


def _pattern(rng: np.random.Generator, shape: tuple[int, int], share: float) -> Array:
    count = shape[0] * shape[1]
    return (rng.permutation(count) < share * count).astype(np.int64).reshape(shape)


def patterns(rng: np.random.Generator) -> Iterator[Probe]:
    corner = np.zeros((4, 4), dtype=np.int64)
    corner[0, 0] = 1
    yield Probe(corner, _kernel(rng, 3))
    for shape, side in ((3, 3), 3), ((4, 6), 3), ((7, 5), 5), ((9, 9), 3), ((10, 12), 7), ((2, 3), 1):
        yield Probe(_pattern(rng, shape, 0.3), _kernel(rng, side))
    yield Probe(_pattern(rng, (6, 6), 0.3).astype(float), _kernel(rng, 5) / 7)
    fractions = Finding(
        "integer-density",
        "It goes wrong when the kernel holds fractions. Add up in an array of floats.",
    )
    yield Probe(_pattern(rng, (5, 5), 0.3), _kernel(rng, 3) / 7, blame=fractions)


def measure_bell(call: Function) -> Iterator[Finding]:
    """Compare the density of a single dot, far from the edges, with the kernel, which it should equal."""
    kernel = np.array([[1.0, 2, 1], [2, 4, 2], [1, 2, 1]])
    lone = np.zeros((31, 31), dtype=np.int64)
    lone[15, 15] = 1
    for weights in kernel, np.pad(2 * kernel, 2, constant_values=1):
        density = call(lone, weights).round(6)
        if not density.any():
            return
        rows, columns = np.nonzero(density)
        bell = density[rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
        peak = divmod(int(density.argmax()), len(lone))
        if bell.size == 1:
            yield Finding(
                "bell-shape",
                "One dot's bell covers a single pixel. Every entry of the kernel must add to the total.",
            )
            return
        if bell.shape != weights.shape:
            yield Finding(
                "bell-shape",
                f"With a kernel of side {len(weights)}, one dot's bell covers {len(bell)}×{len(bell.T)}"
                " pixels. It should look like the kernel.",
            )
            return
        if not np.allclose(bell, weights) and np.allclose(np.sort(bell, None), np.sort(weights, None)):
            yield Finding(
                "kernel-scrambled",
                "One dot's bell has the kernel's weights, but in the wrong places. A shift of 0 goes with the"
                " kernel's center; `kernel[-1]` is its last row.",
            )
            return
        if np.allclose(bell, weights) and peak != (15, 15):
            yield Finding(
                "kernel-off-center",
                f"A dot at (15, 15) casts its bell on {peak}. Count the shifts from the kernel's center.",
            )
            return


def void_and_cluster_step(
    pattern: Array,
    kernel: Array,
    *,
    cluster: Callable[[Array, Array], Any] = lambda dots, density: np.where(dots, density, -np.inf).argmax(),
    void: Callable[[Array, Array], Any] = lambda dots, density: np.where(dots, np.inf, density).argmin(),
    outside: str = "wrap",
    afresh: bool = True,
    may_stay: bool = True,
    leaves: int = 0,
    arrives: int = 1,
) -> Array:
    moved, density = pattern.copy(), dot_density(pattern, kernel, outside=(outside, outside))
    moved.flat[cluster(pattern == 1, density)] = leaves
    if afresh:
        density = dot_density(moved, kernel, outside=(outside, outside))
    moved.flat[void((moved if may_stay else pattern) == 1, density)] = arrives
    return moved


def _has_one_answer(pattern: Array, kernel: Array) -> bool:
    """Whether the step is free of ties. Rounding in a student's density could break a tie either way."""
    crowding = np.where(pattern, dot_density(pattern, kernel), -1)
    lifted = pattern * (crowding < crowding.max())
    room = dot_density(lifted, kernel)[lifted == 0]
    return bool(lifted.sum() == pattern.sum() - 1 and (room == room.min()).sum() == 1)


# Each of these catches a mistake that a random pattern may let through.
_TELLING = (
    ".#.#. #..## #.### .#...",  # the void is not where it was before the dot left
    "#.#.. ##... #...# .##.#",  # the highest density is on an empty pixel
    "#.#.. .#.## ##.## #.#.#",  # the lowest density is on a dot
    ".#... .#.## .#... ..#.# #..#.",  # the pattern has converged, so the dot returns to its place
)


def steps(rng: np.random.Generator) -> Iterator[Probe]:
    for drawing in _TELLING:
        pattern = np.array([[int(mark == "#") for mark in row] for row in drawing.split()])
        yield Probe(
            np.roll(pattern, rng.integers(0, 4, 2), (0, 1)), np.array([[2.0, 3, 2], [3, 4, 3], [2, 3, 2]])
        )
    for shape, side in ((4, 4), 3), ((5, 8), 5), ((9, 6), 5), ((8, 8), 5), ((12, 12), 7):
        # About half of the draws have no tie, or more in the larger patterns.
        draws = ((_pattern(rng, shape, 0.25), _kernel(rng, side)) for _ in range(200))
        pattern, kernel = next(draw for draw in draws if _has_one_answer(*draw))
        yield Probe(pattern.astype(float), kernel / 8) if shape == (8, 8) else Probe(pattern, kernel)


_BORDER = "A bell that runs off an edge must come in at the opposite one"
_MASKING = "Pixels that must not win the search need `-np.inf` for a maximum and `np.inf` for a minimum."
_SELECTION = (
    "You search a selection such as `density[pattern == 1]`. That is a shorter list, so a position in it is"
    f" not a position in the pattern. {_MASKING}"
)
_IN_DOTS: dict[str, Any] = {"cluster": lambda dots, density: density[dots].argmax()}
_IN_EMPTY: dict[str, Any] = {"void": lambda dots, density: density[~dots].argmin()}

EXERCISES = [
    Exercise(
        "dot_density",
        dot_density,
        patterns,
        hint="Try a pattern with one dot. The result should be the kernel, centered on that dot and wrapped.",
        order=7.2,
        mistakes=[
            Mistake("no-wrap", f"{_BORDER}; yours is cut off.", outside=("constant", "constant")),
            *(
                Mistake("no-wrap", f"{_BORDER}; yours is folded back.", outside=(mode, mode))
                for mode in ("reflect", "symmetric", "edge")
            ),
            Mistake("wraps-one-way", f"{_BORDER}, left and right too.", outside=("wrap", "constant")),
            Mistake("wraps-one-way", f"{_BORDER}, top and bottom too.", outside=("constant", "wrap")),
            *(
                Mistake(
                    "kernel-off-center",
                    "Each bell lies beside its dot. Count the shifts from the kernel's center.",
                    offset=offset,
                )
                for offset in (lambda middle: middle, lambda middle: -middle, lambda middle: 2 * middle)
            ),
            Mistake(
                "kernel-normalized",
                "You divide the kernel by its sum. Use it as given.",
                weights=lambda k: k / k.sum(),
            ),
            Mistake(
                "kernel-ignored",
                "You count the dots nearby. Multiply each by its weight.",
                weights=np.ones_like,
            ),
            Mistake(
                "counts-empty-pixels",
                "The bells belong to the 1s, not to the 0s.",
                dots=lambda pattern: 1 - pattern,
            ),
        ],
        measure=measure_bell,
        forbidden=["scipy.*convolve*", "scipy.*correlate*", "scipy.ndimage.*filter*"],
    ),
    Exercise(
        "void_and_cluster_step",
        void_and_cluster_step,
        steps,
        hint="Run it on `crowded` and `small_kernel`, and compare each stage with the drawing.",
        order=7.3,
        mistakes=[
            Mistake(
                "stale-density",
                "You seek the void in the density from before the dot was removed. Work it out again.",
                afresh=False,
            ),
            Mistake(
                "cannot-stay",
                "Your dot can never go back, so the pattern never settles. Its old pixel is empty too.",
                may_stay=False,
            ),
            Mistake(
                "cluster-not-a-dot",
                "You take the highest density of all, which may be on an empty pixel. Search the dots alone.",
                cluster=lambda dots, density: density.argmax(),
            ),
            Mistake(
                "void-not-empty",
                "You take the lowest density of all, which may be on a dot. Search the empty pixels alone.",
                void=lambda dots, density: density.argmin(),
            ),
            Mistake(
                "no-wrap",
                "Your density stops at the edges, so the voids are all found there. It must wrap around.",
                outside="constant",
            ),
            Mistake(
                "loosest-cluster",
                "You remove the loneliest dot. The tightest cluster has the highest density.",
                cluster=lambda dots, density: np.where(dots, density, np.inf).argmin(),
            ),
            Mistake(
                "smallest-void",
                "You fill the most crowded empty pixel. The largest void has the lowest density.",
                void=lambda dots, density: np.where(dots, -np.inf, density).argmax(),
            ),
            Mistake(
                "cluster-not-a-dot",
                "You seek the cluster among the empty pixels. It must be a dot.",
                cluster=lambda dots, density: np.where(dots, -np.inf, density).argmax(),
            ),
            Mistake(
                "void-not-empty",
                "You seek the void among the dots. It must be an empty pixel.",
                void=lambda dots, density: np.where(dots, density, np.inf).argmin(),
            ),
            Mistake(
                "masking",
                f"The first empty pixel always wins as the cluster. {_MASKING}",
                cluster=lambda dots, _: dots.argmin(),
            ),
            Mistake(
                "masking",
                f"The first dot always wins as the void. {_MASKING}",
                void=lambda dots, _: dots.argmax(),
            ),
            *(
                Mistake("position-in-selection", _SELECTION, **options)
                for options in (_IN_DOTS, _IN_EMPTY, _IN_DOTS | _IN_EMPTY)
            ),
            Mistake(
                "dot-not-removed", "The tightest cluster is never set to 0, so you gain a dot.", leaves=1
            ),
            Mistake("dot-not-added", "The largest void is never set to 1, so you lose a dot.", arrives=0),
        ],
        constants=[
            Constant(
                "arrives",
                "dot-value",
                "You write {found} for the new dot. Here a dot is {expected}.",
                (2, 255),
            ),
            Constant(
                "leaves",
                "dot-value",
                "You write {found} where the dot was. An empty pixel is {expected}.",
                (-1,),
            ),
        ],
    ),
]
