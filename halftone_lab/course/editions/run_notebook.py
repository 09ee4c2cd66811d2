"""Running a solved notebook to store its outputs."""

from pathlib import Path

from nbformat import NotebookNode, from_dict

from halftone_lab.notebook.kernel import Kernel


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
