"""Make the rows of grades.csv (one per student and notebook), totals.csv (one per student) and marks.csv."""

import csv
import io
import re
from collections.abc import Iterable

from halftone_lab.course.grading.records.facts import Facts
from halftone_lab.course.grading.records.marks import in_force
from halftone_lab.course.grading.records.scores import LessonScore
from halftone_lab.course.grading.totals.standings import Standing
from halftone_lab.course.scoring.exercise_score import number

FORMAT = 1
COLUMNS = (
    *("student", "notebook", "status", "score", "max_score"),
    *("code_score", "written_score", "pending_points", "name", "notes", "format"),
)
TOTAL_COLUMNS = (
    *("student", "name", "total", "max_score", "score", "days_late", "late_penalty"),
    *("adjustment", "reason", "attempts", "format"),
)
MARK_COLUMNS = ("attempt", "sender", "notebook", "item", "points", "comment", "marker", "time", "state")


def total_row(standing: Standing) -> list[str]:
    """Return one student's row of totals.csv, in the order of TOTAL_COLUMNS."""
    person, changes = standing.person, (standing.days_late, standing.penalty, standing.added)
    numbers = (standing.total, standing.out_of, standing.earned, *changes)
    reason = standing.adjustment.reason if standing.adjustment else ""
    attempts = " ".join(map(str, sorted({each.number for each in standing.counted.values()})))
    return [person.id, person.name, *map(number, numbers), reason, attempts, str(FORMAT)]


def sheet_row(standing: Standing, row: LessonScore) -> list[str]:
    """Return the row of grades.csv for one student and lesson, in the order of COLUMNS."""
    person, attempt = standing.person, standing.counted.get(row.lesson)
    code, written = (sum(line.points or 0 for line in row.lines if line.item.written == w) for w in (0, 1))
    parts = ["" if row.score is None else number(points) for points in (code, written, row.pending)]
    notes = " ".join([*attempt.notes, *row.remarks] if attempt else ["On the roster, with no submission."])
    scores = (number(row.score), number(row.max_score), *parts)
    return [person.id, row.lesson, row.status, *scores, person.name, notes, str(FORMAT)]


def mark_rows(facts: Facts) -> list[list[str]]:
    """Return the rows of marks.csv, in the order of MARK_COLUMNS: each mark, who gave it, and when."""
    attempts = {each.key: each for each in facts.attempts}
    standing = {entry.stamp for entry in in_force(facts.marks)}
    rows = []
    for entry in sorted(facts.marks, key=lambda each: (each.mark.time, each.stamp)):
        attempt, mark = attempts[entry.attempt], entry.mark
        if not entry.takes_back:
            what = [
                str(attempt.number),
                attempt.id,
                entry.lesson,
                entry.cell,
                number(mark.points),
                mark.comment,
            ]
            time = f"{mark.time[:19]}Z" if mark.time else ""
            rows.append([*what, mark.marker, time, "stands" if entry.stamp in standing else "replaced"])
    return rows


def as_text(cell: str) -> str:
    """Put an apostrophe before a cell that a spreadsheet would otherwise run as a formula.

    >>> as_text("=1+1"), as_text("-2,5"), as_text("-"), as_text("Ada")
    ("'=1+1", '-2,5', '-', 'Ada')
    """
    harmless = re.fullmatch(r'[-+]?[\d.,]*%?|="[\w .@-]*"', cell.strip())
    return f"'{cell}" if re.match(r"\s*[-+=@]", cell) and not harmless else cell


def csv_text(rows: Iterable[Iterable[str]]) -> str:
    """Rows as comma-separated text. Pass students' text through `as_text` first."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows(rows)
    return buffer.getvalue()
