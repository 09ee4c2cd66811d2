"""Findings for calls that give no result to compare: a stub, an exception, a timeout, None or a wrong shape.

A check uses `uncallable` before the probes, `unfinished` while they run, and `fault` or `overran` afterward.
"""

import dis
import inspect
from collections.abc import Collection
from dataclasses import replace
from types import FrameType
from typing import Any

import numpy as np

import halftone_lab
from halftone_lab.exercises.exercise import Exercise
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.from_results.common_mistakes import sides
from halftone_lab.exercises.from_results.crashes import read_crash
from halftone_lab.exercises.running.call_function import Outcome, ReportedError, Trial
from halftone_lab.exercises.running.limits import Overrun
from halftone_lab.exercises.running.silence import AskedForInput
from halftone_lab.exercises.running.student_frames import is_students, own_spot
from halftone_lab.exercises.values import describe, leaves

_LARGEST_TILE = 32  # an array no larger than this may be a kernel or a threshold matrix, and not an image


def uncallable(exercise: Exercise, function: Any) -> Finding | None:
    """A finding if `function` is not callable or does not take the exercise's arguments, or else None."""
    wanted = f"{exercise.name}({', '.join(exercise.parameters)})"
    if not callable(function):
        return Finding(
            "not-a-function",
            f"`check` was given {describe(function)}, not a function. Pass the function's name, without"
            f" parentheses. If a variable has taken the name `{exercise.name}`, rename it and run the"
            " exercise's cell again.",
            0,
        )
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return None
    try:
        signature.bind(*exercise.parameters)
    except TypeError:
        taken = ", ".join(signature.parameters)
        return Finding("signature", f"Your function takes `({taken})`, but it is called as `{wanted}`.", 0)
    return None


def unfinished(exercise: Exercise, outcome: Outcome, known: Collection[str]) -> Finding | None:
    """A finding if the call reached a stub or an exercise that is not yet defined, or else None.

    A stub is a function that still raises `NotImplementedError`. `known` holds the names of all the
    exercises.
    """
    if isinstance(outcome.error, ReportedError):
        return outcome.error.unfinished
    own = [frame.f_code for frame, _ in outcome.stack if is_students(frame)]
    missing = outcome.error.name if isinstance(outcome.error, NameError) else None
    if missing in set(known) - {exercise.name} and _is_call(outcome.stack[-1][0]):
        return Finding(
            "needs-earlier",
            f"This uses `{missing}`, which is not defined. Run that exercise's cell first.",
            0,
        ).at(own_spot(outcome.stack))
    if not isinstance(outcome.error, NotImplementedError) or not is_students(outcome.stack[-1][0]):
        return None
    name = own[-1].co_name
    if len(own) > 1 and name in known and name != exercise.name:
        message = (
            f"This uses your `{name}`, which is not written yet. Finish it and run its cell.{_spare(name)}"
        )
        return Finding("needs-earlier", message, 0)
    if set(own[-1].co_names) - {"NotImplementedError"} or len(own[-1].co_varnames) > own[-1].co_argcount:
        message = (
            "The function still reaches `raise NotImplementedError`. Delete that line and return your result."
        )
        return Finding("unfinished", message, 0).at(own_spot(outcome.stack))
    message = "Replace `raise NotImplementedError` with your code, run that cell, then run this one again."
    return Finding("not-started", message, 0)


def _is_call(frame: FrameType) -> bool:
    """Whether the undefined name at which `frame` failed was about to be called.

    A name such as `threshold` may be meant as a number, and not as the exercise of that name.
    """
    step = next((s for s in dis.get_instructions(frame.f_code) if s.offset == frame.f_lasti), None)
    return not step or step.opname != "LOAD_GLOBAL" or "NULL" in step.argrepr


def wrong_helper(name: str, inner: Finding) -> Finding:
    """The finding for a function that calls the student's own `name`, which has the fault `inner`."""
    said = inner.message.replace("Your function", f"`{name}`")
    message = f"This uses your `{name}`, which fails its own check, so fix that first. {said}{_spare(name)}"
    return replace(inner, cause="earlier-exercise", message=message, example=None)


def _spare(name: str) -> str:
    """A sentence that offers the library's version of an exercise, or "" if none takes the same arguments."""
    if name not in dir(halftone_lab) or name == "error_diffusion":
        return ""
    return f" If you are stuck on it, call `hl.{name}` here instead."


def fault(exercise: Exercise, outcome: Outcome, others: Collection[Outcome] = ()) -> Finding:
    """The finding for a call that raised an error, or returned None, the wrong type or the wrong shape.

    `others` are the outcomes of all the probes, which show whether the error also occurs on square images.
    """
    if isinstance(outcome.error, AskedForInput):
        message = "Your function calls `input`. Use its parameters instead."
        return Finding("asks-for-input", message, 0).at(own_spot(outcome.stack))
    if isinstance(outcome.error, SystemExit):
        message = "Your function calls `exit`, which ends Python. Use `return`."
        return Finding("calls-exit", message, 0).at(own_spot(outcome.stack))
    if outcome.error is not None:
        squares = [o for o in others if len(set(sides(o.arguments))) == 1 and sides(o.arguments)[0] > 2]
        return read_crash(outcome.error, bool(squares) and not any(o.error for o in squares))
    if outcome.wrong_type:
        return Finding("wrong-type", f"Your function returns {outcome.wrong_type}.", 0)
    if outcome.actual is not None:
        return _misshapen(exercise, outcome)
    if outcome.printed:
        message = (
            "Your function prints, but returns None. `print` only shows a value; `return` hands it back."
        )
        return Finding("prints-not-returns", message, 0)
    advice = "End it with a `return` that every path reaches."
    if outcome.changed and not exercise.may_change_input:
        advice = f"It writes into `{outcome.changed[0]}` instead; build a new array and return that."
    return Finding("returns-none", f"Your function returns None. {advice}", 0)


def sized_like_a_global(trial: Trial, outcome: Outcome) -> Finding | None:
    """A finding if the result is not the size of the input, but that of an image from another cell."""
    image = outcome.arguments[0] if outcome.arguments else 0
    if outcome.actual is None or np.ndim(image) < 2:
        return None
    sizes = {np.shape(value)[:2] for _, value in leaves(outcome.actual, trial.exercise.parts)}
    for name, shape in trial.global_images().items():
        if min(shape) > _LARGEST_TILE and shape in sizes - {np.shape(image)[:2]}:
            message = (
                f"Your result has the size of `{name}`, which is a variable from another cell. Work from the"
                f" parameter `{trial.exercise.parameters[0]}` instead, so that any image will do."
            )
            return Finding("global-image", message, 0)
    return None


def overran(overrun: Overrun) -> Finding:
    """The finding for a call that was stopped because it took too much time or memory."""
    if overrun.reason == "memory":
        message = "Your function kept taking more memory and was stopped. Is there a loop that never ends?"
        return Finding("too-much-memory", message, 0).at(overrun.spot)
    doing = "waiting" if overrun.reason == "waiting" else "running"
    return Finding(
        "timeout",
        f"Your function was still {doing} after several seconds on a small input, and was stopped. Look for"
        " a loop that never ends, or for work on the whole image that is repeated for every pixel.",
        0,
    ).at(overrun.spot)


def _misshapen(exercise: Exercise, outcome: Outcome) -> Finding:
    """The finding for a result with the wrong length or shape, with advice that depends on how it differs."""
    ours, theirs = (list(leaves(value, exercise.parts)) for value in (outcome.actual, outcome.expected))
    if len(ours) != len(theirs):
        count = f"{len(ours)} value{'s' * (len(ours) != 1)}"
        return Finding("wrong-length", f"Your function returns {count}; it should return {len(theirs)}.", 0)
    label, actual, expected = next(
        (
            (label, a, e)
            for (label, a), (_, e) in zip(ours, theirs, strict=True)
            if np.shape(a) != np.shape(e)
        ),
        ("", outcome.actual, outcome.expected),
    )
    got, wanted, advice = np.shape(actual), np.shape(expected), ""
    if not wanted:
        advice = (
            "To pick one entry, give its row and its column. To add up them all, use `np.sum` with no `axis`:"
            " Python's own `sum` adds along one axis only."
        )
    elif len(wanted) == 3 and got == (wanted[2], *wanted[:2]):
        advice = "The channels are on the last axis, and `np.dstack` joins planes that way."
    elif got[:2] == wanted[1::-1] and got[2:] == wanted[2:]:
        advice = "Rows and columns are exchanged: a shape is (rows, columns)."
    elif len(got) == 1 and got[0] == np.prod(wanted) > 1:
        advice = "The values are in one long row; reshape them."
    elif len(got) == len(wanted) and not any(isinstance(a, np.ndarray) for a in outcome.arguments):
        advice = "Follow the example by hand, and count the rounds of each loop and the length of each range."
    elif len(got) == len(wanted) and all(g < w for g, w in zip(got, wanted, strict=True)):
        advice = "It is too small."
    elif len(got) == len(wanted) and all(g >= w for g, w in zip(got, wanted, strict=True)):
        advice = "It is too large."
    subject = f"Your {label} is" if label else "Your function returns"
    message = f"{subject} {describe(actual)} where {describe(expected)} is needed. {advice}"
    return Finding("wrong-shape", message.strip(), 0)
