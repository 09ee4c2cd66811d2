"""``halftone-lab gradescope``: build an autograder zip for Gradescope."""

from pathlib import Path

import click

from halftone_lab.cli.grade import grading_options
from halftone_lab.course.scoring.limits import Limits


@click.command(short_help="Make an autograder zip for Gradescope.")
@click.argument("path", metavar="ZIP", type=Path)
@grading_options(Limits(memory=500))  # Gradescope kills a run at 768 MB, including the grader's own memory
@click.option(
    "--visibility",
    type=click.Choice(["visible", "after_due_date", "after_published"]),
    default="visible",
    show_default=True,
    help="When students see their results.",
)
def command(
    path: Path,
    key: Path | None,
    notebooks: str | None,
    timeout: float,
    memory: float,
    max_size: float,
    visibility: str,
) -> None:
    """Write ZIP, an autograder to upload to a Gradescope programming assignment."""
    from halftone_lab.course.grading.gradescope.autograder_zip import write_autograder
    from halftone_lab.course.grading.records.answer_key import read_key
    from halftone_lab.course.scoring.exercise_score import number

    if path.suffix.lower() != ".zip":
        raise ValueError(f"{path} does not end in .zip; name the file to write, such as autograder.zip")
    answers = read_key(key)
    lessons = answers.graded(notebooks)
    write_autograder(path, answers, lessons, Limits(timeout, memory, max_size), visibility)
    items = [item for lesson in lessons for item in answers.lessons[lesson].items]
    code, written = (number(sum(item.out_of for item in items if item.written == w)) for w in (False, True))
    click.echo(f"Wrote {path} for {', '.join(lessons)}.")
    click.echo(
        f"Set the autograder's points to {code}. Written answers, marked by hand, carry {written} more."
    )
