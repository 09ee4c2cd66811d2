"""``halftone-lab feedback``: zip the students' feedback pages for upload to the learning system."""

from pathlib import Path

import click

from halftone_lab.cli.grade import echo_summary
from halftone_lab.course.grading.required_packages import require_nbgrader


@click.command(short_help="Zip the feedback pages for your learning system.")
@click.argument("folder", metavar="DIR", type=Path)
def command(folder: Path) -> None:
    """Write DIR/feedback.zip, in the layout that your learning system accepts.

    DIR is the folder that `grade` wrote.
    """
    require_nbgrader()
    from halftone_lab.course.grading.gradebook.database import open_graded
    from halftone_lab.course.grading.reports.feedback_zip import write_feedback_zip
    from halftone_lab.course.grading.reports.output_folder import current_review

    with open_graded(folder) as book:
        echo_summary(write_feedback_zip(book, current_review(book)))
