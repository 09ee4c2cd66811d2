"""For contributors: ``python -m halftone_lab.course.rebuild [LESSON ...]`` after editing solutions/.

With ``--students-only``, the solutions are neither run nor changed.
"""

import shutil
import sys
import tempfile
from pathlib import Path

from halftone_lab.course.editions.lesson_files import (
    lessons_in,
    read_notebook,
    select_lessons,
    student_copy,
    write_notebook,
)
from halftone_lab.course.editions.nbgrader_metadata import mark_cells
from halftone_lab.course.editions.run_notebook import run_notebook
from halftone_lab.files.bundled import NOTEBOOKS, SOLUTIONS
from halftone_lab.notebook.cells import FORMAT
from halftone_lab.notebook.handout import REVISION


def rebuild(lesson: str, *, run: bool = True) -> None:
    """Run one solution afresh, store its outputs, and generate the students' notebook from it."""
    name = f"{lesson}.ipynb"
    notebook = read_notebook(SOLUTIONS / name)
    if run:
        mark_cells(notebook, {})
        notebook.metadata["halftone_lab"] = {"format": FORMAT, "lesson": lesson, "revision": REVISION}
        with tempfile.TemporaryDirectory() as scratch:
            shutil.copytree(SOLUTIONS, scratch, dirs_exist_ok=True)  # the project lessons read the others
            run_notebook(notebook, Path(scratch))
        write_notebook(SOLUTIONS / name, notebook)
    write_notebook(NOTEBOOKS / name, student_copy(notebook))


if __name__ == "__main__":
    lessons, named = lessons_in(SOLUTIONS), [word for word in sys.argv[1:] if word != "--students-only"]
    for lesson in select_lessons(named, lessons) if named else lessons:
        rebuild(lesson, run="--students-only" not in sys.argv)
        print(lesson)
