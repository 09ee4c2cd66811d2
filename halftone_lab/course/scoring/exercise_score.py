"""Define the score of one exercise or question, and helpers for hashing values and formatting points."""

import hashlib
from dataclasses import dataclass, field
from typing import Any


@dataclass
class ExerciseScore:
    """The automatic result of one student's work on one exercise or question.

    The gradebook stores it as JSON under these field names.
    """

    text: str = ""  # the answer, or the code that was run
    share: float | None = 0.0  # the fraction of the points earned, 0 to 1; None if a person must decide
    findings: list[tuple[str, str]] = field(default_factory=list)  # (cause, message)
    example: str = ""  # used in place of `card` by gradebooks of format 1
    pictures: list[tuple[str, str]] = field(default_factory=list)  # (caption, data URL)
    repairs: list[str] = field(default_factory=list)  # notes on problems that were worked around
    content: str = ""  # a digest of the work, used to detect that it has changed since it was marked
    inputs: str = ""  # a digest of everything that the score depends on, used as a cache key
    limits: str = ""  # the repr of the `Limits`, if the code exceeded one of them or crashed the kernel
    version: int = 0  # the definition that earned the score, as an index into `slicing.versions`
    card: dict[str, Any] = field(default_factory=dict)  # the data for drawing the check's feedback card
    prompt: str = ""  # the question as this student saw it, if the key's wording is different

    @property
    def beyond_card(self) -> list[tuple[str, str]]:
        """The findings that the card does not show, such as a cell that failed."""
        shown = self.card.get("findings")
        causes = (
            [each.get("cause") for each in shown if isinstance(each, dict)] if isinstance(shown, list) else []
        )
        return [(cause, text) for cause, text in self.findings if cause not in causes]


def digest(*parts: object) -> str:
    """Return a hash of some plain values, as 32 hexadecimal digits.

    The hash is computed from the values' repr. Gradebooks store these hashes, so changing the repr of
    anything that is passed here, including the wording of a message, changes what they match.
    """
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


def number(points: float | None) -> str:
    """Format points with at most two decimals and no trailing zeros. None gives an empty string.

    >>> number(2.0), number(4 / 3), number(None)
    ('2', '1.33', '')
    """
    return "" if points is None else f"{points:.2f}".rstrip("0").rstrip(".")
