import shutil

import nbformat
import pytest

from halftone_lab.course.submission.work.course_folder import open_course, own_files
from halftone_lab.course.submission.work.rerun import run_afresh
from halftone_lab.course.submission.work.saved_lessons import unsaved
from halftone_lab.course.submission.zip_file import write_zip, zip_name
from halftone_lab.files.bundled import NOTEBOOKS, SOLUTIONS
from tests.course.submission.courses import edit, make_course

LESSON = "02_thresholding"


def saved_in(folder):
    return open_course(folder)[2]


@pytest.fixture
def path(tmp_path):
    return make_course(tmp_path, unsolved=[LESSON]) / f"{LESSON}.ipynb"


def test_every_lesson_as_it_ships_is_untouched():
    works = saved_in(NOTEBOOKS)
    assert works and all(work.untouched and work.cells for work in works)


def test_a_notebook_that_lost_its_ids_and_metadata_is_still_understood(path):
    [before] = saved_in(path.parent)
    notebook = nbformat.read(path, 4)
    notebook.metadata = {}
    for number, cell in enumerate(notebook.cells):
        cell.id = f"{number:08x}"
        cell.metadata.pop("tags", None)
    path.write_bytes(nbformat.writes(notebook).encode("utf-16"))
    [after] = saved_in(path.parent)
    assert after.untouched
    assert [(c.role, c.name, c.cell.source) for c in after.cells] == [
        (c.role, c.name, c.cell.source) for c in before.cells
    ]


def test_the_copy_with_work_in_it_is_chosen_and_a_rival_is_named(path):
    copy = shutil.copy(SOLUTIONS / path.name, path.with_name(f"{LESSON}-Copy1.ipynb"))
    [work] = saved_in(path.parent)
    assert (work.path, work.problems) == (copy, ())
    edit(path, {"answer-why_noise": "Because."})
    [work] = saved_in(path.parent)
    assert work.path == copy and f"{path.name} differs and is left out" in work.problems[0]


def test_an_answer_in_a_new_cell_counts(tmp_path):
    path = make_course(tmp_path, unsolved=["10_your_own_photos"]) / "10_your_own_photos.ipynb"
    notebook = nbformat.read(path, 4)
    notebook.cells = [cell for cell in notebook.cells if cell.id.endswith(("-help", "-outcome"))]
    notebook.cells.append(nbformat.v4.new_markdown_cell("None."))
    nbformat.write(notebook, path)
    section = run_afresh(saved_in(tmp_path)[0], {}, tmp_path, 1)
    assert section.answered == {"outcome": False, "help": True}


def test_unsaved(path):
    code, call = "def threshold(image, level):\n    return image", 'hl.hand_in("7")'
    edit(path, {"exercise-threshold": code}, [call])
    works = saved_in(path.parent)
    assert unsaved(["def threshold(): pass", "oops(", code + "\n", call], works) == []
    assert "`threshold`" in unsaved([code, "def threshold(): pass", call], works)[0]
    assert "has changed" in unsaved([code, 'hl.hand_in("8")'], works)[0]


@pytest.mark.parametrize(
    ("pattern", "student_id", "name", "expected"),
    [
        ("{id}.zip", "../../x", "", "_.._x.zip"),
        ("{id}", "NUL", "", "_NUL.zip"),
        ("{name}-{id}.ZIP", "{name}", "王 小明", "王_小明-{name}.zip"),
        ("{id}", "é" * 300, "", "é" * 100 + ".zip"),
    ],
)
def test_zip_name(pattern, student_id, name, expected):
    assert zip_name(pattern, student_id, name) == expected


@pytest.mark.parametrize(
    ("pattern", "cause"), [("{roll}.zip", "only {id}"), ("{name}.zip", "give your name")]
)
def test_a_pattern_that_cannot_be_filled(pattern, cause):
    with pytest.raises(ValueError, match=cause):
        zip_name(pattern, "7", "")


def test_no_zip_is_ever_lost(tmp_path):
    target = tmp_path / "a.zip"
    versions = set()
    for number in range(3):
        write_zip(target, {"n": bytes([number])})
        versions.add(target.read_bytes())
    with pytest.raises(FileNotFoundError):
        write_zip(target, {"n": tmp_path / "gone"})
    assert {path.read_bytes() for path in tmp_path.rglob("*.zip")} == versions and len(versions) == 3


def test_a_file_that_the_code_names_in_other_capitals_is_handed_in(path):
    notebook = nbformat.read(path, 4)
    notebook.cells.append(nbformat.v4.new_code_cell("white = open('White.txt').read()"))
    nbformat.write(notebook, path)
    (path.parent / "white.txt").write_text("255")
    folder, edition, lessons = open_course(path.parent)
    assert [file.name for file in own_files(folder, lessons, edition, "report")] == ["white.txt"]
