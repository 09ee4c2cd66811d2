"""`frozen/` holds work as earlier versions stored it. Never update a file there: each must always open.

| File | Made by | Holds |
|---|---|---|
| revision-1-edition.zip | 0.1 | Lesson 02, released with a small picture and `--points threshold=7` |
| revision-1-submission.zip | 0.1 | A student's zip for it: two exercises of three right, and one answer |
| revision-1-solved.zip | 0.1 | Every lesson, with each exercise right and each question answered |
| revision-2-*.zip | | An edition with its record of what was handed out, and a pair's zip for it |
"""

import json
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest
import skimage.data
from PIL import Image

from halftone_lab.course.editions.lesson_files import read_notebook
from halftone_lab.course.editions.run_notebook import run_notebook
from halftone_lab.course.editions.start import copy_course
from halftone_lab.course.grading.records.answer_key import read_key
from halftone_lab.files.samples import course_sample
from halftone_lab.notebook.copies import read_folder
from tests.course.grading.tiny_course import read_sheet

FROZEN = Path(__file__).with_name("frozen")
LESSONS = [
    name.removesuffix(".ipynb") for name in zipfile.ZipFile(FROZEN / "revision-1-solved.zip").namelist()
]


def thaw(name, folder):
    shutil.unpack_archive(FROZEN / f"{name}.zip", folder)
    return folder


def points(path, prefix):
    """By the notebook's own metadata."""
    marks = [cell["metadata"].get("nbgrader", {}) for cell in json.loads(path.read_bytes())["cells"]]
    return {mark["grade_id"]: mark["points"] for mark in marks if mark.get("grade_id", "").startswith(prefix)}


@pytest.fixture
def old_course(tmp_path):
    """A folder of the first release, after its owner has upgraded and run `start` again."""
    copy_course(thaw("revision-1-solved", tmp_path / "course"))
    return tmp_path / "course"


def test_an_old_notebook_is_read_by_what_it_had_and_the_key_still_knows_all_of_it(old_course):
    work, key = read_folder(old_course), read_key(None)
    for lesson in LESSONS:
        notebook, had = work.notebooks[lesson], points(old_course / f"{lesson}.ipynb", ("check-", "answer-"))
        assert notebook.handout.points == had and notebook.done == len(had)
        assert all(answer.text == f"My answer to {name}." for name, answer in notebook.answers.items())
        assert set(had) <= set(key.lessons[lesson].handout.points)


@pytest.mark.parametrize(("with_key", "expected"), [(True, ("10", "2", "20")), (False, ("5", "2", "15"))])
def test_an_old_zip_gets_the_grade_that_it_got(cli, tmp_path, with_key, expected):
    (tmp_path / "class").mkdir()
    shutil.copy(FROZEN / "revision-1-submission.zip", tmp_path / "class")
    key = ["--key", thaw("revision-1-edition", tmp_path / "lab")] if with_key else []
    assert cli("grade", tmp_path / "class", "--out", tmp_path / "out", *key)[0] == 0
    row = read_sheet(tmp_path / "out", "02_thresholding")["007"]
    assert (row["code_score"], row["pending_points"], row["max_score"]) == expected


def test_an_existing_folder_keeps_its_pictures(old_course, tmp_path):
    """Its notebooks ask for "gray", which the lessons no longer use."""
    assert 'hl.sample(\\"gray\\"' in (old_course / "02_thresholding.ipynb").read_text(encoding="utf-8")
    assert np.array_equal(course_sample(old_course, "gray", None), skimage.data.camera())
    edition = thaw("revision-1-edition", tmp_path / "lab") / "student"
    [picture] = edition.glob("data/gray.*")
    for name in ("gray", "photo"):
        assert np.array_equal(course_sample(edition, name, None), Image.open(picture))


def test_an_old_editions_untouched_notebook_is_untouched(tmp_path):
    [notebook] = read_folder(thaw("revision-1-edition", tmp_path) / "student").notebooks.values()
    assert notebook.done == 0 and notebook.handout.exercises == ["threshold", "error_image", "noise_dither"]


@pytest.mark.thorough
@pytest.mark.parametrize("lesson", LESSONS)
def test_an_old_notebook_runs(old_course, lesson):
    notebook = read_notebook(old_course / f"{lesson}.ipynb")
    run_notebook(notebook, old_course)  # raises at any traceback
    shown = str([cell.get("outputs") for cell in notebook.cells])
    for name in points(old_course / f"{lesson}.ipynb", "check-"):
        assert f"{name.removeprefix('check-')}: passed" in shown


@pytest.mark.thorough
def test_old_notebooks_hand_in_and_lose_nothing_to_new_exercises(cli, old_course, tmp_path):
    lessons = ["02_thresholding", "05_color_ycbcr"]  # each has gained an exercise
    for path in old_course.glob("*.ipynb"):
        if path.stem not in lessons:
            path.unlink()
    status, printed, _ = cli("submit", old_course, "--id", "007", "--declaration", "None.")
    assert status == 0 and not any(lesson in printed.partition("Only saved")[0] for lesson in lessons)
    (tmp_path / "class").mkdir()
    shutil.copy(old_course / "halftone_007.zip", tmp_path / "class")
    assert cli("grade", tmp_path / "class", "--out", tmp_path / "out")[0] == 0
    for lesson in lessons:
        row = read_sheet(tmp_path / "out", lesson)["007"]
        code, written = (
            sum(points(old_course / f"{lesson}.ipynb", p).values()) for p in ("check-", "answer-")
        )
        assert [float(row[name]) for name in ("code_score", "max_score")] == [code, code + written]


def test_an_edition_with_a_record_and_a_pairs_zip(cli, tmp_path):
    edition = thaw("revision-2-edition", tmp_path / "lab")
    [untouched] = read_folder(edition / "student").notebooks.values()
    assert untouched.done == 0 and untouched.handout.exact and untouched.handout.points["check-brighten"] == 5
    (tmp_path / "class").mkdir()
    shutil.copy(FROZEN / "revision-2-submission.zip", tmp_path / "class")
    (tmp_path / "roster.csv").write_text("id\n00457\n00458\n", encoding="utf-8")
    options = ["--out", tmp_path / "out", "--key", edition, "--roster", tmp_path / "roster.csv"]
    assert cli("grade", tmp_path / "class", *options)[0] == 0
    sheet = read_sheet(tmp_path / "out", "00_start_here")
    assert [(sheet[each]["code_score"], sheet[each]["pending_points"]) for each in ("00457", "00458")] == [
        ("5", "1")
    ] * 2
