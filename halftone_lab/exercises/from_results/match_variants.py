"""Find a variant of the reference solution that gives the same results as the student's function.

A variant is the reference with one or two known mistakes, or with a wrong value for a constant. It is
accepted only if it reproduces the student's result on every probe. explain.py runs this search on a wrong
answer. Variables named `model` hold a `Variant`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from math import comb
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises.exercise import Constant, Exercise, Function
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.running.call_function import Outcome, Trial
from halftone_lab.exercises.values import flatten, number, outline

_MODELS = 500  # above this many variants, mistakes are not combined with conventions
FEW = 30  # the same limit for searches that spend a long time on each variant
# The budget of calls to the reference for each fit of constants. It is a count and not a time, so that the
# result never depends on the speed of the machine.
_EVALUATIONS = 700


@dataclass(frozen=True)
class Variant:
    """The reference with keyword `options`, or another `function`. `findings` says what is wrong with it."""

    function: Function | None = None
    options: dict[str, Any] = field(default_factory=dict)
    findings: tuple[Finding, ...] = ()

    def plus(self, other: "Variant") -> "Variant | None":
        """Combine two variants, or return None if they cannot be combined.

        They cannot if they set the same option, or if one has its own function and the other is not the plain
        reference.
        """
        if (self.function or other.function) and self != Variant() != other:
            return None
        if self.options.keys() & other.options.keys():
            return None
        return Variant(
            self.function or other.function, self.options | other.options, self.findings + other.findings
        )


def right_variants(exercise: Exercise) -> list[Variant]:
    """The variants that are right answers: the reference first, and then each convention."""
    return [Variant(), *(Variant(c.function, c.options) for c in exercise.conventions)]


def wrong_variants(exercise: Exercise, count: int, most: int = _MODELS) -> Iterator[Variant]:
    """Yield a variant for every combination of `count` known mistakes.

    Each is also combined with every convention, unless that would make more than `most` variants.
    """
    mistakes = [Variant(m.function, m.options, (m.finding,)) for m in exercise.mistakes]
    bases = right_variants(exercise)
    if len(bases) * comb(len(mistakes), count) > most:
        bases = bases[:1]
    for base in bases:
        for chosen in combinations(mistakes, count):
            model: Variant | None = base
            for mistake in chosen:
                model = model and model.plus(mistake)
            if model:
                yield model


class VariantSearch:
    """Compares variants with the student's `outcomes`. It is faster if the wrong outcomes come first."""

    def __init__(self, trial: Trial, outcomes: Sequence[Outcome]) -> None:
        self.trial, self.outcomes, self.left = trial, outcomes, _EVALUATIONS

    def predict(self, model: Variant, outcome: Outcome, **more: Any) -> Any:
        """The variant's result for the arguments of `outcome`, or None if it raises an error.

        `more` holds further keyword options for the reference.
        """
        self.left -= 1
        try:
            return self.trial.answer(outcome.arguments, model.function, **model.options | more)
        except Exception:
            return None

    def explains(self, model: Variant, **more: Any) -> bool:
        """Whether the variant reproduces the student's result on every probe."""
        return all(
            (predicted := self.predict(model, outcome, **more)) is not None
            and self.trial.agree(outcome.actual, predicted)
            for outcome in self.outcomes
        )

    def known(self, count: int) -> list[Finding]:
        """The findings of `count` known mistakes that together explain the results, or an empty list."""
        models = wrong_variants(self.trial.exercise, count)
        return next((list(model.findings) for model in models if self.explains(model)), [])

    def fitted(self, count: int) -> list[Finding]:
        """The findings for one wrong constant and `count` known mistakes that explain the results, or []."""
        self.left = _EVALUATIONS
        for model in wrong_variants(self.trial.exercise, count, FEW):
            for constant in self.trial.exercise.constants:
                free = self.left > 0 and not model.function and constant.option not in model.options
                if free and (found := self._fit_one(model, constant)):
                    return [*model.findings, *self._report(found)]
        return []

    def fitted_together(self) -> list[Finding]:
        """Fit several constants at once, and return findings for as few as will explain the results."""
        exercise, self.left = self.trial.exercise, _EVALUATIONS
        free = {c.option: float(exercise.default(c.option)) for c in exercise.constants if not c.tries}
        for model in right_variants(exercise):
            if len(free) < 2 or model.function or not (found := self._solve(model, free, self.outcomes)):
                continue
            for option in reversed(free):
                fewer = {name: free[name] for name in found if name != option}
                found = (fewer and self._solve(model, fewer, self.outcomes)) or found
            return self._report(found)
        return []

    def _fit_one(self, model: Variant, constant: Constant) -> dict[str, float] | None:
        """Fit `constant` so that `model` explains the results. Returns {option: value}, or None."""
        option, right = constant.option, self.trial.exercise.default(constant.option)
        if constant.tries:
            values = (value for value in constant.tries if value != right)
            return next(({option: v} for v in values if self.explains(model, **{option: v})), None)
        sample = self.outcomes[:2]
        starts = {right, -right, right + 1, right - 1, right * 2, right / 2, 1 / (right or 1), 0, 1}
        misses = {start: self._miss(model, sample, {option: float(start)}) for start in sorted(starts)}
        usable = {start: float(miss @ miss) for start, miss in misses.items() if miss is not None}
        return self._solve(model, {option: min(usable, key=usable.__getitem__)}, sample) if usable else None

    def _miss(self, model: Variant, sample: Sequence[Outcome], values: dict[str, float]) -> Array | None:
        """The residuals on `sample`: the variant's numbers with these `values`, minus the student's numbers.

        Returns None if the variant fails, has another shape, or gives residuals that are not finite.
        """
        misses = []
        for outcome in sample:
            predicted = self.predict(model, outcome, **values)
            if predicted is None or outline(predicted) != outline(outcome.actual):
                return None
            misses.append(flatten(predicted) - flatten(outcome.actual))
        miss = np.concatenate(misses)
        return miss if np.isfinite(miss @ miss) else None

    def _solve(
        self, model: Variant, start: dict[str, float], sample: Sequence[Outcome]
    ) -> dict[str, float] | None:
        """Fit the constants to `sample` by the Gauss–Newton method, beginning with the values in `start`.

        A step that does not help is tried at a half and a tenth of its length. Returns the fitted values if
        they explain all the outcomes, or else None.
        """

        def miss_at(point: Array) -> Array | None:
            return self._miss(model, sample, dict(zip(start, point.tolist(), strict=True)))

        point = np.array(list(start.values()), dtype=np.float64)
        miss = miss_at(point)
        for _ in range(15):
            if miss is None or self.left <= 0:
                return None
            nudges = 1e-6 * np.maximum(np.abs(point), 1)
            nudged = [miss_at(point + nudge) for nudge in np.diag(nudges)]
            slopes = np.transpose([np.zeros_like(miss) if m is None else m - miss for m in nudged])
            step = np.linalg.lstsq(slopes, -miss, rcond=1e-7)[0] * nudges
            for share in (1, 0.5, 0.1):
                better = miss_at(point + share * step)
                if better is not None and better @ better < 0.95 * (miss @ miss):
                    point, miss = point + share * step, better
                    break
            else:
                break
        # A variant with n constants can fit almost any n numbers, so require at least two numbers more.
        if sum(flatten(outcome.actual).size for outcome in self.outcomes) < len(start) + 2:
            return None
        found = dict(zip(start, point.tolist(), strict=True))
        return (
            {option: round(value, 7) for option, value in found.items()}
            if self.explains(model, **found)
            else None
        )

    def _report(self, found: dict[str, float]) -> list[Finding]:
        findings = []
        for constant in self.trial.exercise.constants:
            if constant.option in found:
                ours, right = (
                    number(found[constant.option]),
                    number(self.trial.exercise.default(constant.option)),
                )
                findings.append(Finding(constant.cause, constant.message.format(found=ours, expected=right)))
        return findings
