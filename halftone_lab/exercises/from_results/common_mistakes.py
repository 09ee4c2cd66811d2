"""Detect mistakes that are possible in any exercise, such as arithmetic in uint8 or a modified input.

check.py and explain.py run these detectors on the outcomes of the probes. Each returns a `Finding` if it
recognizes its mistake, and otherwise None. The file ends with small helpers for reading outcomes.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.running.call_function import Outcome, Trial, widened
from halftone_lab.exercises.running.student_frames import own_spot
from halftone_lab.exercises.values import agree, flatten, leaves, number, outline

_LUCKY_RUNS = 40  # a random function must pass this many more calls on floats before uint8 is blamed
STORED = (
    "Your function stores results in an array of the input's type. In uint8, fractions are cut off and"
    " values outside 0 to 255 wrap around. That array must hold floats."
)


def changed_input(trial: Trial, outcomes: Sequence[Outcome]) -> Finding | None:
    """Detect a function that modifies an argument. A second call, on read-only arrays, finds the line."""
    for outcome in outcomes:
        if outcome.changed:
            refused = replace(trial, read_only=True).run(outcome.arguments, outcome.expected)
            return Finding(
                "input-changed",
                f"Your function changes the `{outcome.changed[0]}` that it is given, so whatever"
                " uses that array"
                " afterward, such as a score, gets the wrong values. Work on a copy: `b = a`, a slice and"
                " `np.asarray(a)` do not make one.",
            ).at(own_spot(refused.stack) if "read-only" in str(refused.error) else None)
    return None


def depends_on_dtype(trial: Trial, outcome: Outcome) -> Finding | None:
    """Detect a wrong call whose result changes when its uint8 arrays are passed as floats."""
    floats = widened(outcome.arguments)
    if all(wide is narrow for wide, narrow in zip(floats, outcome.arguments, strict=True)):
        return None
    wide = trial.run(floats, outcome.expected)
    if wide.actual is None or trial.agree(outcome.actual, wide.actual):
        return None
    if trial.exercise.random:  # two calls differ anyway, and a wrong function is sometimes right by luck
        again = (trial.run(floats, outcome.expected) for _ in range(_LUCKY_RUNS))
        if not trial.is_right(wide) or not all(map(trial.is_right, again)):
            return None
    message = (
        "Your function does arithmetic in uint8, which holds only 0 to 255 and wraps around: 200 + 100 is"
        " 44, and 10 - 20 is 246. Convert to float before you calculate."
    )
    if outcome.error is not None:
        message = (
            f"Your function raises `{type(outcome.error).__name__}` on a uint8 image: uint8 holds only"
            " whole numbers from 0 to 255. Convert to float before you calculate."
        )
    elif not trial.agree(
        trial.run(widened(outcome.arguments, np.int64), outcome.expected).actual, wide.actual
    ):
        message = STORED
    return Finding("uint8-arithmetic", message, 0.5).at(own_spot(outcome.stack))


def zero_or_one(outcomes: Sequence[Outcome]) -> Finding | None:
    """Detect a halftone that has 1 or True for white, instead of 255."""
    returned = [
        o for o in outcomes if isinstance(o.actual, np.ndarray) and isinstance(o.expected, np.ndarray)
    ]
    if not returned or _levels([o.expected for o in returned]) != {0, 255}:
        return None
    if _levels([o.actual for o in returned]) != {0, 1}:
        return None
    if returned[0].dtype == "bool":
        return Finding("boolean-output", "Your halftone holds False and True. It should hold 0 and 255.", 0.5)
    return Finding("zero-one-output", "Your halftone holds 0 and 1. White is 255 in this course.", 0.5)


def wrong_levels(outcomes: Sequence[Outcome]) -> Finding | None:
    """Detect a halftone whose two values are not 0 and 255."""
    ours, theirs = _levels([o.actual for o in outcomes]), _levels([o.expected for o in outcomes])
    if theirs != {0, 255} or len(ours) != 2 or ours == theirs or not np.isfinite(list(ours)).all():
        return None
    low, high = map(number, sorted(ours))
    return Finding("output-levels", f"Your halftone holds {low} and {high}. Black is 0 and white is 255.")


def not_binary(outcomes: Sequence[Outcome]) -> Finding | None:
    """Detect values other than 0 and 255 in a result that should be a halftone."""
    stray = _levels([o.actual for o in outcomes]) - {0, 255}
    if not stray or _levels([o.expected for o in outcomes]) != {0, 255}:
        return None
    message = (
        f"Your result holds other values than 0 and 255, such as {number(max(stray))}. Every pixel must"
        " become black or white."
    )
    return Finding("not-binary", message, 0)


def not_finite(outcomes: Sequence[Outcome]) -> Finding | None:
    """Detect NaN or infinity in a result that should be finite."""
    if all(
        np.isfinite(flatten(o.actual)).all() or not np.isfinite(flatten(o.expected)).all() for o in outcomes
    ):
        return None
    message = (
        "Your result holds NaN or infinity. Look for a division by zero, or a root or power of a"
        " negative number."
    )
    return Finding("not-finite", message, 0)


def does_nothing(trial: Trial, outcomes: Sequence[Outcome]) -> Finding | None:
    """Detect a function that always returns the same result, one value everywhere, or its own input."""
    if len(outcomes) < 3 or all(agree(o.expected, outcomes[0].expected) for o in outcomes):
        return None
    if all(agree(o.actual, outcomes[0].actual) for o in outcomes):
        message = "Your function returns the same thing whatever it is given."
        return Finding("ignores-input", message, 0)
    numeric = all(isinstance(leaf, np.ndarray) for _, leaf in leaves(outcomes[0].actual))
    if numeric and len(levels := _levels([o.actual for o in outcomes])) == 1:
        message = f"Your result is {number(levels.pop())} everywhere, whatever the input."
        return Finding("ignores-input", message, 0)
    for n, name in enumerate(trial.exercise.parameters):
        given = [o.arguments[n] for o in outcomes if n < len(o.arguments)]
        if len(given) == len(outcomes) and all(
            isinstance(a, np.ndarray) and agree(o.actual, a.astype(float))
            for o, a in zip(outcomes, given, strict=True)
        ):
            message = f"Your function returns the values of `{name}` unchanged."
            return Finding("returns-input", message, 0)
    return None


def unrepeatable(trial: Trial, outcome: Outcome) -> Finding | None:
    """Detect a function that gives a different result when the same call is repeated."""
    if trial.exercise.random or outcome.actual is None:
        return None
    if trial.agree(trial.run(outcome.arguments, outcome.expected).actual, outcome.actual):
        return None
    return Finding(
        "not-repeatable",
        "The same input gives a different result the second time. Look for a variable that lives outside the"
        " function, for random numbers, or for parts of an `np.empty` array that you never fill.",
        0,
    )


def ignored_argument(trial: Trial, outcomes: Sequence[Outcome]) -> Finding | None:
    """Detect a parameter that the function ignores.

    Each parameter in turn is given its value from another probe. It is reported if that changes the right
    result at least three times, and never changes the student's result.
    """
    for n, name in enumerate(trial.exercise.parameters):
        if trial.exercise.measure and all(isinstance(a, bool) for a in outcomes[0].arguments[n : n + 1]):
            # A boolean option may have so little effect in a wrong function that it only seems ignored.
            continue
        unmoved = 0
        for outcome, other in (
            (a, b) for step in (1, 2, 3) for a, b in zip(outcomes, outcomes[step:], strict=False)
        ):
            if n >= min(len(outcome.arguments), len(other.arguments)):
                continue
            if flatten(outcome.actual).size > 1 and len(_levels([outcome.actual])) == 1:
                continue  # all black or all white: another fault may be hiding the parameter's effect
            arguments = (*outcome.arguments[:n], other.arguments[n], *outcome.arguments[n + 1 :])
            try:
                expected = trial.answer(arguments)
            except Exception:
                continue  # this combination of arguments is not valid
            if trial.agree(trial.answer(outcome.arguments), expected):
                continue
            if not agree(trial.run(arguments, expected).actual, outcome.actual):
                break
            unmoved += 1
        else:
            if unmoved >= 3:
                message = (
                    f"Your result does not change when `{name}` does. Use that parameter, not a fixed value"
                    " or a variable from another cell."
                )
                return Finding("ignores-argument", message, 0.25)
    return None


def own_range(trial: Trial, outcomes: Sequence[Outcome]) -> Finding | None:
    """Detect scaling of the input or the result by its own maximum, or by its own minimum and maximum."""
    usable = [o for o in outcomes if np.ndim(o.arguments[0]) > 1 and isinstance(o.expected, np.ndarray)]
    usable = [o for o in usable if np.ptp(o.arguments[0])]
    roundings: tuple[Function, ...] = (np.asarray, np.trunc, np.round)
    for low, on_input, whole in product((0, 1), (True, False), roundings):

        def stretched(values: Array, low: int = low) -> Array:
            return 255 * (values - low * values.min()) / (values.max() - low * values.min())

        predictions = (
            trial.answer((stretched(1.0 * o.arguments[0]), *o.arguments[1:]))
            if on_input
            else stretched(o.expected)
            for o in usable
        )
        pairs = zip(usable, predictions, strict=True)
        slack = 1e-2 + (whole is not np.asarray)  # 255 may come out as 254.999
        if len(usable) > 3 and all(np.abs(o.actual - whole(p)).max() < slack for o, p in pairs):
            if all(np.abs(o.actual - o.expected).max() < slack for o in usable):
                return None
            measure = ("own largest value", "own smallest and largest values")[low]
            message = (
                f"You scale each picture by its {measure}, so the same tone gives different results in"
                " different pictures. The scale is always 0 to 255."
            )
            return Finding("own-range", message)
    return None


def square_only(right: Sequence[Outcome], wrong: Sequence[Outcome]) -> Finding | None:
    """Detect a function that is right on square images only."""
    if len(wrong) < 2 or any(len(set(sides(o.arguments))) == 1 for o in wrong):
        return None
    large = [sides(o.arguments) for o in right if min(sides(o.arguments)) > 2]
    if not large or any(rows != columns for rows, columns in large):
        return None
    message = (
        "Your function passes the tests on square images, and fails on oblong ones. Is a height taken for a"
        " width?"
    )
    return Finding("square-only", message)


def sides(arguments: Sequence[Any]) -> tuple[int, ...]:
    """The (rows, columns) of the first image among the arguments, or (2, 2) if there is no image."""
    return next((a.shape[:2] for a in arguments if isinstance(a, np.ndarray) and a.ndim > 1), (2, 2))


def comparable(outcome: Outcome) -> bool:
    """Whether a call returned something of the right kind and shape."""
    return outcome.actual is not None and outline(outcome.actual) == outline(outcome.expected)


def share_right(outcome: Outcome) -> float:
    """The fraction of the returned numbers that are close to the expected ones, or 0 for a wrong shape."""
    if not comparable(outcome):
        return 0
    close = np.isclose(flatten(outcome.actual), flatten(outcome.expected), rtol=1e-5)
    return close.sum() / max(close.size, 1)


def with_line(finding: Finding, fault: Finding) -> Finding:
    """Return `finding` with the marked line of `fault`, and its error text if `fault` is an exception."""
    said = fault.message[: fault.message.find("`.") + 2] if fault.cause == "exception" else ""
    return replace(finding, message=f"{finding.message} {said}".strip(), line=fault.line, code=fault.code)


def _levels(values: Sequence[Any]) -> set[float]:
    """The set of distinct numbers in a sequence of standard values."""
    return set(np.unique(flatten(tuple(values))).tolist())
