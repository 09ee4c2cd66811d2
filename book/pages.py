"""Gathering the book's pages, in the repository's own layout so that their links still work."""

import os
import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
from nbformat import NotebookNode

import halftone_lab as hl
from halftone_lab.basics.progress import progress
from halftone_lab.course.editions.lesson_files import lessons_in, read_notebook, student_copy
from halftone_lab.course.editions.release import ready_labs
from halftone_lab.course.editions.run_notebook import run_solution

ROOT = Path(__file__).parents[1]
# The manual's folders, each with its heading in the sidebar and the order of its pages after the README.
CONTENTS = {
    "student": ("Taking the course", "handing-in"),
    "instructor": (
        "Teaching it",
        "recipes release grading settling confinement exercises learning-systems copying"
        " gradescope jupyterhub",
    ),
    "library": (
        "The library",
        "reference methods color blue-noise-and-multiscale search files display devices printing performance",
    ),
    "maintainer": ("The project", "architecture how-to testing checker"),
}
_ABOUT_A_LESSON = """:::{note}
The pictures under an exercise are those that a right answer gives. To write your own, have it checked and
move the sliders, [open the course in Jupyter](/docs/student/README.md).
:::"""
_LINK = re.compile(r"(?<!!)\[([^][]+)\]\((?!\w+:|#)([^()#\s]+)(#[^()\s]*)?\)")


def write_pages(folder: Path) -> None:
    """Fill `folder` with all that Sphinx reads."""
    shutil.copytree(ROOT / "docs", folder / "docs")
    for name in "data", "notebooks/labs", "reference":
        (folder / name).mkdir(parents=True)
    for name in "CHANGELOG.md", "data/CREDITS.md":
        shutil.copy(ROOT / name, folder / name)
    lessons = lessons_in(ROOT / "solutions")
    solved = {lesson: read_notebook(ROOT / "solutions" / f"{lesson}.ipynb") for lesson in lessons}
    labs = {f"labs/{name}": notebook for name, notebook in ready_labs().items()}
    solved |= labs
    with (
        ThreadPoolExecutor(min(os.cpu_count() or 1, 4)) as pool,
        progress("Running the lessons", len(solved), "lesson") as bar,
    ):
        for name, notebook in zip(solved, pool.map(_page_with_viewers, solved, solved.values()), strict=True):
            nbformat.write(notebook, folder / "notebooks" / f"{name}.ipynb")
            bar.update()
    _write_reference(folder / "reference")

    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    (folder / "index.md").write_text(readme + _contents(lessons, list(labs)), encoding="utf-8")
    for page in folder.rglob("*.md"):
        page.write_text(_with_links_fixed(page, folder), encoding="utf-8")


def _page_with_viewers(name: str, solved: NotebookNode) -> NotebookNode:
    """Run a solved notebook, since the outputs that it stores have no viewers, and return its page."""
    try:
        run_solution(solved)
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None
    return lesson_page(solved)


def lesson_page(solved: NotebookNode) -> NotebookNode:
    """The student's copy of a lesson, with the pictures that the solved one shows."""
    page, cells = student_copy(solved), []
    outputs = {cell.id: cell.get("outputs", []) for cell in solved.cells}
    for cell in page.cells:
        tags, marks = cell.metadata.get("tags", []), cell.metadata.get("nbgrader", {})
        if "colab" in tags or (cell.cell_type == "markdown" and marks.get("solution")):
            continue
        is_students = marks.get("solution") or marks.get("grade") or "hand-in" in tags
        if cell.cell_type == "code" and not is_students:
            cell.outputs = outputs[cell.id]
            for data in (output.get("data", {}) for output in cell.outputs):
                for kind in [kind for kind in data if kind.startswith("application/")]:
                    del data[kind]  # widgets, and the report's record of a picture
        cell.metadata = {}
        cells.append(cell)
    page.cells = [cells[0], nbformat.v4.new_markdown_cell(_ABOUT_A_LESSON), *cells[1:]]
    return page


def _write_reference(folder: Path) -> None:
    """A page for each public function, from its docstring."""
    names = sorted(name for name in dir(hl) if callable(getattr(hl, name)))
    for name in names:
        page = f"``{name}``\n{'=' * (len(name) + 4)}\n\n.. autofunction:: halftone_lab.{name}\n"
        (folder / f"{name}.rst").write_text(page, encoding="utf-8")
    listing = "".join(f"   {name}\n" for name in names)
    (folder / "index.rst").write_text(
        "Functions\n=========\n\n.. currentmodule:: halftone_lab\n\n"
        f".. autosummary::\n   :signatures: none\n\n{listing}\n.. toctree::\n   :hidden:\n\n{listing}",
        encoding="utf-8",
    )


def _contents(lessons: list[str], labs: list[str]) -> str:
    parts = {"Ready labs": [f"notebooks/{lab}" for lab in labs]}
    parts["Lessons"] = [f"notebooks/{lesson}" for lesson in lessons]
    for folder, (caption, names) in CONTENTS.items():
        parts[caption] = [f"docs/{folder}/{name}" for name in ("README", *names.split())]
    parts["The library"].insert(2, "reference/index")
    parts["The project"] += ["CHANGELOG", "data/CREDITS"]
    return "".join(
        f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n" + "\n".join(pages) + "\n```\n"
        for caption, pages in parts.items()
    )


def _with_links_fixed(page: Path, folder: Path) -> str:
    """Return the page's text. A link to a file that is not in the book, such as source code, becomes text."""

    def fix(link: re.Match[str]) -> str:
        target = os.path.relpath(page.parent / link[2], folder)
        if target == "README.md":
            return link[0].replace("README.md", "index.md")
        return link[1] if (ROOT / target).exists() and not (folder / target).is_file() else link[0]

    return _LINK.sub(fix, page.read_text(encoding="utf-8"))
