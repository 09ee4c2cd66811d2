"""`check`, which runs a student's function on test inputs and says what is wrong with it.

A check has these steps:

1. Look up the exercise (registry.py), and draw its test inputs, which are called probes.
2. Call the function on each probe (running/), and compare its results with the reference solution's.
3. If some results are wrong, look for the cause in the results (from_results/). This decides the score.
4. For a wrong answer, search the source code for the faulty lines (from_source/).
5. Return a `Result`, which displays itself as a card (result.py and card.py).
"""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from halftone_lab.exercises.checking.registry import exercises, find_exercise, is_bundled
from halftone_lab.exercises.checking.result import Result
from halftone_lab.exercises.exercise import Exercise
from halftone_lab.exercises.findings import Example, Finding
from halftone_lab.exercises.from_results import common_mistakes, failed_calls
from halftone_lab.exercises.from_results.explain import experimenter, explain, unexplained
from halftone_lab.exercises.from_results.match_variants import VariantSearch, right_variants
from halftone_lab.exercises.from_results.smallest_example import example, illustrate, size, telling
from halftone_lab.exercises.from_source.locate_faults import FaultLocator
from halftone_lab.exercises.running.call_function import ExperimentFailed, Outcome, Trial
from halftone_lab.exercises.running.forbidden_calls import ForbiddenCallDetector
from halftone_lab.exercises.running.limits import Overrun, WorkerState, supervise
from halftone_lab.exercises.running.silence import is_silenced, quiet, same_random_numbers
from halftone_lab.exercises.samples.stored_values import fingerprint
from halftone_lab.exercises.values import flatten

SEED_VARIABLE = "HALFTONE_LAB_SEED"
UNREADABLE: tuple[type[Exception], ...] = (Exception,)  # errors that are ignored while the source is searched
_MOST_FINDINGS = 3
# The search for the faulty line ends this many seconds of processor time after the check began. It always
# gets at least a third of this time.
_PATIENCE = 2.6
_BEST_FAILURE = 0.8  # the highest score that a wrong answer can get
_CHANGED_INPUT = 0.75  # the score is multiplied by this if the function modifies its input
# The notes for an instructor's exercise of which the student has only samples.
_ON_SAMPLES = "Your function was checked on sample inputs. Grading uses other inputs."
_FURTHER_TESTS = "It also runs further tests, which are not part of this check."
_NOT_JUDGED = (
    "Your results on the sample inputs differ from the stored ones, but this exercise can accept other"
    " results too. Only grading, which uses other inputs, can decide whether yours are right."
)


def check(name: str, function: Callable[..., object]) -> Result:
    """Test your function for an exercise, and say what is wrong with it and where.

    The function is run on small designed inputs. Nothing that it does makes `check` raise an error.

    Parameters
    ----------
    name : str
        The exercise, such as ``"floyd_steinberg"``.
    function : callable
        Your answer. Give its name, without parentheses.

    Returns
    -------
    Result
        It shows itself in a notebook; elsewhere, print it. It has `passed`, a `score` from 0 to 1, and up to
        three `findings`, each with a `cause`, a `message` and, if that was found, the `line` at fault.

    Raises
    ------
    ValueError
        If there is no exercise of that name.

    See Also
    --------
    needs : Run a cell that uses your exercises.

    Examples
    --------
    >>> def my_rmse(original, halftone):
    ...     return np.mean((original.astype(float) - halftone) ** 2)
    >>> result = check("rmse", my_rmse)
    >>> result.passed, result.findings[0].cause
    (False, 'missing-root')
    """
    seed = os.environ.get(SEED_VARIABLE, "").strip() or "0"
    if not seed.removeprefix("-").isdecimal():
        raise ValueError(f"{SEED_VARIABLE} is {seed!r} but must be a whole number; correct it or unset it")
    result = examine(find_exercise(name), function, int(seed))
    with suppress(AttributeError, TypeError):  # not everything that can be called takes an attribute
        function.failed_check = result.status == "failed"  # type: ignore[attr-defined]
    return result


def examine(
    exercise: Exercise, function: Any, seed: int = 0, *, from_scratch: bool = True, locate: bool = True
) -> Result:
    """Check `function` against `exercise`, with probes drawn from `seed`, and return the `Result`.

    If `from_scratch` is false, the function may call anything, even the reference solution. The score depends
    only on the function's results. If `locate` is true, the source of a wrong answer is then searched for the
    faulty lines.
    """
    if is_silenced():
        raise RuntimeError("check is called inside the function that it checks; move it to a cell of its own")
    if finding := failed_calls.uncallable(exercise, function):
        return Result(exercise.name, 0.0, (finding,))
    examination = CheckRun(Trial(exercise, function, WorkerState()), seed, from_scratch)
    began = time.process_time()
    with quiet(), same_random_numbers(function):
        overrun = supervise(examination.run, examination.trial.watch, exercise.seconds)
    result = examination.result(overrun)
    if result.passed or overrun or not locate or not examination.first:
        return result
    # If the function calls the student's answer to an earlier exercise and that is wrong, report it instead.
    helpers = examination.lookout.helpers() if examination.lookout else {}
    for name, helper in helpers.items():
        inner = examine(find_exercise(name), helper, seed, from_scratch=False)
        if inner.status == "failed" and inner.findings[0].cause != "signature":
            return replace(result, findings=(failed_calls.wrong_helper(name, inner.findings[0]),))
    located: list[Finding] = []
    deadline = max(began + _PATIENCE, time.process_time() + _PATIENCE / 3)
    with quiet(), same_random_numbers(function):
        watch = WorkerState()
        supervise(
            lambda: located.extend(examination.locate(watch, helpers, deadline)),
            watch,
            exercise.seconds,
        )
    return replace(result, findings=tuple(located[:_MOST_FINDINGS]) or result.findings)


class CheckRun:
    """The state of one check. `result` can be called even if `run` was stopped part of the way through."""

    def __init__(self, trial: Trial, seed: int, from_scratch: bool) -> None:
        self.trial, self.exercise = trial, trial.exercise
        self.rng = self.exercise.generator(seed)
        self.probes = list(self.exercise.probes(self.rng))
        if not self.probes:
            raise ValueError(f"exercise {self.exercise.name!r} has no probes; its author must give it some")
        self.known = exercises(self.exercise.name)
        earlier = {name for name, other in self.known.items() if other.order < self.exercise.order}
        self.lookout = (
            ForbiddenCallDetector(self.exercise, earlier, is_bundled(self.exercise.name))
            if from_scratch
            else None
        )
        self.note = ""
        self.outcomes: list[Outcome] = []
        self.first: list[Outcome] = []  # the outcomes as they were before `_work_around` ran the probes again
        self.credits = [0.0] * len(self.probes)  # the score of each probe
        self.findings: list[Finding] = []
        self.changed: Finding | None = None  # set if the function modifies its input
        self.diagnosing = False  # true once all the probes have run and some have failed
        self.tally = (0, 0)
        self.judged = True

    def run(self) -> None:
        """Run the probes and explain any failures. `supervise` calls this in a worker thread."""
        with np.errstate(all="ignore"):
            if refusal := self._probe():
                self.findings, self.credits = [refusal], [0.0]
                return
            self._choose_convention()
            if not self.exercise.may_change_input:
                self.changed = common_mistakes.changed_input(
                    self.trial, [o for o in self.outcomes if o.actual is not None]
                )
            if self.exercise.samples and self.exercise.samples.withheld and self._wrong():
                self._report_only_certain_faults()
                return
            self.first = self.outcomes
            self.tally = (len(self.outcomes) - len(self._wrong()), len(self.outcomes))
            self.diagnosing = bool(self._wrong())
            if self._wrong():
                self._work_around()
            # Probes reveal little about a random function, so its statistical tests come first.
            usable = all(map(common_mistakes.comparable, self.outcomes))
            if self.exercise.verify and usable and (self.exercise.random or not self._wrong()):
                self._verify()
            if self._wrong():
                self._explain()

    def locate(self, watch: WorkerState, trusted: Collection[str], deadline: float) -> list[Finding]:
        """Return the findings with the faulty lines marked, or an empty list if the search fails.

        `trusted` names the helper functions that are not to be edited. `deadline` is a value of
        `time.process_time()`.
        """
        found: list[Finding] = []
        seen = [*self.findings, self.changed] if self.changed else self.findings
        # The source may be missing, and edited code can raise any error. The caller then keeps the findings
        # that it already has.
        with suppress(*UNREADABLE), np.errstate(all="ignore"):
            inquiry = FaultLocator(
                Trial(self.exercise, self.trial.function, watch), self.probes, self.first, trusted, deadline
            )
            samples = self.exercise.samples
            found = inquiry.findings(seen, samples.spare if samples else list(self.exercise.probes(self.rng)))
        return found

    def result(self, overrun: Overrun | None) -> Result:
        """Compute the score and build the `Result`. `overrun` says why `run` was stopped, if it was."""
        findings, wrong = list(self.findings), self._wrong()
        # If a limit was reached only during the diagnosis, report the failed probe instead of a timeout.
        if overrun and self.diagnosing and wrong:
            failure = unexplained(self.trial, wrong[:1]) if common_mistakes.comparable(wrong[0]) else None
            failure = failure or failed_calls.fault(self.exercise, wrong[0])
            findings.append(replace(failure, example=example(self.exercise, wrong[0])))
        elif overrun:
            given = dict(zip(self.exercise.parameters, self.trial.latest, strict=False))
            findings.append(replace(failed_calls.overran(overrun), example=Example(given)))
        score = 0.0 if self._earns_only_on_samples() else float(np.mean(self.credits))
        if self.changed:
            findings.append(self.changed)
            score *= _CHANGED_INPUT
        if findings:
            score = round(min(score, _BEST_FAILURE), 2)
            return Result(self.exercise.name, score, tuple(findings[:_MOST_FINDINGS]), tally=self.tally)
        if not self.judged:
            return Result(self.exercise.name, 1.0, (), (_NOT_JUDGED,), judged=False)
        notes = [self.note] if self.note else []
        if samples := self.exercise.samples:
            notes.append(f"{_ON_SAMPLES} {_FURTHER_TESTS}" if samples.verified else _ON_SAMPLES)
        return Result(self.exercise.name, 1.0, (), tuple(notes))

    def _earns_only_on_samples(self) -> bool:
        """Whether an answer to an instructor's exercise earns credit only on probes that students have seen.

        A probe with fixed values is the same in grading as in the students' samples, where its result can be
        looked up. An answer that ignores or returns its input on all the other probes earns nothing there.
        """
        if is_bundled(self.exercise.name) or all(self.credits) or not any(self.credits):
            return False
        seen = {fingerprint(probe.arguments) for draw in self.exercise.draw_samples() for probe in draw}
        seen.discard(None)
        unseen = [n for n, outcome in enumerate(self.outcomes) if fingerprint(outcome.arguments) not in seen]
        if len(unseen) in (0, len(self.outcomes)):
            return False
        returned = [self.outcomes[n] for n in unseen if self.outcomes[n].actual is not None]
        idle = len(returned) == len(unseen) and common_mistakes.does_nothing(self.trial, returned)
        return bool(idle) or not any(self.credits[n] for n in unseen)

    def _wrong(self) -> list[Outcome]:
        """The outcomes that are wrong, the smallest first."""
        return sorted((outcome for outcome in self.outcomes if not self.trial.is_right(outcome)), key=size)

    def _probe(self) -> Finding | None:
        """Run the probes and record their outcomes.

        Stops early and returns a finding if the function is a stub or calls a forbidden library function.
        """
        for n, probe in enumerate(self.probes):
            outcome = self.trial.run(probe.arguments, self.trial.answer(probe.arguments), self.lookout)
            if self.lookout and self.lookout.borrowed:
                package, *_, function = self.lookout.borrowed.split(".")
                owner = "" if package == "builtin" else f" from {package}"
                return Finding(
                    "not-from-scratch",
                    f"Your function hands the work to `{function}`{owner}. This exercise is to"
                    " write that step"
                    " yourself; NumPy and earlier exercises are fine to use.",
                    0,
                )
            stub = failed_calls.unfinished(self.exercise, outcome, self.known)
            if stub and not any(self.credits):
                return stub
            self.outcomes.append(outcome)
            self.credits[n] = float(self.trial.is_right(outcome))
            if flatten(outcome.actual).size > 10_000 + 50 * flatten(outcome.expected).size:
                # The result is far too large, and a larger input could fill the memory.
                del self.probes[n + 1 :]
        return None

    def _choose_convention(self, credit: float = 1) -> None:
        """Choose the right answer, the reference or a convention, that the function matches most often.

        The outcomes are compared with that answer from now on. Each probe that passes earns at least
        `credit`.
        """
        trial, best = self.trial, (-1, 0.0)
        notes = ["", *(convention.note for convention in self.exercise.conventions)]
        for model, note in zip(right_variants(self.exercise), notes, strict=True):
            outcomes = [
                replace(o, expected=trial.answer(o.arguments, model.function, **model.options))
                for o in self.outcomes
            ]
            count = sum(map(trial.is_right, outcomes))
            if (closeness := (count, sum(map(common_mistakes.share_right, outcomes)))) > best:
                best, self.note, self.outcomes = closeness, note, outcomes
            if all(trial.agree(o.actual, o.expected) for o in outcomes):
                break
        for n, outcome in enumerate(self.outcomes):
            if trial.is_right(outcome):
                self.credits[n] = max(self.credits[n], credit)

    def _report_only_certain_faults(self) -> None:
        """Report a failed call or a known mistake. Any other result that differs may be right.

        This replaces the usual diagnosis when the students' copy of an exercise lacks `tidy` or `accept`.
        """
        assert self.exercise.samples
        any_type = "tidy" in self.exercise.samples.withheld  # `tidy` may convert a result of another type
        failed = [o for o in self.outcomes if o.actual is None and not (o.wrong_type and any_type)]
        search = VariantSearch(self.trial, self.outcomes)
        if failed:
            failure = failed_calls.fault(self.exercise, telling(failed), self.outcomes)
            self.findings.append(replace(failure, example=example(self.exercise, telling(failed))))
        elif known := search.known(1) or search.known(2) or search.fitted(0):
            self.findings += known
            credit = min(finding.credit for finding in known) / len(known)
            self.credits = [max(earned, credit) for earned in self.credits]
        else:
            self.judged, self.credits = False, [1.0] * len(self.credits)

    def _work_around(self) -> None:
        """Report a 0/1 halftone or uint8 arithmetic, and compensate for it to see what else is wrong."""
        trial = self.trial
        if finding := common_mistakes.zero_or_one(self.outcomes):
            self._report([finding], self._wrong())
            trial.gain = 255
            self._run_again(finding)
        if self._wrong() and common_mistakes.unrepeatable(trial, self._wrong()[-1]):
            return
        for outcome in self._wrong():
            if finding := common_mistakes.depends_on_dtype(trial, outcome):
                self.findings.append(replace(finding, example=example(self.exercise, outcome)))
                trial.widen = True
                self._run_again(finding)
                return

    def _run_again(self, finding: Finding) -> None:
        """Repeat the probes with a workaround for `finding`. A probe that now passes earns partial credit."""
        self.outcomes = [self.trial.run(o.arguments, o.expected) for o in self.outcomes]
        self._choose_convention(finding.credit / len(self.findings))

    def _verify(self) -> None:
        """Run the exercise's `verify` tests, and lower the credits if they find a fault."""
        assert self.exercise.verify
        try:
            found = list(self.exercise.verify(experimenter(self.trial), self.rng))
        except ExperimentFailed as unusable:
            found = [failed_calls.fault(self.exercise, unusable.outcome)]
        if found and not common_mistakes.does_nothing(self.trial, self.outcomes):
            self.findings += found
            self.credits = [credit * min(f.credit for f in found) for credit in self.credits]
            self.outcomes = []  # failed probes would only report the same fault again

    def _explain(self) -> None:
        """Find the cause of the wrong results, and give the failed probes the partial credit for it."""
        wrong = self._wrong()
        found = explain(self.trial, self.probes, self.outcomes)
        credit = min(finding.credit for finding in found) / (len(found) + len(self.findings))
        idle = found[0].cause in ("ignores-input", "returns-input")
        self.credits = [0 if idle else max(earned, credit) for earned in self.credits]
        broken = [outcome for outcome in wrong if not common_mistakes.comparable(outcome)]
        self._report(found, broken or wrong)

    def _report(self, found: list[Finding], wrong: list[Outcome]) -> None:
        """Add findings to the result. The first one is given an example if it has none."""
        shown = found[0].example or illustrate(self.trial, wrong, self.probes[0].arguments)
        self.findings += [replace(found[0], example=shown), *found[1:]]
