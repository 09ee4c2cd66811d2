"""The checks of `threshold_ge` and `floyd_steinberg_ge`."""

import pytest

import halftone_lab as hl
from tests.exercises.catalog.lab_notebook import answer, assert_named, assert_passes
from tests.exercises.right_answers import from_results

# Each case is (exercise, cause, words of the message, a text of the right answer, what replaces it).
WRONG = [
    ("threshold_ge", "tie-rule", "should turn white", ">=", ">"),
    ("floyd_steinberg_ge", "tie-rule", "should turn white", ">=", ">"),
    ("floyd_steinberg_ge", "diffusion-weights", "gets 2/16", "(1, -1, 3)", "(1, -1, 2)"),
    ("floyd_steinberg_ge", "edge-wraps", "left edge", "0 <= j", "j"),
    ("floyd_steinberg_ge", "threshold", "128", ">= threshold", ">= threshold + 1"),
    ("threshold_ge", "inverted", "Dark pixels turn white", ">=", "<"),
    ("threshold_ge", "not-binary", "at or above", "255, 0", "image, 0"),
]


@pytest.mark.parametrize(("name", "cause", "words", "old", "new"), WRONG)
def test_a_mistake_is_named(name, cause, words, old, new):
    assert_named(name, cause, words, old, new)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("threshold_ge", ()),
        ("threshold_ge", ("image >= level, 255, 0", "image < level, 0, 255")),
        ("threshold_ge", ("np.where(image >= level, 255, 0)", "(image >= level).astype(np.uint8) * 255")),
        ("floyd_steinberg_ge", ()),
        (
            "floyd_steinberg_ge",
            ("255 if work[i, j] >= threshold else 0", "threshold_ge(work[i, j], threshold)"),
        ),
        ("floyd_steinberg_ge", ("astype(float)", "astype(np.float32)")),
    ],
)
def test_right_answers_pass(name, changes):
    assert_passes(name, changes)


@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("threshold_ge", lambda image, level: hl.threshold(image, level - 1e-9)),
        ("floyd_steinberg_ge", lambda image, level: hl.threshold(image, level)),
        ("floyd_steinberg_ge", lambda image, level: hl.error_diffusion(image, threshold=level - 1e-9)),
    ],
)
def test_the_library_may_not_do_the_work(name, function):
    assert from_results(name, function).findings[0].cause == "not-from-scratch"


@pytest.mark.parametrize(("comparison", "ties"), [(">=", 0), (">", 1)])
def test_beside_a_wrong_weight_the_tie_is_judged_by_this_labs_rule(comparison, ties):
    function = answer("floyd_steinberg_ge", "(1, -1, 3)", "(1, -1, 2)", ">=", comparison)
    weights, *others = from_results("floyd_steinberg_ge", function).findings
    assert weights.cause == "diffusion-weights"
    assert [finding.message.endswith("should turn white.") for finding in others] == [True] * ties


def test_a_wrong_threshold_ge_is_reported_as_a_wrong_helper():
    changes = (
        "255 if work[i, j] >= threshold else 0",
        "threshold_ge(work[i, j], threshold)",
        "image >= level",
        "image > level",
    )
    (finding,) = hl.check("floyd_steinberg_ge", answer("floyd_steinberg_ge", *changes)).findings
    assert finding.cause == "earlier-exercise"
    assert "your `threshold_ge`" in finding.message
