"""`Finding`, the report of one fault, with the lines of code and the example that are shown beside it.

The steps that diagnose a wrong answer all return findings, and the card at the end of a check displays them.
"""

import linecache
from dataclasses import dataclass, field, replace
from typing import Any

SLIP = 0.4  # the default credit for an answer whose only fault is one identified mistake
_CONTEXT = 2  # lines shown above and below a marked one
_MOST_SPOTS = 6  # the most places in the code that one finding marks


@dataclass(frozen=True, eq=False)
class Example:
    """A call that gives a wrong result. `actual` is None if the call returned nothing that can be shown."""

    arguments: dict[str, Any]
    expected: Any = None
    actual: Any = None
    part: str = ""  # if the function returns several values, the name of the one that is shown
    position: tuple[int, ...] | None = None  # the first element that differs
    wrong: Any = None  # True at every element that differs
    larger: "Example | None" = None  # a call with enough pixels to be looked at as a picture


@dataclass(frozen=True, order=True)
class Spot:
    """A place in the student's code.

    The columns `start` and `end` count UTF-8 bytes, as Python's syntax trees do. An `end` of None means the
    end of the line.
    """

    filename: str
    function: str
    line: int
    start: int = 0
    end: int | None = None


@dataclass(frozen=True)
class CodeLine:
    """One line of the student's code. `marked` is the (start, end) of the characters to highlight, if any."""

    function: str
    number: int
    text: str
    marked: tuple[int, int] | None = None


@dataclass(frozen=True)
class Grid:
    """A small table of numbers, formatted as text. `marked` lists the (row, column) of cells to highlight."""

    title: str
    cells: list[list[str]]
    marked: tuple[tuple[int, int], ...] = ()


@dataclass(frozen=True)
class Finding:
    """One thing that is wrong with a student's function.

    `cause` is a stable identifier, such as "missing-root". `message` is for the student, and text between
    backticks in it is shown as code. `credit` is the score, from 0 to 1, that a probe still earns if it fails
    for this reason alone.
    """

    cause: str
    message: str
    credit: float = SLIP
    line: str = ""  # the number, function and text of the first marked line
    example: Example | None = field(default=None, compare=False, repr=False)
    # The marked lines, with the lines around them.
    code: tuple[CodeLine, ...] = field(default=(), kw_only=True, repr=False)
    # Tables of what was measured, such as the student's diffusion weights.
    grids: tuple[Grid, ...] = field(default=(), kw_only=True, compare=False, repr=False)

    def at(self, *spots: Spot | None) -> "Finding":
        """The same finding, with these places in the code marked."""
        known = sorted({spot for spot in spots if spot}, key=lambda s: (s.filename, s.line))[:_MOST_SPOTS]
        if not known:
            return self
        first = known[0]
        source = linecache.getline(first.filename, first.line).strip()
        line = f"line {first.line}, in {first.function}" + (f":  {source[:200]}" if source else "")
        return replace(self, line=line, code=_listing(known))


def _listing(spots: list[Spot]) -> tuple[CodeLine, ...]:
    """The marked lines, with up to `_CONTEXT` lines on each side.

    The context ends at a blank line or an unindented one, but it includes the `def` line above.
    """
    shown: dict[tuple[str, int], CodeLine] = {}
    for spot in spots:
        if not linecache.getline(spot.filename, spot.line):
            continue
        for step in (-1, 1):
            for number in range(spot.line, spot.line + step * (_CONTEXT + 1), step):
                text = linecache.getline(spot.filename, number).rstrip()
                outside = number != spot.line and text[:1].strip() and not (step < 0 and text[:4] == "def ")
                if outside or not text:
                    break
                shown.setdefault((spot.filename, number), CodeLine(spot.function, number, text[:300]))
        line = shown[spot.filename, spot.line]
        start, end = (len(line.text.encode()[:at].decode(errors="ignore")) for at in (spot.start, spot.end))
        start = max(start, len(line.text) - len(line.text.lstrip()))
        before = line.marked or (start, end)
        shown[spot.filename, spot.line] = replace(line, marked=(min(start, before[0]), max(end, before[1])))
    return tuple(shown[key] for key in sorted(shown))
