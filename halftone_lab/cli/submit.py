"""``halftone-lab submit``: build the zip to hand in from a terminal, as `hand_in` does from a notebook."""

from pathlib import Path

import click

from halftone_lab.course.submission.hand_in import TIMEOUT
from halftone_lab.files.edition import find_course


@click.command("submit")
@click.argument("folder", metavar="[DIR]", required=False, type=click.Path(path_type=Path))
@click.option("--id", "student_id", required=True, help="The id that your instructor knows you by.")
@click.option("--name", default="", help="Your name, for the report.")
@click.option(
    "--declaration",
    default="",
    metavar="TEXT",
    help="The help that you received, if no lesson asks about it.",
)
@click.option(
    "--timeout", default=TIMEOUT, type=float, show_default=True, help="Time limit for each cell, in seconds."
)
def command(folder: Path | None, student_id: str, name: str, declaration: str, timeout: float) -> None:
    """Build the zip to hand in, with its PDF report, from the saved notebooks in DIR.

    DIR defaults to the course folder that you are in, or else to my-course.
    """
    from halftone_lab.course.submission.assemble import submit  # too slow to import for --help

    if folder is None:
        folder = find_course(Path.cwd()) or find_course(Path("my-course")) or Path()
    submit(folder, student_id, name, declaration=declaration, timeout=timeout, say=click.echo)
