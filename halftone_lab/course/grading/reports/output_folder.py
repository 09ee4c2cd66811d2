"""Write the CSV files and HTML pages of the output folder from the gradebook."""

import itertools
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from halftone_lab.course.grading.export.grades_csv import (
    COLUMNS,
    TOTAL_COLUMNS,
    as_text,
    csv_text,
    sheet_row,
    total_row,
)
from halftone_lab.course.grading.gradebook.attachments import ATTACHMENTS
from halftone_lab.course.grading.gradebook.database import ClassGradebook
from halftone_lab.course.grading.gradebook.marks import MARK_COLUMNS, mark_table
from halftone_lab.course.grading.records.decisions import Doubt
from halftone_lab.course.grading.reports.class_overview import LessonOverview
from halftone_lab.course.grading.reports.feedback_page import FEEDBACK, feedback_page, feedback_path
from halftone_lab.course.grading.reports.html_pages import render
from halftone_lab.course.grading.review.copying import side_by_side
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.scoring.exercise_score import digest, number
from halftone_lab.files.atomic import write_file

SHEET, TOTALS, MARKS, UPLOAD = "grades.csv", "totals.csv", "marks.csv", "upload.csv"
CLASS_PAGE, COPIES = "class.html", "copies.html"
NAMES = (SHEET, TOTALS, MARKS, UPLOAD, CLASS_PAGE, COPIES, FEEDBACK, ATTACHMENTS)


def write_reports(book: ClassGradebook, out: Path) -> list[str]:
    """Write the CSV files and the pages. Return the lines of a summary, which ends with the warnings."""
    review = Review(book)
    pages = {each.person.id: feedback_path(each.person.id) for each in review.standings if each.counted}
    for student in set(book.setting("pages", [])) - set(pages):
        (out / feedback_path(student)).unlink(missing_ok=True)
    book.remember(pages=list(pages))
    overviews = {lesson: LessonOverview(lesson, book.items[lesson]) for lesson in review.points}
    sheet, students = [], []
    for standing in review.standings:
        cells = [sheet_row(standing, row) for row in standing.rows]
        sheet += cells
        students.append((standing, [dict(zip(COLUMNS, each, strict=True)) for each in cells]))
        if standing.counted:
            write_file(out / pages[standing.person.id], feedback_page(book, standing))
            for row in standing.rows:
                overviews[row.lesson].add(row)
    tables = {
        SHEET: [COLUMNS, *sheet],
        TOTALS: [TOTAL_COLUMNS, *map(total_row, review.standings)],
        MARKS: [MARK_COLUMNS, *mark_table(book)],
    }
    kept = _write_table(book, out / UPLOAD, review.upload.table) if review.upload else []
    for name, table in tables.items():
        kept += _write_table(book, out / name, (map(as_text, row) for row in table))
    write_file(out / COPIES, _copies_page(review))
    page = render("class", review=review, overviews=overviews.values(), students=students, pages=pages)
    write_file(out / CLASS_PAGE, page)
    points = ", ".join(f"{name} ({number(points)} points)" for name, points in review.points.items())
    statuses = Counter(row.status for standing in review.standings for row in standing.rows)
    return [
        f"Lessons: {points}.",
        f"Notebooks: {', '.join(f'{count} {status}' for status, count in statuses.most_common())}.",
        *kept,
        f"Wrote {SHEET}, {TOTALS}, {CLASS_PAGE} and {FEEDBACK} in {out}.",
        *([review.upload.summary] if review.upload else []),
        *list_doubts(review.doubts, out),
    ]


def list_doubts(doubts: list[Doubt], out: Path) -> list[str]:
    """Format the warnings as lines to print in the terminal."""
    if not doubts:
        return ["Nothing is left to settle."]
    lines = ["", f"To settle before you upload ({len(doubts)}):"]
    for doubt in doubts:
        lines.append(f"  {doubt.code} {doubt.kind}: {doubt.text}")
        lines += [f"           {detail}" for detail in doubt.details]
        lines += [f"         To change it: {doubt.remedy}"] * bool(doubt.remedy)
    lines.append(
        f'To accept an entry as it is, run: halftone-lab settle "{out}" accept CODE.'
        " For the other actions, see settle --help."
    )
    if any(doubt.remedy == "mark" for doubt in doubts):
        lines.append(f'To mark what is pending or needs review, run: halftone-lab mark "{out}"')
    return lines


def _copies_page(review: Review) -> str:
    """Return the HTML of copies.html, which shows each flagged pair of works side by side."""
    people = {each.person.id: str(each.person) for each in review.standings}
    titles = {(name, item.cell): item for name, items in review.book.items.items() for item in items}
    flags = []
    for flag in review.flags:
        one, other = review.texts[flag.student], review.texts[flag.other]
        pairs = [
            (place[0], titles[place], side_by_side(one[place], other.get(place, ""), titles[place].written))
            for place in flag.places
        ]
        flags.append(([people[flag.student], people.get(flag.other, "The solutions")], flag.likeness, pairs))
    return render("copies", flags=flags)


def _write_table(book: ClassGradebook, path: Path, rows: Iterable[Iterable[str]]) -> list[str]:
    """Write a CSV file. If the instructor has edited the old file, rename it first and return a note.

    Edits are detected by comparing the file with the digest that was stored when it was last written.
    """
    content, notes = csv_text(rows).encode(), []
    last = book.setting(f"digest of {path.name}")
    try:
        if (
            (last or path.name in (TOTALS, MARKS))
            and path.is_file()
            and digest(path.read_bytes()) not in (last, digest(content))
        ):
            copies = (path.with_stem(f"{path.stem}-edited-{n}") for n in itertools.count(1))
            kept = path.rename(next(copy for copy in copies if not copy.exists()))
            notes.append(
                f"You had edited {path.name}, so it is kept as {kept.name}; the new one lacks the edits."
            )
        write_file(path, content)
    except PermissionError:  # on Windows, a file that is open cannot be replaced
        raise ValueError(
            f"{path} cannot be replaced; close it in your spreadsheet. No mark is lost"
        ) from None
    book.remember(**{f"digest of {path.name}": digest(content)})
    return notes
