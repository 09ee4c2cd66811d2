"""Leaving out advice that does not fit the code.

A message that was written from a function's results may end in a guess at its code: a question, or a sentence
that begins with "Check" or "Look".
"""

import re
from dataclasses import replace

from halftone_lab.exercises.findings import Finding

_GUESS = re.compile(r"(Check|Look|Is|Are|Do|Does|Or is) ")
# What a guess mentions, and what the source must then hold.
_NEEDS = (
    (r"\bloops?\b|`return`", r"\b(for|while)\b"),
    (r"\btest\b", r"\bif\b"),
    (r"padding", r"\bpad"),
    (r"\bsum start|`\+=`", r"\b(for|while)\b"),
    (r"`//`|integer array|whole number", r"//|\bu?int\d*\b|round|floor|_like|copy"),
    (r"`-7 // 2`", r"-\s*\w+\s*//"),
    (r"slices", r"\[[^\]]*:|reshape"),
    (r"`\*\* 1 / 3`", r"\*\*\s*1\s*/"),
)


def fitting(finding: Finding, source: str) -> Finding:
    """The finding without the guesses that `source` rules out, or without any if its line is known."""

    def fits(sentence: str) -> bool:
        if finding.cause == "exception" or not _GUESS.match(sentence):
            return True
        needs = (code for words, code in _NEEDS if re.search(words, sentence))
        return not finding.code and all(re.search(code, source) for code in needs)

    first, *rest = re.split(r"(?<=[.?]) (?=[A-Z`(])", finding.message)
    return replace(finding, message=" ".join([first, *filter(fits, rest)]))
