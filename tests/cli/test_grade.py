import json
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from halftone_lab.course.editions.lesson_files import exercises_in, questions_in, read_notebook
from halftone_lab.files.bundled import NOTEBOOKS, SOLUTIONS
from tests.course.grading.tiny_course import read_sheet, unsolved, write_files, write_key

GRADE = ("grade", "in", "--out", "out", "--key", "release")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_key(tmp_path / "release" / "key")
    write_files(tmp_path, {"canvas.csv": "Student,ID,Section,Lab\nPoints Possible,,,n/a\nAda,1,A,\n"})
    return write_files(tmp_path, {"in/ada.ipynb": unsolved(), "mine/grades.csv": "", "list.csv": "id\nada\n"})


def test_a_real_lesson(cli, folder):
    lesson = "02_thresholding"
    (folder / "class").mkdir()
    for student, source in (("solved", SOLUTIONS), ("blank", NOTEBOOKS)):
        shutil.copy(source / f"{lesson}.ipynb", folder / "class" / f"{student}.ipynb")
    status, printed, _ = cli("grade", "class", "--out", "out")
    notebook, sheet = read_notebook(SOLUTIONS / f"{lesson}.ipynb"), read_sheet(folder / "out", lesson)
    assert (status, printed.splitlines()[2]) == (0, "Notebooks: 1 graded, 1 pending.")
    assert float(sheet["solved"]["score"]) == sum(exercises_in(notebook).values())
    assert float(sheet["solved"]["pending_points"]) == sum(questions_in(notebook).values())
    assert sheet["blank"]["score"] == "0"


def test_the_roster_is_remembered_and_out_may_be_among_the_submissions(cli, folder):
    arguments = ("grade", "in", "--out", "in/out", "--key", "release", "--notebooks", "1")
    cli(*arguments, "--roster", "list.csv")
    (folder / "in/out/upload.csv").unlink()
    assert "the name of 0" in cli(*arguments, "--column", "Exam")[2]  # and is not remembered
    assert cli(*arguments)[1].startswith("Submissions: 1,")
    assert (folder / "in/out/upload.csv").read_text() == "id,Halftone Lab\nada,0\n"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((*GRADE, "--notebooks", "9"), "there is no lesson '9'"),
        ((*GRADE, "--timeout", "nan"), "above 0"),
        ((*GRADE, "--roster", "absent.csv"), "absent.csv"),
        ((*GRADE, "--roster", "list.csv", "--column", "Lab"), "the name of 0"),
        ((*GRADE, "--roster", "canvas.csv", "--column", "Lab"), "write a plain number"),
        ((*GRADE, "--column", "Lab"), "give --roster"),
        ((*GRADE, "--key", "mine"), "carries points"),
        ((*GRADE, "--out", "in"), "never changed"),
        ((*GRADE, "--out", "mine"), "would be overwritten"),
        ((*GRADE, "--out", "list.csv"), "list.csv"),
        ((*GRADE, "--encoding", "gbk"), "give --roster"),
        ((*GRADE, "--late-penalty", "10"), "give --due"),
        ((*GRADE, "--due", "2026-10-05"), "give --late-penalty"),
        ((*GRADE, "--due", "10/05/2026", "--late-penalty", "10"), "year, month, day"),
        ((*GRADE, "--due", "2026-10-05", "--late-penalty", "nan"), "give a number"),
        (("settle", "in"), "has no gradebook.db"),
        (("feedback", "in"), "has no gradebook.db"),
        (("mark", "in"), "has no gradebook.db"),
        (("gradescope", "out"), "does not end in .zip"),
    ],
)
def test_mistakes_get_one_line_and_write_nothing(cli, folder, arguments, cause):
    status, _, error = cli(*arguments)
    assert status != 0
    assert cause in error
    assert error.count("\n") == 1
    assert not (folder / "out").exists()


def test_the_wrong_key_is_noticed(cli, folder):
    write_key(folder / "other", halve=9)
    assert "other points or questions than the key's." in cli(*GRADE, "--key", "other")[1]
    assert "give --key again" in cli(*GRADE[:4])[2]


def test_reports_cover_the_lessons_of_the_last_run(cli, folder):
    assert "Lessons: 01_tones (10 points), 02_sizes (5 points)." in cli(*GRADE)[1]
    assert "Lessons: 01_tones (10 points)." in cli(*GRADE, "--notebooks", "01")[1]
    assert read_sheet(folder / "out", "02_sizes") == {}


def test_a_damaged_gradebook_gets_advice(cli, folder):
    (folder / "out").mkdir()
    (folder / "out/gradebook.db").write_text("not a database " * 100)
    assert "restore it from a backup" in cli(*GRADE)[2]


def test_gradescope_says_what_points_to_set(cli):
    options = ("--key", "release", "--notebooks", "01", "--visibility", "after_published")
    printed = cli("gradescope", "a.zip", *options)[1]
    assert "points to 6. Written answers, marked by hand, carry 4 more." in printed
    with zipfile.ZipFile("a.zip") as archive:
        settings = json.loads(archive.read("autograder.json"))
    assert (settings["limits"]["memory"], settings["visibility"]) == (500, "after_published")


def test_a_sheet_that_is_open_on_windows_is_named(cli, monkeypatch):
    def replace(source, target, real=Path.replace):
        if target.name == "grades.csv":
            raise PermissionError(13, "Access is denied")
        return real(source, target)

    monkeypatch.setattr(Path, "replace", replace)
    assert "grades.csv cannot be replaced; close it in your spreadsheet" in cli(*GRADE)[2]


def test_without_nbgrader_there_is_a_hint():
    code = "import sys; sys.modules['nbgrader'] = None; from halftone_lab.cli import main; main(sys.argv[1:])"
    ended = subprocess.run([sys.executable, "-c", code, *GRADE], capture_output=True, text=True)
    assert (ended.returncode, ended.stderr.count("\n")) == (1, 1)
    assert '".[teach]"' in ended.stderr


def test_a_sheet_that_was_edited_by_hand_is_kept(cli, folder):
    cli(*GRADE)
    for number in (1, 2):
        (folder / "out/grades.csv").write_bytes(b"ada,%d" % number)
        assert f"kept as grades-edited-{number}.csv" in cli(*GRADE)[1]
    assert "edited" not in cli(*GRADE)[1]
    assert [path.read_bytes() for path in sorted(folder.glob("out/grades-*"))] == [b"ada,1", b"ada,2"]
    assert read_sheet(folder / "out")["ada"]["score"] == "0"
