"""Define the scores of items and lessons, and the marks that are given by hand."""

from dataclasses import dataclass, field

from halftone_lab.course.grading.records.answer_key import GradedItem
from halftone_lab.course.scoring.exercise_score import ExerciseScore

# These notes are stored in gradebooks and later recognized by their exact text, so do not reword them.
OTHER_POINTS = "Its points differ from the key's, which are the ones that count."
OTHER_ITEMS = "It has exercises or questions that the key lacks, and they earn nothing."
PASSED_OVER = "Another file may hold other work on this lesson."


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


# The repr of this class is hashed into stamps that are stored in the gradebook (see `_log_outside_marks` in
# gradebook/marks.py), and its fields are stored by name. So the class name and the fields must not change.
@dataclass(frozen=True)
class Mark:
    """Points and a comment that a person gave to one item, with a record of the work that they saw."""

    points: float
    comment: str = ""
    ticks: tuple[int, ...] = ()  # the indices of the rubric lines that were met
    text: str = ""  # the answer or code when it was marked
    content: str = ""  # its digest, `ExerciseScore.content`, when it was marked
    out_of: float = 0  # the item's points when it was marked
    marker: str = ""  # who gave the mark
    time: str = ""
    personal: bool = False  # if True, the mark is not shared with students who wrote an identical answer

    def agrees(self, other: "Mark") -> bool:
        return (self.points, self.comment, self.ticks) == (other.points, other.comment, other.ticks)


@dataclass(frozen=True)
class ItemScore:
    """The score of one exercise or question, combining the automatic result with any mark."""

    item: GradedItem
    result: ExerciseScore
    automatic: float | None  # the automatic points; None if a person must decide
    mark: Mark | None  # if there is one, it overrides `automatic`
    rivals: tuple[Mark, ...] = ()  # conflicting marks, given by someone who had not seen `mark`
    stamps: tuple[str, ...] = ()  # the ids of this item's current entries in the log of marks

    @property
    def question(self) -> tuple[object, ...]:
        """A value that is equal for identical answers to the same question."""
        return (self.item.cell, self.item.points, self.result.prompt, self.result.content)

    @property
    def points(self) -> float | None:
        """The points earned, or None if the item is still waiting for a mark."""
        if self.item.ungraded:
            return 0.0
        return min(self.mark.points, self.item.points) if self.mark else self.automatic

    @property
    def attempted(self) -> bool:
        """Whether anything was written, or a mark given."""
        return bool(self.mark or self.automatic != 0 or self.result.text or self.causes - {"not-started"})

    @property
    def causes(self) -> set[str]:
        return {cause for cause, _ in self.result.findings}

    @property
    def doubt(self) -> str:
        """The reason that an instructor should look at this item again, or "" if there is none."""
        if self.item.ungraded:
            return ""
        # These sentences are hashed into the code of the "review" warning, so do not reword them.
        if self.rivals:
            return f"`{self.item.name}` has been given marks that disagree; the first stands."
        if self.mark and self.mark.content and self.mark.content != self.result.content:
            return f"`{self.item.name}` changed after it was marked; the old mark stands."
        if self.mark and self.mark.out_of != self.item.points:
            return f"`{self.item.name}` was marked out of {self.mark.out_of:g}; the old mark stands."
        if self.points is None and not self.item.written:
            cause = "".join(f" {message}" for _, message in self.result.findings[:1])
            return f"`{self.item.name}` could not be checked; mark it yourself.{cause}"
        return ""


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
        if any(line.doubt for line in self.lines):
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
