"""Find the cause of wrong results, by trying explanations in order from the most specific to the least.

A check calls `explain` after some probes have failed. Later, the search for the faulty lines calls
`describe_fault` on partly repaired code.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from halftone_lab.exercises.exercise import Function, Probe
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.from_results import common_mistakes
from halftone_lab.exercises.from_results.failed_calls import fault, sized_like_a_global
from halftone_lab.exercises.from_results.match_variants import (
    FEW,
    VariantSearch,
    right_variants,
    wrong_variants,
)
from halftone_lab.exercises.from_results.measuring.describe_pixels import listed
from halftone_lab.exercises.from_results.simple_relations import LOOSE_FACTOR, location, relation, wrong_parts
from halftone_lab.exercises.from_results.smallest_example import size, telling
from halftone_lab.exercises.running.call_function import ExperimentFailed, Outcome, Trial
from halftone_lab.exercises.values import flatten, outline


def explain(trial: Trial, probes: Sequence[Probe], outcomes: Sequence[Outcome]) -> list[Finding]:
    """Return one or more findings that explain the wrong `outcomes`. There is one outcome for each probe."""
    exercise = trial.exercise
    wrong = sorted((o for o in outcomes if not trial.is_right(o)), key=size)
    right = [o for o in outcomes if o not in wrong]
    blamed = _blamed(trial, probes, outcomes)
    broken = [o for o in wrong if not common_mistakes.comparable(o)]
    # Put the wrong results first, and among them the larger ones, because they rule out a variant soonest.
    returned = [o for o in (*sorted(wrong, key=lambda o: size(o) < 20), *right) if o.actual is not None]
    usable = [o for o in returned if common_mistakes.comparable(o)]
    search = VariantSearch(trial, returned)

    if broken and (outside := sized_like_a_global(trial, telling(broken))):
        return [outside]
    if idle := common_mistakes.does_nothing(trial, returned):
        return [fault(exercise, telling(broken), outcomes)] if len(broken) == len(outcomes) else [idle]
    if not broken:
        return _explain_values(trial, usable, blamed) or [unexplained(trial, usable)]
    if len(returned) == len(outcomes) and (known := search.known(1) or search.known(2)):
        return known
    failure = fault(exercise, telling(broken), outcomes)
    if failure.cause == "wrong-shape" and len(returned) > len(outcomes) / 2 and (known := search.known(1)):
        return [replace(known[0], credit=failure.credit)]
    if blamed or (square := common_mistakes.square_only(right, wrong)):
        return [common_mistakes.with_line(blamed[0] if blamed else square or failure, failure)]
    if failure.cause == "exception" and len(usable) > max(len(right), 2, len(outcomes) // 2):
        return [failure, *_explain_values(trial, usable, [])]
    return [failure]


def describe_fault(
    trial: Trial, probes: Sequence[Probe], outcomes: Sequence[Outcome], numeric: bool, deadline: float
) -> Finding | None:
    """Explain the `outcomes` of a function that has a single fault. Returns None if no single finding does.

    A wrong constant is considered only if `numeric` is true. Experiments end at `deadline`, which is a value
    of `time.process_time()`.
    """
    wrong = sorted((o for o in outcomes if not trial.is_right(o)), key=size)
    if not wrong:
        return None
    search = VariantSearch(trial, [o for o in (*wrong, *outcomes) if o.actual is not None])
    # An exception on a few unusual inputs is less informative than wrong values on the usual ones.
    if 2 * sum(o.actual is not None for o in wrong) > len(wrong) and (known := search.known(1)):
        return known[0]
    if broken := [o for o in wrong if not common_mistakes.comparable(o)]:
        return fault(trial.exercise, telling(broken), outcomes)
    attempts: Sequence[Callable[[], Sequence[Finding] | Finding | None]] = (
        lambda: common_mistakes.zero_or_one(outcomes) or common_mistakes.wrong_levels(outcomes),
        lambda: _measured(trial, deadline),
        lambda: search.fitted(0) if numeric else None,
        lambda: _blamed(trial, probes, outcomes),
        lambda: relation(trial, outcomes),
        lambda: location(trial, outcomes) if time.process_time() < deadline else None,
    )
    found = _first(attempts)
    return found[0] if len(found) == 1 else None


def unexplained(trial: Trial, outcomes: Sequence[Outcome]) -> Finding:
    """The finding for when no cause is found. It says which part is wrong, and gives the exercise's hint."""
    labels = [label for label in wrong_parts(trial, outcomes) if label]
    subject = listed(labels[:6]) if labels else "result"
    verb = "are" if len(labels) > 1 else "is"
    return Finding(
        "mismatch", f"Your {subject} {verb} not what the example should give. {trial.exercise.hint}", 0
    )


def experimenter(trial: Trial, deadline: float = np.inf) -> Function:
    """Wrap the student's function for an exercise's `measure` and `verify`.

    The wrapper returns results in standard form. It raises `ExperimentFailed` if a call fails, returns the
    wrong type or shape, or ends after `deadline`.
    """
    forms: dict[Any, Any] = {}

    def call(*arguments: Any) -> Any:
        # The reference is needed only for the type and shape of the result, so its answer is cached for
        # arrays of the same shapes.
        key = tuple(a.shape if isinstance(a, np.ndarray) else repr(a) for a in arguments)
        if key not in forms:
            forms[key] = trial.answer(arguments)
        outcome = trial.run(arguments, forms[key])
        if not common_mistakes.comparable(outcome) or time.process_time() > deadline:
            raise ExperimentFailed(outcome)
        return outcome.actual

    return call


def _explain_values(trial: Trial, outcomes: Sequence[Outcome], blamed: list[Finding]) -> list[Finding]:
    """Explain results that have the right shape but wrong values. Returns an empty list if nothing fits."""
    search = VariantSearch(trial, outcomes)
    right = [o for o in outcomes if trial.is_right(o)]
    wrong = [o for o in outcomes if o not in right]
    attempts: Sequence[Callable[[], Sequence[Finding] | Finding | None]] = (
        lambda: common_mistakes.unrepeatable(trial, max(wrong, key=size)),
        lambda: search.known(1),
        lambda: common_mistakes.wrong_levels(outcomes),
        lambda: None if trial.exercise.random else common_mistakes.ignored_argument(trial, outcomes),
        lambda: search.known(2),
        lambda: _measured(trial),
        lambda: search.fitted(0),
        lambda: blamed,
        lambda: common_mistakes.own_range(trial, outcomes),
        lambda: relation(trial, outcomes),
        lambda: common_mistakes.square_only(right, wrong),
        lambda: search.fitted_together(),
        lambda: next(_mistake_and_relation(search), None),
        lambda: search.fitted(1),
        lambda: location(trial, outcomes),
        lambda: common_mistakes.not_finite(outcomes),
        lambda: common_mistakes.not_binary(outcomes),
    )
    return _first(attempts)


def _blamed(trial: Trial, probes: Sequence[Probe], outcomes: Sequence[Outcome]) -> list[Finding]:
    """A list with the `blame` of the first failed probe if every failed probe has one, or else []."""
    blames = [p.blame for p, outcome in zip(probes, outcomes, strict=True) if not trial.is_right(outcome)]
    return [blame for blame in blames if blame][:1] if all(blames) else []


def _first(attempts: Sequence[Callable[[], Sequence[Finding] | Finding | None]]) -> list[Finding]:
    """Call the `attempts` in order, and return the findings of the first one that finds any."""
    for attempt in attempts:
        # Extreme results, such as 1e300, can make an attempt raise an error. That attempt is then skipped.
        with suppress(ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
            if found := attempt():
                return [found] if isinstance(found, Finding) else list(found)
    return []


def _measured(trial: Trial, deadline: float = np.inf) -> list[Finding]:
    """The findings of the exercise's `measure` experiment, up to the point where it fails, if it does."""
    findings: list[Finding] = []
    try:
        for finding in (
            trial.exercise.measure(experimenter(trial, deadline)) if trial.exercise.measure else ()
        ):
            findings.append(finding)
    except (ExperimentFailed, ArithmeticError, LookupError, ValueError):
        pass  # the function is too far from right to be measured, as when it returns NaN
    return findings


def _mistake_and_relation(search: VariantSearch) -> Iterator[list[Finding]]:
    """Yield explanations of the results as a simple relation to a convention or to a known mistake."""
    exercise = search.trial.exercise
    for model in (*right_variants(exercise), *wrong_variants(exercise, 1, FEW)):
        rebased = [replace(o, expected=search.predict(model, o)) for o in search.outcomes]
        if all(o.expected is not None and outline(o.expected) == outline(o.actual) for o in rebased):
            finite = all(np.isfinite(flatten(o.expected)).all() for o in rebased)
            found = relation(search.trial, rebased) if finite else []
            # With a different factor for each probe, a mistake could match that the student never made.
            if len(found) == 1 and not (model.findings and LOOSE_FACTOR in found[0].message):
                message = found[0].message
                if model.findings:
                    message = f"Apart from that, {message[0].lower()}{message[1:]}"
                yield [*model.findings, replace(found[0], message=message)]
