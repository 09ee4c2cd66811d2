"""Call the student's function on the inputs that the judge sends, and report what each call did."""

import pickle
import socket
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from inspect import Parameter, Signature
from typing import Any

import numpy as np

from halftone_lab.course.scoring.messages.channel import ATTACHED, Channel, ChannelClosed, Message
from halftone_lab.course.scoring.messages.plain_values import to_plain
from halftone_lab.exercises.exercise import Exercise
from halftone_lab.exercises.from_results import failed_calls
from halftone_lab.exercises.running.call_function import Outcome, Trial
from halftone_lab.exercises.running.forbidden_calls import ForbiddenCallDetector
from halftone_lab.exercises.running.limits import WorkerState, supervise
from halftone_lab.exercises.running.silence import quiet, same_random_numbers


def obstacles(error: BaseException | None) -> set[str]:
    """Return what may have stopped right code, judging by an error and by those that led to it.

    "refused" is an error of a kind that confinement causes, and "no-file" is a file that was not found.
    """
    found = set()
    for _ in range(20):
        if isinstance(error, PermissionError | socket.gaierror):
            found.add("refused")
        elif isinstance(error, FileNotFoundError):
            found.add("no-file")
        error = error and (error.__cause__ or error.__context__)
    return found


class _PlainTrial(Trial):
    """A trial whose result is plain data. The judge compares it with the expected result."""

    def read_result(self, returned: Any, expected: Any) -> dict[str, Any]:
        attached = bytearray()
        return {"actual": (to_plain(returned, attached), attached)}


class CallServer:
    """Answers the judge's requests during one check. `outline` is the public part of the exercise.

    `state` returns what every final reply must say about this process.
    """

    def __init__(
        self, channel: Channel, outline: Message, function: Any, state: Callable[[], Message]
    ) -> None:
        self._channel, self._function, self._state = channel, function, state
        self._exercise, self._known = _without_answers(outline), outline["known"]
        self._lookout = ForbiddenCallDetector(self._exercise, outline["earlier"], outline["bundled"])
        self._obstacles: set[str] = set()
        self._sending = threading.Lock()

    def serve(self) -> None:
        """Make calls until the judge has no more. Raise ChannelClosed if one had to be stopped."""
        if finding := failed_calls.uncallable(self._exercise, self._function):
            self._channel.send({"uncallable": asdict(finding)} | self._state())
            return
        trial = _PlainTrial(self._exercise, self._function, WorkerState())
        images = {}
        with suppress(ValueError):  # a variable of an enclosing function has no value yet
            images = trial.global_images()
        self._channel.send({"global_images": images})
        threads = threading.active_count()
        with quiet(), same_random_numbers(self._function):
            overrun = supervise(lambda: self._make_calls(trial), trial.watch, self._exercise.seconds)
        last = self._state() | dict.fromkeys(self._obstacles, True)
        with self._sending:
            if overrun:
                place = asdict(failed_calls.overran(overrun))
                self._channel.send(last | {"overrun": overrun.reason, "place": place})
                raise ChannelClosed  # the call may still be running, so this process is of no more use
            self._channel.send(last | {"running": threading.active_count() > threads})

    def _make_calls(self, trial: Trial) -> None:
        with np.errstate(all="ignore"):
            while (request := self._channel.receive())["do"] == "call":
                trial.read_only = request["read_only"]
                arguments = pickle.loads(request[ATTACHED])  # the judge is trusted here
                outcome = trial.run(arguments, None, self._lookout if request["watched"] else None)
                returned, attached = outcome.actual or (None, b"")
                reply = self._report(outcome) | {"returned": returned}
                with self._sending:
                    self._channel.send(reply, attached)

    def _report(self, outcome: Outcome) -> Message:
        report = {"printed": outcome.printed, "changed": outcome.changed, "borrowed": self._lookout.borrowed}
        if outcome.error is None:
            return report
        self._obstacles |= obstacles(outcome.error)
        stub = failed_calls.unfinished(self._exercise, outcome, self._known)
        error = {
            "type": type(outcome.error).__name__,
            "fault": asdict(failed_calls.fault(self._exercise, outcome)),
            "unfinished": stub and asdict(stub),
        }
        return report | {"error": error}


def _without_answers(outline: Message) -> Exercise:
    """Build an exercise that has the settings for calling a function, but no reference and no probes."""

    def reference() -> None:
        pass

    parameters = [Parameter(name, Parameter.POSITIONAL_ONLY) for name in outline["parameters"]]
    vars(reference)["__signature__"] = Signature(parameters)
    settings = {name: outline[name] for name in ("forbidden", "allowed", "seconds")}
    return Exercise(outline["name"], reference, lambda rng: (), hint="", **settings)
