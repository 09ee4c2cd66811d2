"""Describe a student, with the attempts that are theirs."""

from dataclasses import dataclass, field

from halftone_lab.course.grading.identity.roster import RosterEntry
from halftone_lab.course.grading.records.attempts import Attempt


@dataclass(eq=False)
class Person:
    """A student: either an entry on the roster, or the sender of attempts that match no entry."""

    id: str  # unique in the class, and shown in the reports
    name: str = ""
    member: RosterEntry | None = None  # None if they are not on a roster
    attempts: list[Attempt] = field(default_factory=list)  # the attempts that can count for them
    sent: list[Attempt] = field(default_factory=list)  # those of them that they handed in themselves
    # Those of them that are theirs only because a partner typed their id.
    from_partner: list[Attempt] = field(default_factory=list)
    # Their attempts that are ignored or withdrawn. These do not count, but their marks are still theirs.
    set_aside: list[Attempt] = field(default_factory=list)
    # The attempts that seem to be theirs, but that the instructor has given to others.
    given_away: list[Attempt] = field(default_factory=list)

    @property
    def reference(self) -> str:
        """The string that identifies this person in a stored decision.

        `Matching.find` can resolve it even after the roster has been replaced.
        """
        return f"roster:{self.member.label}" if self.member else f"sender:{self.id}"

    @property
    def place(self) -> int | str:
        """Their row in the roster, or else their id. It is the same however the attempts are matched."""
        return self.member.row if self.member else self.id

    @property
    def uploads(self) -> list[Attempt]:
        """Their attempts followed by the ignored ones, which were handed in all the same."""
        return self.attempts + [each for each in self.set_aside if not each.withdrawn]

    @property
    def versions(self) -> list[str]:
        """The `Attempt.version` of all their attempts. A decision records these, to notice new work."""
        return sorted(each.version for each in self.attempts + self.set_aside)

    def __str__(self) -> str:
        return f"{self.name} ({self.id})" if self.name not in ("", self.id) else self.id
