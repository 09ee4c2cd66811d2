"""Lesson 09's exercises on direct binary search: the effect of a toggle or a swap, and the best move.

`check` takes their reference solutions, test inputs and known mistakes from this file.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Constant, Exercise, Finding, Mistake, Probe
from halftone_lab.exercises.from_results.measuring.search_moves import measure_formula, measure_neighbors
from halftone_lab.exercises.inputs import SHAPES, dots
from halftone_lab.exercises.values import WrongType, describe

Pixel: TypeAlias = tuple[int, int]


def _step(color: Any, rule: str) -> int:
    """The `a` of the formulas: what a toggle adds to a pixel of this color."""
    return {"": 1 - 2 * int(color), "reversed": 2 * int(color) - 1, "plus": 1, "minus": -1}[rule]


def _center(c_pp: Array, center: str) -> int:
    return {"": len(c_pp) // 2, "corner": 0, "past": len(c_pp) // 2 + 1}[center]


def toggle_change(
    halftone: Array,
    c_pe: Array,
    c_pp: Array,
    m: Pixel,
    *,
    rule: str = "",
    center: str = "",
    own: float = 1,
    cross: float = 2,
) -> float:
    r = _center(c_pp, center)
    return own * c_pp[r, r] + cross * _step(halftone[m], rule) * c_pe[m]


def swap_change(
    halftone: Array,
    c_pe: Array,
    c_pp: Array,
    m: Pixel,
    n: Pixel,
    *,
    rule: str = "",
    center: str = "",
    own: float = 2,
    shared: float = -2,
    cross: float = 2,
    partner: float = -2,
    offset: str = "",
) -> float:
    r, down, right = _center(c_pp, center), m[0] - n[0], m[1] - n[1]
    offsets = {
        "": (down, right),
        "side": (0, 1),
        "rows": (down, 0),
        "columns": (0, right),
        "corner": (down - r, right - r),
    }
    down, right = offsets[offset]
    a = _step(halftone[m], rule)
    return own * c_pp[r, r] + shared * c_pp[r + down, r + right] + a * (cross * c_pe[m] + partner * c_pe[n])


def best_move(
    halftone: Array,
    c_pe: Array,
    c_pp: Array,
    m: Pixel,
    *,
    choose: str = "least",
    neighbors: str = "all",
    edge: str = "",
    colors: str = "opposite",
    toggle: bool = True,
    floor: bool = False,
    relative: str = "",
) -> tuple[float, Pixel]:
    moves = [(toggle_change(halftone, c_pe, c_pp, m), m)] if toggle else []
    (height, width), low = halftone.shape, {"": 0, "wraps": -1, "first": 1, "last": 0}[edge]
    for down, right in np.ndindex(3, 3):
        n = (m[0] + down - 1, m[1] + right - 1)
        skipped = {
            "all": False,
            "sides": down != 1 and right != 1,
            "before": 2 in (down, right),
            "none": True,
        }
        inside = low <= min(n) and n[0] < height - (edge == "last") and n[1] < width - (edge == "last")
        if (n != m or colors == "itself too") and inside and not skipped[neighbors]:
            opposite = halftone[n] != halftone[m]
            if {"opposite": opposite, "same": not opposite, "any": True, "itself too": True}[colors]:
                moves.append((swap_change(halftone, c_pe, c_pp, m, n), n))
    moves = moves or [(0.0, m)]
    helpful = [move for move in moves if move[0] < 0] or [min(moves)]
    better = [move for move in moves if move[0] < moves[0][0]] or moves[:1]
    choices = {"least": min(moves), "greatest": max(moves), "first": helpful[0]}
    change, pixel = (choices | {"first better": better[0], "last": better[-1]})[choose]
    if relative == "always" or (relative == "swaps" and pixel != m):
        pixel = (pixel[0] - m[0], pixel[1] - m[1])
    return (0.0, m) if floor and change > 0 else (change, pixel)


def _move_stages(halftone: Array, c_pe: Array, c_pp: Array, m: Pixel) -> Iterator[tuple[str, float]]:
    yield "the change for the toggle", toggle_change(halftone, c_pe, c_pp, m)
    for n in np.ndindex(halftone.shape):
        if np.abs(np.subtract(m, n)).max() == 1 and halftone[n] != halftone[m]:
            yield f"the change for the swap with {n}", swap_change(halftone, c_pe, c_pp, m, (n[0], n[1]))


def _one_number(change: Any) -> Any:
    """Reject an array with advice on indexing. The general advice, to use a sum, would be wrong here."""
    if isinstance(change, np.ndarray) and change.size > 1:
        raise WrongType(
            f"{describe(change)} where a single number is needed. Index each table with a row and a column,"
            " as in `c_pp[row, column]`: one number, a list or an array picks whole rows"
        )
    return change


def _one_move(move: Any) -> Any:
    """Reject a move that is returned in the wrong order or as three numbers, with a message that says so."""
    if isinstance(move, tuple | list) and [np.size(part) for part in move] in ([2, 1], [1, 1, 1]):
        given = "(pixel, change)" if len(move) == 2 else "three separate numbers"
        raise WrongType(f"{given} where `(change, (row, column))` is needed")
    return move


def _position(rng: np.random.Generator, shape: tuple[int, int]) -> tuple[Array, Array, Array]:
    """A random halftone, c_pe and c_pp, scaled so that either a toggle or a swap can be the best move."""
    radius = int(rng.choice([2, 3]))
    distance = np.hypot(*np.ogrid[-radius : radius + 1, -radius : radius + 1])
    c_pp = rng.uniform(0.2, 0.5) * np.exp(-(distance**2) / rng.uniform(3, 8))
    return dots(rng, shape, float) / 255, rng.normal(0, 0.2, shape), c_pp


def toggle_probes(rng: np.random.Generator) -> Iterator[Probe]:
    for number, shape in enumerate(SHAPES * 2):
        halftone, c_pe, c_pp = _position(rng, shape)
        m = (int(rng.integers(shape[0])), int(rng.integers(shape[1])))
        halftone[m] = number % 2
        yield _probe(number, halftone, c_pe, c_pp, m)


def _probe(number: int, halftone: Array, c_pe: Array, c_pp: Array, *pixels: Pixel) -> Probe:
    """Build probe `number`. Two in every eight get a 13×13 c_pp, as in the lesson.

    A function with the table's center fixed at 6 passes only these, which identifies its mistake.
    """
    if number % 8 >= 6:
        return Probe(halftone, c_pe, np.pad(c_pp, 6 - len(c_pp) // 2, constant_values=0.001), *pixels)
    fixed = Finding("table-size", "This works only for a 13×13 `c_pp`. Its center depends on its size.")
    return Probe(halftone, c_pe, c_pp, *pixels, blame=fixed)


def swap_probes(rng: np.random.Generator) -> Iterator[Probe]:
    steps = [(down - 1, right - 1) for down, right in np.ndindex(3, 3) if (down, right) != (1, 1)]
    for number, (down, right) in enumerate(steps + steps[1:] + steps[:1]):
        shape = ((2, 3), (5, 3), (4, 7))[number % 3]
        halftone, c_pe, c_pp = _position(rng, shape)
        row, column = (
            int(rng.integers(side - 1)) + (step < 0) for side, step in zip(shape, (down, right), strict=True)
        )
        m, n = (row, column), (row + down, column + right)
        halftone[m], halftone[n] = number % 2, 1 - number % 2
        yield _probe(number, halftone, c_pe, c_pp, m, n)


def move_probes(rng: np.random.Generator) -> Iterator[Probe]:
    # For each pixel, make the swap in each direction the best move in turn. This includes swaps that wrap
    # around the edge, which are not allowed.
    for shape, places in ((2, 3), [(0, 0), (1, 2)]), ((5, 3), [(1, 1), (3, 1)]):
        for m in places:
            for down, right in np.ndindex(3, 3):
                halftone, c_pe, c_pp = _position(rng, shape)
                n = ((m[0] + down - 1) % shape[0], (m[1] + right - 1) % shape[1])
                halftone[n] = 1 - halftone[m]
                c_pe[n] += (1 if n != m else -1) * _step(halftone[m], "") * rng.uniform(1, 2)
                yield Probe(halftone, c_pe, c_pp, m)
    for n in (0, 2), (4, 2), (2, 0), (2, 4):  # a very good swap with a pixel that is two steps away
        halftone, c_pe, c_pp = _position(rng, (5, 5))
        halftone[2, 2], halftone[n], c_pe[n] = 0, 1, 3
        yield Probe(halftone, c_pe, c_pp, (2, 2))
    for shape in SHAPES:
        halftone, c_pe, c_pp = _position(rng, shape)
        m = (int(rng.integers(shape[0])), int(rng.integers(shape[1])))
        yield Probe(halftone, c_pe, c_pp, m)
        yield Probe(halftone, c_pe / 100, c_pp, m)  # no move helps
        halftone = np.full(shape, halftone[m])
        yield Probe(halftone, c_pe, c_pp, m)  # no swap is allowed


_FORMULA_MISTAKES = [
    Mistake(
        "step-reversed",
        "Your `a` has the wrong sign. It is what the move adds to pixel `m`.",
        rule="reversed",
    ),
    Mistake("step-fixed", "This is right only where `m` is black. Let `a` depend on its color.", rule="plus"),
    Mistake(
        "step-fixed", "This is right only where `m` is white. Let `a` depend on its color.", rule="minus"
    ),
    Mistake(
        "table-corner", "An offset of zero is at the center of `c_pp`, not at `[0, 0]`.", center="corner"
    ),
    Mistake(
        "table-center", "You read `c_pp` one place past its center. Indices count from 0.", center="past"
    ),
]
_term = partial(Constant, cause="coefficient")

EXERCISES = [
    Exercise(
        "toggle_change",
        toggle_change,
        toggle_probes,
        hint="Find `a` from the pixel's color, and the center of `c_pp` from its size.",
        order=9.2,
        measure=partial(measure_formula, toggle_change, False),
        tidy=_one_number,
        mistakes=[
            *_FORMULA_MISTAKES,
            Mistake("missing-term", "The term with `c_pp` is missing: it is the price of any toggle.", own=0),
            Mistake(
                "missing-term", "The term with `c_pe` is missing, so the picture plays no part.", cross=0
            ),
        ],
        constants=[
            _term("own", message="The center of `c_pp` is multiplied by {found}, not {expected}."),
            _term("cross", message="`a` times `c_pe` is multiplied by {found}, not {expected}."),
        ],
        images=(),
    ),
    Exercise(
        "swap_change",
        swap_change,
        swap_probes,
        hint="`a` belongs to pixel `m`. Read `c_pp` at its center, and at the offset `m − n` from there.",
        order=9.3,
        measure=partial(measure_formula, swap_change, True),
        tidy=_one_number,
        mistakes=[
            *_FORMULA_MISTAKES,
            Mistake(
                "two-toggles",
                "This is two separate toggles. `c_pp` at `m − n` accounts for the overlap of their blurs.",
                shared=0,
            ),
            Mistake(
                "partner-sign",
                "Pixel `n` changes in the opposite direction to `m`, so its `c_pe` is subtracted.",
                partner=2,
            ),
            Mistake(
                "fixed-offset",
                "You read `c_pp` one step to the side even for a diagonal neighbor.",
                offset="side",
            ),
            Mistake(
                "offset-from-corner", "The offset `m − n` counts from the center of `c_pp`.", offset="corner"
            ),
            Mistake("half-offset", "Your offset into `c_pp` leaves out the columns.", offset="rows"),
            Mistake("half-offset", "Your offset into `c_pp` leaves out the rows.", offset="columns"),
        ],
        constants=[
            _term("own", message="The center of `c_pp` is multiplied by {found}, not {expected}."),
            _term("shared", message="`c_pp` at `m − n` is multiplied by {found}, not {expected}."),
            _term("cross", message="`a` times `c_pe[m]` is multiplied by {found}, not {expected}."),
            _term("partner", message="`a` times `c_pe[n]` is multiplied by {found}, not {expected}."),
        ],
        images=(),
    ),
    Exercise(
        "best_move",
        best_move,
        move_probes,
        hint="Start with the toggle, then let each allowed swap replace it if its change is lower.",
        order=9.4,
        mistakes=[
            Mistake(
                "worst-move", "You pick the greatest change. The best move has the lowest.", choose="greatest"
            ),
            *(
                Mistake(
                    "first-move",
                    "You take the first move that helps. Try all of them, then choose.",
                    choose=choose,
                )
                for choose in ("first", "first better")
            ),
            *(
                Mistake(
                    "offset-returned",
                    "You return the step from `m`. Return the pixel's own row and column.",
                    relative=relative,
                )
                for relative in ("swaps", "always")
            ),
            Mistake(
                "best-not-updated",
                "You compare each swap with the toggle, not with the best so far.",
                choose="last",
            ),
            Mistake("four-neighbors", "You leave out the diagonal neighbors.", neighbors="sides"),
            Mistake(
                "range-short",
                "The next row and column are never tried. `range` stops before its end.",
                neighbors="before",
            ),
            Mistake("no-swaps", "No swap is ever chosen; this is always the toggle.", neighbors="none"),
            Mistake(
                "no-toggle", "The toggle is never considered. It is one of the nine moves.", toggle=False
            ),
            Mistake(
                "edge-wraps",
                "A neighbor at index −1 is outside the image, but Python wraps it round.",
                edge="wraps",
            ),
            Mistake(
                "edge-skipped",
                "Neighbors in row 0 or column 0 are skipped, though they are inside.",
                edge="first",
            ),
            Mistake(
                "edge-skipped",
                "Neighbors in the last row or column are skipped, though they are inside.",
                edge="last",
            ),
            *(
                Mistake(
                    "same-color",
                    "You also swap pixels of one color, for which the formula does not hold.",
                    colors=colors,
                )
                for colors in ("any", "itself too")
            ),
            Mistake(
                "same-color",
                "You swap with neighbors of the same color instead of the opposite one.",
                colors="same",
            ),
            Mistake(
                "starts-from-zero",
                "When no move helps you return 0. Return the best move even then.",
                floor=True,
            ),
        ],
        stages=_move_stages,
        measure=measure_neighbors,
        tidy=_one_move,
        parts=("change", "pixel"),
        images=(),
    ),
]
