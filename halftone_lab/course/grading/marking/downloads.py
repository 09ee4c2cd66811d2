"""Build the page of grades, and the files that are downloaded from it. Each is made when it is asked for."""

from pathlib import Path

from halftone_lab.course.grading.gradebook.database import ClassGradebook
from halftone_lab.course.grading.gradebook.out_of_date import FEEDBACK_ZIP, UPLOAD
from halftone_lab.course.grading.reports.feedback_zip import feedback_delivery, write_feedback_zip
from halftone_lab.course.grading.reports.html_pages import render
from halftone_lab.course.grading.reports.output_folder import TOTALS, current_review, write_reports
from halftone_lab.course.grading.review.list_to_settle import Review


def grades_page(review: Review) -> str:
    """Return the HTML of the page that lists every total and offers the downloads."""
    try:
        delivery, obstacle = feedback_delivery(review), ""
    except ValueError as error:
        delivery, obstacle = None, str(error)
    return render("grades", review=review, delivery=delivery, obstacle=obstacle)


def download(book: ClassGradebook, name: str) -> tuple[str, bytes]:
    """Write the output folder again, and return one file's name for the browser and its contents.

    The name says so if the list to settle is not empty.
    """
    review = current_review(book)
    if name == FEEDBACK_ZIP:
        write_feedback_zip(book, review)
    elif name == TOTALS or (name == UPLOAD and review.upload):
        write_reports(book, review)
    else:
        raise KeyError(name)
    file = Path(name)
    shown = file.with_stem(f"{file.stem}-NOT-FINAL") if review.warnings else file
    return shown.name, (book.folder / name).read_bytes()
