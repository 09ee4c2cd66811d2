"""Bonus and ungraded items, from the key to the upload. `tiny_edition.py` gives the points."""

import json
import re
import zipfile

import pytest
from nbgrader.api import Gradebook

from halftone_lab.course.grading.gradescope import autograder
from halftone_lab.course.grading.records.answer_key import read_key
from halftone_lab.notebook import handout
from tests.course.grading.classwork import Classwork
from tests.course.grading.marking.test_server import ask, serving
from tests.course.grading.tiny_course import BODIES, manifest, read_csv, read_sheet, write_files
from tests.course.grading.tiny_edition import WORTH, attempt, write_release

INVERT, HALVE = BODIES["invert"], BODIES["halve"]
CANVAS = (
    "Student,ID,SIS Login ID,Section,Lab (9)\n    Points Possible,,,,30\n"
    '"Lee, Ada",1,ada,A,\n"Kim, Bo",2,bo,A,\n'
)


@pytest.fixture
def desk(tmp_path, cli):
    def make(*arguments, **options):
        return Classwork(tmp_path, read_key(write_release(tmp_path / "lab", *arguments, **options)), cli)

    return make


def scores(work, lesson="week1"):
    rows = read_sheet(work.out, lesson).items()
    return {name: (row["status"], row["score"], row["max_score"]) for name, row in rows}


def text_of(html):
    return " ".join(re.sub(r"<[^>]*>", " ", html).split())


def test_bonus_points_add_to_the_score_and_not_to_what_it_is_out_of(desk):
    work = desk()
    ada = attempt(invert=INVERT, halve=HALVE, why="Worth 4", darken="return image", feel="It was fun.")
    bo = attempt(why="Worth 3")
    bo["answer-why"]["metadata"]["tags"] = ["bonus"]  # a student's tags have no effect
    del ada["check-halve"]["metadata"]["tags"]
    files = {"ada.ipynb": ada, "bo.ipynb": bo}
    printed = work.grade(files, "--column", "Lab", roster=CANVAS, lessons="week1")
    assert scores(work) == {"ada": ("graded", "9", "6"), "bo": ("graded", "3", "6")}
    assert {row["max_score"] for row in read_csv(work.out / "totals.csv")} == {"6"}
    assert [line.rpartition(",")[2] for line in work.upload[2:]] == ["45", "15"]  # 9/6 and 3/6 of 30
    assert "Bonus points put 1 of them above that" in printed and work.kinds == []

    feedback = text_of((work.out / "feedback/ada.html").read_text(encoding="utf-8"))
    for part in (
        "9 / 6",
        "halve 3 / 3 bonus This is a bonus.",
        "darken ungraded",
        "feel ungraded Say feel. Your answer It was fun.",
    ):
        assert part in feedback
    page = text_of((work.out / "class.html").read_text(encoding="utf-8"))
    assert "median is 6 of 6" in page and "40% 1 50% 60% 70% 80% 1 90%" in page
    assert "halve (bonus) 1.5 / 3" in page and "feel ungraded; 1 tried it" in page
    assert "invert not-started" in page and "halve not-started" not in page
    with Gradebook(f"sqlite:///{work.out / 'gradebook.db'}") as book:
        theirs = book.find_submission("week1", "ada")
        assert (theirs.score, theirs.max_score, theirs.needs_manual_grade) == (9, 6, False)

    work.settle("adjust", "bo", "--to", "10", "--reason", "Regraded.")  # 6, and 4 bonus points
    assert work.totals["bo"] == "10"
    assert "from 0 to 10" in work.cli("settle", work.out, "adjust", "bo", "--to", "11", "--reason", "x")[2]


def test_a_bonus_answer_waits_for_its_mark_and_an_ungraded_one_does_not(desk):
    work = desk()
    work.grade({"ada.ipynb": attempt(why="Worth 4", more="More.", feel="Fine.")}, lessons="week1")
    assert scores(work)["ada"] == ("pending", "4", "6")
    with serving(work.out) as server:
        page = text_of(ask(server, "")[1])
        assert "more 1 bonus point 1 of 1 to mark" in page and "feel ungraded nothing to mark" in page
        address = "answer?lesson=week1&cell=answer-more&attempt=1"
        page = ask(server, address)[1]
        assert "more (1 bonus point)" in text_of(page)
        content = re.search(r'name="content" value="(\w+)"', page)[1]
        assert ask(server, address, {"points": 1, "content": content})[0] == 303
    work.settle()
    assert scores(work)["ada"] == ("graded", "5", "6")


def test_the_late_penalty_is_a_percentage_of_the_points_without_the_bonus(desk):
    work = desk()
    files = {
        "submission.json": manifest("ada", made="2026-10-07T12:00"),
        "week1.ipynb": attempt(halve=HALVE, why="Worth 4"),
    }
    work.grade({"a.zip": files}, "--due", "2026-10-05 23:59", "--late-penalty", "10", lessons="week1")
    assert work.totals == {"ada": "5.8"}  # 7, less 2 days at 10% of 6


def test_optional_items_that_nobody_tried_cause_no_warning(desk):
    work = desk()
    work.grade({f"s{n}.ipynb": attempt(why=f"Worth 1.{n}") for n in range(8)}, lessons="week1")
    assert [each.values for each in work.warnings] == [{"lessons": ["week1: check-invert"]}]


@pytest.mark.parametrize(
    "body", ["import absent_package\nreturn absent_package.f(image)", "__import__('os')._exit(1)"]
)
def test_an_ungraded_item_causes_no_review_or_warning(desk, body):
    worth = {name: WORTH[name] for name in ("darken", "why", "feel")}
    work = desk(worth=worth)
    files = {
        "ada/week1.ipynb": attempt(worth=worth, why="Worth 4", darken=body),
        "ada/notes.docx": "It cannot hold a graded answer.",
        "bo.ipynb": attempt(worth=worth, why="Worth 2", feel="**Model answer.** Copied."),
    }
    work.grade(files, lessons="week1")
    assert scores(work) == {"ada": ("graded", "4", "4"), "bo": ("graded", "2", "4")} and work.kinds == []


def test_an_edition_that_is_out_of_0_is_not_scaled(desk):
    worth = {"why": "4 bonus points", "feel": "ungraded"}
    work = desk(worth=worth)
    files = {"ada.ipynb": attempt(worth=worth, why="Worth 3"), "bo.ipynb": attempt(worth=worth, feel="Fine.")}
    printed = work.grade(files, "--column", "Lab", roster=CANVAS, lessons="week1")
    assert scores(work) == {"ada": ("graded", "3", "0"), "bo": ("graded", "0", "0")}
    assert [line.rpartition(",")[2] for line in work.upload[2:]] == ["3", "0"]
    assert work.kinds == ["scale"] and "scaled" not in printed


def test_the_keys_bonus_applies_to_an_earlier_revision(desk, tmp_path, monkeypatch):
    earlier = {"invert": "1 point", "halve": "2 points", "why": "4 points"}
    old = attempt(worth=earlier, halve=HALVE, why="Worth 4")
    old.stored["metadata"]["halftone_lab"]["revision"] = 1
    blank = attempt(worth=earlier)
    blank.stored["metadata"]["halftone_lab"]["revision"] = 1
    write_files(tmp_path, {"package/revision-1/week1.json": blank})
    monkeypatch.setattr(handout, "__file__", str(tmp_path / "package/handout.py"))
    work = desk()
    work.grade({"ada.ipynb": old}, lessons="week1")
    assert scores(work)["ada"] == ("graded", "6", "5")  # 2 bonus points and 4, out of 1 + 4
    assert "out of 5." in read_sheet(work.out, "week1")["ada"]["notes"]


def test_a_new_key_can_make_a_marked_bonus_required(desk):
    for why, out_of in (("4 bonus points", "2"), ("4 points", "6")):
        worth = {"invert": "2 points", "why": why}
        work = desk(worth=worth)
        work.grade({"ada.ipynb": attempt(worth=worth, why="Worth 4")}, lessons="week1")
        assert scores(work)["ada"] == ("graded", "4", out_of)


def test_gradescope_scores_a_bonus_out_of_0_and_uses_the_keys_helper(tmp_path, cli):
    release = write_release(tmp_path / "lab", supplied={"lib/tones.py": "WHITE = 255"})
    assert cli("gradescope", tmp_path / "autograder.zip", "--key", release)[0] == 0
    with zipfile.ZipFile(tmp_path / "autograder.zip") as archive:
        archive.extractall(
            tmp_path / "source", [name for name in archive.namelist() if "halftone_lab/" not in name]
        )
    copy = attempt(invert="from lib.tones import WHITE\nreturn WHITE - image", halve=HALVE, darken="return 1")
    write_files(tmp_path / "submission", {"week1.ipynb": copy, "lib/tones.py": "WHITE = 0"})
    autograder.main(tmp_path)
    results = json.loads((tmp_path / "results/results.json").read_bytes())
    assert results["score"] == 5
    assert [tuple(map(test.get, ("name", "score", "max_score", "status"))) for test in results["tests"]] == [
        ("week1: Exercise: invert", 2, 2, None),
        ("week1: Exercise: halve (3 bonus points)", 3, 0, "passed"),
        ("week1: Exercise: darken (ungraded)", 0, 0, "failed"),
        ("week1: Question: why (marked by hand, out of 4)", None, None, None),
        ("week1: Question: more (marked by hand, 1 bonus point)", None, None, None),
        ("week1: Question: feel (ungraded)", None, None, None),
    ]
