"""Let the checker call a function that is in the student's process.

Whatever that process says may be forged. Apart from the returned value, it can only report faults here, and
the credit for each of those is set on this side.
"""

import pickle
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from halftone_lab.course.scoring.messages.channel import ATTACHED, Channel, ChannelClosed, Message
from halftone_lab.course.scoring.messages.plain_values import from_plain
from halftone_lab.exercises.findings import CodeLine, Finding
from halftone_lab.exercises.running.call_function import Outcome, ReportedError, Trial, widened
from halftone_lab.exercises.running.forbidden_calls import ForbiddenCallDetector
from halftone_lab.exercises.values import WrongType

_CRASHES = ("exception", "asks-for-input", "calls-exit")
_STUBS = ("not-started", "needs-earlier", "unfinished")


class CallStopped(BaseException):
    """The student's process has stopped a call at one of the checker's limits. `reply` is its last message.

    This and `ProcessLost` are not an `Exception`, so that the checker and an exercise's code let them pass.
    """

    def __init__(self, reply: Message) -> None:
        self.reply = reply


class ProcessLost(BaseException):
    """The student's process has ended, or has sent a reply that makes no sense."""


@contextmanager
def reading_reply() -> Iterator[None]:
    """Turn any failure to get or to understand a reply from the student's process into `ProcessLost`."""
    try:
        yield
    except (ChannelClosed, ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError):
        raise ProcessLost from None


@dataclass(kw_only=True)
class RemoteTrial(Trial):
    """A trial of the function at the other end of `channel`."""

    channel: Channel
    images: dict[str, tuple[int, int]] = field(default_factory=dict)

    def global_images(self) -> dict[str, tuple[int, ...]]:
        return {**self.images}

    def run(
        self, arguments: Sequence[Any], expected: Any, lookout: ForbiddenCallDetector | None = None
    ) -> Outcome:
        self.latest = arguments = tuple(arguments)
        given = pickle.dumps(widened(arguments) if self.widen else arguments, protocol=4)
        with reading_reply():
            request = {"do": "call", "watched": bool(lookout), "read_only": self.read_only}
            reply = self.channel.ask(request, given)
            if "overrun" in reply:
                raise CallStopped(reply)
            if lookout:
                lookout.borrowed = _dotted_name(reply["borrowed"])
            returned = from_plain(reply["returned"], reply[ATTACHED])
            facts = {
                "printed": str(reply["printed"]),
                "changed": tuple(name for name in self.exercise.parameters if name in reply["changed"]),
                "error": _error(reply["error"]) if "error" in reply else None,
            }
        if facts["error"] is None and returned is not None:
            facts |= self._converted(returned, expected)
        return Outcome(arguments, expected, **facts)  # type: ignore[arg-type]

    def _converted(self, returned: Any, expected: Any) -> dict[str, Any]:
        try:
            return self.read_result(returned, expected)
        except WrongType as error:
            return {"wrong_type": str(error)}
        except Exception as error:
            return {"error": error}


def reported_finding(data: Message, causes: Sequence[str]) -> Finding:
    """Rebuild a finding from the student's process. It earns nothing, and has one of the `causes`."""
    code = tuple(
        CodeLine(str(line["function"]), int(line["number"]), str(line["text"]), _marked(line["marked"]))
        for line in data["code"]
    )
    cause = data["cause"] if data["cause"] in causes else causes[0]
    return Finding(cause, str(data["message"]), 0, str(data["line"]), code=code)


def _marked(columns: Sequence[int] | None) -> tuple[int, int] | None:
    return (int(columns[0]), int(columns[1])) if columns else None


def _dotted_name(name: object) -> str:
    return name if isinstance(name, str) and "." in name else ""


def _error(data: Message) -> ReportedError:
    stub = reported_finding(data["unfinished"], _STUBS) if data["unfinished"] else None
    kind = type(str(data["type"])[:100], (ReportedError,), {})  # some findings quote the name of the type
    return kind(reported_finding(data["fault"], _CRASHES), stub)
