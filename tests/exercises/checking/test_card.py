import json
import pickle
from contextlib import suppress
from html.parser import HTMLParser

import numpy as np
import pytest
from IPython.core.formatters import DisplayFormatter

import halftone_lab as hl
from halftone_lab.exercises.checking import card
from halftone_lab.exercises.checking.result import Result
from halftone_lab.exercises.findings import Example, Finding
from tests.exercises import right_answers
from tests.exercises.right_answers import define, edited


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text = set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)

    def handle_data(self, data):
        self.text += data


def test_the_text_sets_the_two_results_side_by_side():
    image = np.array([[10, 127], [200, 3]], dtype=np.uint8)
    expected, actual = np.array([[0.0, 0], [255, 0]]), np.array([[0.0, 255], [255, 0]])
    example = Example({"image": image, "level": 127}, expected, actual, position=(0, 1))
    assert str(
        Result("threshold", 0.7, (Finding("tie-rule", "Use `>`.", example=example),), tally=(7, 9))
    ).splitlines() == [
        "threshold: not yet right (right on 7 of 9 test inputs)",
        "  Use `>`.",
        "     Example:",
        "       image (uint8)    level",
        "        10 127          127",
        "       200   3",
        "       expected    your result",
        "         0   0       0 255",
        "       255   0     255   0",
        "     The first difference is at row 0, column 1: 255 where 0 is expected.",
    ]


def test_a_large_array_is_shown_around_the_difference_with_enough_digits():
    expected = np.full((30, 40), 100.0)
    actual = expected.copy()
    actual[20, 39] = 100.004
    text = str(
        Result("x", 0, (Finding("mismatch", "", example=Example({}, expected, actual, position=(20, 39))),))
    )
    assert "your result [17:24, 33:40] of 30×40" in text
    assert "100.004 where 100 is expected" in text


def test_a_students_text_stays_text():
    markup = "<script>alert(1)</script><img src=x>"
    function = define(f"def rmse(original, halftone):\n    raise ValueError('{markup} `a`')")["rmse"]
    page = Page(hl.check("rmse", function)._repr_html_())
    assert page.tags <= {"div", "b", "span", "code", "table", "tr", "td"}
    assert page.text.count(markup) == 2  # in the message and in the line


def test_a_result_is_brief_repeatable_and_can_be_stored():
    edits = (
        "image.astype(float)",
        "image",
        "> threshold",
        ">= threshold",
    )
    first, second = (hl.check("floyd_steinberg", edited(right_answers.floyd_loops, *edits)) for _ in range(2))
    assert [finding.cause for finding in first.findings] == ["uint8-arithmetic", "tie-rule", "input-changed"]
    assert first._repr_html_() == second._repr_html_()
    assert str(pickle.loads(pickle.dumps(first))) == str(first)
    assert len(str(first).splitlines()) < 25
    assert str(first).encode("cp1252")  # as when a script's output is redirected on Windows


def test_the_output_carries_data_from_which_the_same_card_is_drawn():
    result = hl.check("threshold", edited(right_answers.threshold_loops, "> level", ">= level"))
    bundle, _ = DisplayFormatter().format(result)
    data = json.loads(json.dumps(bundle[card.MIME_TYPE]))
    assert (data["exercise"], data["status"], data["findings"][0]["cause"]) == (
        "threshold",
        "failed",
        "tie-rule",
    )
    assert (card.as_html(data), card.as_text(data)) == (bundle["text/html"], bundle["text/plain"])


def spoiled(data, value):
    """Every copy of `data` with one part, at any depth, replaced by `value`."""
    yield value
    for key in data if isinstance(data, dict) else range(len(data[:2])) if isinstance(data, list) else ():
        for part in spoiled(data[key], value):
            changed = data.copy()
            changed[key] = part
            yield changed


@pytest.mark.parametrize("value", ['"><script>', ['"><script>'], None, 7, float("inf")])
def test_forged_data_is_drawn_as_text_or_refused(value):
    data = hl.check("floyd_steinberg", edited(right_answers.floyd_loops, "* 5 /", "* 4 /")).as_data()
    for forged in spoiled(data, value):
        with suppress(ValueError):
            assert "<script" not in card.as_html(forged)
        with suppress(ValueError):
            assert card.as_text(forged)


def test_a_cell_that_uses_a_failed_function_says_so(capsys):
    wrong, right = edited(right_answers.threshold_loops, "> level", ">= level"), right_answers.threshold_loops
    for function in wrong, right:
        hl.check("threshold", function)
    with hl.needs(wrong, right):
        print("ran")
    assert capsys.readouterr().out.splitlines() == [
        "Your `threshold_loops` failed its check, so what this cell shows may be wrong.",
        "ran",
    ]
