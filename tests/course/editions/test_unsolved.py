import pytest

from halftone_lab.course.editions.lesson_files import exercises_in, lessons_in, read_notebook
from halftone_lab.course.editions.run_notebook import run_notebook
from halftone_lab.course.editions.start import copy_course
from halftone_lab.files.bundled import NOTEBOOKS

LESSONS = lessons_in(NOTEBOOKS)


@pytest.mark.parametrize(
    "lesson", [*LESSONS[:3], *(pytest.param(name, marks=pytest.mark.thorough) for name in LESSONS[3:])]
)
def test_an_unsolved_lesson_runs_to_the_end(lesson, tmp_path):
    copy_course(tmp_path)
    notebook = read_notebook(tmp_path / f"{lesson}.ipynb")
    run_notebook(notebook, tmp_path)  # raises at any traceback
    shown = {cell.id: str(cell.get("outputs")) for cell in notebook.cells}
    for name in exercises_in(notebook):
        assert "not started" in shown[f"check-{name}"].lower()
    for cell in notebook.cells:
        if cell.cell_type == "code" and cell.source.startswith("with hl.needs("):
            assert "needs your" in shown[cell.id]
