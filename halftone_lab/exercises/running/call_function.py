"""Call the student's function once, and record what happened.

The probes, the experiments on a wrong answer and the search for a repair all make their calls through
`Trial`.
"""

import inspect
import traceback
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from types import FrameType
from typing import Any

import numpy as np

from halftone_lab.exercises.exercise import Exercise, Function
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.running.forbidden_calls import ForbiddenCallDetector
from halftone_lab.exercises.running.limits import StopWorker, WorkerState
from halftone_lab.exercises.running.numba_as_python import uncompiled
from halftone_lab.exercises.running.silence import listen
from halftone_lab.exercises.values import WrongType, agree, conform, copied, standard


class ExperimentFailed(Exception):
    """An experiment cannot go on: the function failed, or returned the wrong kind of thing."""

    def __init__(self, outcome: "Outcome") -> None:
        self.outcome = outcome


class ReportedError(Exception):
    """Stands for an error in another process, with the findings that were read from its traceback there."""

    def __init__(self, fault: Finding, unfinished: Finding | None) -> None:
        self.fault, self.unfinished = fault, unfinished


@dataclass(frozen=True, eq=False)
class Outcome:
    """The record of one call. `actual` is the result in standard form, or None if it is unusable."""

    arguments: tuple[Any, ...]
    expected: Any
    actual: Any = None
    error: BaseException | None = None
    wrong_type: str = ""  # describes what was returned, if it was the wrong kind of value
    dtype: str = ""  # the dtype of the returned array, before it was converted to standard form
    printed: str = ""
    changed: tuple[str, ...] = ()  # the parameters that the function wrote to

    @property
    def stack(self) -> list[tuple[FrameType, int]]:
        """The (frame, line number) pairs of the error's traceback, if any, outermost first."""
        return list(traceback.walk_tb(self.error.__traceback__)) if self.error else []


@dataclass
class Trial:
    """A student's function under test, with the settings for calling it.

    After a fault has been reported, two settings compensate for it so that further faults can be found:
    `widen` passes uint8 images as floats, and a `gain` of 255 turns a 0/1 halftone into a 0/255 one.
    """

    exercise: Exercise
    function: Function
    watch: WorkerState
    widen: bool = False
    gain: float = 1
    read_only: bool = False  # pass read-only arrays, so that a line that writes to one raises an error
    latest: tuple[Any, ...] = ()  # the arguments of the latest call, which are shown if it has to be stopped

    def __post_init__(self) -> None:
        self._twin = uncompiled(self.function)

    def run(
        self, arguments: Sequence[Any], expected: Any, lookout: ForbiddenCallDetector | None = None
    ) -> Outcome:
        """Call the function on copies of `arguments`, and return the `Outcome`.

        The result is converted to the same kind of value as `expected`. An exception is recorded in the
        outcome and is not raised. If `lookout` is given, it watches the call for forbidden functions.
        """
        self.latest = arguments = tuple(arguments)
        given = widened(arguments) if self.widen else arguments
        # Run numba code as plain Python first, where a bad index raises an error instead of crashing.
        if self._twin:
            rehearsed = self._call(self._twin, given, expected, None)
            if isinstance(rehearsed.get("error"), IndexError | NotImplementedError | RecursionError):
                return Outcome(arguments, expected, **rehearsed)
        outcome = self._call(self.function, given, expected, lookout)
        if lookout and lookout.missed_something():
            self._call(self.function, given, expected, lookout)
        return Outcome(arguments, expected, **outcome)

    def _call(
        self, function: Function, given: Sequence[Any], expected: Any, lookout: ForbiddenCallDetector | None
    ) -> dict[str, Any]:
        """Call `function` once, and return the fields of its `Outcome` as a dict."""
        exercise, own, printed = self.exercise, copied(given), listen()
        for array in (value for value in own if self.read_only and isinstance(value, np.ndarray)):
            array.flags.writeable = False
        outcome: dict[str, Any] = {}
        self.watch.call += 1
        self.watch.inside = True
        try:
            with lookout.watching() if lookout else nullcontext():
                returned = function(*own)
            if returned is not None:
                outcome = self.read_result(returned, expected)
        except WrongType as error:
            outcome["wrong_type"] = str(error)
        except BaseException as error:
            outcome["error"] = error
        finally:
            self.watch.inside = False
        if self.watch.stopped:
            raise StopWorker
        names = zip(exercise.parameters, given, own, strict=False)
        changed = tuple(name for name, before, after in names if not _same(before, after))
        return outcome | {"printed": "".join(printed).strip(), "changed": changed}

    def read_result(self, returned: Any, expected: Any) -> dict[str, Any]:
        """The fields of an `Outcome` that describe a returned value. Raises `WrongType` if it is unusable."""
        actual = conform(_tidied(self.exercise, returned), expected)
        if self.gain != 1 and isinstance(actual, np.ndarray):
            actual = np.asarray(actual * self.gain)
        return {"actual": actual, "dtype": str(returned.dtype) if isinstance(returned, np.ndarray) else ""}

    def global_images(self) -> dict[str, tuple[int, ...]]:
        """The height and width of each array among the global variables that the function uses, by name."""
        used = inspect.getclosurevars(self.function).globals if inspect.isfunction(self.function) else {}
        return {name: a.shape[:2] for name, a in used.items() if isinstance(a, np.ndarray) and a.ndim > 1}

    def answer(self, arguments: Sequence[Any], function: Function | None = None, **options: Any) -> Any:
        """The reference solution's result with these `options`, or that of `function`, in standard form.

        The students' copy of an instructor's exercise raises `NoSample` unless that result was recorded.
        """
        value = (function or self.exercise.reference)(*copied(arguments), **options)
        if self.exercise.samples:
            return value  # it was recorded in standard form
        return standard(self.exercise.tidy(value) if self.exercise.tidy else value)

    def agree(self, actual: Any, expected: Any) -> bool:
        """Whether two values are the same within the exercise's tolerance."""
        return actual is not None and agree(actual, expected, self.exercise.rtol, self.exercise.atol)

    def is_right(self, outcome: Outcome) -> bool:
        """Whether a call returned what it should."""
        if self.agree(outcome.actual, outcome.expected):
            return True
        accept = self.exercise.accept
        try:
            return bool(accept and outcome.actual is not None and accept(outcome.arguments, outcome.actual))
        except (ArithmeticError, LookupError, TypeError, ValueError):
            return False  # the exercise's `accept` may assume that the result is well formed


def widened(arguments: Sequence[Any], dtype: Any = np.float64) -> tuple[Any, ...]:
    """The same arguments, with each uint8 array in a wider type."""
    return tuple(
        value.astype(dtype) if isinstance(value, np.ndarray) and value.dtype == np.uint8 else value
        for value in arguments
    )


def _tidied(exercise: Exercise, returned: Any) -> Any:
    try:
        return exercise.tidy(returned) if exercise.tidy else returned
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        return returned  # the value is of the wrong kind, and `conform` will report that


def _same(before: Any, after: Any) -> bool:
    """Whether an argument is unchanged after a call. Only arrays and containers of them are compared."""
    if isinstance(before, np.ndarray):
        return (
            isinstance(after, np.ndarray)
            and before.shape == after.shape
            and before.tobytes() == after.tobytes()
        )
    if isinstance(before, list | tuple):
        return (
            isinstance(after, list | tuple) and len(before) == len(after) and all(map(_same, before, after))
        )
    if isinstance(before, dict):
        return isinstance(after, dict) and _same(list(before.items()), list(after.items()))
    return True
