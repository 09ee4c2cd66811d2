"""``halftone-lab settle``: list the warnings from grading, and record the instructor's decisions."""

from pathlib import Path
from typing import Any

import click

from halftone_lab.cli.grade import echo_summary, finite, login
from halftone_lab.course.grading.required_packages import require_nbgrader

_attempt = click.argument("attempt", type=int)
_reason = click.option("--reason", metavar="TEXT", default="", help="Kept with the decision.")


@click.group(invoke_without_command=True, short_help="List what is uncertain in a class, and settle it.")
@click.argument("folder", metavar="DIR", type=Path)
@click.pass_context
def command(context: click.Context, folder: Path) -> None:
    """List what is uncertain in DIR, the folder that `grade` wrote, or record a decision about it.

    An ATTEMPT is a number from the list or from class.html. A STUDENT is any of their ids, or their name.
    """
    require_nbgrader()
    context.obj = folder
    if context.invoked_subcommand is None:
        _settle()


def _settle(action: str = "", **request: Any) -> None:
    """Store the decisions for a `Request` with these fields, and write the reports again.

    The action "undo" deletes a decision instead. With no action, only the reports are written.
    """
    from halftone_lab.course.grading.gradebook.database import open_graded
    from halftone_lab.course.grading.reports.output_folder import current_review, write_reports
    from halftone_lab.course.grading.review.settle import Request, decisions_for

    with open_graded(click.get_current_context().obj) as book:
        if action == "undo":
            book.undo(request["decision"])
        elif action:
            decisions = book.decide(decisions_for(Request(action, **request), current_review(book)), login())
            lines = [f"Decision {each.number}: {each.words}" for each in decisions]
            echo_summary(lines or ["Nothing was accepted. Work that waits for a marker stays on the list."])
        echo_summary(write_reports(book))


@command.command()
@click.argument("codes", metavar="CODE...", nargs=-1, required=True)
@_reason
def accept(codes: tuple[str, ...], reason: str) -> None:
    """CODE...: accept entries by code, by kind, or "all" but unmarked work."""
    _settle("accept", codes=codes, reason=reason)


@command.command()
@_attempt
@click.argument("students", metavar="STUDENT...", nargs=-1, required=True)
@click.option(
    "--only", is_flag=True, help="Leave the other attempts from that account or folder as they are."
)
@_reason
def match(attempt: int, students: tuple[str, ...], only: bool, reason: str) -> None:
    """ATTEMPT STUDENT...: assign the attempt to these students only."""
    _settle("assign" if only else "match", attempt=attempt, students=students, reason=reason)


@command.command()
@_attempt
@click.argument("partners", metavar="STUDENT...", nargs=-1, required=True)
@_reason
def pair(attempt: int, partners: tuple[str, ...], reason: str) -> None:
    """ATTEMPT STUDENT...: count the attempt for these partners too."""
    _settle("pair", attempt=attempt, students=partners, reason=reason)


@command.command()
@click.argument("double", metavar="STUDENT")
@click.argument("student", metavar="STUDENT")
@_reason
def merge(double: str, student: str, reason: str) -> None:
    """STUDENT STUDENT: give the first one's attempts to the second."""
    _settle("merge", students=(double, student), reason=reason)


@command.command()
@_attempt
@_reason
def choose(attempt: int, reason: str) -> None:
    """ATTEMPT: count this attempt even if it is not the last."""
    _settle("choose", attempt=attempt, reason=reason)


@command.command()
@_attempt
@_reason
def ignore(attempt: int, reason: str) -> None:
    """ATTEMPT: do not count this attempt for any student."""
    _settle("ignore", attempt=attempt, reason=reason)


@command.command()
@click.argument("student")
@click.argument("days", type=click.FloatRange(min=0), callback=finite)
@_reason
def late(student: str, days: float, reason: str) -> None:
    """STUDENT DAYS: set the days late; 0 waives the penalty."""
    _settle("late", students=(student,), amount=days, reason=reason)


@command.command()
@click.argument("student")
@click.option("--by", metavar="POINTS", type=float, callback=finite, help="Points to add; -2 subtracts 2.")
@click.option("--to", metavar="POINTS", type=float, callback=finite, help="Make this the total.")
@click.option("--reason", metavar="TEXT", required=True, help="Shown to the student in their feedback.")
def adjust(student: str, by: float | None, to: float | None, reason: str) -> None:
    """STUDENT --by or --to POINTS --reason TEXT: change a total."""
    if (by is None) == (to is None) or not reason.strip():
        raise ValueError("give either --by or --to, and a --reason that the student will see")
    action, points = ("add", by) if to is None else ("set", to)
    _settle(action, students=(student,), amount=points, reason=reason)


@command.command()
@click.argument("decision", type=int)
def undo(decision: int) -> None:
    """DECISION: take back the decision with this number."""
    _settle("undo", decision=decision)
