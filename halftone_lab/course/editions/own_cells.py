"""Reading an instructor's own cells, from a Markdown file, a notebook or text in a recipe."""

import re
from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_notebook

from halftone_lab.course.editions.lesson_files import read_notebook
from halftone_lab.course.editions.nbgrader_metadata import mark_cells
from halftone_lab.course.editions.sections import Section, estimated_minutes
from halftone_lab.files.text import decode

OWN_SUFFIXES = (".md", ".ipynb")
_STARTS_A_CELL = re.compile(r"#{1,6} |\*\*Model answer")


def read_own_cells(path: Path) -> str | list[NotebookNode]:
    """The text of a Markdown file, or the cells of a notebook."""
    if path.suffix.lower() == ".md":
        return decode(path.read_bytes())[0]
    return [cell for cell in read_notebook(path).cells if cell.source.strip()]


def own_section(name: str, number: int, content: str | list[NotebookNode]) -> Section:
    """Make a section of Markdown text or of cells. `number` is its place in the recipe's list."""
    cells = [*map(new_markdown_cell, _split(content))] if isinstance(content, str) else content
    if not cells:
        raise ValueError(f"{name} is empty; write something in it, or take it out of the list")
    for position, cell in enumerate(cells, 1):
        # These ids are the same in every release of the recipe. A question keeps any name that it has.
        if cell.get("id", "") != cell.metadata.get("nbgrader", {}).get("grade_id"):
            cell.id = f"own-{number}-{position}"
    notebook = new_notebook(cells=cells)
    try:
        mark_cells(notebook, {})
    except ValueError as error:
        raise ValueError(f"in {name}, {error}") from None
    return Section(
        f"own/{name}", "Your own cells", tuple(notebook.cells), sum(map(estimated_minutes, notebook.cells))
    )


def _split(markdown: str) -> list[str]:
    r"""Start a new cell at each heading and each model answer, except inside a block of code.

    >>> _split("Hello.\n## A\n```\n# no heading\n```\n**Model answer.** B")
    ['Hello.', '## A\n```\n# no heading\n```', '**Model answer.** B']
    """
    cells, in_code = [""], False
    for line in markdown.splitlines():
        if line.lstrip().startswith(("```", "~~~")):
            in_code = not in_code
        elif not in_code and _STARTS_A_CELL.match(line):
            cells.append("")
        cells[-1] += f"{line}\n"
    return [cell.strip() for cell in cells if cell.strip()]
