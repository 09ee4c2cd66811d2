"""Giving an edition's exercises and questions the points that its recipe asks for."""

from collections.abc import Collection, Mapping

from nbformat import NotebookNode

from halftone_lab.course.editions.compose import origin_of
from halftone_lab.course.editions.nbgrader_metadata import mark_cells
from halftone_lab.course.editions.sections import nearest


def apply_points(
    notebooks: Mapping[str, NotebookNode], points: Mapping[str, float], bonus: Collection[str]
) -> None:
    """Mark every exercise and question in place, with the given points and bonuses.

    An item is named as "verdict", or as "04/verdict" if several lessons or notebooks have one of that name.
    """
    items = {}  # (notebook, name) -> every way to name the item, the most exact first
    for title, notebook in notebooks.items():
        try:
            mark_cells(notebook, {})
        except ValueError as error:
            raise ValueError(f"{title}: {error}") from None
        for cell in notebook.cells:
            if cell.metadata.get("nbgrader", {}).get("grade") and cell.id.startswith(("check-", "answer-")):
                name, (key, first_id) = cell.id.partition("-")[2], origin_of(cell, title)
                items[title, name] = [f"{key}/{first_id.partition('-')[2]}", f"{title}/{name}", name]

    def find(wanted: str) -> tuple[str, str]:
        matches = [item for item, names in items.items() if wanted in names]
        if not matches:
            hint = f'; the nearest is "{nearest(wanted, (name for _, name in items))}"' if items else ""
            raise ValueError(f'this edition has no exercise or question "{wanted}"{hint}')
        if len(matches) > 1:
            exact = " or ".join(items[item][0] for item in matches)
            raise ValueError(f'several exercises or questions are called "{wanted}"; write {exact}')
        return matches[0]

    worth, extra = {find(name): value for name, value in points.items()}, set(map(find, bonus))
    for title, notebook in notebooks.items():
        here = {name: value for (where, name), value in worth.items() if where == title}
        mark_cells(notebook, here, {name for where, name in extra if where == title})
