"""Compare the values that a student's code computes with the intermediate values of a right answer.

The student's values come from the log of `EditableCode`, and the right ones from the exercise's `stages`. The
repair search uses the comparison to measure its progress. If it finds no repair, the first right value that
is missing from the log is reported to the student.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises.findings import Finding, Spot
from halftone_lab.exercises.from_source.editable_code import Log
from halftone_lab.exercises.values import number

# An answer may work with tones from 0 to 1, so each value is also looked for divided by 255 and by 255².
_SCALES = np.array([[1], [1 / 255], [1 / 255**2]])


class Stages:
    """The intermediate values of one call of a right answer, given as (description, value) steps.

    Steps whose descriptions differ only in their digits, such as the error of each pixel, form a series.
    """

    def __init__(self, steps: Iterable[tuple[str, Any]]) -> None:
        sizes = ((words, np.abs(np.ravel(value).astype(float)), value) for words, value in steps)
        # Almost any code computes 0, 1 and 255, so finding them in a log would prove nothing.
        telling = (
            (w, s[(s > 1e-6) & (np.abs(s - 1) > 1e-9) & (np.abs(s - 255) > 1e-9)], v) for w, s, v in sizes
        )
        self.steps = [(words, sizes, value) for words, sizes, value in telling if sizes.size]
        self.values = np.concatenate([[], *(sizes for _, sizes, _ in self.steps)])
        # For each entry of `values`, the index of the step that it belongs to.
        self.owners = np.repeat(np.arange(len(self.steps)), [len(sizes) for _, sizes, _ in self.steps])

    def found(self, log: Log) -> Array:
        """A mask of the entries of `self.values` that occur anywhere in the log, with either sign."""
        return _among(self.values, [value for _, value in log]) if self.steps else np.zeros(0, bool)

    def shares(self, found: Array) -> Array:
        """For each step, the fraction of its values that are true in the mask `found`."""
        return np.bincount(self.owners, found) / np.bincount(self.owners) if self.steps else np.zeros(0)

    def first_difference(self, log: Log) -> Finding | None:
        """A finding about the step at which the logged values stop following the right ones, or None."""
        shares = self.shares(self.found(log))
        reached, series = shares == 1, [re.sub(r"\d+", "", words) for words, _, _ in self.steps]
        followed = Counter(name for name, done in zip(series, reached, strict=True) if done)
        for n, name in enumerate(series):
            earlier = [k for k in range(n) if series[k] == name]
            if not reached[n] and earlier and followed[name] >= len(earlier):
                return self._in_series(log, earlier, n)
        after = max(np.flatnonzero(reached), default=-1) + 1
        if after >= len(self.steps) or len(set(series)) < len(series):
            return None
        words, start, message = self.steps[after][0], 0, ""
        if after and (places := _places(self.steps[after - 1][1], log)):
            start = places[0]
            message = f"Your code computes {self.steps[after - 1][0]}, on line {log[start][0].line}. "
        step = "the next step" if message else "the first step"
        message += f"{'It' if message else 'Your code'} never computes all the values of {step}: {words}."
        return Finding("first-difference", message)

    def _in_series(self, log: Log, earlier: Sequence[int], n: int) -> Finding:
        """Describe step `n`, which is missing from the log although its series has `earlier` steps.

        If one expression computed all the earlier steps, the next value of that expression is reported as the
        wrong one.
        """
        words, _, due = self.steps[n]
        message = f"In the example, your code never computes {words}, which is {_shown(due)}."
        by_spot: dict[Spot, list[Any]] = {}
        for spot, value in log:
            if isinstance(value, float | np.floating | np.ndarray) and np.shape(value) == np.shape(due):
                by_spot.setdefault(spot, []).append(value)
        for spot, values in by_spot.items():
            steps = zip(earlier, values, strict=False)
            if len(values) > len(earlier) and all(np.allclose(v, self.steps[k][2]) for k, v in steps):
                ours = values[len(earlier)]
                same = (at for at, v in log if type(v) is type(ours) and np.array_equal(v, ours))
                # Mark the first place that computed this value, unless it is a whole number, which could
                # occur anywhere.
                made = next(same, spot) if np.any(np.mod(ours, 1)) else spot
                message = f"In the example, {words} should be {_shown(due)}, but on line {made.line} it is"
                message += f" {_shown(ours)}."
                for other, _, value in reversed(self.steps[:n]):
                    if np.shape(value) == np.shape(due) and np.allclose(ours + value, due):
                        message += f" It lacks {other}."
                        break
                return Finding("first-difference", message).at(made)
        return Finding("first-difference", message)


def first_divergence(narrow: Log, wide: Log) -> tuple[Spot, Any, Any] | None:
    """Compare the log of a call on uint8 images (`narrow`) with that of the same call on floats (`wide`).

    Returns the place of the first difference and the two values there. Returns None if there is no
    difference, or if the two calls take different branches before one.
    """
    for (spot, ours), (other, theirs) in zip(narrow, wide, strict=False):
        if spot != other:
            break
        if isinstance(ours, np.ndarray | np.number | float) and np.shape(ours) == np.shape(theirs):
            differs = np.flatnonzero(~np.isclose(ours, theirs, rtol=2e-5, equal_nan=True))
            if differs.size:
                return spot, np.ravel(ours)[differs[0]], np.ravel(theirs)[differs[0]]
    return None


def _places(sizes: Array, log: Log) -> list[int]:
    """The indices of the log entries that contain any of the magnitudes `sizes`."""
    return [n for n, (_, value) in enumerate(log) if _among(sizes, [value]).any()]


def _among(sizes: Array, values: Sequence[Any]) -> Array:
    """A mask of the magnitudes `sizes` that occur in the logged `values`, at any of the `_SCALES`.

    The tolerance is wider if the code uses float32.
    """
    arrays = [v.ravel() for v in values if type(v) is np.ndarray and v.dtype.kind in "fiu"]
    scalars = [v for v in values if isinstance(v, float)]
    single = [v for v in values if type(v) is np.float32]
    pool = np.sort(np.abs(np.concatenate([scalars, single, *arrays, [np.inf]])))
    coarse = single or any(array.dtype == np.float32 for array in arrays)
    wanted = sizes * _SCALES
    slack = 1e-6 * (wanted + wanted.max(axis=1, keepdims=True) / 4) if coarse else 1e-9 * wanted
    return (pool[np.searchsorted(pool, wanted - slack)] <= wanted + slack).any(axis=0)


def _shown(value: Any) -> str:
    return (
        f"({', '.join(map(number, value[:4]))})" if np.ndim(value) == 1 else number(float(np.ravel(value)[0]))
    )
