"""What grading finds out about a student, and the scores that follow from it."""

from dataclasses import dataclass, field

from halftone_lab.course.grading.records.answer_key import GradedItem
from halftone_lab.course.scoring.exercise_score import ExerciseScore

OTHER_POINTS = "Its points differ from the key's, which are the ones that count."
OTHER_ITEMS = "It has exercises or questions that the key lacks, and they earn nothing."
PASSED_OVER = "Another file may hold other work on this lesson."


@dataclass
class GradedLesson:
    """What one student handed in for one lesson."""

    status: str  # "found", "missing" or "unreadable"
    notes: list[str] = field(default_factory=list)
    results: dict[str, ExerciseScore] = field(default_factory=dict)  # by the name of the item's cell
    seen: bool = False  # some file was plainly meant as this lesson, readable or not
    # By cell, for a notebook of an earlier release: only these items count. If empty, the key's do.
    points: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Mark:
    """An instructor's decision, and what it was made on."""

    points: float
    comment: str = ""
    ticks: tuple[int, ...] = ()  # the rubric's lines that were met
    text: str = ""
    content: str = ""
    out_of: float = 0
    marker: str = ""
    time: str = ""
    personal: bool = False  # not for other students who wrote the same

    def agrees(self, other: "Mark") -> bool:
        return (self.points, self.comment, self.ticks) == (other.points, other.comment, other.ticks)


@dataclass(frozen=True)
class ItemScore:
    """The score of one exercise or question."""

    item: GradedItem
    result: ExerciseScore
    automatic: float | None
    mark: Mark | None
    rivals: tuple[Mark, ...] = ()  # other marks, given by someone who had not seen `mark`
    stamps: tuple[str, ...] = ()  # of all of them, in the log

    @property
    def question(self) -> tuple[object, ...]:
        """Equal for the same answer to the same question."""
        return (self.item.cell, self.item.points, self.result.prompt, self.result.content)

    @property
    def points(self) -> float | None:
        """None while it is pending."""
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
        """Why an instructor should look at this again, if at all."""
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
    """One student's standing in one lesson."""

    lesson: str
    max_score: float
    found: str  # as `GradedLesson.status`
    notes: tuple[str, ...] = ()
    lines: tuple[ItemScore, ...] = ()

    @property
    def status(self) -> str:
        if self.found != "found":
            return self.found
        if any(line.doubt for line in self.lines):
            return "review"
        return "pending" if any(line.points is None for line in self.lines) else "graded"

    @property
    def score(self) -> float | None:
        """The points so far. None, and never 0, if there was nothing to grade."""
        return sum(line.points or 0 for line in self.lines) if self.found == "found" else None

    @property
    def ceiling(self) -> float:
        """The most that it could earn: what the checks gave, and all that they left to a person."""
        return sum(line.item.points if line.automatic is None else line.automatic for line in self.lines)

    @property
    def work(self) -> tuple[object, ...]:
        """Equal for two attempts with the same code and answers."""
        return (self.found, [(line.result.content, line.automatic) for line in self.lines])

    @property
    def pending(self) -> float:
        """The points that wait for an instructor."""
        return sum(line.item.points for line in self.lines if line.points is None)

    @property
    def remarks(self) -> list[str]:
        return [*(line.doubt for line in self.lines if line.doubt), *self.notes]
