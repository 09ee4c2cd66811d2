"""Remove advice that does not apply to the student's code. This is the last step of `FaultLocator.findings`.

A message that is based only on a function's results may end with a guess about its code, such as "Check where
your loops start and stop." That guess is of no use if the code has no loop, or if the faulty line has been
found. A guess is recognized by its first word (see `_GUESS`), so the wording of messages matters here.
"""

import re
from dataclasses import replace

from halftone_lab.exercises.findings import Finding

_GUESS = re.compile(r"(Check|Look|Is|Are|Do|Does|Or is) ")
# Pairs of patterns. A guess that matches the first is kept only if the source code matches the second.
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
    """Return `finding` without the guesses that `source` rules out, or without any if it has marked lines.

    The first sentence is always kept, and so is the whole message about an exception.
    """

    def fits(sentence: str) -> bool:
        if finding.cause == "exception" or not _GUESS.match(sentence):
            return True
        needs = (code for words, code in _NEEDS if re.search(words, sentence))
        return not finding.code and all(re.search(code, source) for code in needs)

    first, *rest = re.split(r"(?<=[.?]) (?=[A-Z`(])", finding.message)
    return replace(finding, message=" ".join([first, *filter(fits, rest)]))
