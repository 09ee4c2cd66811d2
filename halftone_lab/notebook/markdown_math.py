"""Separating the formulas in Markdown from the text around them.

A Markdown parser would read the stars and underscores of a formula as emphasis. So each formula is replaced
by a placeholder before parsing, and rendered afterward. The report and the marking pages both do it here,
so a marker sees the same formulas as the student.
"""

import re
from dataclasses import dataclass

_OPERAND = r"A-Za-z0-9\u0370-\u03ff"  # Latin and Greek letters, and digits
_SPECIAL = re.compile(
    rf"""
    # Code and an escaped dollar sign come first, so that no formula starts inside them.
      (?P<code> (?P<ticks>`+) (?s:.+?) (?P=ticks) | \\\$ )
    | \$\$ (?P<display> (?s:.+?) ) \$\$
    | (?P<environment> \\begin\{{(?P<kind>[A-Za-z*]+)\}} (?s:.+?) \\end\{{(?P=kind)\}} )
    # A price opens no formula, as in "$5 a page, and $e$", and closes none, as in "$5 or $6".
    | \$ (?! \d[^$]*\s\$[^\s.,;:)] ) (?P<inline> (?:[^$`\n]|\n(?!\n))+? ) \$ (?!\d)
    # The stars of "2*x*y" and "x**2" are arithmetic, and not emphasis.
    | (?<=[{_OPERAND})\]]) \*\*? (?=[{_OPERAND}(])
    """,
    re.VERBOSE,
)
_OPEN, _CLOSE = "\ue000", "\ue001"  # private-use characters, which mean nothing to a Markdown parser
_PLACEHOLDER = re.compile(f"{_OPEN}([0-9]+){_CLOSE}")


@dataclass(frozen=True)
class TypedFormula:
    """A formula as it stands in Markdown. `typed` includes the dollar signs, and `tex` does not."""

    typed: str
    tex: str
    inline: bool


class SplitMarkdown:
    """Markdown with its formulas taken out. Parse `text`, then give each parsed piece to `parts`.

    >>> split = SplitMarkdown("Ink costs $5 a page, and 2*e*e is $2e^2$.")
    >>> split.parts(split.text)
    ['Ink costs $5 a page, and 2*e*e is ', TypedFormula(typed='$2e^2$', tex='2e^2', inline=True), '.']
    """

    def __init__(self, markdown: str) -> None:
        self._taken_out: list[str | TypedFormula] = []
        self.text = _SPECIAL.sub(self._take_out, markdown.replace(_OPEN, "\ufffd"))

    def parts(self, piece: str) -> list[str | TypedFormula]:
        """Split a piece of `text` into plain text and formulas, in order."""
        parts: list[str | TypedFormula] = []
        for position, found in enumerate(_PLACEHOLDER.split(piece)):
            is_placeholder = position % 2 == 1 and int(found) < len(self._taken_out)
            part = self._taken_out[int(found)] if is_placeholder else found
            if parts and isinstance(parts[-1], str) and isinstance(part, str):
                parts[-1] += part
            else:
                parts.append(part)
        return parts

    def as_typed(self, piece: str) -> str:
        """A piece of `text` with its formulas put back as they were typed."""
        return "".join(part if isinstance(part, str) else part.typed for part in self.parts(piece))

    def _take_out(self, found: re.Match[str]) -> str:
        if found["code"]:
            return found[0]
        tex = found["inline"] or found["display"] or found["environment"]
        self._taken_out.append(TypedFormula(found[0], tex, bool(found["inline"])) if tex else found[0])
        return f"{_OPEN}{len(self._taken_out) - 1}{_CLOSE}"
