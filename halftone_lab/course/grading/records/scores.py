"""Define the scores of items and lessons."""

from dataclasses import dataclass, field

from halftone_lab.course.grading.records.answer_key import GradedItem
from halftone_lab.course.grading.records.marks import Mark
from halftone_lab.course.scoring.exercise_score import ExerciseScore

# For each reason to look at an item again (see `ItemScore.concern`), the sentence that explains it.
CONCERNS = {
    "conflict": "`{name}` has been given marks that disagree; the first stands.",
    "changed": "`{name}` changed after it was marked; the old mark stands.",
    "changed-and-scored": "`{name}` changed after it was marked; the old mark no longer counts.",
    "other-points": "`{name}` was marked when it had other points; the old mark stands.",
    "out-of-range": "`{name}` has a mark below 0 or above its points; the nearest possible mark counts.",
    "other-rubric": "`{name}` was marked when its rubric had other points; the old mark stands.",
    "check-improved": "`{name}` now earns more from its check than the mark that overrules the check.",
    "unchecked": "`{name}` could not be checked, so it must be marked by hand.",
}


@dataclass
class GradedLesson:
    """The automatic results for one lesson of one attempt, before any marks are applied."""

    status: str  # "found", "missing" or "unreadable"
    notes: list[str] = field(default_factory=list)
    results: dict[str, ExerciseScore] = field(default_factory=dict)  # by the name of the item's cell
    seen: bool = False  # some file was identified as this lesson, even if it could not be read
    # The points of each cell, if the notebook is from an earlier revision of the lesson; only these items
    # then count. If this is empty, the key's items and points are used.
    points: dict[str, float] = field(default_factory=dict)
    other_points: bool = False  # the notebook's points, exercises or questions differ from the key's
    other_file: bool = False  # another file in the attempt may hold other work on this lesson


@dataclass(frozen=True)
class ItemScore:
    """The score of one exercise or question, combining the automatic result with any mark."""

    item: GradedItem
    result: ExerciseScore
    automatic: float | None  # the automatic points; None if a person must decide
    mark: Mark | None  # if there is one, it overrides `automatic`
    rivals: tuple[Mark, ...] = ()  # conflicting marks, given by someone who had not seen `mark`
    stamps: tuple[str, ...] = ()  # the student's entries for this work in the log of marks
    earlier: Mark | None = None  # the mark of the student's other work on this item, if this work has none

    @property
    def question(self) -> tuple[object, ...]:
        """A value that is equal for identical answers to the same question."""
        return (self.item.cell, self.item.points, self.result.prompt, self.result.content)

    @property
    def points(self) -> float | None:
        """The points earned, or None if the item is still waiting for a mark."""
        if self.item.ungraded:
            return 0.0
        return max(0, min(self.mark.points, self.item.points)) if self.mark else self.automatic

    @property
    def attempted(self) -> bool:
        """Whether anything was written, or a mark given."""
        return bool(self.mark or self.automatic != 0 or self.result.text or self.causes - {"not-started"})

    @property
    def causes(self) -> set[str]:
        return {cause for cause, _ in self.result.findings}

    @property
    def concern(self) -> str:
        """The reason that a marker should look at this item again, as a key of CONCERNS, or ""."""
        if self.item.ungraded:
            return ""
        if self.rivals:
            return "conflict"
        if self.earlier:
            return "changed" if self.mark else "changed-and-scored"
        if self.mark is None:
            return "unchecked" if self.automatic is None and not self.item.written else ""
        if self.mark.out_of != self.item.points:
            return "other-points"
        if not 0 <= self.mark.points <= self.item.points:  # nbgrader's own tools allow this
            return "out-of-range"
        if not self.mark.follows(self.item.shares):
            return "other-rubric"
        check_changed = not self.item.written and self.result.share != self.mark.check_share
        return "check-improved" if check_changed and (self.automatic or 0) > self.mark.points else ""

    @property
    def doubt(self) -> str:
        """The `concern` as a sentence, or "" if there is none."""
        if self.concern == "unchecked" and self.result.findings:
            return f"{CONCERNS['unchecked'].format(name=self.item.name)} {self.result.findings[0][1]}"
        return CONCERNS[self.concern].format(name=self.item.name) if self.concern else ""


@dataclass(frozen=True)
class LessonScore:
    """The score of one attempt in one lesson, including marks. The code often calls this a row."""

    lesson: str
    max_score: float  # without bonus points, so `score` may be higher
    found: str  # "found", "missing" or "unreadable", as in `GradedLesson.status`
    notes: tuple[str, ...] = ()
    lines: tuple[ItemScore, ...] = ()  # one for each exercise and question

    @property
    def status(self) -> str:
        """The status in grades.csv: "graded", "pending", "review", "missing" or "unreadable"."""
        if self.found != "found":
            return self.found
        if any(line.concern for line in self.lines):
            return "review"
        return "pending" if any(line.points is None for line in self.lines) else "graded"

    @property
    def score(self) -> float | None:
        """The points so far. If the notebook is missing or unreadable, this is None and not 0."""
        return sum(line.points or 0 for line in self.lines) if self.found == "found" else None

    @property
    def ceiling(self) -> float:
        """The highest possible score: the automatic points, plus full points for items marked by hand."""
        return sum(line.item.points if line.automatic is None else line.automatic for line in self.lines)

    @property
    def work(self) -> tuple[object, ...]:
        """A value that is equal for two attempts with the same code, answers and automatic points.

        Ungraded items are not compared.
        """
        graded = [line for line in self.lines if not line.item.ungraded]
        return (self.found, [(line.result.content, line.automatic) for line in graded])

    @property
    def pending(self) -> float:
        """The total points of the items that are still waiting for a mark."""
        return sum(line.item.points for line in self.lines if line.points is None)

    @property
    def remarks(self) -> list[str]:
        """The items' reasons for review, followed by the notes."""
        return [*(line.doubt for line in self.lines if line.doubt), *self.notes]
