"""``halftone-lab release``: build an edition of the course from a recipe, or from whole lessons."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import click
from nbformat import NotebookNode

from halftone_lab.course.editions.pictures import ROLES, ChosenPicture
from halftone_lab.course.editions.recipe import Recipe, find_recipe, read_recipe, ready_recipes
from halftone_lab.course.editions.release import SELECTIONS, recipe_of_notebooks, release
from halftone_lab.course.editions.sections import nearest
from halftone_lab.display.views import Table
from halftone_lab.files.bundled import SOLUTIONS
from halftone_lab.files.reading import RAW_SUFFIXES
from halftone_lab.files.samples import YCBCR


def _an_option_for_each_picture(function: Callable[..., Any]) -> Callable[..., Any]:
    for role in reversed(ROLES):
        use = "in Y, Cb and Cr, as a .npy or .mat file" if role == YCBCR else f'for hl.sample("{role}")'
        option = click.option(
            f"--{role}", type=click.Path(path_type=Path), metavar="FILE", help=f"Your own picture {use}."
        )
        function = option(function)
    return function


@click.command("release")
@click.argument("folder", metavar="DIR", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--recipe", metavar="NAME_OR_FILE", help=f"Your recipe, or a ready lab: {', '.join(ready_recipes())}."
)
@click.option("--notebooks", metavar="01,04", help="Whole lessons to include. The default is all of them.")
@click.option("--selection", type=click.Choice(list(SELECTIONS)), help="A ready choice of whole lessons.")
@_an_option_for_each_picture
@click.option(
    "--shape",
    metavar="ROLE=H,W[,3]",
    multiple=True,
    help="A .raw picture's rows and columns, as in gray=500,750.",
)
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
    recipe: str | None,
    notebooks: str | None,
    selection: str | None,
    shape: tuple[str, ...],
    points: tuple[str, ...],
    zip_name: str | None,
    source: Path | None,
    **pictures: Path | None,
) -> None:
    """Make a students' edition and its answer key in DIR.

    The options for pictures, points and the zip's name override a recipe's.
    """
    if [recipe, notebooks, selection].count(None) < 2 or (recipe is not None and source):
        raise ValueError(
            "--recipe, --notebooks and --selection each choose the lessons; give one of them"
            + (", and --source only without --recipe" if source else "")
        )
    if recipe is not None:
        chosen = read_recipe(find_recipe(recipe))
    else:
        chosen = recipe_of_notebooks(source or SOLUTIONS, SELECTIONS[selection] if selection else notebooks)
    given = {
        role: ChosenPicture(path, own_size=recipe is not None) for role, path in pictures.items() if path
    }
    chosen = replace(
        chosen,
        pictures=_with_shapes({**chosen.pictures, **given}, shape),
        points={
            **chosen.points,
            **dict(_parse_points(item) for option in points for item in option.split(",")),
        },
        zip_name=chosen.zip_name if zip_name is None else zip_name,
    )
    released = release(folder, chosen)
    click.echo(
        Table({name: _totals(notebook) for name, notebook in released.notebooks.items()}, "Points").text()
    )
    for warning in released.warnings:
        click.echo(f"Warning: {warning}", err=True)
    _check_claims(chosen, released.notebooks, folder / "key")
    click.echo(
        f"Give your students {folder / 'student'}. Keep {folder / 'key'} for yourself and for grading."
    )


def _totals(notebook: NotebookNode) -> dict[str, str]:
    totals = {"code": 0.0, "written": 0.0}
    for cell in notebook.cells:
        if points := cell.metadata.get("nbgrader", {}).get("points"):
            kind = "code" if cell.cell_type == "code" else "written"
            column = "bonus" if "bonus" in cell.metadata.get("tags", ()) else kind
            totals[column] = totals.get(column, 0) + points
    return {column: f"{points:g}" for column, points in totals.items()}


def _check_claims(recipe: Recipe, notebooks: Mapping[str, NotebookNode], key: Path) -> None:
    from halftone_lab.course.editions.check_claims import false_statements  # slow to import

    if not recipe.pictures:  # the tests confirm every claim on our own pictures
        return
    if not (warnings := list(false_statements(notebooks, key))):
        click.echo("Your pictures confirm every comparison that the text relies on.")
        return
    click.echo("Warning: these cells assume something that is not true of your pictures.", err=True)
    for warning in warnings:
        click.echo(warning, err=True)
    click.echo(
        "Choose other pictures, leave those sections out, or edit the key and release from it.", err=True
    )


def _with_shapes(pictures: dict[str, ChosenPicture], options: tuple[str, ...]) -> dict[str, ChosenPicture]:
    """Apply each --shape. Its role may be left out if there is only one .raw picture."""
    raw = [role for role, picture in pictures.items() if picture.path.suffix.lower() in RAW_SUFFIXES]
    for option in options:
        role, _, sides = option.rpartition("=")
        role = role or (raw[0] if len(raw) == 1 else "")
        if not role or not re.fullmatch(r"\d+,\d+(,\d)?", sides.replace(" ", "")):
            raise ValueError(
                f"--shape is {option!r}, but must give a role, rows and columns, as in gray=500,750"
            )
        if role not in raw:
            hint = f'; the nearest is "{nearest(role, raw)}"' if raw else ""
            raise ValueError(f'--shape names "{role}", which is not a .raw picture of this edition{hint}')
        pictures[role] = replace(pictures[role], shape=tuple(map(int, sides.split(","))))
    return pictures


def _parse_points(item: str) -> tuple[str, float]:
    name, _, number = item.partition("=")
    try:
        if 0 <= float(number) < math.inf:
            return name.strip(), float(number)
    except ValueError:
        pass
    raise ValueError(f"--points {item!r} must be a name and a number from 0 up, such as floyd_steinberg=7.5")
