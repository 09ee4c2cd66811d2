"""Record marks, share them between identical answers, and merge the marks from other markers' copies.

Every mark is an entry in a log, with a unique id called its stamp. A new mark replaces only the entries that
its marker had seen. So two browser tabs, or two markers' copies of the gradebook, cannot overwrite each
other's work: both entries are kept, and if they disagree the lesson gets the status "review".
"""

import secrets
import sqlite3
import tempfile
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

from halftone_lab.course.grading.gradebook.database import GRADEBOOK_FILE, ClassGradebook, Place, open_book
from halftone_lab.course.grading.gradebook.schema import copy_database
from halftone_lab.course.grading.records.scores import Mark
from halftone_lab.course.scoring.exercise_score import digest, number

MARK_COLUMNS = ("attempt", "sender", "notebook", "item", "points", "comment", "marker", "time", "state")


def now() -> str:
    """Return the current time in UTC, so that times from markers in different time zones sort correctly."""
    return datetime.now(UTC).isoformat(timespec="microseconds")


def give_mark(book: ClassGradebook, places: list[Place], mark: Mark | None, seen: Collection[str]) -> None:
    """Give `mark` to each item in `places`, replacing the entries whose stamps are in `seen`.

    If `mark` is None, those entries are removed and no new mark is given.
    """
    if mark and not 0 <= mark.points <= mark.out_of:
        raise ValueError(f"give from 0 to {number(mark.out_of)} points")
    entries = []
    for place in places:
        standing = book.log(student=place[0], lesson=place[1], cell=place[2], replaced=False)
        entries += [(stamp, place, old, True) for stamp, _, old, _ in standing if stamp in seen]
        if mark:
            entries.append((secrets.token_hex(8), place, replace(mark, time=now()), False))
        elif not standing:  # the mark to remove was given with nbgrader's own tools, so it has no entry
            entries.append((secrets.token_hex(8), place, Mark(0, time=now()), True))
    book.write_log(entries)


def share_marks(book: ClassGradebook) -> None:
    """Copy existing marks to items that have never been marked.

    In order of preference, an item gets:

    1. the mark of the same work in another attempt from the same sender;
    2. the mark of an identical written answer, if all such marks agree (`personal` marks are ignored);
    3. the mark of different work in another attempt from the same sender, which then needs review.
    """
    senders = {each.key: each.sender for each in book.attempts(withdrawn=True)}
    log = book.log()
    own, alike = (defaultdict[tuple, list[tuple[str, Mark]]](list) for _ in range(2))
    for stamp, (key, lesson, cell), mark, replaced in log:
        if not replaced:
            own[senders[key], lesson, cell].append((stamp, mark))
            alike[lesson, cell, mark.content, mark.out_of] += [(stamp, mark)] * (not mark.personal)
    marked, entries = {entry[1] for entry in log}, []
    for (key, lesson), row in book.rows().items() if log else ():
        for line in row.lines:
            if (place := (key, lesson, line.item.cell)) in marked or line.mark:
                continue
            earlier = own[senders[key], lesson, line.item.cell]
            others = alike[lesson, line.item.cell, line.result.content, line.item.points]
            if not (
                line.item.written
                and line.automatic is None
                and all(mark.agrees(others[0][1]) for _, mark in others)
            ):
                others = []
            unchanged = [each for each in earlier if each[1].content == line.result.content]
            for stamp, mark in (unchanged or others or earlier)[-1:]:
                entries.append((digest(stamp, key), place, mark, False))
    book.write_log(entries)


def merge_marks(book: ClassGradebook, folder: Path) -> list[str]:
    """Import the marks from another copy of this gradebook, which is only read. Return a summary."""
    path = folder / GRADEBOOK_FILE if folder.is_dir() else folder
    if not path.is_file():
        raise ValueError(
            f"there is no gradebook at {folder}; name a marker's copy of the folder or of its file"
        )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        try:
            copy_database(path, Path(scratch, GRADEBOOK_FILE))
        except sqlite3.DatabaseError as error:
            raise ValueError(f"{path} cannot be read ({error}); ask for it again") from None
        with open_book(Path(scratch)) as other:
            if other.setting("seed") != book.setting("seed"):
                raise ValueError(f"{folder} is not a copy of this gradebook; markers must start from a copy")
            _log_outside_marks(other)
            theirs, senders = other.log(), {each.key: each.sender for each in other.attempts(withdrawn=True)}
    _log_outside_marks(book)
    same = {each.key for each in book.attempts(withdrawn=True) if senders.get(each.key) == each.sender}
    places = {
        (*key, line.item.cell) for key, row in book.rows().items() for line in row.lines if key[0] in same
    }
    ours = {stamp: replaced for stamp, _, _, replaced in book.log()}
    news = [entry for entry in theirs if entry[0] not in ours or entry[3] > ours[entry[0]]]
    book.write_log([entry for entry in news if entry[1] in places])
    share_marks(book)
    counts = Counter(
        mark.marker or "an unnamed marker" for _, at, mark, old in news if at in places and not old
    )
    taken = ", ".join(f"{count} by {marker}" for marker, count in counts.most_common())
    lines = [f"Marks taken from {folder}: {taken or 'none that are new'}."]
    if lost := sum(entry[1] not in places and not entry[3] for entry in news):
        lines.append(f"Skipped {lost} mark(s) for work that is not graded here. Grade it, and merge again.")
    return lines


def _log_outside_marks(book: ClassGradebook) -> None:
    """Add log entries for the marks that were given or changed with nbgrader's own tools."""
    standing, entries = {stamp: mark for stamp, _, mark, _ in book.log(replaced=False)}, []
    for key, row in book.rows().items():
        for line in row.lines:
            place, first = (*key, line.item.cell), line.stamps[:1]
            if line.mark and not (first and standing[first[0]].agrees(line.mark)):
                entries += [(stamp, place, standing[stamp], True) for stamp in first]
                mark = replace(line.mark, marker="nbgrader")
                entries.append((digest(place, first, mark), place, mark, False))
    book.write_log(entries)


def mark_table(book: ClassGradebook) -> list[list[str]]:
    """Return the rows of marks.csv, in the order of MARK_COLUMNS: each mark, who gave it, and when."""
    attempts = {each.key: each for each in book.attempts(withdrawn=True)}
    return [
        [
            *(str(attempts[key].number), attempts[key].id, lesson, cell, number(mark.points), mark.comment),
            *(mark.marker, f"{mark.time[:19]}Z" * bool(mark.time), "replaced" if replaced else "stands"),
        ]
        for _, (key, lesson, cell), mark, replaced in book.log()
        if mark.out_of or not replaced
    ]
