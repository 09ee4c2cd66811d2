"""The page for marking one answer: what it shows, and what its keys do in a browser."""

import html
import re

import pytest

from halftone_lab.course.grading.reports.html_pages import _environment
from halftone_lab.course.scoring.exercise_score import ExerciseScore
from tests.course.grading.marking.test_server import ask, mark, page_of, serving
from tests.course.grading.tiny_course import Copy, manifest, read_csv, unsolved
from tests.display.jupyterlab import CHROMIUM, chromium

PRICE = "Ink costs $5 a page, and the error $e$ is small."


def text_of(page):
    body = re.sub(r"(?s).*<body>|<script.*</script>", "", page)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def test_a_price_is_not_taken_for_a_formula(work):
    work.grade({"ada.ipynb": unsolved(PRICE)})
    with serving(work.out) as server:
        page = ask(server, page_of(server, "ada"))[1]
    assert re.search(
        r"Ink costs \$5 a page, and the error <math[^>]*><mrow><mi>e</mi></mrow></math> is", page
    )


def test_an_exercise_shows_what_the_check_gives_now_beside_an_overrule(work):
    work.grade({"ada.ipynb": Copy(invert="return 256 - image", halve="return image / (2", darken=None)})
    with serving(work.out) as server:

        def shown(exercise):
            return text_of(ask(server, page_of(server, "ada", f"check-{exercise}"))[1])

        assert "The check now gives 1 of 2 (50%). Points" in shown("invert")
        mark(server, "ada", "check-invert", points=0.5)
        assert "The check now gives 1 of 2 (50%). An overrule of 0.5 counts instead." in shown("invert")
        assert "(syntax-error)" in shown("halve") and "No code." not in shown("halve")


@pytest.mark.parametrize(
    ("cause", "words"), [("syntax-error", "a syntax error"), ("not-started", "No code.")]
)
def test_a_stored_result_without_code_says_why(cause, words):
    parts = _environment().get_template("parts.html").module
    assert words in parts.no_code(ExerciseScore(findings=[(cause, "")]))


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    if not CHROMIUM:
        pytest.skip("needs Chromium on the PATH")
    with playwright.sync_playwright() as driver, chromium(driver, size=(1366, 768)) as page:
        yield page.context


class MarkersTab:
    """A browser tab on the marking site. When the browser asks whether to leave, the marker stays."""

    def __init__(self, page, server, work):
        self.page, self.server, self.work = page, server, work
        page.on("dialog", lambda dialog: dialog.dismiss())

    def open_first(self, cell="answer-why"):
        self.page.goto(self.server.url + page_of(self.server, "ada", cell))
        while self.page.locator("#previous").count():
            self.press("ArrowLeft")

    def press(self, key):
        """Press a key that leads to another page."""
        with self.page.expect_navigation():
            self.page.keyboard.press(key)

    def click(self, selector):
        with self.page.expect_navigation():
            self.page.click(selector)

    def fill(self, points, comment=""):
        self.page.fill("#points", points)
        self.page.fill("textarea", comment)
        self.page.click("h1")

    @property
    def form(self):
        ticks = self.page.eval_on_selector_all("[name=tick]:checked", "all => all.map(tick => tick.value)")
        return self.page.input_value("#points"), self.page.input_value("textarea"), ticks

    @property
    def marks(self):
        """The points and comment of every mark that has been recorded."""
        self.work.settle()
        return [(row["points"], row["comment"]) for row in read_csv(self.work.out / "marks.csv")]


@pytest.fixture
def tab(browser, work):
    """Three students with different answers, no code, and a report each."""
    files = {
        f"{name}.zip": {
            "submission.json": manifest(name),
            "01_tones.ipynb": unsolved(f"The answer of {name}."),
            "report.pdf": "%PDF-1.4",
        }
        for name in ("ada", "bo", "cy")
    }
    work.grade(files)
    page, errors = browser.new_page(), []
    page.on("pageerror", lambda error: errors.append(error))
    with serving(work.out) as server:
        yield MarkersTab(page, server, work)
        page.close()
    assert not errors


@pytest.mark.thorough
def test_what_was_typed_comes_back_after_moving_between_answers(tab):
    tab.open_first()
    tab.page.keyboard.press("1")
    tab.fill("2.5", "Half <typed>")
    typed = ("2.5", "Half <typed>", ["0"])
    tab.press("ArrowRight")
    assert tab.form == ("", "", []) and "Question 1: why, Answer 1" in tab.page.inner_text("#other-drafts")
    tab.press("ArrowLeft")
    assert tab.form == typed and tab.page.is_visible("#restored")
    with tab.page.expect_navigation():
        tab.page.select_option("#student", index=2)
    tab.click("#other-drafts a")
    tab.click("text=Show the student's name")
    assert tab.form == typed and tab.marks == []
    tab.press("Enter")
    assert tab.marks == [("2.5", "Half <typed>")] and tab.page.is_hidden("#other-drafts")


@pytest.mark.thorough
def test_the_browser_asks_before_unsaved_work_is_left_behind(tab):
    tab.open_first()
    tab.fill("", "Only a comment.")
    for leave in (
        lambda: tab.page.click("text=All questions", no_wait_after=True),
        lambda: tab.page.evaluate("setTimeout(() => location.reload())"),
        lambda: tab.page.close(run_before_unload=True),
    ):
        with tab.page.expect_event("dialog"):
            leave()
        assert tab.form == ("", "Only a comment.", [])
    tab.page.click("#discard")
    tab.click("text=All questions")


@pytest.mark.thorough
def test_a_refused_mark_stays_in_the_form(tab):
    tab.open_first()
    tab.fill("2", "Keep this.")
    tab.page.evaluate("document.forms[0].elements.content.value = 'as before a regrade'")
    tab.page.keyboard.press("Enter")
    tab.page.wait_for_selector("#failure:has-text('Not saved.')")
    tab.press("ArrowRight")
    tab.press("ArrowLeft")
    assert tab.form == ("2", "Keep this.", []) and tab.marks == []


@pytest.mark.thorough
def test_a_draft_does_not_replace_a_mark_that_was_given_since(tab):
    tab.page.goto(tab.server.url + page_of(tab.server, "ada"))
    tab.fill("1", "Thin.")
    mark(tab.server, "ada", points=3, comment="Good.")
    tab.click("text=Show the student's name")
    tab.press("Enter")
    assert re.search(r"(?s)Good\..*Thin\.", tab.page.inner_text("#conflict"))
    tab.page.locator("#conflict button").first.click()
    tab.press("Enter")
    assert tab.page.is_hidden("#conflict") and tab.marks[-1] == ("3", "Good.")


@pytest.mark.thorough
def test_enter_saves_and_leaves_the_report_open(tab):
    tab.open_first()
    tab.page.click("#report summary")
    tab.page.wait_for_selector("#report iframe[src]")
    tab.page.keyboard.press("1")
    tab.press("Enter")
    assert tab.page.is_visible("#report iframe") and tab.marks == [("3", "")]
    tab.page.focus("#report summary")
    for key, is_open in (("Space", False), ("Enter", True)):
        tab.page.keyboard.press(key)
        assert tab.page.is_visible("#report iframe") == is_open


@pytest.mark.thorough
def test_an_untouched_exercise_is_passed_without_an_overrule(tab):
    tab.open_first("check-halve")
    tab.press("Enter")
    tab.click("text=Save and go on")
    assert "Answer 3" in tab.page.inner_text("#student option:checked") and tab.marks == []
    tab.fill("1", "A start.")
    tab.press("Enter")
    tab.open_first("check-halve")
    for _ in range(3):  # the last one has the overrule, which is not given again
        tab.press("Enter")
    assert tab.page.url == tab.server.url and tab.marks == [("1", "A start.")]


@pytest.mark.thorough
def test_points_without_a_reason_are_pointed_out_and_saved(tab):
    tab.open_first("check-halve")
    for points, is_told in (("1", True), ("0", False)):
        tab.fill(points)
        assert tab.page.is_visible("#no-reason") == is_told
    tab.open_first()
    assert tab.page.is_hidden("#no-reason")
    tab.page.keyboard.press("1")
    for points, comment, is_told in (("3", "", False), ("2.5", "Vague.", False), ("2.5", " ", True)):
        tab.fill(points, comment)
        assert tab.page.is_visible("#no-reason") == is_told
    tab.press("Enter")
    assert tab.page.is_visible("#saved-without-reason") and tab.marks[0][0] == "2.5"


@pytest.mark.thorough
def test_the_answer_has_room_in_a_window_of_any_width(tab):
    tab.open_first()
    for width in (320, 600, 900, 1130, 1290):
        tab.page.set_viewport_size({"width": width, "height": 768})
        assert tab.page.locator("#answer").bounding_box()["width"] >= min(width - 50, 440)
        assert tab.page.evaluate("document.documentElement.scrollWidth") <= width
