"""Starting, handing in and grading an edition that has its own names, helper files and optional items."""

import json
import re
import zipfile

import pytest

from halftone_lab.course.grading.records.answer_key import read_key
from halftone_lab.files.edition import read_edition
from tests.course.grading.classwork import Classwork
from tests.course.grading.marking.test_server import ask, serving
from tests.course.grading.tiny_course import BODIES, manifest, read_sheet, write_files
from tests.course.grading.tiny_edition import attempt, write_release
from tests.course.submission.courses import docx_text, pdf_text

QUESTION = {"why": "4 points"}
SUPPLIED = {
    "tones.py": "try:\n    import cv2\nexcept ImportError:\n    pass\n"
    "WHITE = int(open('tables/white.txt').read())",
    "tables/white.txt": "255",
}
USES_HELPER = "import tones  # reads 'tables/white.txt'\nreturn tones.WHITE - image"


@pytest.fixture
def hand_in(cli, tmp_path):
    """Start the release in tmp_path/lab, write `files` into the copy, and give the message and the zip."""

    def run(files, declaration="None."):
        assert cli("start", tmp_path / "mine", "--from", tmp_path / "lab", "--copy-only")[0] == 0
        write_files(tmp_path / "mine", files)
        status, printed, error = cli("submit", tmp_path / "mine", "--id", "7", "--declaration", declaration)
        assert status == 0, error
        with zipfile.ZipFile(tmp_path / "mine/halftone_7.zip") as archive:
            return printed, {name: archive.read(name) for name in archive.namelist()}

    return run


def attachments(work, lesson):
    """The attachments on the marking page of the first attempt's answer, by name."""
    with serving(work.out) as server:
        page = ask(server, f"answer?lesson={lesson}&cell=answer-why&attempt=1")[1]
        names = set(re.findall(r"attachment\?attempt=1&amp;name=([\w.]+)", page))
        return {
            name: ask(server, f"attachment?attempt=1&name={name}")[1].encode(errors="surrogateescape")
            for name in names
        }


@pytest.mark.thorough
def test_skipped_bonus_items_and_ungraded_items_are_not_unfinished(hand_in, tmp_path):
    write_release(tmp_path / "lab")
    printed, members = hand_in(
        {"week1.ipynb": attempt(invert=BODIES["invert"], darken="return 1 +", why="So.")}
    )
    assert (
        "Every required check passes" in printed and not json.loads(members["submission.json"])["unfinished"]
    )
    for text in (pdf_text(members["report.pdf"]), docx_text(members["report.docx"])):
        assert "Lab 3: Turning tones over ID: 7" in text
        assert "1 of 1, and 0 of 2 optional" in text and "darken has a syntax error" in text


@pytest.mark.thorough
def test_a_started_bonus_is_unfinished_and_a_students_tag_has_no_effect(hand_in, tmp_path):
    write_release(tmp_path / "lab")
    copy = attempt(halve="return image", darken="return image")
    copy["check-invert"]["metadata"]["tags"] = ["bonus"]
    members = hand_in({"week1.ipynb": copy})[1]
    starts = [
        "week1: `invert` is not started",
        "week1: `halve` fails",
        "week1: “Question: why” is unanswered",
    ]
    unfinished = json.loads(members["submission.json"])["unfinished"]
    assert all(line.startswith(start) for line, start in zip(unfinished, starts, strict=True))
    assert "darken fails its check" in pdf_text(members["report.pdf"])


def test_an_optional_notebook_may_be_untouched_but_help_must_still_be_declared(hand_in, tmp_path):
    write_release(tmp_path / "lab", worth={"halve": "3 bonus points", "help": "ungraded"})
    [problem] = json.loads(hand_in({}, declaration="")[1]["submission.json"])["unfinished"]
    assert "no declaration of help" in problem


@pytest.mark.thorough
def test_the_report_has_the_editions_name_and_the_grader_recognizes_it(hand_in, tmp_path, cli):
    write_release(tmp_path / "lab", worth={"invert": "2 points", **QUESTION}, report_name="A3.1-report-{id}")
    pdf, docx = "A3.1-report-7.pdf", "A3.1-report-7.docx"
    copy = attempt(worth={"invert": "2 points", **QUESTION}, invert=f"return 255 - image  # see '{pdf}'")
    printed, members = hand_in({"week1.ipynb": copy, pdf: "an earlier report"})
    assert {name for name in members if "report" in name} == {pdf, docx} and members[pdf].startswith(b"%PDF")
    assert {path.name: path.read_bytes() for path in tmp_path.glob("mine/*.[pd]*[fx]")} == {
        name: members[name] for name in (pdf, docx)
    }
    assert f"as {pdf} and {docx}" in printed and f"\n{docx} the same" in members["README.txt"].decode()

    work = Classwork(tmp_path, read_key(tmp_path / "lab"), cli)

    def grade(files):
        write_files(tmp_path / "in/ada", files)
        return work.run("grade", tmp_path / "in", "--out", work.out, "--key", work.key.folder)

    grade(members)
    assert work.kinds == [] and attachments(work, "week1") == {"report.pdf": members[pdf]}
    assert "0 had new code to run" in grade({pdf: "made again", docx: "made again"})


@pytest.mark.parametrize(("beside", "kinds"), [("as written", []), ("edited", ["document"])])
def test_a_named_report_beside_the_zip_is_a_document_only_if_it_was_edited(tmp_path, cli, beside, kinds):
    worth = {"why": "4 points", "more": "1 point"}
    work = Classwork(tmp_path, read_key(write_release(tmp_path / "lab", worth=worth)), cli)
    inside = {
        "submission.json": json.dumps({"id": "7", "report": "A3-7"}),
        "week1.ipynb": attempt(worth=worth, why="Worth 4"),
        "A3-7.docx": "as written",
    }
    work.grade({"leeada_107_5011_A3.zip": inside, "leeada_107_5012_A3-7.docx": beside}, lessons="week1")
    assert work.totals == {"107": "4"} and work.kinds == kinds


def test_a_report_name_that_needs_the_students_name_says_so(cli, tmp_path):
    write_release(tmp_path, report_name="{name}-{id}")
    status, _, error = cli("submit", tmp_path / "student", "--id", "7")
    assert status and "names the report {name}-{id}" in error and not list(tmp_path.glob("student/*.zip"))


@pytest.mark.thorough
def test_supplied_files_are_used_but_not_handed_in_and_the_keys_copies_count(hand_in, tmp_path, cli):
    worth = {"invert": "2 points"}
    write_release(tmp_path / "lab", worth=worth, supplied=SUPPLIED)
    printed, members = hand_in({"week1.ipynb": attempt(worth=worth, invert=USES_HELPER)})
    assert "Every check passes" in printed and not {*SUPPLIED} & {*members}
    work = Classwork(tmp_path, read_key(tmp_path / "lab"), cli)
    work.grade({"a.zip": members | {"tones.py": "WHITE = 0", "tables/white.txt": "0"}}, lessons="week1")
    assert work.totals == {"7": "2"}

    (tmp_path / "lab/key/tables/white.txt").unlink()
    error = cli("grade", tmp_path / "download.zip", "--out", work.out, "--key", tmp_path / "lab")[2]
    assert "lacks tables/white.txt" in error and error.count("\n") == 1


def test_start_adds_supplied_files_and_keeps_the_order_of_the_notebooks(cli, tmp_path):
    def start(release):
        return cli("start", tmp_path / "mine", "--from", release, "--copy-only")

    start(write_release(tmp_path / "a", ["week9", "extra"], supplied={"tones.py": "first"}))
    (tmp_path / "mine/tones.py").write_text("edited")
    later = write_release(tmp_path / "b", ["week10"], supplied={"tones.py": "first", "tables/t.txt": "1"})
    assert start(later)[0] == 0
    edition = read_edition(tmp_path / "mine")
    assert (edition.lessons, edition.files) == (["week9", "extra", "week10"], ["tones.py", "tables/t.txt"])
    assert [(tmp_path / "mine" / name).read_text() for name in edition.files] == ["edited", "1"]

    assert "another edition" in start(write_release(tmp_path / "c", report_name="r-{id}"))[2]
    incomplete = write_release(tmp_path / "d", ["week11"], supplied={"lost.py": ""})
    (incomplete / "student/lost.py").unlink()
    assert "lacks lost.py" in start(incomplete)[2] and not (tmp_path / "mine/week11.ipynb").exists()


@pytest.mark.thorough
def test_the_marking_page_shows_the_pictures_that_the_answers_notebook_wrote(hand_in, tmp_path, cli):
    write_release(tmp_path / "lab", ["week1", "week10"], QUESTION)
    save = "hl.save_halftone('results/{}.tif', np.zeros((2, 2), np.uint8))\n"
    raw = "open('results/04_full.raw', 'wb').write(bytes(4))"
    members = hand_in(
        {
            "week1.ipynb": attempt("week1", QUESTION, why="So.").add("setup", save.format("04_fs") + raw),
            "week10.ipynb": attempt("week10", QUESTION, why="So.").add("setup", save.format("dots")),
        }
    )[1]
    assert "results/04_full.raw" in members
    assert "Halftone Lab report ID: 7" in pdf_text(members["report.pdf"])  # there are two notebooks
    work = Classwork(tmp_path, read_key(tmp_path / "lab"), cli)
    work.grade({"a.zip": members}, lessons="week1,week10")
    assert set(attachments(work, "week1")) == {"report.pdf", "04_fs.tif"}
    assert set(attachments(work, "week10")) == {"report.pdf", "dots.tif"}

    work.out = tmp_path / "unlisted"  # without the list in submission.json, every picture is shown
    work.grade({"a.zip": members | {"submission.json": manifest("7")}}, lessons="week1,week10")
    assert set(attachments(work, "week1")) == {"report.pdf", "04_fs.tif", "dots.tif"}


def test_a_notebooks_name_is_not_found_inside_a_longer_name(tmp_path, cli):
    work = Classwork(
        tmp_path, read_key(write_release(tmp_path / "lab", ["lab", "lab1", "lab10"], QUESTION)), cli
    )
    files = {
        "lab10_alaba.ipynb": attempt("lab10", QUESTION, why="Worth 1"),
        "lab10_bo.ipynb": '{"cells": [',
        "labellecy_131_5032_lab10.ipynb": attempt("lab10", QUESTION, why="Worth 3"),
    }
    work.grade(files, lessons="lab,lab1,lab10")
    sheet = {name: (row["status"], row["score"]) for name, row in read_sheet(work.out, "lab10").items()}
    assert sheet == {"alaba": ("graded", "1"), "bo": ("unreadable", ""), "131": ("graded", "3")}
    assert read_sheet(work.out, "lab1")["bo"]["status"] == "missing"


def test_a_folder_that_has_lost_its_edition_file_can_be_handed_in(cli, tmp_path):
    folder = write_release(tmp_path, worth=QUESTION) / "student"
    (folder / "halftone-lab.json").unlink()
    assert "week1: “Question: why” is unanswered" in cli("submit", folder, "--id", "7")[1]
