"""Running a solved notebook to store its outputs."""

import shutil
import tempfile
from pathlib import Path

from nbformat import NotebookNode, from_dict

from halftone_lab.files.bundled import SOLUTIONS
from halftone_lab.notebook.kernel import Kernel


def run_solution(notebook: NotebookNode) -> None:
    """Run one of the course's own solved lessons, in a scratch folder, and store the outputs in place."""
    with tempfile.TemporaryDirectory() as scratch:
        shutil.copytree(SOLUTIONS, scratch, dirs_exist_ok=True)  # the project lessons read the earlier ones
        run_notebook(notebook, Path(scratch))


def run_notebook(notebook: NotebookNode, folder: Path) -> None:
    """Run every cell in a fresh kernel whose working folder is `folder`, and store the outputs in place.

    What differs from run to run (timings, widget ids) is left out. An error in a cell is a ValueError.
    """
    kernel = Kernel(folder)
    try:
        kernel.start()
        cells = [cell for cell in notebook.cells if cell.cell_type == "code" and cell.source.strip()]
        for count, cell in enumerate(cells, 1):
            run = kernel.run(cell.source, 600)
            if run.error:
                raise ValueError(f"cell {cell.id} fails with {run.error}")
            for output in run.outputs:
                output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
            cell.outputs, cell.execution_count = from_dict(run.outputs), count
    finally:
        kernel.close()
    notebook.metadata["language_info"] = {"name": "python"}
