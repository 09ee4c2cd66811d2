"""What grading is unsure of, and what the instructor has decided about it."""

from dataclasses import dataclass, field

from halftone_lab.course.scoring.exercise_score import digest


@dataclass(frozen=True)
class Doubt:
    """One entry on the list that the instructor sees before uploading."""

    kind: str
    facts: object  # once accepted, it stays off the list for as long as these are the same
    text: str
    remedy: str = ""  # what to do other than accept it
    students: tuple[str, ...] = ()  # whose grades it bears on
    details: tuple[str, ...] = ()

    @property
    def code(self) -> str:
        return digest(self.kind, self.facts)[:6]


@dataclass(frozen=True)
class Decision:
    """Something that `settle` was told. It applies to every later run."""

    kind: str  # "accept", "match", "choose", "late", "add" or "set"
    words: str  # what was decided, for the record
    students: list[str] = field(default_factory=list)  # as `Person.reference`; in a match, none means nobody
    attempts: list[int] = field(default_factory=list)  # the attempts that are meant
    known: list[int] = field(default_factory=list)  # all the student's attempts at the time
    amount: float = 0  # days or points
    code: str = ""  # of the doubt that is accepted
    reason: str = ""
    by: str = ""
    time: str = ""
    number: int = 0
