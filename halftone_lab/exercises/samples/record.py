"""Run an instructor's exercises on their samples, and return what a student's check needs as JSON data.

This runs the instructor's code, and changes the working folder and the profiling hook while it does, so
`release` calls it in a process of its own. load.py reads the data.
"""

import json
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import chdir, suppress
from dataclasses import replace
from types import CodeType
from typing import Any

import numpy as np

from halftone_lab.exercises.exercise import Constant, Exercise, Probe
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.from_results.match_variants import FEW, Variant, right_variants, wrong_variants
from halftone_lab.exercises.running.call_function import Outcome, Trial
from halftone_lab.exercises.running.limits import WorkerState
from halftone_lab.exercises.samples.load import load_exercise, variant_name
from halftone_lab.exercises.samples.shared_code import copy_code, load_code
from halftone_lab.exercises.samples.stored_values import Unstorable, encode, fingerprint
from halftone_lab.exercises.values import agree, copied, standard

_SETTINGS = (
    *("hint", "order", "forbidden", "allowed", "parts", "images"),
    *("rtol", "atol", "random", "may_change_input", "seconds"),
)


def record_exercises(exercises: Sequence[Exercise]) -> tuple[list[dict[str, Any]], list[str]]:
    """Return the data for each exercise, and warnings for the instructor of one line each."""
    recorded, warnings = [], list[str]()
    with np.errstate(all="ignore"):
        secret = _secret_code(exercises) if any(e.tidy or e.accept for e in exercises) else set()
        for exercise in exercises:
            try:
                recorded.append(stored := _record(exercise, secret))
            except Unstorable as kind:
                raise ValueError(
                    f"exercise {exercise.name!r} takes or returns a value of type {kind}, which cannot be"
                    " stored for students; use arrays, numbers, text, and tuples, lists or dicts of them"
                ) from None
            except Exception as error:
                raise ValueError(
                    f"exercise {exercise.name!r} fails on its own probes ({type(error).__name__}: {error});"
                    " correct it"
                ) from error
            warnings += (f"Exercise {exercise.name!r}: {text}" for text in _warnings(exercise, stored))
    return recorded, warnings


def _record(exercise: Exercise, secret: set[CodeType]) -> dict[str, Any]:
    probes, spare = exercise.draw_samples()
    if not probes:
        raise ValueError("it has none")
    code = _shared_code(exercise, probes, secret)
    stored: dict[str, Any] = {
        "name": exercise.name,
        "parameters": exercise.parameters,
        "settings": {name: _plain(getattr(exercise, name)) for name in _SETTINGS},
        "conventions": {f"convention_{n}": each.note for n, each in enumerate(exercise.conventions)},
        "mistakes": {f"mistake_{n}": _finding(each.finding) for n, each in enumerate(exercise.mistakes)},
        "constants": {f"constant_{n}": _constant(exercise, each) for n, each in enumerate(_tried(exercise))},
        "code": code,
        "withheld": [name for name in ("tidy", "accept") if getattr(exercise, name) and name not in code],
        "verified": exercise.verify is not None,
        "probes": [_probe(probe) for probe in probes],
        "spare": [_probe(probe) for probe in spare],
    }
    return stored | _results(exercise, load_exercise(stored), probes, spare)


def _results(real: Exercise, sampled: Exercise, probes: list[Probe], spare: list[Probe]) -> dict[str, Any]:
    """The "results" of every variant that a check may ask for, and the index of each in "variants"."""
    judge = _trial(real)
    shown = judge if sampled.tidy or not _is_standard(real, probes) else _trial(replace(real, tidy=None))
    right = [_answers(judge, variant, probes) for variant in right_variants(real)]
    results: dict[str, int] = {}  # many variants give the same result, which is stored once
    variants = {}
    for options, variant in _variants(real, sampled):
        if variant.findings:
            if not _is_wrong(judge, variant, probes, right):
                continue
            # The spare samples serve the search for the faulty line, which needs only single mistakes.
            answers = _answers(shown, variant, probes)
            answers += _answers(shown, variant, spare) if len(variant.findings) == 1 else [None] * len(spare)
        else:
            answers = [shown.answer(p.arguments, variant.function, **variant.options) for p in probes + spare]
        variants[variant_name(options)] = [
            None if answer is None else results.setdefault(json.dumps(encode(answer)), len(results))
            for answer in answers
        ]
    return {"variants": variants, "results": [json.loads(text) for text in results]}


def _variants(real: Exercise, sampled: Exercise) -> Iterator[tuple[dict[str, Any], Variant]]:
    """Yield each set of options that a check may give to the `sampled` reference, with its real variant."""
    meanings = {
        option: Variant(theirs.function, theirs.options, ours.findings)
        for ours, theirs in zip(_singles(sampled), _singles(real), strict=True)
        for option in ours.options
    }

    def meaning(model: Variant) -> Variant | None:
        variant: Variant | None = Variant()
        for option in model.options:
            variant = variant and variant.plus(meanings[option])
        return variant

    for model in (*right_variants(sampled), *wrong_variants(sampled, 1), *wrong_variants(sampled, 2)):
        if variant := meaning(model):
            yield model.options, variant
    for model in (*wrong_variants(sampled, 0, FEW), *wrong_variants(sampled, 1, FEW)):
        for ours, theirs in zip(sampled.constants, _tried(real), strict=True):
            for value in ours.tries:
                wrong = Variant(None, {theirs.option: value}, (Finding(ours.cause, ours.message),))
                if (base := meaning(model)) and (variant := base.plus(wrong)):
                    yield model.options | {ours.option: value}, variant


def _singles(exercise: Exercise) -> list[Variant]:
    """The reference, each convention, and each mistake alone."""
    return [*right_variants(exercise), *wrong_variants(exercise, 1, most=0)]


def _trial(exercise: Exercise) -> Trial:
    return Trial(exercise, lambda: None, WorkerState())  # only its answers and comparisons are used


def _answers(trial: Trial, variant: Variant, probes: Sequence[Probe]) -> list[Any]:
    """The variant's result for each probe, or None where it raises an error."""
    answers: list[Any] = [None] * len(probes)
    for n, probe in enumerate(probes):
        with suppress(Exception):
            answers[n] = trial.answer(probe.arguments, variant.function, **variant.options)
    return answers


def _is_wrong(trial: Trial, variant: Variant, probes: Sequence[Probe], right: list[list[Any]]) -> bool:
    """Whether the variant gives repeatable results that the real check rejects under every convention."""
    answers = _answers(trial, variant, probes)
    if trial.exercise.random and encode(answers) != encode(_answers(trial, variant, probes)):
        return False
    arguments = [probe.arguments for probe in probes]
    return not any(all(map(trial.is_right, map(Outcome, arguments, expected, answers))) for expected in right)


def _is_standard(exercise: Exercise, probes: Sequence[Probe]) -> bool:
    """Whether the right answers can be compared without `tidy`."""
    untidied = _trial(replace(exercise, tidy=None))
    return all(a is not None for v in right_variants(exercise) for a in _answers(untidied, v, probes))


def _secret_code(exercises: Sequence[Exercise]) -> set[CodeType]:
    """The code of every function that runs for the references, their variants, `probes` and `stages`."""
    called: set[CodeType] = set()
    sys.setprofile(lambda frame, event, _: called.add(frame.f_code))
    try:
        for exercise in exercises:
            with suppress(Exception):  # `_record` reports an exercise that fails
                probes, untidied = exercise.draw_samples()[0], _trial(replace(exercise, tidy=None))
                for variant in _singles(exercise):
                    _answers(untidied, variant, probes)
                for probe in probes if exercise.stages else ():
                    list(exercise.stages(*copied(probe.arguments)))  # type: ignore[misc]
    finally:
        sys.setprofile(None)
    return called


def _shared_code(exercise: Exercise, probes: Sequence[Probe], secret: set[CodeType]) -> dict[str, Any]:
    """The copies of `tidy` and `accept` that students may have.

    A copy is kept only if it behaves like the original outside the key's folder. `accept` is given what
    `tidy` returns, so it is of no use if `tidy` is withheld.
    """
    shared: dict[str, Any] = {}
    for name in ("tidy", "accept"):
        if not (function := getattr(exercise, name)):
            continue
        if not (copy := copy_code(function, secret)):
            break
        calls: list[tuple[Any, ...]] = []
        for variant in _singles(exercise):
            for probe in probes:
                with suppress(Exception):
                    solve = variant.function or exercise.reference
                    value = solve(*copied(probe.arguments), **variant.options)
                    if name == "tidy":
                        calls.append((value,))
                    else:
                        calls.append((probe.arguments, standard((exercise.tidy or standard)(value))))
        originals = [_returned(function, call) for call in calls]
        with tempfile.TemporaryDirectory() as empty, chdir(empty):
            loaded = load_code(copy)
            if not all(map(agree, [_returned(loaded, call) for call in calls], originals)):
                break
        shared[name] = copy
    return shared


def _returned(function: Any, arguments: tuple[Any, ...]) -> Any:
    """The result of a call in standard form, or the name of the error that it raises."""
    try:
        return standard(function(*copied(arguments)))
    except Exception as error:
        return type(error).__name__


def _tried(exercise: Exercise) -> list[Constant]:
    """The constants that have `tries`. The others can be fitted only with the reference."""
    return [constant for constant in exercise.constants if len(constant.tries)]


def _constant(exercise: Exercise, constant: Constant) -> list[Any]:
    """The cause, message and wrong values of a constant. Its right value is left out of both."""
    message = constant.message.format(found="\0", expected="the right value")
    message = message.replace("{", "{{").replace("}", "}}").replace("\0", "{found}")
    wrong = [_plain(value) for value in constant.tries if value != exercise.default(constant.option)]
    return [constant.cause, message, wrong]


def _probe(probe: Probe) -> dict[str, Any]:
    return {"arguments": encode(probe.arguments), "blame": probe.blame and _finding(probe.blame)}


def _finding(finding: Finding) -> list[Any]:
    return [finding.cause, finding.message, float(finding.credit)]


def _plain(setting: Any) -> Any:
    """A setting in JSON types."""
    if isinstance(setting, set | frozenset):
        return sorted(setting)
    return setting.tolist() if isinstance(setting, np.generic | np.ndarray) else setting


def _warnings(exercise: Exercise, stored: dict[str, Any]) -> Iterator[str]:
    """Yield a sentence for each thing that students lose, or can see, and that the author may not expect."""
    if withheld := _listed(stored["withheld"]):
        yield (
            f"students do not get its {withheld}, so their check cannot judge a result that differs from the"
            " reference's. `tidy` and `accept` are shared only if they use nothing but their arguments and"
            " libraries, and no solution calls them."
        )
    if shared := _listed(list(stored["code"])):
        yield f"students can read the source of its {shared}. Make sure that this does not reveal the answer."
    if tests := _listed([name for name in ("verify", "measure") if getattr(exercise, name)]):
        yield f"only the grader runs its {tests}, so a student's check does not report what is found there."
    first, second = ([fingerprint(probe.arguments) for probe in draw] for draw in exercise.draw_samples())
    if 2 * (repeated := sum(each in first for each in second)) > len(second):
        yield (
            f"{repeated} of its {len(second)} probes are the same in a second draw, so a function that looks"
            " up the samples' results may earn credit. Draw the probes' values from `rng`."
        )


def _listed(names: Sequence[str]) -> str:
    return " and ".join(f"`{name}`" for name in names)
