"""Take the marks from another marker's copy of the gradebook."""

import sqlite3
import tempfile
from collections import Counter
from pathlib import Path

from halftone_lab.course.grading.gradebook.database import GRADEBOOK_FILE, ClassGradebook, open_book
from halftone_lab.course.grading.gradebook.schema import copy_database
from halftone_lab.course.grading.records.facts import Facts
from halftone_lab.course.grading.records.marks import in_force


def merge_marks(book: ClassGradebook, copy: Path) -> list[str]:
    """Add the entries of the copy's log of marks to ours, and return a summary. The copy is only read."""
    ours, theirs = book.facts(), _read_copy(copy, book.setting("seed"))
    senders = {each.key: each.sender for each in ours.attempts}
    same_attempts = {each.key for each in theirs.attempts if senders.get(each.key) == each.sender}
    stamps = {entry.stamp for entry in ours.marks}
    new = [entry for entry in theirs.marks if entry.stamp not in stamps]
    book.add_marks([entry for entry in new if entry.attempt in same_attempts])

    markers = Counter(
        entry.mark.marker or "an unnamed marker" for entry in in_force(new) if entry.attempt in same_attempts
    )
    taken = ", ".join(f"{count} by {marker}" for marker, count in markers.most_common())
    lines = [f"Marks taken from {copy}: {taken or 'none that are new'}."]
    if skipped := sum(entry.attempt not in same_attempts for entry in in_force(new)):
        lines.append(
            f"Skipped {skipped} mark(s) for work that is not graded here. Grade it, and merge again."
        )
    decided_here = {(each.words, each.time) for each in ours.decisions}
    if others := [each.words for each in theirs.decisions if (each.words, each.time) not in decided_here]:
        lines.append("Decisions are not merged. The copy has these, which are not in force here:")
        lines += [f"  {words}" for words in others]
    return lines


def _read_copy(copy: Path, seed: int) -> Facts:
    """Read a marker's folder or gradebook file, which must have the same random `seed` as ours."""
    path = copy / GRADEBOOK_FILE if copy.is_dir() else copy
    if not path.is_file():
        raise ValueError(
            f"there is no gradebook at {copy}; name a marker's copy of the folder or of its file"
        )
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        try:
            copy_database(path, Path(scratch, GRADEBOOK_FILE))
        except sqlite3.DatabaseError as error:
            raise ValueError(f"{path} cannot be read ({error}); ask for it again") from None
        with open_book(Path(scratch)) as other:
            if other.setting("seed") != seed:
                raise ValueError(f"{copy} is not a copy of this gradebook; markers must start from a copy")
            return other.facts()
