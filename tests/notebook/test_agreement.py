"""Handing in, grading and the project lessons are given the same damaged and edited notebooks.

Each case is a lesson of its own in one edition, with one exercise and one question, so they share kernels.
"""

import contextlib
import io
import json
import os
import shutil
import zipfile
from dataclasses import dataclass, field

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from halftone_lab.cli import main
from halftone_lab.course.editions import release
from halftone_lab.lessons.your_own_photos.saved_functions import load_my_functions
from tests.course.grading.tiny_course import read_sheet
from tests.course.submission.courses import pdf_text

RIGHT = "def threshold(image, level):\n    return np.where(image > level, 255, 0)"
WRONG = "def threshold(image, level):\n    return 0 * image"
SOLVED = RIGHT.replace("\n", "\n    ### BEGIN SOLUTION\n") + "\n    ### END SOLUTION"
REMARK = "Bring your answer to class."  # the instructor's, just below the answer cell
ABSENT = "opencv_for_tests"  # a package that this computer lacks


@dataclass
class Saved:
    """One file of a student's."""

    name: str = "{}.ipynb"
    code: str | None = None
    answer: str | None = None
    in_prompt: str = ""
    later: list[str] = field(default_factory=list)
    delete: tuple[str, ...] = ()
    stripped: bool = False
    encoding: str = "utf-8"
    length: int | None = None

    def write(self, folder, lesson, given):
        stored = json.loads(given)
        cells = {cell["id"]: cell for cell in stored["cells"]}
        for name, source in (("exercise-threshold", self.code), ("answer-why", self.answer)):
            cells[name]["source"] = source or cells[name]["source"]
        cells["question-why"]["source"] = "".join(cells["question-why"]["source"]) + self.in_prompt
        stored["cells"] = [cell for name, cell in cells.items() if name not in self.delete]
        stored["cells"] += [new_code_cell(source) for source in self.later]
        if self.stripped:
            stored["metadata"] = {}
            stored["cells"] = [
                {key: cell[key] for key in ("cell_type", "source")} for cell in stored["cells"]
            ]
        path = folder / self.name.format(lesson)
        path.write_bytes(json.dumps(stored, ensure_ascii=False).encode(self.encoding)[: self.length])
        return path


# The files, oldest first; whether `threshold` passes; the answer.
CASES = {
    "remark": ([Saved()], False, ""),
    "renamed": ([Saved("finished work.ipynb", RIGHT, "First go."), Saved()], True, "First go."),
    "rebound": ([Saved(code=RIGHT, later=["threshold = 100"])], True, ""),
    "copy": ([Saved("{}-Copy1.ipynb", RIGHT, "Copied."), Saved(later=["1 + 1"])], True, "Copied."),
    "cp1252": ([Saved(code=RIGHT, answer="±128 café", encoding="cp1252")], True, "±128 café"),
    "in_prompt": ([Saved(in_prompt="\n\nLight adds up.")], False, "Light adds up."),
    "stripped": (
        [Saved("download.txt", RIGHT, "No ids.", stripped=True, encoding="utf-16")],
        True,
        "No ids.",
    ),
    "moved": ([Saved(delete=("exercise-threshold", "check-threshold", "setup"), later=[RIGHT])], True, ""),
    "spoiled": ([Saved(code=RIGHT, later=[WRONG, "def oops(:"])], True, ""),
    "newer": ([Saved("a{}.ipynb", RIGHT), Saved("b{}.ipynb", WRONG)], False, ""),
    "library": ([Saved(code="from halftone_lab import threshold")], False, ""),
    "cut_short": ([Saved("{}-Copy1.ipynb", RIGHT), Saved(code=RIGHT, length=300)], True, ""),
}
LESSONS = {case: f"{20 + number}_{case}" for number, case in enumerate(CASES)}


def run(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as printed, pytest.raises(SystemExit) as ending:
        main([str(argument) for argument in arguments])
    assert ending.value.code == 0
    return printed.getvalue()


def make_edition(folder, lessons):
    for lesson in lessons:
        cells = [
            new_markdown_cell(f"# {lesson}\n\nThis paragraph is in no other lesson.", id="title"),
            new_code_cell("import numpy as np", id="setup"),
            new_markdown_cell("### Exercise: cut (2 points)"),
            new_code_cell(SOLVED),
            new_code_cell('hl.check("threshold", threshold)'),
            new_markdown_cell("### Question: why (3 points)\n\nWhy does it look gray?"),
            new_markdown_cell("**Model answer.** Secret.\n\n**Rubric.**\n\n- 3 points: a"),
            new_markdown_cell(REMARK),  # with an id by Jupyter, like any cell of a student's
        ]
        nbformat.write(new_notebook(cells=cells), folder / f"{lesson}.ipynb")
    with pytest.MonkeyPatch.context() as patch:  # running the key takes a kernel for each lesson
        patch.setattr(release, "run_notebook", lambda *_: None)
        patch.setattr(release, "_require_passing_checks", lambda _: None)
        run("release", folder / "lab", "--source", folder)
    return folder / "lab" / "student"


@pytest.fixture(scope="module")
def found(tmp_path_factory):
    """What each of the three makes of the same folder. The grader gets the zip, and the loose files too."""
    root = tmp_path_factory.mktemp("agreement")
    course = make_edition(root, LESSONS.values())
    for case, lesson in LESSONS.items():
        given = (course / f"{lesson}.ipynb").read_bytes()
        (course / f"{lesson}.ipynb").unlink()
        for age, saved in enumerate(CASES[case][0]):
            os.utime(saved.write(course, lesson, given), (1.8e9 + 10 * age,) * 2)
    shutil.copytree(course, root / "class" / "loose")
    run("submit", course, "--id", "zipped")
    shutil.copy(course / "halftone_zipped.zip", root / "class")
    run("grade", root / "class", "--out", root / "out", "--key", root / "lab")
    with contextlib.chdir(course), contextlib.redirect_stdout(io.StringIO()):
        mine = {lesson: load_my_functions({"threshold": (lesson, abs)}) for lesson in LESSONS.values()}
    return pdf_text((course / "halftone_zipped.pdf").read_bytes()), root / "out", mine


@pytest.mark.parametrize("case", CASES)
def test_all_three_find_the_same_work(found, case):
    (report, out, mine), lesson, (_, passes, answer) = found, LESSONS[case], CASES[case]
    assert f"{lesson} {int(passes)} of 1 {int(bool(answer))} of 1" in report
    assert answer in report and REMARK not in report
    for student in ("zipped", "loose"):
        row = read_sheet(out, lesson)[student]
        assert (row["code_score"] == "2", row["pending_points"]) == (passes, "3" if answer else "0")
    assert (not mine[lesson].borrowed and not mine[lesson].failed) == passes


@pytest.mark.thorough
def test_a_package_that_the_grader_lacks_never_costs_marks_in_silence(tmp_path, monkeypatch):
    course = make_edition(tmp_path, ["20_unused", "21_used"])
    (course / "helpers.py").write_text(f"import {ABSENT}\nWHITE = 255", encoding="utf-8")
    unused = "from helpers import WHITE\n" + RIGHT.replace("255", "WHITE")
    used = f"import {ABSENT}\n" + RIGHT.replace("255", f"{ABSENT}.WHITE")
    for lesson, code in (("20_unused", unused), ("21_used", used)):
        Saved(code=code).write(course, lesson, (course / f"{lesson}.ipynb").read_bytes())
    (tmp_path / "installed").mkdir()
    (tmp_path / "installed" / f"{ABSENT}.py").write_text("WHITE = 255", encoding="utf-8")

    with monkeypatch.context() as students_computer:
        students_computer.setenv("PYTHONPATH", str(tmp_path / "installed"))
        printed = run("submit", course, "--id", "7")
    assert printed.index(f"Your code imports `{ABSENT}`") < printed.index("Wrote ")
    assert "helpers.py" in zipfile.ZipFile(course / "halftone_7.zip").namelist()

    (tmp_path / "class").mkdir()
    shutil.copy(course / "halftone_7.zip", tmp_path / "class")
    grade = ("grade", tmp_path / "class", "--out", tmp_path / "out", "--key", tmp_path / "lab")
    run(*grade)
    spared, held = (read_sheet(tmp_path / "out", lesson)["7"] for lesson in ("20_unused", "21_used"))
    assert (spared["status"], spared["score"], held["status"]) == ("graded", "2", "review")
    assert ABSENT in held["notes"]

    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "installed"))
    run(*grade)
    assert read_sheet(tmp_path / "out", "21_used")["7"]["score"] == "2"
