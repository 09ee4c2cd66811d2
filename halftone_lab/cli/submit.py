"""``halftone-lab submit``."""

from pathlib import Path

import click

from halftone_lab.course.submission.hand_in import TIMEOUT
from halftone_lab.files.edition import find_course


@click.command("submit")
@click.argument("folder", metavar="[DIR]", required=False, type=click.Path(path_type=Path))
@click.option("--id", "student_id", required=True, help="The id that your instructor knows you by.")
@click.option("--name", default="", help="Your name, for the report.")
@click.option("--declaration", default="", metavar="TEXT", help="What help you had, if no lesson asks.")
@click.option("--timeout", default=TIMEOUT, type=float, show_default=True, help="Seconds for each cell.")
def command(folder: Path | None, student_id: str, name: str, declaration: str, timeout: float) -> None:
    """Build the zip to hand in, with its PDF report, from the saved notebooks in DIR.

    DIR is the course that you are in, or else my-course.
    """
    from halftone_lab.course.submission.assemble import submit  # too slow to import for --help

    if folder is None:
        folder = find_course(Path.cwd()) or find_course(Path("my-course")) or Path()
    submit(folder, student_id, name, declaration=declaration, timeout=timeout, say=click.echo)
