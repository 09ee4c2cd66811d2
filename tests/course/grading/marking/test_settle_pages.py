"""Settling the list, and downloading the grades, on the marking site."""

import html
import re
import subprocess
import sys
import zipfile

import pytest

from halftone_lab.course.grading.review.sentences import KINDS
from tests.course.grading.marking.test_server import ask, serving
from tests.course.grading.tiny_course import Copy, handed_in, unsolved, worth, write_files
from tests.display.jupyterlab import CHROMIUM, chromium

ROSTER = "Last Name,First Name,Username,Lab [Total Pts: 20 Score] |1\nA,Ada,ada,\nB,Bo,bo,\nC,Cy,cy,\n"
OPTIONS = ("--column", "Lab", "--due", "2026-10-05", "--late-penalty", "10")


def attempt(user, day):
    return f"Lab_{user}_attempt_2026-10-{day:02}-09-00-00_a.ipynb"


@pytest.fixture
def site(work):
    """Ada's second attempt is blank, Bo is two days late, and Cy's account is not the one on the roster."""
    files = {attempt("ada", 1): worth(3), attempt("ada", 2): unsolved()}
    work.grade(files | {attempt("bo", 7): worth(4), attempt("cee", 1): worth(2)}, *OPTIONS, roster=ROSTER)
    with serving(work.out, marker="Lead") as server:
        yield server


def words(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


def form_with(server, address, label):
    """Return the text and the hidden fields of the first form on a page that has this button."""
    forms = re.findall(r"(?s)<form.*?</form>", ask(server, address)[1])
    form = next(each for each in forms if f">{label}</button>" in each)
    fields = {}
    for name, value in re.findall(r'type="hidden" name="(\w+)" value="(.*?)"', form):
        fields.setdefault(name, []).append(html.unescape(value))
    return words(form), fields


def press(server, address, label, **typed):
    """Press a button, and return the text of the page that follows."""
    status, following = ask(server, "decide", form_with(server, address, label)[1] | typed)
    return words(ask(server, following)[1] if status == 303 else following)


def uploaded(server):
    return [line.rpartition(",")[2] for line in ask(server, "download?file=upload.csv")[1].splitlines()[1:]]


def test_a_button_says_what_it_will_do_and_can_be_undone(site):
    assert form_with(site, "settle", "Waive the penalty")[0] == "Waive the penalty Bo B (bo): 2 → 4 ."
    assert form_with(site, "settle", "Count attempt 1")[0] == "Count attempt 1 Ada A (ada): 0 → 3 ."
    assert form_with(site, "settle", "Count it for Cy C (cy)")[0].endswith("Cy C (cy): no grade → 2 .")
    after = press(site, "settle", "Waive the penalty")
    assert "Decided: Bo B (bo): no late penalty" in after and "Lead, " in after and "days late" not in after
    assert uploaded(site) == ["0", "8", ""]
    assert form_with(site, "settle", "Undo")[0] == "Undo Bo B (bo): 4 → 2 ."
    assert "Bo B (bo) is 2 days late" in press(site, "settle", "Undo")
    assert uploaded(site) == ["0", "4", ""]


def test_a_second_click_on_an_old_page_does_nothing(site):
    _, fields = form_with(site, "settle", "Waive the penalty")
    assert [ask(site, "decide", fields)[1] for _ in range(2)] == ["settle?made=1", "settle?refused=1"]
    assert len(site.book.facts().decisions) == 1


def test_any_decision_can_be_made_on_a_students_page(site):
    page = "student?id=bo"
    assert "give a reason" in press(site, page, "Add them", amount=1, reason=" ")
    assert "give a number" in press(site, page, "Set the days", amount="nan")
    assert "before scaling" in press(site, page, "Set the total", amount=85, reason="x")
    press(site, page, "Set the days", amount=1)
    assert "Adjustment: <b>Fine</b>" in press(site, page, "Add them", amount=0.5, reason="<b>Fine</b>")
    press(site, "student?id=ada", "Count this one")
    assert "Cy C (cy) 2 of 10" in press(site, "student?id=cee", "Give it to them", student="roster:cy")
    assert uploaded(site) == ["6", "7", "4"]  # Bo has 4, less a day, and 0.5 more


def test_one_button_accepts_every_entry_of_a_kind_and_one_undoes_that(work):
    work.grade({attempt("ada", 1): worth(3)}, *OPTIONS, roster=ROSTER)
    with serving(work.out) as server:
        assert "Nothing is left to settle" in press(server, "settle", "Accept these 2 as they are")
        assert "To settle before you upload (2)" in press(server, "settle", "Undo")


def test_students_text_stays_text(work):
    hostile = "<img src=x onerror=alert(1)>"
    work.grade({"a.zip": handed_in(1, hostile, hostile)}, roster=ROSTER)
    with serving(work.out) as server:
        (link,) = re.findall(r'href="(student\?id=%3C[^"]*)"', ask(server, "grades")[1])
        for address in ("settle", "grades", html.unescape(link)):
            status, page = ask(server, address)
            assert status == 200 and "&lt;img" in page and "<img" not in page


def test_nothing_is_downloaded_while_grading_is_unfinished(site):
    site.book.remember(finished=False)
    assert "has not finished" in ask(site, "download?file=upload.csv")[1]
    site.book.remember(finished=True)
    assert ask(site, "download?file=gradebook.db")[0] == 404


def test_finish_leaves_the_site_running_for_another_tab(site):
    for tab in ("one", "other"):
        ask(site, "tab", {"opened": tab})
    assert "keeps running" in ask(site, "finish", {"tab": "one"})[1]
    ask(site, "tab", {"closed": "one"})
    assert ask(site, "settle")[0] == 200
    assert "You can close this page" in ask(site, "finish", {"tab": "other"})[1]


def test_the_manual_explains_every_kind_of_entry(pytestconfig):
    manual = (pytestconfig.rootpath / "docs/instructor/settling.md").read_text(encoding="utf-8")
    assert [kind for kind in KINDS if f"`{kind}`" not in manual] == []


@pytest.mark.thorough
def test_from_grade_to_the_upload_in_a_browser(tmp_path, key, cli):
    playwright = pytest.importorskip("playwright.sync_api")
    if not CHROMIUM:
        pytest.skip("needs Chromium on the PATH")
    files = {
        attempt("ada", 1): Copy(answer="Light adds up."),  # her 6 points of code are lost in her second
        attempt("ada", 2): Copy(answer="Light adds up.", halve=None),
        attempt("bo", 7): Copy(answer="Gamma is a curve.", darken=None),
        attempt("cee", 1): unsolved("The eye averages."),
    }
    write_files(tmp_path, {"download.zip": files, "export.csv": ROSTER})
    places = ("--out", tmp_path / "out", "--key", key.folder, "--roster", tmp_path / "export.csv")
    assert cli("grade", tmp_path / "download.zip", *places, "--notebooks", "01", *OPTIONS)[0] == 0
    command = [sys.executable, "-u", "-m", "halftone_lab", "mark", tmp_path / "out", "--no-browser"]
    with (
        subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server,
        playwright.sync_playwright() as driver,
        chromium(driver, size=(1366, 768)) as page,
    ):
        try:
            page.goto(server.stdout.readline().split()[-1])
            early, final, feedback = mark_settle_and_download(page)
            assert server.wait(timeout=120) == 0
        finally:
            server.kill()
        assert (early.suggested_filename, final.suggested_filename) == ("upload-NOT-FINAL.csv", "upload.csv")
        # Ada has 6 + 4, Bo 5 + 3 less two days, and Cy 1. The column is out of 20.
        assert final.path().read_text().split()[-3:] == ["A,Ada,ada,20", "B,Bo,bo,12", "C,Cy,cy,2"]
        with zipfile.ZipFile(feedback.path()) as archive:
            assert "scaled: 6 × 20 ÷ 10" in words(archive.read("bo.html").decode())


def mark_settle_and_download(page):
    def click(selector):
        with page.expect_navigation():
            page.click(selector)

    def download(label):
        with page.expect_download() as started:
            page.click(f"text=Download the {label}")
        return started.value

    click("text=3. Download the grades")
    assert page.is_visible("text=These grades are not final")
    early = download("upload")
    click("text=1. Mark")
    click("text=Question 1: why")
    for _ in range(3):
        keys = {"Light adds up.": "12", "Gamma is a curve.": "1", "The eye averages.": "2"}
        page.keyboard.type(keys[page.inner_text("#answer").strip()])
        with page.expect_navigation():
            page.keyboard.press("Enter")
    click("text=2. Settle")
    page.select_option("[data-kind=unmatched] select", "roster:cy")
    click("text=Give it to them")
    click("text=Count attempt 1")
    click("text=Waive the penalty")
    click("[role=status] >> text=Undo")
    click("[data-kind=late] >> text=Accept as it is")
    assert page.inner_text("h1") == "Nothing is left to settle"
    click("main >> text=Download the grades")
    final, feedback = download("upload"), download("feedback")
    click("text=Finish and write the reports")
    return early, final, feedback
