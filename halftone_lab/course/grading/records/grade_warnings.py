"""Define a warning: one entry on the list that the instructor settles before uploading."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from halftone_lab.course.grading.identity.names import loose_id
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.decisions import Decision
from halftone_lab.course.grading.records.people import Person
from halftone_lab.course.scoring.exercise_score import digest


@dataclass(frozen=True, eq=False)
class GradeWarning:
    """Something uncertain about a grade. It holds only data; `review/sentences.py` puts it into words."""

    kind: str  # such as "late" or "copy"
    case: str = ""  # which of the kind's cases it is, if the kind has several
    people: tuple[Person, ...] = ()  # whose grades it is about
    others: tuple[Person, ...] = ()  # who else is involved, such as the students that an attempt may fit
    attempts: tuple[Attempt, ...] = ()
    lesson: str = ""
    cell: str = ""
    decision: Decision | None = None
    values: dict[str, Any] = field(default_factory=dict)  # any other plain values that it is about

    @cached_property
    def fingerprint(self) -> str:
        """A digest of everything that the warning is about.

        Accepting a warning stores its fingerprint, so the warning returns when any of this changes.
        """
        return digest(
            (self.kind, self.case, self.lesson, self.cell),
            [sorted(map(_lasting_id, group)) for group in (self.people, self.others)],
            [attempt.version for attempt in self.attempts],
            self.decision.number if self.decision else None,
            sorted(self.values.items()),
        )

    @property
    def code(self) -> str:
        """The six characters that identify this warning in `settle DIR accept CODE`."""
        return self.fingerprint[:6]

    @property
    def students(self) -> tuple[str, ...]:
        """The ids of everyone whose grade may change when it is settled."""
        return tuple(dict.fromkeys(person.id for person in self.people + self.others))

    @property
    def can_be_accepted(self) -> bool:
        """Work that has no score at all must be marked. No word from the instructor makes it final."""
        return self.kind != "pending" and (self.kind, self.case) != ("review", "unchecked")


def _lasting_id(person: Person) -> str:
    """Identify a person in a way that survives a new export of the roster."""
    return loose_id(person.member.label if person.member else person.id)
