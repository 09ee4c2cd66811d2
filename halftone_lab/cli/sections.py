"""``halftone-lab sections``: list the sections that a recipe can choose, or those that it has chosen."""

from collections.abc import Iterable, Mapping

import click

from halftone_lab.course.editions.front_matter import minutes_of
from halftone_lab.course.editions.recipe import find_recipe, read_recipe
from halftone_lab.course.editions.release import solved_notebooks
from halftone_lab.course.editions.sections import Section, nearest, sources
from halftone_lab.notebook.cells import Cell


@click.command("sections")
@click.argument("lessons", metavar="[LESSON]...", nargs=-1)
@click.option("--recipe", metavar="NAME_OR_FILE", help="Check this recipe, and list its sections and totals.")
def command(lessons: tuple[str, ...], recipe: str | None) -> None:
    """List the sections with their minutes, points and needs.

    LESSON is a number such as 04, or a ready lab. By default, all are listed. The names in [ ] are those of a
    section's exercises and questions.
    """
    if recipe is not None:
        if lessons:
            raise ValueError("give either lessons or --recipe, and not both")
        _list_recipe(recipe)
        return
    for key in [name.split("_")[0].zfill(2) for name in lessons] or sources():
        if key not in sources():
            raise ValueError(f'there is no lesson "{key}"; the nearest is "{nearest(key, sources())}"')
        source = sources()[key]
        _list(Cell("markdown", source.notebook.cells[0].source).heading, source.sections, {})


def _list_recipe(name_or_file: str) -> None:
    recipe = read_recipe(find_recipe(name_or_file))
    for plan, notebook in zip(recipe.notebooks, solved_notebooks(recipe).values(), strict=True):
        graded = [cell for cell in notebook.cells if "points" in cell.metadata.get("nbgrader", {})]
        bonus = sum(
            cell.metadata.nbgrader.points for cell in graded if "bonus" in cell.metadata.get("tags", ())
        )
        total = sum(cell.metadata.nbgrader.points for cell in graded) - bonus
        _list(
            f"{plan.name}.ipynb", plan.sections, {cell.id: cell.metadata.nbgrader.points for cell in graded}
        )
        extra = f", and {bonus:g} bonus" if bonus else ""
        click.echo(f"In all: about {minutes_of(plan.sections)} minutes, {total:g} points{extra}.\n")


def _list(title: str, sections: Iterable[Section], points: Mapping[str, float]) -> None:
    """Print a line for each section. `points` overrides those of its graded cells, by their ids."""
    click.echo(f"{title[:31]:31} Minutes Points" if len(title) <= 31 else f"{title}\n{'':31} Minutes Points")
    for section in sections:
        items = {
            cell.id: points.get(cell.id, cell.metadata.nbgrader.points)
            for cell in section.cells
            if "points" in cell.metadata.get("nbgrader", {})
        }
        words = section.title
        if items:
            words += f" [{', '.join(name.partition('-')[2] for name in items)}]"
        if section.needs:
            words += f"; needs {', '.join(section.needs)}"
        worth = f"{sum(items.values()):g}" if items else "-"
        click.echo(
            f"  {section.name.removeprefix('own/'):29} {max(1, round(section.minutes)):7} {worth:>6}  {words}"
        )
    click.echo()
