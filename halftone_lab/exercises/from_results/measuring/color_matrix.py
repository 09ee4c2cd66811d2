"""Measure the weights and the offset that a color conversion uses for each plane of its result.

This experiment is run on wrong answers to `rgb_to_ycbcr` and `ycbcr_to_rgb`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import permutations

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.values import number

# The tolerances for the three weights and the offset. They allow weights that are rounded to three decimals.
_SLACK = np.array([0.0012, 0.0012, 0.0012, 0.15])


@dataclass(frozen=True)
class Conversion:
    """An affine map: output i is ``matrix[i] @ [*(color - origin), 1]``, clipped to 0–255 if `clipped`."""

    inputs: Sequence[str]
    outputs: Sequence[str]
    matrix: Array
    origin: Sequence[float] = (0, 0, 0)
    clipped: bool = False

    def measure(self, function: Function) -> Iterator[Finding]:
        """Fit the map that `function` applies, and say how it differs from this one."""
        colors = np.random.default_rng(0).uniform(0, 255, (24, 25, 3))
        results = function(colors).reshape(-1, 3)
        terms = np.column_stack([colors.reshape(-1, 3) - self.origin, np.ones(len(results))])
        if finding := self._cut_to_bytes(terms @ self.matrix.T, results):
            yield finding
            return
        rows = [_fit(terms, plane) for plane in results.T]
        matrix = np.array([row for row in rows if row is not None])
        if len(matrix) == 3 and (mixed := self._mixed_up(matrix)):
            yield mixed
            return
        for n, row in enumerate(rows):
            name = self.outputs[n]
            if row is None:
                message = (
                    f"Your {name} is not a weighted sum of the pixel's {_listed(self.inputs)} plus an offset."
                    " Look for a `*`, `/` or `**` in the wrong place, or a plane taken along the wrong axis."
                )
                yield Finding("not-linear", message)
            elif finding := self._wrong_row(n, row):
                yield finding
            else:
                continue
            if name == "Y":
                return  # chroma is computed from luma, so a wrong Y may be the cause of its errors
        if len(matrix) == 3:
            yield from self._wrong_limits(terms @ matrix.T, results)

    def _cut_to_bytes(self, exact: Array, results: Array) -> Finding | None:
        """A finding if the `results` are the `exact` values converted to uint8, or else None."""
        if not np.array_equal(results, results.round()):
            return None
        if np.abs(results - exact.clip(0, 255)).max() < 1.2:
            message = "Your results lose their fractions, as they do in `astype(np.uint8)`. Return floats."
            return Finding("uint8-output", message, 0.6)
        if np.ptp(results) < 256 and np.abs((results - exact + 128) % 256 - 128).max() < 1.2:
            message = "Your result wraps round, as uint8 does: 256 becomes 0. Clip it, and return floats."
            return Finding("uint8-output", message)
        return None

    def _mixed_up(self, matrix: Array) -> Finding | None:
        """A finding if the fitted `matrix` has its inputs or outputs in the wrong order, or else None."""
        for order in map(list, list(permutations(range(3)))[1:]):
            if _close(matrix, self.matrix[order]):
                yours = _listed([self.outputs[n] for n in order])
                message = f"You return the planes in the order {yours}. It should be {_listed(self.outputs)}."
                return Finding("channel-order", message)
            if _close(matrix[:, order], self.matrix[:, :3], _SLACK[0]):
                yours = _listed([self.inputs[n] for n in np.argsort(order)])
                message = f"You read the input's planes as {yours}. They come as {_listed(self.inputs)}."
                return Finding("channel-order", message)
        return None

    def _wrong_row(self, n: int, row: Array) -> Finding | None:
        """A finding if `row`, the fitted weights and offset of output `n`, is wrong, or else None."""
        name, right = self.outputs[n], self.matrix[n]
        if _close(row, right):
            return None
        if _close(row[:3], right[:3], _SLACK[0]):
            excess = row[3] - right[3]
            message = (
                f"Your {name} has the right weights but is {number(round(abs(excess), 2))} too"
                f" {'high' if excess > 0 else 'low'} everywhere. Look at where 128 is added or subtracted."
            )
            return Finding("color-offset", message)
        message = f"Your results follow about `{name} = {self._formula(row)}`."
        return Finding("color-matrix", f"{message} The lesson's comes to `{name} = {self._formula(right)}`.")

    def _formula(self, row: Array) -> str:
        names = [
            f" ({x} - {at:g})" if at else f" {x}" for x, at in zip(self.inputs, self.origin, strict=True)
        ]
        rounded = [*row[:3].round(4), row[3].round(2)]
        terms = [f"{number(w)}{name}" for w, name in zip(rounded, [*names, ""], strict=True) if w]
        return " + ".join(terms).replace("+ -", "- ") or "0"

    def _wrong_limits(self, unclipped: Array, results: Array) -> Iterator[Finding]:
        """Yield a finding if the `results` are not clipped in the way that this conversion requires."""
        right = np.clip(unclipped, 0, 255) if self.clipped else unclipped
        if np.abs(results - right).max() < 0.1 or np.array_equal(results, results.round()):
            return
        low, high = number(round(results.min(), 1)), number(round(results.max(), 1))
        rule = "Clip every plane to 0–255, as the last step." if self.clipped else "Do not clip them."
        yield Finding("clipping", f"Over many colors, your results run from {low} to {high}. {rule}")


def _fit(terms: Array, plane: Array) -> Array | None:
    """Fit `plane` as a weighted sum of the columns of `terms`, and return the weights, or None if none fit.

    The plane's smallest and largest values are left out, because they may have been clipped.
    """
    if not np.isfinite(plane).all():
        return None
    if np.ptp(plane) == 0:
        return np.array([0, 0, 0, plane[0]])
    free = (plane > plane.min()) & (plane < plane.max())
    if free.sum() < 8:
        return None
    row = np.linalg.lstsq(terms[free], plane[free])[0]
    whole = np.array_equal(plane, plane.round())
    return row if np.abs(terms[free] @ row - plane[free]).max() < (0.8 if whole else 0.02) else None


def _close(found: Array, right: Array, slack: Array | float = _SLACK) -> bool:
    return bool((np.abs(found - right) <= slack).all())


def _listed(names: Sequence[str]) -> str:
    return ", ".join(names)
