"""Define the warnings that grading shows to the instructor, and the instructor's decisions."""

from dataclasses import dataclass, field

from halftone_lab.course.scoring.exercise_score import digest


@dataclass(frozen=True)
class Doubt:
    """A warning: one entry in the list that the instructor settles before uploading.

    Its `code` is a hash of `kind` and `facts`, and accepting the warning stores that code in the gradebook.
    An accepted warning therefore comes back if its facts change. Some facts contain the text of notes or
    details, so rewording that text also brings accepted warnings back.
    """

    kind: str  # a short label, such as "late" or "copy"
    facts: object  # the values that the warning is about
    text: str  # the sentence shown to the instructor
    remedy: str = ""  # what the instructor can do instead of accepting it
    students: tuple[str, ...] = ()  # the ids of the students whose grades it affects
    details: tuple[str, ...] = ()  # further lines, shown under `text`

    @property
    def code(self) -> str:
        """The six characters that identify this warning in `settle DIR accept CODE`."""
        return digest(self.kind, self.facts)[:6]


@dataclass(frozen=True)
class Decision:
    """A decision that the instructor made with `settle`. It is stored, and applies to every later run."""

    kind: str  # "accept", "match", "choose", "late", "add" or "set"
    words: str  # a description of the decision, for display
    # Each is a `Person.reference`. A "match" with no students makes the attempt count for nobody.
    students: list[str] = field(default_factory=list)
    attempts: list[int] = field(default_factory=list)  # the numbers of the attempts that it applies to
    # The attempts that the student had when this was decided. A newer attempt causes a warning.
    known: list[int] = field(default_factory=list)
    amount: float = 0  # days for "late"; points for "add" and "set"
    code: str = ""  # for "accept", the `Doubt.code` of the accepted warning
    reason: str = ""
    by: str = ""  # the login of the person who decided
    time: str = ""
    number: int = 0  # assigned by the gradebook, and used by `settle DIR undo`
