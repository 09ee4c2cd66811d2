"""Define the marks that are given by hand, and the log that holds them.

The log only grows. A new entry names the entries that its marker had seen, and replaces only those. Two
browser tabs, or two markers' copies of the gradebook, therefore cannot overwrite each other's work, and two
logs are merged by taking every entry of both.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Mark:
    """Points and a comment that a person gave to one answer, with a record of what they saw."""

    points: float
    comment: str = ""
    ticks: tuple[int, ...] = ()  # the indices of the rubric lines that were met
    text: str = ""  # the answer or code when it was marked
    content: str = ""  # its digest, `ExerciseScore.content`. The mark belongs to the work with this digest.
    out_of: float = 0  # the item's points when it was marked
    marker: str = ""  # who gave the mark
    time: str = ""  # in UTC
    personal: bool = False  # if True, the mark is not shared with students who wrote an identical answer
    shares: tuple[float, ...] = ()  # the points of each line of the rubric then; empty if not known
    check_share: float | None = None  # for an exercise, the share of the points that its check gave then

    def follows(self, shares: list[float]) -> bool:
        """Return whether the lines that were ticked still mean what they did, in a rubric with `shares`."""
        return not self.ticks or self.shares in ((), tuple(shares))

    def agrees(self, other: "Mark") -> bool:
        ours = (self.points, self.out_of, self.comment, self.ticks)
        return ours == (other.points, other.out_of, other.comment, other.ticks)


@dataclass(frozen=True)
class MarkEntry:
    """One entry in the log: a mark that was given, or taken back."""

    stamp: str  # a unique id
    attempt: str  # the key of the attempt that the marker had open. It only says whose answer this is.
    lesson: str
    cell: str
    mark: Mark
    replaces: tuple[str, ...] = ()  # the stamps of the entries that the marker had seen
    takes_back: bool = False  # if True, the entry only removes the marks that it `replaces`


def in_force(entries: Collection[MarkEntry]) -> list[MarkEntry]:
    """Return the marks among `entries` that no other of them replaces, the oldest first."""
    replaced = {stamp for entry in entries for stamp in entry.replaces}
    left = [entry for entry in entries if entry.stamp not in replaced and not entry.takes_back]
    return sorted(left, key=lambda entry: (entry.mark.time, entry.stamp))


class MarkLog:
    """The entries of the log, indexed for the two questions that scoring asks."""

    def __init__(self, entries: Iterable[MarkEntry]) -> None:
        self._by_attempt: dict[tuple[str, str, str], list[MarkEntry]] = defaultdict(list)
        self._by_content: dict[tuple[str, str, str], list[MarkEntry]] = defaultdict(list)
        for entry in entries:
            self._by_attempt[entry.attempt, entry.lesson, entry.cell].append(entry)
            if not entry.mark.personal:
                self._by_content[entry.lesson, entry.cell, entry.mark.content].append(entry)

    def of_student(self, attempts: Iterable[str], lesson: str, cell: str) -> list[MarkEntry]:
        """Return every entry for one item of the student who has the attempts with these keys."""
        return [entry for key in attempts for entry in self._by_attempt.get((key, lesson, cell), ())]

    def of_class(self, lesson: str, cell: str, content: str) -> list[MarkEntry]:
        """Return every entry for an answer with this content, except those meant for one student only."""
        return self._by_content.get((lesson, cell, content), [])
