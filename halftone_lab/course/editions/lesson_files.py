"""Lesson notebooks as data: reading and writing them, and turning a solution into the student's copy."""

import copy
import json
import re
import warnings
from collections.abc import Iterable
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from halftone_lab.files.atomic import write_file
from halftone_lab.files.text import decode
from halftone_lab.notebook.answers import answer_stub
from halftone_lab.notebook.cells import FORMAT

CODE_STUB = ("# YOUR CODE HERE", "raise NotImplementedError")
_COLAB_CELL = """\
# In Google Colab, run this cell first to install the course from your Drive. Elsewhere it does nothing.
if "google.colab" in str(get_ipython()):
    from glob import escape, glob
    from runpy import run_path

    from google.colab import drive

    folder = ""  # such as "Classes/lab4"; needed only if this cell asks for it
    drive.mount("/content/drive")
    found = []
    for place in [escape(folder)] if folder else ["*", "*/*", "*/*/*"]:
        for part in ("colab", "halftone_lab/course"):
            found += glob(f"/content/drive/MyDrive/{place}/{part}/halftone_colab.py")
    assert found, "Upload the whole course folder to your Drive. If it is there, give its path as `folder`."
    run_path(found[0])["set_up"](found, "LESSON")"""
_BEGIN, _END = "### BEGIN SOLUTION", "### END SOLUTION"


def read_notebook(path: Path) -> NotebookNode:
    """Read an author's notebook, in a form that can be saved. Students' are read by `notebook.copies`."""
    text, _ = decode(path.read_bytes())
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # nbformat repairs missing and repeated cell ids by itself
            notebook = nbformat.reads(text, as_version=4)
    except Exception as error:  # nbformat raises many kinds, depending on what is broken
        cause = str(error).splitlines()[0] if str(error) else type(error).__name__
        raise ValueError(f"{path} is not a readable notebook ({cause}); save it again from Jupyter") from None
    version = notebook.metadata.get("halftone_lab", {}).get("format", FORMAT)
    if not isinstance(version, int) or version > FORMAT:
        raise ValueError(f"{path} has format {version}, newer than this halftone-lab reads; upgrade it")
    return notebook


def notebook_text(notebook: NotebookNode) -> str:
    """The contents of a notebook's file."""
    return nbformat.writes(notebook) + "\n"


def write_notebook(path: Path, notebook: NotebookNode) -> None:
    """Write a notebook atomically."""
    write_file(path, notebook_text(notebook))


def lessons_in(folder: Path) -> list[str]:
    """The names of the notebooks in `folder`, in order."""
    return sorted(path.stem for path in folder.glob("*.ipynb") if not path.name.startswith("."))


def select_lessons(wanted: str | Iterable[str], available: Iterable[str]) -> list[str]:
    """Resolve a list such as "1,04_error_diffusion" against the `available` lessons, keeping their order.

    >>> select_lessons("4, 01", ["01_fidelity", "02_thresholding", "04_error_diffusion"])
    ['01_fidelity', '04_error_diffusion']
    """
    names, chosen = list(available), set()
    for word in wanted.replace(",", " ").split() if isinstance(wanted, str) else wanted:
        word = word.removesuffix(".ipynb")
        matches = [name for name in names if word == name or word.zfill(2) == name.split("_")[0]]
        if not matches:
            raise ValueError(f"there is no lesson {word!r}; choose from {', '.join(names)}")
        chosen.update(matches)
    if not chosen:
        raise ValueError(f"no lesson was named; choose from {', '.join(names)}")
    return [name for name in names if name in chosen]


def exercises_in(notebook: NotebookNode) -> dict[str, float]:
    """The points of each coding exercise, by name."""
    return _points(notebook, "check-")


def questions_in(notebook: NotebookNode) -> dict[str, float]:
    """The points of each written question, by name."""
    return _points(notebook, "answer-")


def _points(notebook: NotebookNode, prefix: str) -> dict[str, float]:
    marks = (cell.metadata.get("nbgrader", {}) for cell in notebook.cells)
    return {
        mark["grade_id"].removeprefix(prefix): mark.get("points", 0)
        for mark in marks
        if mark.get("grade") and mark.get("grade_id", "").startswith(prefix)
    }


def student_copy(solved: NotebookNode) -> NotebookNode:
    """Return `solved` without its solutions, model answers, rubrics and outputs, and with Colab's cell."""
    notebook = copy.deepcopy(solved)
    notebook.metadata.pop("widgets", None)
    for above, cell in zip([None, *solved.cells], notebook.cells, strict=False):
        is_solution = cell.metadata.get("nbgrader", {}).get("solution", False)
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
            cell.metadata.pop("execution", None)
        if is_solution and cell.cell_type == "code":
            cell.source = _stub(cell)
        elif is_solution:
            cell.source = answer_stub(above.source if above and above.cell_type == "markdown" else "")
            cell.pop("attachments", None)
        elif re.search(r"(BEGIN|END) SOLUTION|\*\*(Model answer|Rubric)", cell.source):
            raise ValueError(
                f"cell {cell.get('id')} holds a solution but is not marked as one, so students would see it;"
                ' give it nbgrader\'s "solution": true'
            )
    lesson = notebook.metadata.get("halftone_lab", {}).get("lesson")
    if lesson and not any(cell.get("id") == "colab" for cell in notebook.cells):
        # JupyterLab folds it to its first line. It follows the title, so that the lesson opens on that.
        metadata = {"jupyter": {"source_hidden": True}, "tags": ["colab"]}
        source = _COLAB_CELL.replace('"LESSON"', json.dumps(lesson))
        position = next((n for n, cell in enumerate(notebook.cells) if cell.cell_type == "code"), 0)
        notebook.cells.insert(
            min(position, 1), nbformat.v4.new_code_cell(source, id="colab", metadata=metadata)
        )
    return notebook


def _stub(cell: NotebookNode) -> str:
    """Replace each region between nbgrader's solution markers with the stub."""
    lines: list[str] = []
    markers = []
    for line in cell.source.split("\n"):
        if line.strip() in (_BEGIN, _END):
            markers.append(line.strip())
            if line.strip() == _BEGIN:
                lines += [line[: line.index("#")] + text for text in CODE_STUB]
        elif not markers or markers[-1] == _END:
            lines.append(line)
    if not markers or markers != [_BEGIN, _END] * (len(markers) // 2):
        raise ValueError(f"cell {cell.get('id')} must have its solution between {_BEGIN} and {_END} lines")
    return "\n".join(lines)
