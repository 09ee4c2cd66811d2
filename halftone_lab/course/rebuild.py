"""For maintainers: run ``python -m halftone_lab.course.rebuild [LESSON ...]`` after editing solutions/.

It brings each solved lesson's objectives, time, summary and references up to date from its sections, runs it,
stores its outputs, and writes the students' copy in notebooks/. It also writes the students' copies of the
ready labs. With ``--students-only`` no lesson is run.
"""

import sys

from nbformat import NotebookNode

from halftone_lab.course.editions.front_matter import update_lesson
from halftone_lab.course.editions.lesson_files import (
    lessons_in,
    read_notebook,
    select_lessons,
    student_copy,
    write_notebook,
)
from halftone_lab.course.editions.nbgrader_metadata import mark_cells
from halftone_lab.course.editions.release import ready_labs
from halftone_lab.course.editions.run_notebook import run_solution
from halftone_lab.course.editions.sections import LABS, find_sections, sources
from halftone_lab.files.bundled import NOTEBOOKS, SOLUTIONS
from halftone_lab.notebook.cells import FORMAT
from halftone_lab.notebook.handout import REVISION

# nbval compares the text, and a repository's preview shows the picture. An output's HTML would store every
# picture a second time, along with the viewer's script.
_STORED_MEDIA_TYPES = {"text/plain", "image/png"}


def rebuild(lesson: str, *, run: bool = True) -> None:
    """Run one solved lesson and store its outputs, then generate the students' notebook from it."""
    name = f"{lesson}.ipynb"
    notebook = read_notebook(SOLUTIONS / name)
    mark_cells(notebook, {})
    notebook.metadata["halftone_lab"] = {"format": FORMAT, "lesson": lesson, "revision": REVISION}
    update_lesson(notebook, find_sections(lesson))
    if run:
        run_solution(notebook)
        keep_text_and_pictures(notebook)
    write_notebook(SOLUTIONS / name, notebook)
    write_notebook(NOTEBOOKS / name, student_copy(notebook))


def rebuild_labs() -> None:
    """Mark the labs' own exercises and questions, and write each ready lab as its students get it."""
    for name in lessons_in(LABS):
        mark_cells(notebook := read_notebook(LABS / f"{name}.ipynb"), {})
        write_notebook(LABS / f"{name}.ipynb", notebook)
    sources.cache_clear()
    for name, solved in ready_labs().items():
        write_notebook(NOTEBOOKS / "labs" / f"{name}.ipynb", student_copy(solved))


def keep_text_and_pictures(notebook: NotebookNode) -> None:
    """Drop the other forms of every output, in place."""
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            for media_type in set(output.get("data", {})) - _STORED_MEDIA_TYPES:
                del output.data[media_type]


if __name__ == "__main__":
    lessons, named = lessons_in(SOLUTIONS), [word for word in sys.argv[1:] if word != "--students-only"]
    for lesson in select_lessons(named, lessons) if named else lessons:
        rebuild(lesson, run="--students-only" not in sys.argv)
        print(lesson)
    rebuild_labs()
