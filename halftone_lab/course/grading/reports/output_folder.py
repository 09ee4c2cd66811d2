"""Write the CSV files and HTML pages of the output folder from the gradebook."""

import itertools
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from halftone_lab.course.grading.export import grades_csv
from halftone_lab.course.grading.gradebook.attachments import ATTACHMENTS
from halftone_lab.course.grading.gradebook.database import ClassGradebook
from halftone_lab.course.grading.gradebook.out_of_date import NOTICE, UPLOAD, stale_name
from halftone_lab.course.grading.reports.class_page import class_page, copies_page
from halftone_lab.course.grading.reports.feedback_page import FEEDBACK, feedback_page, feedback_path
from halftone_lab.course.grading.review.list_to_settle import Review
from halftone_lab.course.grading.review.sentences import KINDS, describe, in_order
from halftone_lab.course.scoring.exercise_score import digest, number
from halftone_lab.files.atomic import write_file

SHEET, TOTALS, MARKS = "grades.csv", "totals.csv", "marks.csv"
CLASS_PAGE, COPIES = "class.html", "copies.html"
NAMES = (SHEET, TOTALS, MARKS, UPLOAD, CLASS_PAGE, COPIES, FEEDBACK, ATTACHMENTS)


def current_review(book: ClassGradebook) -> Review:
    """Compute the grades from the facts as they are now, including marks given with nbgrader's tools."""
    book.require_finished()
    book.read_nbgrader_marks()
    return Review(book.facts())


def write_reports(book: ClassGradebook, review: Review | None = None) -> list[str]:
    """Write the CSV files and the pages. Return the lines of a summary, which ends with the list to settle.

    `review` may be given if `current_review` has just been called.
    """
    out, review = book.folder, review or current_review(book)
    book.write_nbgrader_marks(review.standings)
    pages = _write_feedback(book, review)
    kept = _write_tables(book, review)
    write_file(out / COPIES, copies_page(review))
    write_file(out / CLASS_PAGE, class_page(review, pages))
    (out / NOTICE).unlink(missing_ok=True)
    points = ", ".join(f"{name} ({number(points)} points)" for name, points in review.facts.points.items())
    statuses = Counter(row.status for standing in review.standings for row in standing.rows)
    return [
        f"Lessons: {points}.",
        f"Notebooks: {', '.join(f'{count} {status}' for status, count in statuses.most_common())}.",
        *kept,
        f"Wrote {SHEET}, {TOTALS}, {CLASS_PAGE} and {FEEDBACK} in {out}.",
        *([review.upload.summary] if review.upload else []),
        *_list_to_settle(review, out),
    ]


def _list_to_settle(review: Review, out: Path) -> list[str]:
    """Format the warnings as lines to print in the terminal."""
    if not review.warnings:
        return ["Nothing is left to settle."]
    lines = ["", f"To settle before you upload ({len(review.warnings)}):"]
    for kind, warnings in itertools.groupby(in_order(review.warnings), key=lambda each: each.kind):
        lines += [f"  {each.code} {kind}: {describe(each, review)}" for each in warnings]
        if KINDS[kind].command:
            lines.append(f"         To change it: {KINDS[kind].command}")
    return [
        *lines,
        f'To mark, and to settle these in your browser, run: halftone-lab mark "{out}"',
        f'To accept an entry as it is from here, run: halftone-lab settle "{out}" accept CODE.'
        " For the other actions, see settle --help.",
    ]


def _write_feedback(book: ClassGradebook, review: Review) -> dict[str, str]:
    """Write each student's page, and remove those of students who are gone. Return the paths, by id."""
    with_work = [each for each in review.standings if each.counted]
    pages = {each.person.id: feedback_path(each.person.id) for each in with_work}
    for student in set(book.setting("pages", [])) - set(pages):
        (book.folder / feedback_path(student)).unlink(missing_ok=True)
    book.remember(pages=list(pages))
    upload = review.upload
    for standing in with_work:
        student = standing.person.id
        uploaded = (upload.grades[student], upload.maximum) if upload and student in upload.grades else None
        final = student not in review.not_final
        page = feedback_page(book.with_pictures(standing), uploaded=uploaded, final=final)
        write_file(book.folder / pages[student], page)
    return pages


def _write_tables(book: ClassGradebook, review: Review) -> list[str]:
    """Write the CSV files, and return a note for each that the instructor had edited."""
    sheet = [grades_csv.sheet_row(standing, row) for standing in review.standings for row in standing.rows]
    tables = {
        SHEET: [grades_csv.COLUMNS, *sheet],
        TOTALS: [grades_csv.TOTAL_COLUMNS, *map(grades_csv.total_row, review.standings)],
        MARKS: [grades_csv.MARK_COLUMNS, *grades_csv.mark_rows(review.facts)],
    }
    notes = _write_table(book, book.folder / UPLOAD, review.upload.table) if review.upload else []
    for name, table in tables.items():
        notes += _write_table(book, book.folder / name, (map(grades_csv.as_text, row) for row in table))
    return notes


def _write_table(book: ClassGradebook, path: Path, rows: Iterable[Iterable[str]]) -> list[str]:
    """Write a CSV file. If the instructor has edited the old file, rename it first and return a note.

    Edits are detected by comparing the file with the digest that was stored when it was last written.
    """
    content, notes = grades_csv.csv_text(rows).encode(), []
    last = book.setting(f"digest of {path.name}")
    can_tell = last or path.name in (TOTALS, MARKS)  # format 1 wrote the other files without a digest
    try:
        for old in (stale_name(path), path):
            if can_tell and old.is_file() and digest(old.read_bytes()) not in (last, digest(content)):
                copies = (path.with_stem(f"{path.stem}-edited-{n}") for n in itertools.count(1))
                kept = old.rename(next(copy for copy in copies if not copy.exists()))
                notes.append(
                    f"You had edited {path.name}, so it is kept as {kept.name}; the new one lacks the edits."
                )
        stale_name(path).unlink(missing_ok=True)
        write_file(path, content)
    except PermissionError:  # on Windows, a file that is open cannot be replaced
        raise ValueError(
            f"{path} cannot be replaced; close it in your spreadsheet. No mark is lost"
        ) from None
    book.remember(**{f"digest of {path.name}": digest(content)})
    return notes
