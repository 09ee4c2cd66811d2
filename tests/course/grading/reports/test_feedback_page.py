"""A student's feedback page: what it shows, and that each of its accounts adds up."""

import html
import re
from dataclasses import replace
from types import SimpleNamespace

import nbformat
import pytest
from hypothesis import given
from hypothesis import strategies as st

from halftone_lab.course.grading.records.answer_key import GradedItem
from halftone_lab.course.grading.records.marks import Mark
from halftone_lab.course.grading.records.scores import ItemScore, LessonScore
from halftone_lab.course.grading.reports.feedback_page import feedback_page
from halftone_lab.course.scoring.exercise_score import ExerciseScore
from tests.course.grading.marking.test_server import mark, serving
from tests.course.grading.tiny_course import Copy, manifest, unsolved, worth
from tests.display.jupyterlab import CHROMIUM, chromium, jupyterlab

PRICE = "Ink costs $5 a page, and the error $e$ is small."
HINT = "<details><summary>Hint 1</summary>\n\nThink of lamps.\n\n</details>"
QUESTION = GradedItem(
    "answer-why",
    3,
    f"### Question 1: why (3 points)\n\nWhy use light?\n\n{HINT}",
    "Dots add up.",
    ("2 points: the cause.", "1 point: an example."),
)
EXERCISE = GradedItem("check-f", 4, f"### Exercise 1: `f` (4 points)\n\nWrite it.\n\n{HINT}", "return 42")
CANVAS = 'Student,ID,SIS Login ID,Section,Lab (9)\n    Points Possible,,,,30\n"Lee, Ada",1,ada,A,\n'


def text_of(page):
    body = page.partition("<body>")[2] or page
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def accounts(page):
    """Each account on the page, as a list of (reason, points). The total's is the first."""
    return [
        [tuple(map(text_of, row.split('<td class="n">'))) for row in re.findall(r"<tr>(.*?)</tr>", table)]
        for table in re.findall(r'(?s)<table class="account".*?</table>', page)
    ]


def answered(points, ticks=(), item=QUESTION, text="Light.", **marked):
    given = Mark(points, ticks=ticks, **{"out_of": item.points} | marked)
    return ItemScore(item, ExerciseScore(text, share=None), None, given)


def checked(share, automatic, overrule=None, **result):
    given = None if overrule is None else Mark(overrule, out_of=4)
    return ItemScore(EXERCISE, ExerciseScore(share=share, **result), automatic, given)


def lesson(*lines, name="one"):
    return LessonScore(name, sum(line.item.out_of for line in lines), "found", lines=lines)


def page_for(*rows, uploaded=None, final=True, **facts):
    """The page of a student with these lessons. `facts` are the parts of the standing that are not plain."""
    plain = {
        "person": SimpleNamespace(id="ada", name="Ada"),
        "rows": rows,
        "counted": {},
        "total": sum(row.score or 0 for row in rows),
        "out_of": sum(row.max_score for row in rows),
        "penalty": 0,
        "days_late": 0,
        "adjustment": None,
    }
    return feedback_page(SimpleNamespace(**plain | facts), uploaded=uploaded, final=final)


def feedback_of(work, student="ada"):
    work.feedback()
    return (work.out / f"feedback/{student}.html").read_text(encoding="utf-8")


def test_each_task_is_shown_without_its_hints_or_its_solution():
    shown = text_of(page_for(lesson(answered(3, (0, 1)), checked(1, 4))))
    assert "Why use light?" in shown and "Write it." in shown
    assert not any(secret in shown for secret in ("Hint", "lamps", "Dots add up", "return 42"))


def test_a_student_sees_the_wording_that_they_had():
    earlier = ExerciseScore("Light.", None, prompt=f"### Question 7: how (3 points)\n\nHow so?\n\n{HINT}")
    shown = text_of(page_for(lesson(ItemScore(QUESTION, earlier, None, None))))
    assert "Question 7: how pending / 3 How so?" in shown
    assert "Why use light?" not in shown and "lamps" not in shown


CAUSE, EXAMPLE = "2 points: the cause.", "1 point: an example."
THIRDS = replace(QUESTION, points=1, rubric=("a", "b", "c"))
ITEM_ACCOUNTS = {
    "ticked": (answered(2, (0,)), [(f"Met: {CAUSE}", "2 / 2"), (f"Not met: {EXAMPLE}", "0 / 1")], "2 / 3"),
    "nothing met": (answered(0), [(f"Not met: {CAUSE}", "0 / 2"), (f"Not met: {EXAMPLE}", "0 / 1")], "0 / 3"),
    "less than ticked": (
        answered(2.5, (0, 1)),
        [(f"Met: {CAUSE}", "2 / 2"), (f"Met: {EXAMPLE}", "1 / 1"), ("Taken off by your marker", "−0.5")],
        "2.5 / 3",
    ),
    "more than ticked": (
        answered(1.5, (1,)),
        [(f"Not met: {CAUSE}", "0 / 2"), (f"Met: {EXAMPLE}", "1 / 1"), ("Added by your marker", "+0.5")],
        "1.5 / 3",
    ),
    "typed only": (
        answered(1.5),
        [
            (f"Looked for: {CAUSE}", ""),
            (f"Looked for: {EXAMPLE}", ""),
            ("Your marker's score for the answer as a whole", "1.5 / 3"),
        ],
        "1.5 / 3",
    ),
    "thirds": (
        answered(0.67, (0, 1), THIRDS),
        [
            ("Met: a", "0.33 / 0.33"),
            ("Met: b", "0.33 / 0.33"),
            ("Not met: c", "0 / 0.33"),
            ("Rounding", "+0.01"),
        ],
        "0.67 / 1",
    ),
    "worth less now": (
        answered(4, (0,), out_of=6),
        [
            (f"Met: {CAUSE}", ""),
            (f"Not met: {EXAMPLE}", ""),
            ("Your marker's score, from when this was worth 6 points", "4"),
            ("This is now worth 3 points", "−1"),
        ],
        "3 / 3",
    ),
    "no rubric": (
        answered(1, item=replace(QUESTION, rubric=())),
        [("Your marker's score for the answer as a whole", "1 / 3")],
        None,
    ),
    "blank": (ItemScore(QUESTION, ExerciseScore(), 0, None), [("Not answered", "0 / 3")], None),
    "checked": (checked(0.625, 2.5), [("The check gave 62.5% of 4 points", "2.5 / 4")], None),
    "overruled": (
        checked(1, 4, overrule=1),
        [
            ("The check gave 100% of 4 points", "4 / 4"),
            ("Your marker overruled the check, and gave 1 point", "−3"),
        ],
        "1 / 4",
    ),
    "only commented on": (checked(0.5, 2, overrule=2), [("The check gave 50% of 4 points", "2 / 4")], None),
    "not checkable": (
        checked(None, None, overrule=3),
        [("The check could not score this, so your marker did", "3 / 4")],
        None,
    ),
}


@pytest.mark.parametrize("case", ITEM_ACCOUNTS)
def test_an_items_lines_explain_its_score(case):
    line, expected, score = ITEM_ACCOUNTS[case]
    assert accounts(page_for(lesson(line)))[1] == ([*expected, ("Score", score)] if score else expected)


@given(
    weights=st.lists(st.integers(1, 7), min_size=1, max_size=6),
    ticks=st.sets(st.integers(0, 5)),
    thousandths=st.integers(0, 5000),
    worth_now=st.sampled_from([1, 2.5, 5]),
)
def test_the_printed_lines_add_up_to_the_printed_score(weights, ticks, thousandths, worth_now):
    item = replace(QUESTION, points=worth_now, rubric=tuple(f"{each} points: it." for each in weights))
    *lines, (_, score) = accounts(page_for(lesson(answered(thousandths / 1000, (*ticks,), item, out_of=5))))[
        1
    ]
    printed = [float(points.partition("/")[0].replace("−", "-") or 0) for _, points in lines]
    assert sum(printed) == pytest.approx(float(score.partition("/")[0]))


def test_the_total_adds_up_from_the_lessons_to_the_floor(work):
    files = {"submission.json": manifest("ada", made="2026-10-07T12:00"), "01_tones.ipynb": worth(3)}
    work.grade({"a.zip": files}, "--due", "2026-10-05 23:59", "--late-penalty", "10", lessons="01,02")
    work.settle("adjust", "ada", "--by", "-4", "--reason", "No <report>.")
    assert accounts(feedback_of(work))[0][:6] == [
        ("01_tones", "3 / 10"),
        ("02_sizes: not handed in", "0 / 5"),
        ("Late penalty: up to 2 days late", "−2"),
        ("Changed by your instructor: No <report>.", "−4"),
        ("A total cannot be less than 0", "+3"),
        ("Total", "0 / 15"),
    ]
    work.settle("adjust", "ada", "--to", "9", "--reason", "Oral exam.")
    assert accounts(feedback_of(work))[0][3:5] == [
        ("Changed by your instructor: Oral exam.", "+8"),
        ("Total", "9 / 15"),
    ]


def test_an_unreadable_lesson_gives_no_grade_until_one_is_set():
    rows = lesson(checked(1, 4)), LessonScore("two", 5, "unreadable")
    lessons = [("one", "4 / 4"), ("two: could not be read", "")]
    assert accounts(page_for(*rows, total=None))[0] == [*lessons, ("Total", "No grade")]
    ruling = SimpleNamespace(kind="set", amount=7, reason="Seen on paper.")
    assert accounts(page_for(*rows, total=7, adjustment=ruling))[0] == [
        *lessons,
        ("Changed by your instructor: Seen on paper.", "+3"),
        ("Total", "7 / 9"),
    ]


def test_a_lessons_line_names_its_bonus_and_its_unmarked_points():
    bonus = replace(checked(0.25, 1), item=replace(EXERCISE, bonus=True))
    waiting = ItemScore(QUESTION, ExerciseScore("Light.", None), None, None)
    assert accounts(page_for(lesson(bonus, waiting)))[0][0] == (
        "one: 1 bonus point included, 3 points not marked yet",
        "1 / 3",
    )


@pytest.mark.parametrize(
    ("uploaded", "last"),
    [
        (None, ("Total", "2 / 3")),
        ((66.67, 100), ("Your grade in the learning system, scaled: 2 × 100 ÷ 3", "66.67 / 100")),
        ((2, 3), ("Your grade in the learning system", "2 / 3")),
        ((80, 100), ("Your grade in the learning system", "80 / 100")),
    ],
    ids=["no upload", "scaled", "same maximum", "locked at another grade"],
)
def test_the_scaling_to_the_upload_follows_the_total(uploaded, last):
    assert accounts(page_for(lesson(answered(2)), uploaded=uploaded))[0][-1] == last


def test_a_grade_that_is_not_final_says_so_first():
    row = lesson(answered(2))
    assert text_of(page_for(row, final=False)).startswith(
        "Feedback for Ada (ada) This grade is not final. one"
    )
    assert "not final" not in page_for(row)


@pytest.mark.parametrize("cause", ["missing-package", "not-graded"])
def test_a_student_is_not_given_the_instructors_next_step(cause):
    shown = text_of(page_for(lesson(checked(None, None, findings=[(cause, "Grade again.")]))))
    assert f"({cause})" in shown and "Grade again" not in shown and "No code" not in shown


def test_code_with_a_syntax_error_is_not_called_no_code():
    broken = [("syntax-error", "Python cannot read line 2.")]
    assert "def f(: pass" in text_of(page_for(lesson(checked(0, 0, text="def f(: pass", findings=broken))))
    stored_earlier = text_of(page_for(lesson(checked(0, 0, findings=broken))))
    assert "has a syntax error" in stored_earlier and "No code" not in stored_earlier


def test_what_people_typed_stays_text():
    typed = "<img src=x>"
    item = replace(QUESTION, prompt=f'### "{typed}\n\n{typed}', rubric=(typed,))
    page = page_for(
        lesson(answered(3, (0,), item, typed, comment=typed), checked(0, 0, text=typed), name=typed)
    )
    assert "<img" not in page


def test_marks_from_the_marking_site_are_accounted_for(work):
    work.grade({"ada.ipynb": Copy(answer=PRICE, invert="return 256 - image")})
    with serving(work.out) as server:
        mark(server, "ada", points=3.5, tick=[0, 1], comment="Too long.")
        mark(server, "ada", "check-invert", points=1.5)
    page = feedback_of(work)
    total, invert, _, _, why = accounts(page)
    assert total[:2] == [("01_tones", "9 / 10"), ("Total", "9 / 10")]
    assert [points for _, points in invert] == ["1 / 2", "+0.5", "1.5 / 2"]
    assert [points for _, points in why] == ["3 / 3", "1 / 1", "−0.5", "3.5 / 4"]
    assert "Why is γ needed before halftoning" in text_of(page) and "Too long." in page
    assert re.search(
        r"Ink costs \$5 a page, and the error <math[^>]*><mrow><mi>e</mi></mrow></math> is", page
    )


@pytest.fixture
def canvas_notebook(work):
    answer = PRICE + r" It is $\frac{1}{4} < x$ of <b>all</b>."
    work.grade({"leeada_1_901_lab.ipynb": unsolved(answer)}, "--column", "Lab", roster=CANVAS)
    (notebook,) = work.feedback()[1].values()
    return notebook


def test_canvass_notebook_needs_no_style_sheet_and_no_mathml(canvas_notebook):
    notebook = nbformat.reads(canvas_notebook.decode(), 4)
    nbformat.validate(notebook)
    output = notebook.cells[0].outputs[0].data["text/html"]
    assert not re.search("<(math|style|title|meta|b>)", output)
    assert r"Ink costs $5 a page, and the error \(e\) is small. It is \(\frac{1}{4} < x\)" in text_of(output)


@pytest.mark.thorough
def test_canvass_notebook_is_readable_in_jupyterlab_without_trust(canvas_notebook, tmp_path):
    playwright = pytest.importorskip("playwright.sync_api")
    if not CHROMIUM:
        pytest.skip("needs Chromium on the PATH")
    with (
        jupyterlab(tmp_path / "lab") as lab,
        playwright.sync_playwright() as driver,
        chromium(driver) as page,
    ):
        (lab.folder / "feedback.ipynb").write_bytes(canvas_notebook)
        lab.open(page, "feedback.ipynb")
        assert not page.evaluate("jupyterapp.shell.currentWidget.content.widgets[0].model.trusted")
        answer = page.locator(".jp-RenderedHTML .prose")
        above, below = (answer.locator(f"mjx-{part}").bounding_box() for part in ("num", "den"))
        assert above["y"] + above["height"] <= below["y"]
        assert answer.locator("mjx-container").count() == 2
        assert answer.inner_text().startswith("Ink costs $5 a page, and the error")
        heading = page.locator(".jp-RenderedHTML h3").first
        points, whole = heading.locator(".points").bounding_box(), heading.bounding_box()
        assert points["x"] > whole["x"] + whole["width"] / 2
