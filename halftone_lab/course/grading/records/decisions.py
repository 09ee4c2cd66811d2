"""Define the instructor's decisions."""

from collections.abc import Iterable
from dataclasses import dataclass, field

ABOUT_ATTEMPTS = ("match", "ignore")
ON_LATENESS = ("forgive", "late")
ADJUSTMENTS = ("add", "set")
ABOUT_STUDENTS = ("choose", *ON_LATENESS, *ADJUSTMENTS)


@dataclass(frozen=True)
class Decision:
    """A decision of the instructor's, with exactly what it covers. It is stored under these field names.

    The kinds are:

    - "match": `attempt` counts for `students`;
    - "ignore": `attempt` counts for nobody;
    - "choose": `attempt` counts for the student, in each lesson that it contains;
    - "forgive": no lesson of the student's is more than `amount` days late;
    - "late": the student's latest work is `amount` days late;
    - "add" and "set": `amount` points are added to the student's total, or replace it;
    - "accept": the `warnings` are right as they are.

    A decision never changes another. Where two cover the same thing, the one with the higher number counts.
    """

    kind: str
    words: str  # a description, for display only
    students: list[str] = field(default_factory=list)  # each is a `Person.reference`
    attempt: int = 0  # an attempt's number
    whole_account: bool = False  # a "match" also covers the other attempts from that account or folder
    amount: float = 0
    warnings: list[str] = field(default_factory=list)  # each is a `GradeWarning.fingerprint`
    # The next six fields record what the instructor was looking at. If that changes, a warning says so.
    names: list[str] = field(default_factory=list)  # the names of `students`
    known: list[str] = field(default_factory=list)  # the `Attempt.version` of each attempt concerned
    out_of: float = 0  # what the student's total was out of
    due: str = ""  # the student's deadline
    days_by_evidence: float = 0  # how late the student was by the evidence
    replaces: list[int] = field(default_factory=list)  # the earlier decisions on the same matter
    reason: str = ""
    by: str = ""  # who decided
    time: str = ""  # in UTC
    number: int = 0  # assigned by the gradebook, in increasing order


def newest(decisions: Iterable[Decision]) -> Decision | None:
    """Return the decision with the highest number, or None if there is none."""
    return max(decisions, key=lambda decision: decision.number, default=None)
