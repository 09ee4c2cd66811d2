"""``halftone-lab recipe``: write a recipe for an instructor to start from."""

import os
from pathlib import Path

import click

from halftone_lab.course.editions.lesson_files import select_lessons
from halftone_lab.course.editions.recipe import FORMAT, find_recipe, ready_recipes
from halftone_lab.course.editions.sections import Section, sources
from halftone_lab.files.atomic import write_file

_TEMPLATE = """\
# Delete or reorder lines to fit your slot. `halftone-lab sections --recipe FILE` checks the recipe and
# adds up its minutes and points, and `halftone-lab release OUT --recipe FILE` builds the edition.
format = {format}
title = "Halftoning lab"
sections = [
{sections}
    # Your own cells can go anywhere in this list:
    # {{ text = "Show your table to a TA before you leave." }},
    # "my-questions.md",
    # "my-exercise.ipynb",
]
# zip_name = "lab4_{{id}}.zip"
# report_name = "lab4_report_{{id}}"
# ungraded = ["keeps_mean"]
# bonus = ["error_diffusion"]
# files = ["my_helpers.py"]

[pictures]
# gray = "house.tif"
# color = {{ file = "fish.raw", shape = [480, 640, 3] }}

[points]
# floyd_steinberg = 8
"""


@click.command("recipe")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option(
    "--from",
    "start",
    metavar="LAB_OR_LESSONS",
    default="02,03,04",
    show_default=True,
    help=f"A ready lab to copy ({', '.join(ready_recipes())}), or lessons whose sections to list.",
)
def command(file: Path, start: str) -> None:
    """Write a recipe to start from into FILE, such as lab4.toml."""
    if os.path.lexists(file):
        raise ValueError(f"{file} exists already; choose another name")
    if not start[:1].isdigit():
        text = find_recipe(start).read_text(encoding="utf-8")
    else:
        lessons = {source.path.stem: source for source in sources().values() if source.is_lesson}
        lines = [
            _line(section) for name in select_lessons(start, lessons) for section in lessons[name].sections
        ]
        text = _TEMPLATE.format(format=FORMAT, sections="\n".join(lines))
    write_file(file, text)
    click.echo(f"Wrote {file}. Edit it, and then run: halftone-lab release OUT --recipe {file}")


def _line(section: Section) -> str:
    entry = f'"{section.name}",'
    return f"    {entry:30} # {section.minutes:2g} min, {section.points:g} pt: {section.title}"
