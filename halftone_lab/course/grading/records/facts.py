"""Gather everything that a grade depends on."""

from dataclasses import dataclass, field
from functools import cached_property

from halftone_lab.course.grading.identity.roster import Roster
from halftone_lab.course.grading.records.answer_key import GradedItem, max_score
from halftone_lab.course.grading.records.attempts import Attempt
from halftone_lab.course.grading.records.decisions import Decision
from halftone_lab.course.grading.records.late_policy import LatePolicy
from halftone_lab.course.grading.records.marks import MarkEntry, MarkLog
from halftone_lab.course.grading.records.scores import GradedLesson


@dataclass(frozen=True)
class Correction:
    """A total that changed when the gradebook was upgraded from an older format."""

    student: str  # a `Person.reference`
    name: str  # the student's name and id at that time
    was: float | None
    became: float | None


@dataclass(frozen=True)
class Facts:
    """What the gradebook stores. `totals/grades.py` computes every grade from this and from nothing else.

    Nothing here is derived from anything else here, and the order of the lists has no meaning.
    """

    lessons: dict[str, list[GradedItem]]  # the lessons that count toward the totals
    attempts: list[Attempt]  # including those that have been withdrawn
    work: dict[tuple[str, str], GradedLesson]  # the automatic results, by (attempt key, lesson)
    marks: list[MarkEntry] = field(default_factory=list)
    decisions: list[Decision] = field(default_factory=list)
    policy: LatePolicy = field(default_factory=LatePolicy)
    roster: Roster | None = None
    column: str | None = None  # the roster's column to fill
    checker: str = ""  # the fingerprint of the current answer key
    assigned: bool = True  # False if `lessons` was inferred from what the students handed in
    given: dict[str, list[str]] = field(default_factory=dict)  # the text that each lesson supplies
    corrections: list[Correction] = field(default_factory=list)

    @cached_property
    def points(self) -> dict[str, float]:
        """What each lesson is out of."""
        return {lesson: max_score(items) for lesson, items in self.lessons.items()}

    @cached_property
    def mark_log(self) -> MarkLog:
        return MarkLog(self.marks)
