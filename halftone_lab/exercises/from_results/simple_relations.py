"""Detect a simple relation between the student's results and the right ones, such as a factor or a flip.

A relation is reported only if it holds on every probe. explain.py tries this after the exercise's known
mistakes and its experiments. `location` is a fallback, which says only where the wrong values are.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import permutations, product
from typing import Any, TypeAlias

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.from_results.measuring.describe_pixels import listed, movement
from halftone_lab.exercises.running.call_function import Outcome, Trial
from halftone_lab.exercises.values import differences, leaves, number


@dataclass(frozen=True, eq=False)
class ResultPair:
    """An array from the student's result, the right array, and the size of the input that they came from."""

    actual: Array
    expected: Array
    rows: int
    columns: int


Change: TypeAlias = Callable[[Array], Any]

# Each entry is (cause, the words that follow "Your result", a function that applies the fault to the right
# result).
_CHANGES: tuple[tuple[str, str, Change], ...] = (
    ("sign", "has the wrong sign. Check the order of each subtraction", np.negative),
    ("inverted", "has dark and light exchanged. Check which way your comparison points", lambda e: 255 - e),
    ("absolute-value", "has lost its sign: negative values should stay negative", np.abs),
    ("rounded", "is rounded to whole numbers. Keep the fractions", np.round),
    ("rounded", "has its fractions cut off. Look for `//`, `int` or an integer array", np.trunc),
    ("rounded", "is rounded down to whole numbers. Look for `//` or `floor`", np.floor),
    ("clipped", "is clipped to 0 to 255, which this exercise does not ask for", lambda e: e.clip(0, 255)),
    (
        "uint8-arithmetic",
        "has been squeezed into uint8, which cuts off fractions and wraps around. Keep it as float",
        lambda e: np.trunc(e) % 256,
    ),
    ("squared", "is the square of the right one. Is a square root missing?", np.square),
    ("square-root", "is the square root of the right one", np.sqrt),
    (
        "transposed",
        "is transposed. The first index is the row, the second the column",
        lambda e: e.swapaxes(0, 1),
    ),
    ("flipped", "is upside down", lambda e: e[::-1]),
    ("flipped", "is mirrored from left to right", lambda e: e[:, ::-1]),
    ("flipped", "is turned by half a circle", lambda e: e[::-1, ::-1]),
    ("channel-order", "has its channels in reverse order", lambda e: e[:, :, ::-1]),
    *(
        (
            "rounded",
            f"is rounded to {n} decimal{'s' * (n > 1)}. Round only what you print",
            partial(np.round, decimals=n),
        )
        for n in (1, 2, 3, 4)
    ),
)
LOOSE_FACTOR = "has the right proportions, but a factor that changes with the input"
# A wrong factor is compared with each of these functions of the image's size, raised to each of the
# `_POWERS`.
_SIZES: dict[str, Callable[[int, int], float]] = {
    "the number of pixels": lambda rows, columns: rows * columns,
    "the number of rows": lambda rows, columns: rows,
    "the number of columns": lambda rows, columns: columns,
    "rows / columns": lambda rows, columns: rows / columns,
    "pixels / (rows + columns)": lambda rows, columns: rows * columns / (rows + columns),
    "pixels / (pixels - 1)": lambda rows, columns: rows * columns / np.float64(rows * columns - 1),
    "pixels / (pixels + 1)": lambda rows, columns: rows * columns / (rows * columns + 1),
}
_POWERS = {1: "multiplied by", -1: "divided by", 0.5: "multiplied by the square root of"}
_POWERS |= {
    -0.5: "divided by the square root of",
    2: "multiplied by the square of",
    -2: "divided by the square of",
}


def wrong_parts(trial: Trial, outcomes: Sequence[Outcome]) -> dict[str, list[ResultPair]]:
    """Map the label of each part of the result that is ever wrong to its pairs from all the probes."""
    return {
        label: pairs
        for label, pairs in _parts(trial, outcomes).items()
        if not all(trial.agree(pair.actual, pair.expected) for pair in pairs)
    }


def relation(trial: Trial, outcomes: Sequence[Outcome]) -> list[Finding]:
    """Return findings that relate every wrong part to the right result, or [] if a part has no relation."""
    parts, found = _parts(trial, outcomes), {}
    for label, pairs in wrong_parts(trial, outcomes).items():
        related = next(_relations(trial, pairs), None) or _other_part(trial, pairs, parts)
        if not related:
            return []
        found[label] = related
    findings = []
    for cause, text in dict.fromkeys(found.values()):
        labels = [label for label in found if found[label] == (cause, text)]
        subject = f"Your {labels[0]}" if len(labels) == 1 else f"Each of your {listed(labels[:6])}"
        subject = "Your result" if len(labels) == len(parts) else subject
        findings.append(Finding(cause, f"{subject} {text}{'' if text.endswith('?') else '.'}"))
    return findings


def location(trial: Trial, outcomes: Sequence[Outcome]) -> list[Finding]:
    """Return a finding if the wrong values all lie along the edges or in one color channel, or else []."""
    for label, pairs in wrong_parts(trial, outcomes).items():
        rtol, atol = trial.exercise.rtol, trial.exercise.atol
        masks = [differences(p.actual, p.expected, rtol, atol) for p in pairs if p.expected.ndim in (2, 3)]
        subject = f"Your {label or 'result'}"
        # In a halftone, a few dots in the middle can be right by chance, so only a border of one pixel
        # counts.
        deepest = 1 if all(np.isin(pair.expected, (0, 255)).all() for pair in pairs) else 3
        if edges := _edges([np.asarray(np.atleast_3d(mask).any(axis=2)) for mask in masks], deepest):
            advice = "Check where your loops start and stop, and what you do at the edge."
            return [Finding("border", f"{subject} is right inside, and wrong only in {edges}. {advice}")]
        if masks and all(mask.shape[2:] == (3,) for mask in masks):
            channels = np.flatnonzero(np.any([mask.any(axis=(0, 1)) for mask in masks], axis=0))
            if len(channels) == 1:
                message = (
                    f"{subject} is wrong only in channel {channels[0]}, counting from 0. Check that formula."
                )
                return [Finding("one-channel", message)]
    return []


def _parts(trial: Trial, outcomes: Sequence[Outcome]) -> dict[str, list[ResultPair]]:
    """For each array in the result, its label and its pairs from all the probes."""
    parts: dict[str, list[ResultPair]] = {}
    for outcome in outcomes:
        shapes = (a.shape for a in outcome.arguments if isinstance(a, np.ndarray) and a.ndim > 1)
        size = next(shapes, None)
        both = zip(leaves(outcome.actual), leaves(outcome.expected, trial.exercise.parts), strict=True)
        for (_, actual), (label, expected) in both:
            if isinstance(expected, np.ndarray):
                parts.setdefault(label, []).append(
                    ResultPair(actual, expected, *(size or (*expected.shape, 1, 1))[:2])
                )
    return parts


def _relations(trial: Trial, pairs: Sequence[ResultPair]) -> Iterator[tuple[str, str]]:
    """Yield (cause, words) for each relation that holds for all the `pairs`, the simplest first."""

    def holds(change: Change) -> bool:
        try:
            return all(trial.agree(pair.actual, np.asarray(change(pair.expected))) for pair in pairs)
        except (IndexError, ValueError):
            return False  # the change is for arrays with more dimensions

    ours, theirs = (
        np.concatenate([getattr(p, side).ravel() for p in pairs]) for side in ("actual", "expected")
    )
    if not (np.isfinite(ours).all() and np.isfinite(theirs).all()) or np.ptp(ours) == 0:
        return
    yield from ((cause, text) for cause, text, change in _CHANGES if holds(change))
    factor, shift = _ratio(ours, theirs), float(np.mean(ours - theirs))
    if holds(lambda e: factor * e):
        advice = (
            "Tones run from 0 to 255, not from 0 to 1"
            if _near(factor, 255, 1 / 255)
            else "Check your constant factors"
        )
        yield "scale", f"is {_times(factor)}. {advice}"
    if holds(lambda e: e + shift):
        yield "offset", f"is too {'high' if shift > 0 else 'low'} by {number(abs(shift))} everywhere"
    yield from _size_factors(trial, pairs)
    if len(np.unique(theirs)) > 3:
        slope, level = np.linalg.lstsq(np.stack([theirs, np.ones_like(theirs)], axis=1), ours)[0]
        if holds(lambda e: slope * e + level):
            yield "scale", f"is {_times(slope)}, {'plus' if level > 0 else 'minus'} {number(abs(level))}"
        if (positive := (ours > 0) & (theirs > 0)).sum() > 3 and np.ptp(theirs[positive]):
            power, gain = np.polyfit(np.log(theirs[positive]), np.log(ours[positive]), 1)
            if abs(power - 1) > 1e-3 and holds(lambda e: np.exp(gain) * e**power):
                yield (
                    "power",
                    f"follows the right one to the power {power:.3g}. Check your exponents and roots",
                )
    yield from _shifts(trial, pairs)
    if all(pair.expected.shape[2:] == (3,) for pair in pairs):
        for order in permutations(range(3)):
            if holds(lambda e: e[..., list(order)]):  # noqa: B023
                yield "channel-order", f"has its channels in the order {order}, not (0, 1, 2)"


def _size_factors(trial: Trial, pairs: Sequence[ResultPair]) -> Iterator[tuple[str, str]]:
    """Yield (cause, words) if each result is the right one times a factor that differs between probes.

    If the factor is a known function of the image's size, that explanation comes first.
    """
    telling = [pair for pair in pairs if pair.expected.any() and pair.rows * pair.columns > 1]
    factors = np.array([_ratio(pair.actual, pair.expected) for pair in telling])
    if len({(pair.rows, pair.columns) for pair in telling}) < 3 or not factors.all():
        return
    if not all(
        trial.agree(p.actual, np.asarray(f * p.expected)) for p, f in zip(telling, factors, strict=True)
    ):
        return
    for (name, size), (power, verb) in product(_SIZES.items(), _POWERS.items()):
        rest = factors / np.array([size(pair.rows, pair.columns) for pair in telling], dtype=float) ** power
        if np.allclose(rest, rest[0], rtol=1e-4, atol=0):
            also = "" if _near(rest[0], 1) else f", and multiplied by {number(rest[0])}"
            yield "size-scale", f"is the right one {verb} {name}{also}. Check what you divide by, and when"
    several = [
        (p, f) for p, f in zip(telling, factors, strict=True) if len(np.unique(p.expected.round(9))) > 2
    ]
    if len(several) > 1:
        pair, factor = max(several, key=lambda both: abs(both[1] - 1))
        yield (
            "scale",
            (
                f"{LOOSE_FACTOR}: at {pair.rows}×{pair.columns} it is {_times(factor)}."
                " Check what you divide by"
            ),
        )


def _shifts(trial: Trial, pairs: Sequence[ResultPair]) -> Iterator[tuple[str, str]]:
    """Yield (cause, words) if, away from the edges, the result is the right one moved by up to two pixels."""
    large = [pair for pair in pairs if pair.expected.ndim > 1 and min(pair.expected.shape[:2]) > 6]
    for down, right in product((0, 1, -1, 2, -2), repeat=2):
        moved = (np.roll(pair.expected, (down, right), axis=(0, 1))[2:-2, 2:-2] for pair in large)
        if not large or not all(
            trial.agree(p.actual[2:-2, 2:-2], m) for p, m in zip(large, moved, strict=True)
        ):
            continue
        if down == right == 0:
            return
        yield "shifted", f"is the right one moved {movement(down, right)}. Check the offsets in your indices"


def _other_part(
    trial: Trial, pairs: Sequence[ResultPair], parts: dict[str, list[ResultPair]]
) -> tuple[str, str] | None:
    """Return (cause, words) if the `pairs` hold the values of another part of the result, or else None."""
    for label, others in parts.items():
        if len(others) == len(pairs) and all(
            trial.agree(p.actual, o.expected) for p, o in zip(pairs, others, strict=True)
        ):
            return "wrong-order", f"holds the value that belongs in {label}"
    return None


def _edges(masks: Sequence[Array], deepest: int) -> str:
    """Name the fewest edges, up to `deepest` pixels wide, that contain every wrong pixel in the `masks`.

    Returns "" if there are no such edges, or if no wrong probe is large enough to have an inside.
    """
    if not any(mask.any() and min(mask.shape) > 6 for mask in masks):
        return ""
    for depth in range(1, deepest + 1):
        for cuts in sorted(product((0, depth), repeat=4), key=sum):
            top, bottom, left, right = cuts
            if not any(
                m[top : max(len(m) - bottom, 0), left : max(m.shape[1] - right, 0)].any() for m in masks
            ):
                words = zip(cuts, ("first", "last") * 2, ("row", "row", "column", "column"), strict=True)
                names = [
                    f"the {end} {line if depth == 1 else f'{depth} {line}s'}"
                    for cut, end, line in words
                    if cut
                ]
                return (
                    " and ".join(names)
                    if len(names) < 4
                    else f"a border {depth} pixel{'s' * (depth > 1)} wide"
                )
    return ""


def _ratio(ours: Array, theirs: Array) -> float:
    """The factor by which `theirs` must be multiplied to fit `ours` best, by least squares."""
    return float(np.vdot(ours, theirs) / np.vdot(theirs, theirs))


def _near(value: float, *targets: float) -> bool:
    return any(abs(value / target - 1) < 1e-4 for target in targets)


def _times(factor: float) -> str:
    if 0 < factor < 0.6:
        return f"the right one divided by {number(1 / factor)}"
    return f"{number(factor)} times the right one"
