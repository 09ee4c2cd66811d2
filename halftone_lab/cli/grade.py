"""``halftone-lab grade``: grade a class. The other grading commands import their shared helpers from here."""

import getpass
import math
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from halftone_lab.course.grading.required_packages import require_nbgrader
from halftone_lab.course.scoring.confinement.rules import shortfall
from halftone_lab.course.scoring.limits import Limits

Decorator = Callable[[Callable[..., Any]], Callable[..., Any]]


def _positive(context: click.Context, option: click.Parameter, value: float) -> float:
    if not 0 < value < math.inf:
        raise click.BadParameter("give a number above 0")
    return value


def _deadline(context: click.Context, option: click.Parameter, value: str | None) -> str | None:
    """Write --due in ISO form, with its time zone if it has one. A date alone means 23:59 on that day."""
    if value is None:
        return None
    try:
        time = datetime.fromisoformat(f"{value} 23:59" if len(value) <= len("2026-10-05") else value)
    except ValueError:
        raise click.BadParameter('write the year, month, day and time, as in "2026-10-05 23:59"') from None
    return time.isoformat(timespec="minutes")


def finite(context: click.Context, option: click.Parameter, value: float | None) -> float | None:
    """Reject "nan" and "inf", which click accepts as numbers."""
    if value is not None and not math.isfinite(value):
        raise click.BadParameter("give a number")
    return value


def _percent(name: str, words: str) -> Decorator:
    return click.option(name, metavar="PERCENT", type=click.FloatRange(0, 100), callback=finite, help=words)


def _limit(name: str, unit: str, default: float, words: str) -> Decorator:
    return click.option(
        name, metavar=unit, default=default, help=words, type=float, callback=_positive, show_default=True
    )


def grading_options(defaults: Limits) -> Decorator:
    """Add the options that `grade` and `gradescope` share."""
    key = "The folder that `release` wrote.  [default: the course's own solutions]"
    options = (
        click.option("--key", metavar="DIR", type=Path, help=key),
        click.option("--notebooks", metavar="LIST", help="Only these lessons, such as 01,04."),
        _limit("--timeout", "S", defaults.seconds, "Time limit for each check, and each statement it needs."),
        _limit("--memory", "MB", defaults.memory, "Memory limit for one student's code."),
        _limit("--max-size", "MB", defaults.size, "Size limit for one unpacked submission."),
    )

    def add(function: Callable[..., Any]) -> Callable[..., Any]:
        for option in reversed(options):
            function = option(function)
        return function

    return add


@click.command(short_help="Grade a class's submissions.")
@click.argument("submissions", type=Path)
@click.option(
    "--out", metavar="DIR", type=Path, required=True, help="Where the grades, pages and marks are kept."
)
@grading_options(Limits())
@click.option(
    "--roster", metavar="FILE", type=Path, help="Your learning system's export, to fill in for upload."
)
@click.option(
    "--encoding", metavar="NAME", help="The roster's encoding, such as cp1251 or gbk.  [default: detected]"
)
@click.option("--column", metavar="NAME", help="The whole name of the roster's column to fill.")
@click.option("--due", metavar="TIME", callback=_deadline, help='The deadline, such as "2026-10-05 23:59".')
@_percent("--late-penalty", "Percent of the points that each late day costs.")
@_percent("--late-cap", "The largest late penalty, in percent.  [default: 100]")
@click.option(
    "--jobs",
    metavar="N",
    type=click.IntRange(min=1),
    help="How many submissions to grade in parallel.  [default: one per processor]",
)
@click.option("--force", is_flag=True, help="Run unchanged work again too. Marks are kept.")
@click.option(
    "--require-confinement", is_flag=True, help="Refuse to run students' code unless it is confined."
)
def command(
    submissions: Path,
    out: Path,
    key: Path | None,
    timeout: float,
    memory: float,
    max_size: float,
    due: str | None,
    late_penalty: float | None,
    late_cap: float | None,
    require_confinement: bool,
    **options: Any,
) -> None:
    """Grade SUBMISSIONS: a folder of students' folders, zips or notebooks, or a learning system's download.

    Canvas, Moodle, Brightspace, Blackboard and Google Classroom are understood. Run it again to resume, or to
    add late work. On Linux, students' code is confined to its own folder. Elsewhere it runs with your rights.
    """
    require_nbgrader()
    if lacking := shortfall():
        if require_confinement:
            raise ValueError(f"{lacking}; grade on another computer, or leave out --require-confinement")
        click.echo(f"halftone-lab: {lacking}; see docs/instructor/confinement.md", err=True)
    from halftone_lab.course.grading.grade_class import grade_class
    from halftone_lab.course.grading.records.answer_key import read_key

    policy = {"due": due, "daily": late_penalty, "cap": late_cap}
    late = {name: value for name, value in policy.items() if value is not None}
    try:
        summary = grade_class(
            submissions, out, read_key(key), late=late, limits=Limits(timeout, memory, max_size), **options
        )
    except KeyboardInterrupt:
        click.echo("halftone-lab: interrupted; run the same command to go on from here", err=True)
        raise click.exceptions.Exit(130) from None
    echo_summary(summary)


def login() -> str:
    """Return the user's login name, to record with a mark or a decision."""
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):  # an account with no name, as in some containers
        return ""


def echo_summary(lines: list[str]) -> None:
    """Print `lines` without the control characters that a student's file name might hold."""
    for line in lines:
        click.echo("".join(character if character.isprintable() else " " for character in line))
