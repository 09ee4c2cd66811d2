"""Trying the claims that an edition's text makes, on the edition's own pictures."""

from collections.abc import Iterator, Mapping
from pathlib import Path

from nbformat import NotebookNode

from halftone_lab.course.editions.compose import origin_of
from halftone_lab.course.editions.sections import sources
from halftone_lab.lessons.shared.claim import LessonPictures, failed_claims
from halftone_lab.notebook.cells import Cell


def false_statements(notebooks: Mapping[str, NotebookNode], key: Path) -> Iterator[str]:
    """Yield a warning for each claim of a cell in `notebooks` that the pictures in `key` do not confirm."""
    for name, notebook in notebooks.items():
        positions: dict[str, dict[str, int]] = {}  # lesson or lab -> the id of a cell there -> its place here
        for position, cell in enumerate(notebook.cells):
            source, cell_id = origin_of(cell, name)
            positions.setdefault(source, {})[cell_id] = position
        own_size = notebook.metadata.get("halftone_lab", {}).get("own_size", {})
        for source in (each for each in positions if each in sources()):
            pictures = LessonPictures(key, [tuple(own_size[source])] if source in own_size else [])
            for failed in failed_claims(sources()[source].topic, positions[source], pictures):
                found = (
                    f"It cannot be measured: {failed.error}"
                    if failed.error
                    else f"Measured: {failed.numbers()}"
                )
                place = _place(notebook, positions[source][failed.cell])
                yield f"{name}.ipynb, {place}\n  Assumes: {failed.fact}\n  {found}."


def _place(notebook: NotebookNode, position: int) -> str:
    """Name a cell by its number, its id, and the nearest heading at or above it."""
    headings = (Cell(cell.cell_type, cell.source).heading for cell in notebook.cells[position::-1])
    heading = next(filter(None, headings), "")
    return f"cell {position + 1} ({notebook.cells[position].id})" + (
        f', under "{heading}"' if heading else ""
    )
