"""The score of one exercise or question, and two helpers that all scores use."""

import hashlib
from dataclasses import dataclass, field
from typing import Any


@dataclass
class ExerciseScore:
    """One student's work on one exercise or question."""

    text: str = ""  # the answer, or the code that was run
    share: float | None = 0.0  # of the points, from 0 to 1; None if a person must decide
    findings: list[tuple[str, str]] = field(default_factory=list)  # (cause, message)
    example: str = ""  # what format 1 has in place of `card`
    pictures: list[tuple[str, str]] = field(default_factory=list)  # (caption, data URL)
    repairs: list[str] = field(default_factory=list)
    content: str = ""  # a digest of the work, which tells when it has changed since it was marked
    inputs: str = ""  # a digest of everything that the score depends on
    limits: str = ""  # the limits in force, if one of them was reached
    version: int = 0  # which of the student's definitions earned the score
    card: dict[str, Any] = field(default_factory=dict)  # the check's result as data, for drawing its card
    prompt: str = ""  # the question as this student was asked it, if the key now asks it differently

    @property
    def beyond_card(self) -> list[tuple[str, str]]:
        """The findings that the card does not show, such as a cell that failed."""
        shown = self.card.get("findings")
        causes = (
            [each.get("cause") for each in shown if isinstance(each, dict)] if isinstance(shown, list) else []
        )
        return [(cause, text) for cause, text in self.findings if cause not in causes]


def digest(*parts: object) -> str:
    """A short fingerprint of some plain values."""
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


def number(points: float | None) -> str:
    """Points as they are written everywhere.

    >>> number(2.0), number(4 / 3), number(None)
    ('2', '1.33', '')
    """
    return "" if points is None else f"{points:.2f}".rstrip("0").rstrip(".")
