"""``halftone-lab release``."""

import math
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from halftone_lab.course.editions.lesson_files import exercises_in, questions_in
from halftone_lab.course.editions.release import SELECTIONS, release
from halftone_lab.display.views import Table
from halftone_lab.files.bundled import SOLUTIONS
from halftone_lab.files.edition import read_edition
from halftone_lab.files.samples import PHOTOGRAPHS


def _an_option_for_each_photograph(function: Callable[..., Any]) -> Callable[..., Any]:
    for role in reversed(PHOTOGRAPHS):
        words = f'Your own picture for hl.sample("{role}").'
        function = click.option(f"--{role}", type=click.Path(path_type=Path), metavar="FILE", help=words)(
            function
        )
    return function


@click.command("release")
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option("--notebooks", metavar="01,04", help="The lessons to include. The default is all of them.")
@click.option("--selection", type=click.Choice(list(SELECTIONS)), help="A ready choice of lessons.")
@_an_option_for_each_photograph
@click.option(
    "--points", metavar="NAME=N", multiple=True, help="Points for an exercise or question. Repeatable."
)
@click.option("--zip-name", metavar="PATTERN", help='Name of the zip to hand in, such as "lab4_{id}.zip".')
@click.option(
    "--source",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="Your own solved notebooks, such as an earlier key that you edited.",
)
def command(
    folder: Path,
    notebooks: str | None,
    selection: str | None,
    points: tuple[str, ...],
    zip_name: str | None,
    source: Path | None,
    **pictures: Path | None,
) -> None:
    """Make a students' edition and its answer key in DIR."""
    if notebooks is not None and selection is not None:
        raise ValueError("--notebooks and --selection both choose the lessons; give one of them")
    key = release(
        folder,
        source=source or SOLUTIONS,
        lessons=SELECTIONS[selection] if selection else notebooks,
        pictures={role: path for role, path in pictures.items() if path is not None},
        points=dict(_parse_points(item) for option in points for item in option.split(",")),
        zip_name=zip_name,
    )
    totals = {
        lesson: {
            "code": f"{sum(exercises_in(n).values()):g}",
            "written": f"{sum(questions_in(n).values()):g}",
        }
        for lesson, n in key.items()
    }
    click.echo(Table(totals, "Points").text())
    if read_edition(folder / "key").pictures:  # the tests confirm every claim on the shipped pictures
        _warn_of_claims(list(key), folder / "key")
    click.echo(
        f"Give your students {folder / 'student'}. Keep {folder / 'key'} for yourself and for grading."
    )


def _warn_of_claims(lessons: list[str], key: Path) -> None:
    from halftone_lab.lessons.shared.claim import broken_claims

    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # a flat picture causes these
        broken = broken_claims(lessons, key)
    if not broken:
        click.echo("Your pictures confirm every comparison that these lessons rely on.")
        return
    click.echo("Warning: these lessons rely on things that your pictures do not show.", err=True)
    for lesson, fact in broken:
        click.echo(f"  {lesson}: {fact}", err=True)
    click.echo(
        "Choose other pictures, or edit those passages and rubrics and release from the key.", err=True
    )


def _parse_points(item: str) -> tuple[str, float]:
    name, _, number = item.partition("=")
    try:
        if 0 <= float(number) < math.inf:
            return name.strip(), float(number)
    except ValueError:
        pass
    raise ValueError(f"--points {item!r} must be a name and a number from 0 up, such as floyd_steinberg=7.5")
