"""An attempt: the files that were handed in at one time, and what is known of when and by whom."""

from dataclasses import dataclass, field, replace
from datetime import datetime


@dataclass
class Attempt:
    """One handing-in. Whose grade it becomes is for `matching` to say."""

    account: str = ""  # the system's id for the sender, or else the name of the folder or file
    name: str = ""  # as the system gives it
    system: str = ""
    typed_id: str = ""  # what the student gave to `hand_in`
    typed_name: str = ""
    files: list[str] = field(default_factory=list)  # as the download names them
    documents: list[str] = field(default_factory=list)  # Word files and the like, which are not graded
    time: str = ""  # when the system received it, in ISO form and local time
    serial: int = 0  # a number that the system raises with each upload
    late: bool | None = None  # the system's own word, if it gives one
    made: str = ""  # when the zip was written, by the student's clock
    passed: list[str] = field(
        default_factory=list
    )  # as "lesson/exercise", by what `hand_in` told the student
    modified: float = 0
    content: str = ""  # a digest of the files; empty in a gradebook of format 1
    notes: list[str] = field(default_factory=list)
    number: int = 0  # what the instructor calls it
    key: str = ""  # what the gradebook calls it; to nbgrader, a student
    sources: list[str] = field(default_factory=list)  # digests of the paths at which it was found
    checker: str = ""  # the fingerprint of the key that graded it

    @property
    def id(self) -> str:
        return self.account or self.typed_id

    @property
    def sender(self) -> tuple[str, ...]:
        """Equal for attempts that come from one account or folder, or that give one id and name."""
        return (
            (self.system, self.account) if self.account else ("", self.typed_id, self.typed_name.casefold())
        )

    @property
    def identity(self) -> tuple[object, ...]:
        """Equal for the same attempt in another download."""
        return (self.sender, self.time, self.serial, self.content)

    @property
    def made_at(self) -> datetime | None:
        """`made` in this computer's time zone."""
        try:
            return datetime.fromisoformat(self.made).astimezone().replace(tzinfo=None)
        except (ValueError, OverflowError, OSError):
            return None

    def __str__(self) -> str:
        name = self.name or self.typed_name
        where = self.files[0] if self.files else self.id
        return f"attempt {self.number} ({where}{f', {name}' if name and name not in where else ''})"


def precedes(one: Attempt, other: Attempt) -> bool:
    """Whether `one` is known to have come first: by the system's word, or else by the student's clock."""
    evidence: list[tuple] = [(one.made_at, other.made_at)]
    if one.system == other.system:
        times, serials = (one.time or None, other.time or None), (one.serial or None, other.serial or None)
        evidence = [times, serials, (one.late, other.late), *evidence]
    return next((a < b for a, b in evidence if None not in (a, b) and a != b), False)


def latest(attempts: list[Attempt]) -> list[Attempt]:
    """Those that may be the last, the likeliest first. The order of `attempts` plays no part."""
    last = [one for one in attempts if not any(precedes(one, other) for other in attempts)]
    return sorted(last or attempts, key=lambda each: (each.modified, each.content), reverse=True)


def enroll(found: list[Attempt], known: list[Attempt], source: str) -> list[Attempt]:
    """Give each attempt that was `found` at `source` its number and key, and return those that have left it.

    A file that is changed or removed in the instructor's own folder is a correction. What a learning system
    once delivered was handed in, and stays when a newer download takes the older one's place.
    """
    by_identity = {each.identity: each for each in known}
    here = {each.identity for each in found}
    left = [each for each in known if each.identity not in here and not (each.system and each.content)]
    keys, count = {each.key for each in known}, max((each.number for each in known), default=0)
    for attempt in found:
        old = by_identity.get(attempt.identity)
        if old is None and (old := next((each for each in left if _corrects(attempt, each, source)), None)):
            left.remove(old)
        if old is None:
            count += 1
            attempt.number, attempt.key = count, attempt.id
            while attempt.key in keys:
                attempt.key += f"#{count}"
            keys.add(attempt.key)
        else:
            attempt.number, attempt.key = old.number, old.key
            if old.content == attempt.content:
                attempt.modified = min(old.modified, attempt.modified)
                attempt.late = attempt.late and old.late  # the deadline has been moved
        attempt.sources = sorted({source, *(old.sources if old else ())})
    gone = [each for each in left if source in each.sources]
    return [replace(each, sources=[other for other in each.sources if other != source]) for each in gone]


def _corrects(new: Attempt, old: Attempt, source: str) -> bool:
    if old.sources not in ([], [source]):
        return False
    if not old.content:  # format 1 knew no more than the id
        return (old.system, old.id) == (new.system, new.id)
    return old.sender == new.sender and (bool(new.account) or old.files == new.files)
