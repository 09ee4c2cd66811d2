"""Marking through the page's own requests, and what regrading then does to the marks."""

import html
import http.client
import io
import re
import shutil
import threading
from contextlib import contextmanager
from urllib.parse import urlencode

import numpy as np
import pytest
from nbgrader.api import Gradebook
from PIL import Image

from halftone_lab.course.grading.grade_class import grade_class
from halftone_lab.course.grading.gradebook.database import open_book
from halftone_lab.course.grading.marking.server import MarkingServer
from halftone_lab.course.grading.records.answer_key import read_key
from halftone_lab.course.scoring.limits import Limits
from tests.course.grading.tiny_course import handed_in, read_csv, read_sheet, unsolved, write_files, write_key

ANSWERS = {"ada": "Light adds up.", "bo": "<img src=x onerror='document.title=1'>", "cy": "YOUR ANSWER HERE"}


@pytest.fixture
def grade(tmp_path, key):
    write_files(tmp_path, {"roster.csv": "username,name\nada,Ada\nbo,Bo\ndee,Dee\n"})

    def run(key=key, folder="in", force=False, **answers):
        write_files(tmp_path / folder, {f"{name}.ipynb": unsolved(text) for name, text in answers.items()})
        options = {"notebooks": "01", "roster": tmp_path / "roster.csv", "force": force}
        grade_class(tmp_path / folder, tmp_path / "out", key, limits=Limits(), **options)
        return standing(tmp_path)

    run(**ANSWERS)
    return run


def standing(tmp_path):
    return {name: (row["status"], row["score"]) for name, row in read_sheet(tmp_path / "out").items()}


@contextmanager
def serving(out, **options):
    with open_book(out) as book, MarkingServer(book, **options) as server:
        thread = threading.Thread(target=server.serve_forever, args=[0.02])
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()


def ask(server, page, form=None, prefix=None):
    connection = http.client.HTTPConnection("127.0.0.1", server.server_port, timeout=60)
    body = None if form is None else urlencode(form, doseq=True)
    connection.request("GET" if form is None else "POST", (prefix or server.prefix) + page, body)
    with connection.getresponse() as response:
        return response.status, response.getheader("Location") or response.read().decode(
            errors="surrogateescape"
        )


def page_of(server, student, cell="answer-why"):
    number = next(
        (each.number for each in reversed(server.book.attempts()) if each.id == student and each.sources), 99
    )
    return f"answer?lesson=01_tones&cell={cell}&attempt={number}"


def opened(server, student, cell="answer-why"):
    """A tab on a student's answer: the function that saves its form."""
    address = page_of(server, student, cell)
    page = ask(server, address)[1]
    hidden = dict(re.findall(r'type="hidden" name="(\w+)" value="(.*?)"', page))
    hidden |= {"together": "on"} if 'name="together" checked' in page else {}
    return lambda **form: ask(server, address, {k: v for k, v in (hidden | form).items() if v is not None})


def mark(server, student, cell="answer-why", **form):
    return opened(server, student, cell)(**form)


def mark_ada(tmp_path, **form):
    with serving(tmp_path / "out") as server:
        mark(server, "ada", **form)
        ask(server, "finish", {})


def test_marks_reach_the_sheet_the_feedback_and_the_upload(tmp_path, grade):
    assert grade() == {
        "ada": ("pending", "0"),
        "bo": ("pending", "0"),
        "cy": ("graded", "0"),
        "dee": ("missing", ""),
    }
    with serving(tmp_path / "out") as server:
        assert "2 of 3 to mark" in ask(server, "")[1]
        assert mark(server, "bo", points=0) == (303, page_of(server, "ada"))
        assert mark(server, "ada", points=3, tick=[0], comment="Add an <example>.") == (303, "./")
        mark(server, "ada", "check-halve", points=1.5)
        assert ask(server, "finish", {})[0] == 200
    assert (standing(tmp_path)["ada"], standing(tmp_path)["bo"]) == (("graded", "4.5"), ("graded", "0"))
    assert (tmp_path / "out/upload.csv").read_text().split("\n")[1:4] == [
        "ada,Ada,4.5",
        "bo,Bo,0",
        "dee,Dee,",
    ]
    feedback = (tmp_path / "out/feedback/ada.html").read_text(encoding="utf-8")
    assert all(text in feedback for text in ("Met: 3 points", "Not met: 1 point", "Add an &lt;example&gt;."))
    assert (tmp_path / "out/feedback/bo.html").read_text(encoding="utf-8").count("Not met") == 2


def test_marks_survive_regrading_and_a_changed_answer_is_flagged(tmp_path, grade):
    mark_ada(tmp_path, points=3)
    assert grade(force=True)["ada"] == ("graded", "3")
    assert grade(ada="Light  adds\nup.")["ada"] == ("graded", "3")
    assert grade(ada="Something else.")["ada"] == ("review", "3")
    assert "changed after it was marked" in read_sheet(tmp_path / "out")["ada"]["notes"]
    with serving(tmp_path / "out") as server:
        assert re.search(
            r"(?s)Something else\..*As it was when marked.*Light adds up\.",
            ask(server, page_of(server, "ada"))[1],
        )
    mark_ada(tmp_path, points=1)
    assert grade()["ada"] == ("graded", "1")
    mark_ada(tmp_path, clear=1)
    assert grade()["ada"] == ("pending", "0")


def test_marks_outlast_a_lost_file_and_new_points(tmp_path, grade):
    mark_ada(tmp_path, points=3)
    (tmp_path / "in/ada.ipynb").write_text("{")
    assert grade()["ada"] == ("unreadable", "")
    (tmp_path / "in/ada.ipynb").unlink()
    assert grade()["ada"] == ("missing", "")
    assert not (tmp_path / "out/feedback/ada.html").exists()
    assert grade(ada=ANSWERS["ada"])["ada"] == ("graded", "3")
    assert grade(key=read_key(write_key(tmp_path / "key", why=2)))["ada"] == ("review", "2")
    assert grade()["ada"] == ("graded", "3")


def test_a_late_batch_adds_to_the_class(tmp_path, grade):
    mark_ada(tmp_path, points=3)
    sheet = grade(folder="late", dee="At last.")
    assert (sheet["ada"], sheet["dee"]) == (("graded", "3"), ("pending", "0"))
    assert grade()["dee"] == ("pending", "0")


def test_two_tabs_show_their_conflict_and_lose_nothing(tmp_path, grade):
    with serving(tmp_path / "out") as server:
        first, second = opened(server, "ada"), opened(server, "ada")
        first(points=3, comment="Good.")
        assert second(points=1, comment="Thin.") == (303, page_of(server, "ada"))
        assert re.search(r"(?s)These marks disagree.*Good\..*Thin\.", ask(server, page_of(server, "ada"))[1])
    assert grade()["ada"] == ("review", "3")
    with serving(tmp_path / "out") as server:
        stale = opened(server, "ada")
        mark(server, "ada", points=2)
        stale(clear=1)  # takes back only what that tab had seen
    assert grade()["ada"] == ("graded", "2")
    log = [(row["points"], row["comment"], row["state"]) for row in read_csv(tmp_path / "out/marks.csv")]
    assert log == [("3", "Good.", "replaced"), ("1", "Thin.", "replaced"), ("2", "", "stands")]


def test_identical_answers_are_marked_once_unless_the_marker_says_not(tmp_path, grade):
    grade(al="Light adds  up.", di=ANSWERS["bo"])
    with serving(tmp_path / "out") as server:
        assert "2 of 3 to mark" in ask(server, "")[1]
        mark(server, "ada", points=3)
        mark(server, "bo", points=1, together=None)
    sheet = grade(folder="late", ed=ANSWERS["ada"], flo=ANSWERS["bo"])
    assert [sheet[name] for name in ("ada", "al", "ed")] == [("graded", "3")] * 3
    assert [sheet[name] for name in ("bo", "di", "flo")] == [
        ("graded", "1"),
        ("pending", "0"),
        ("pending", "0"),
    ]


def test_names_are_hidden_until_asked_for(tmp_path, grade):
    grade(quentin="Mine.")
    with serving(tmp_path / "out") as server:
        assert "quentin" not in ask(server, "")[1] + ask(server, page_of(server, "quentin"))[1]
        assert "quentin" in ask(server, page_of(server, "quentin") + "&names=1")[1]
    with serving(tmp_path / "out", names=True) as server:
        assert "quentin" in ask(server, page_of(server, "ada"))[1]


def test_a_students_results_and_report_stand_beside_the_answer(tmp_path, grade):
    dots = Image.fromarray(np.array([[0, 255, 255], [255, 0, 0]], np.uint8))
    dots.save(tiff := io.BytesIO(), "TIFF")
    results = {"results/01_dots.tif": tiff.getvalue(), "results/02_other.tif": "", "results/01_bad.png": "?"}
    write_files(tmp_path / "in", {"eve.zip": handed_in(1, "eve") | results | {"report.pdf": "%PDF-1.4"}})
    grade()
    shutil.rmtree(tmp_path / "in")
    with serving(tmp_path / "out") as server:
        page = html.unescape(ask(server, page_of(server, "eve"))[1])
        links = {link.rpartition("=")[2]: link for link in re.findall(r'"(attachment[^"#]*)', page)}
        assert sorted(links) == ["01_bad.png", "01_dots.tif", "report.pdf"]
        assert ask(server, links["report.pdf"]) == (200, "%PDF-1.4")
        assert ask(server, links["01_bad.png"])[0] == 400
        assert ask(server, links["report.pdf"].replace("report.pdf", "../../gradebook.db"))[0] == 404
        shown = Image.open(io.BytesIO(ask(server, links["01_dots.tif"])[1].encode(errors="surrogateescape")))
    assert np.array_equal(shown.convert("L"), dots)


def test_markers_merge_their_copies_with_a_record_of_who_marked_what(tmp_path, grade, cli):
    out, ann, raj = tmp_path / "out", tmp_path / "ann", tmp_path / "raj"
    mark_ada(tmp_path, points=4)
    for copy in (ann, raj):
        shutil.copytree(out, copy)
    with serving(ann, marker="Ann") as server:
        mark(server, "ada", points=3)
        mark(server, "bo", points=1)
    with serving(raj, marker="Raj") as server:
        mark(server, "bo", points=2)
        mark(server, "cy", "check-halve", points=1.5)
    before = (raj / "gradebook.db").read_bytes()
    printed = cli("mark", out, "--merge", ann, "--merge", raj / "gradebook.db")[1]
    assert "2 by Ann" in printed and "2 by Raj" in printed and "marks that disagree" in printed
    assert list(standing(tmp_path).values())[:3] == [("graded", "3"), ("review", "1"), ("graded", "1.5")]
    with serving(out, marker="Lead") as server:
        mark(server, "bo", points=2)
    assert "none that are new" in cli("mark", out, "--merge", ann)[1]
    record = [
        (row["sender"], row["marker"]) for row in read_csv(out / "marks.csv") if row["state"] == "stands"
    ]
    assert record == [("ada", "Ann"), ("cy", "Raj"), ("bo", "Lead")]
    assert (raj / "gradebook.db").read_bytes() == before


def test_only_a_copy_of_the_same_gradebook_is_merged(tmp_path, grade, key, cli):
    grade_class(tmp_path / "in", tmp_path / "other", key, limits=Limits())
    for name, cause in (
        ("other", "not a copy of this"),
        ("roster.csv", "cannot be read"),
        ("in", "no gradebook"),
    ):
        assert cause in cli("mark", tmp_path / "out", "--merge", tmp_path / name)[2]


def test_a_mark_given_with_nbgraders_tools_counts_and_is_merged(tmp_path, grade, cli):
    shutil.copytree(tmp_path / "out", tmp_path / "copy")
    with Gradebook(f"sqlite:///{tmp_path / 'copy/gradebook.db'}") as gradebook:
        gradebook.find_grade("answer-why", "01_tones", "01_tones", "bo").manual_score = 2.5
        gradebook.db.commit()
    assert "1 by nbgrader" in cli("mark", tmp_path / "out", "--merge", tmp_path / "copy")[1]
    assert standing(tmp_path)["bo"] == ("graded", "2.5")


def test_bad_requests_change_nothing(tmp_path, grade):
    with serving(tmp_path / "out") as server:
        assert server.server_address[0] == "127.0.0.1"
        assert ask(server, page_of(server, "ada"), prefix="/guess/")[0] == 403
        assert ask(server, page_of(server, "nobody"))[0] == 404
        assert [mark(server, "ada", points=points)[0] for points in (-1, 4.5, "nan", "x", "")] == [400] * 5
        assert mark(server, "ada", points=1, content="stale")[0] == 400
    assert grade()["ada"] == ("pending", "0")


@pytest.mark.thorough
def test_marking_by_keyboard_in_a_browser(tmp_path, grade):
    playwright = pytest.importorskip("playwright.sync_api")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs Chromium on the PATH")
    with serving(tmp_path / "out") as server, playwright.sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=chromium).new_page()
        page.set_default_timeout(120_000)
        page.goto(server.url)
        with page.expect_navigation():
            page.click("text=Question 1: why")
        for turn in range(2):
            page.keyboard.type(
                {ANSWERS["ada"]: "12", ANSWERS["bo"]: "102"}[page.inner_text("#answer").strip()]
            )
            if turn:
                page.click("button:has-text('Say why.')")
            else:
                page.fill("textarea", "Say why.")
                page.click("h1")
            with page.expect_navigation():
                page.keyboard.press("Enter")
        page.click("text=Finish and write the reports")
        page.wait_for_selector("text=You can close this page")
    assert (standing(tmp_path)["ada"], standing(tmp_path)["bo"]) == (("graded", "4"), ("graded", "1"))
    assert all(
        "Say why." in (tmp_path / f"out/feedback/{name}.html").read_text("utf-8") for name in ("ada", "bo")
    )
