"""``halftone-lab mark``: serve the site for marking and settling, or merge other markers' marks."""

import contextlib
import threading
import webbrowser
from pathlib import Path

import click

from halftone_lab.cli.grade import echo_summary, login
from halftone_lab.course.grading.required_packages import require_nbgrader


@click.command(short_help="Mark, settle and download the grades in your browser.")
@click.argument("folder", metavar="DIR", type=Path)
@click.option("--port", metavar="N", type=click.IntRange(0, 65535), default=0, help="[default: any free one]")
@click.option("--no-browser", is_flag=True, help="Only print the page's address.")
@click.option(
    "--marker", metavar="NAME", default=login, help="Recorded with your work.  [default: your login]"
)
@click.option("--show-names", is_flag=True, help="Show the student's name with each answer.")
@click.option(
    "--merge",
    metavar="COPY",
    type=Path,
    multiple=True,
    help="Import the marks from another marker's copy of DIR, without opening a page. May be repeated.",
)
def command(
    folder: Path, port: int, no_browser: bool, marker: str, show_names: bool, merge: tuple[Path, ...]
) -> None:
    """Mark written answers, settle what is uncertain, and download the grades, all in your browser.

    DIR is the folder that `grade` wrote.
    """
    require_nbgrader()
    from halftone_lab.course.grading.gradebook.database import open_graded
    from halftone_lab.course.grading.gradebook.merging import merge_marks
    from halftone_lab.course.grading.marking.server import MarkingServer
    from halftone_lab.course.grading.reports.output_folder import write_reports

    with open_graded(folder) as book:
        if merge:
            for copy in merge:
                echo_summary(merge_marks(book, copy))
            echo_summary(write_reports(book))
            return
        try:
            server = MarkingServer(book, port, marker, show_names)
        except OSError as error:
            raise ValueError(
                f"cannot listen on port {port} ({error.strerror}); choose another --port"
            ) from None
        with server, contextlib.suppress(KeyboardInterrupt):
            click.echo(f"Mark at {server.url}\nWhen you are done, press Finish there or Ctrl-C here.")
            if not no_browser:  # in a thread, because with some browsers the call blocks until they close
                threading.Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
            server.serve_forever()
        echo_summary(server.summary or write_reports(book))
