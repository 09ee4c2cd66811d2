"""Describe an attempt (the files handed in at one time), order attempts in time, and number them."""

import unicodedata
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime


@dataclass
class Attempt:
    """The facts about one submission: who sent it, when, and which files.

    It does not say whose grade it is; `totals/matching.py` decides that. The gradebook stores it as
    JSON under these field names.
    """

    account: str = ""  # the learning system's id for the sender, or else the name of the folder or file
    name: str = ""  # the sender's name according to the learning system
    system: str = ""  # the name of the learning system, or "" for plain folders and files
    typed_id: str = ""  # the id that the student gave to `hand_in`
    typed_name: str = ""  # the name that the student gave to `hand_in`
    files: list[str] = field(default_factory=list)  # the top-level file or folder names in the download
    documents: list[str] = field(default_factory=list)  # Word files and the like, which are not graded
    time: str = ""  # when the system received it, in ISO form, by a clock in the deadline's time zone
    serial: int = 0  # the system's upload number, which increases with each upload; 0 if there is none
    late: bool | None = None  # whether the system marked it late; None if the system does not say
    made: str = ""  # when the zip was written, by the student's clock and with its time zone
    passed: list[str] = field(default_factory=list)  # each "lesson/exercise" that passed in `hand_in`
    modified: float = 0  # the latest modification time of its files, as a POSIX timestamp
    content: str = ""  # a digest of the files; empty in a gradebook of format 1
    notes: list[str] = field(default_factory=list)
    number: int = 0  # identifies it to the instructor, in reports and in `settle` commands
    key: str = ""  # identifies it in the gradebook, where nbgrader treats it as a student id
    # Digests of the paths where it was found; empty if it has been withdrawn.
    sources: list[str] = field(default_factory=list)
    removed: bool = False  # it has since been taken out of one of those paths
    checker: str = ""  # the fingerprint of the answer key that it was graded with
    student_id: str = ""  # the institution's id for the sender, if the system gives it beside `account`

    @property
    def id(self) -> str:
        return self.account or self.typed_id

    @property
    def sender(self) -> tuple[str, ...]:
        """A value that is equal for attempts from one account or folder, or with one typed id and name."""
        return (
            (self.system, self.account) if self.account else ("", self.typed_id, self.typed_name.casefold())
        )

    @property
    def identity(self) -> tuple[object, ...]:
        """A value that stays the same when this attempt appears again in another download."""
        return (self.sender, self.time, self.serial, self.content)

    @property
    def version(self) -> str:
        """A value that changes if this attempt's files are replaced in the instructor's folder."""
        return f"{self.number}:{self.content}"

    @property
    def withdrawn(self) -> bool:
        return not self.sources

    @property
    def made_at(self) -> datetime | None:
        """`made` as a time, or None if it is not a plausible one."""
        try:
            time = datetime.fromisoformat(self.made)
        except ValueError:
            return None
        return time if 1970 < time.year < 3000 else None

    @property
    def when(self) -> str:
        """What is known of when it was handed in, in words."""
        parts = [f"received {self.time[:16].replace('T', ' ')}"] if self.time else []
        if self.made_at and not self.time:
            parts.append(f"zip made {self.made_at:%Y-%m-%d %H:%M %Z}".strip())
        if self.late is not None:
            parts.append("marked late" if self.late else "not marked late")
        return ", ".join(parts)

    def __str__(self) -> str:
        name = self.name or self.typed_name
        where = self.files[0] if self.files else self.id
        return f"attempt {self.number} ({where}{f', {name}' if name and name not in where else ''})"


def precedes(one: Attempt, other: Attempt) -> bool:
    """Return whether `one` is known to be earlier than `other`.

    For attempts from the same learning system, compare its times, then its upload numbers, then its late
    flags. If these do not decide, compare the times when the zips were made, by the student's clock.
    """
    evidence: list[tuple] = [(_comparable(one.made_at), _comparable(other.made_at))]
    if one.system == other.system:
        times, serials = (one.time or None, other.time or None), (one.serial or None, other.serial or None)
        evidence = [times, serials, (one.late, other.late), *evidence]
    return next((a < b for a, b in evidence if None not in (a, b) and a != b), False)


def _comparable(time: datetime | None) -> datetime | None:
    """Take a time without a zone to be in UTC, so that the order is the same on every computer."""
    return time.replace(tzinfo=UTC) if time and not time.tzinfo else time


def latest(attempts: list[Attempt]) -> list[Attempt]:
    """Return the attempts that no other is known to follow, the most recently modified first.

    The result does not depend on the order of `attempts`.
    """
    last = [one for one in attempts if not any(precedes(one, other) for other in attempts)]
    return sorted(last or attempts, key=lambda each: (each.modified, each.content, each.number), reverse=True)


def enroll(found: list[Attempt], known: list[Attempt], source: str) -> list[Attempt]:
    """Assign a number and a key to each attempt in `found`, and return the attempts removed from `source`.

    `found` are the attempts now at the path whose digest is `source`, and `known` are the gradebook's. An
    attempt that is already known keeps its number and key.

    If the instructor changes or removes a file in a plain folder, that is a correction: it replaces or
    withdraws the old attempt. An attempt that came from a learning system is kept, even if a newer download
    no longer contains it.
    """
    stored = _recognize(found, known)
    here = {each.key for each in stored if each}
    left = [each for each in known if each.key not in here and not (each.system and each.content)]
    keys, count = {each.key for each in known}, max((each.number for each in known), default=0)
    for attempt, old in zip(found, stored, strict=True):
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
                # It is late only if both downloads say so, because the deadline may have been moved.
                attempt.late = attempt.late and old.late
        attempt.sources = sorted({source, *(old.sources if old else ())})
    gone = [each for each in left if source in each.sources]
    return [replace(each, sources=sorted(set(each.sources) - {source}), removed=True) for each in gone]


def _recognize(found: list[Attempt], known: list[Attempt]) -> list[Attempt | None]:
    """Return the known attempt that each one in `found` is, or None where it is new.

    An `identity` depends on how the files' names were read, and an earlier version may have read another
    account or time from them. So a learning system's attempt is first looked up by the names themselves.
    """
    by_files = {_files_and_content(each): each for each in known}
    same_files = [by_files.get(_files_and_content(each)) if each.system else None for each in found]
    taken = {each.key for each in same_files if each}
    by_identity = {each.identity: each for each in known if each.key not in taken}
    return [old or by_identity.get(new.identity) for new, old in zip(found, same_files, strict=True)]


def _files_and_content(attempt: Attempt) -> tuple[frozenset[str], str]:
    # macOS and a zip may spell the same accented name in different ways.
    return frozenset(unicodedata.normalize("NFC", name) for name in attempt.files), attempt.content


def _corrects(new: Attempt, old: Attempt, source: str) -> bool:
    """Return whether `new` is an edited version of `old`, and so takes over its number and key."""
    if old.sources not in ([], [source]):
        return False
    if not old.content:  # a gradebook of format 1 stored no digest, so compare only the ids
        return (old.system, old.id) == (new.system, new.id)
    return old.sender == new.sender and (bool(new.account) or old.files == new.files)
