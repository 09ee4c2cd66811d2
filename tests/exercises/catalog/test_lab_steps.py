"""The checks of `rgb_planes` and `thresholds_from_one`."""

import numpy as np
import pytest

from halftone_lab.exercises.catalog.lab_steps import thresholds_from_one
from tests.exercises.catalog.lab_notebook import assert_named, assert_passes

# Each case is (exercise, cause, words of the message, a text of the right answer, what replaces it).
WRONG = [
    ("rgb_planes", "channel-order", "blue, green, red", "return ", "image = image[..., ::-1]\n    return "),
    ("rgb_planes", "wrong-axis", "rows", ":, :, ", ""),
    ("rgb_planes", "not-split", "tuple", "image[:, :, 0], image[:, :, 1], image[:, :, 2]", "image"),
    ("thresholds_from_one", "zero-based", "counts from 1", "- 0.5", "+ 0.5"),
    ("thresholds_from_one", "fixed-size", "16", "len(index) ** 2", "16"),
    ("thresholds_from_one", "scale", "256", "255", "256"),
]


@pytest.mark.parametrize(("name", "cause", "words", "old", "new"), WRONG)
def test_a_mistake_is_named(name, cause, words, old, new):
    assert_named(name, cause, words, old, new)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("rgb_planes", ()),
        (
            "rgb_planes",
            ("image[:, :, 0], image[:, :, 1], image[:, :, 2]", "[1.0 * image[..., n] for n in range(3)]"),
        ),
        ("rgb_planes", ("image[:, :, 0], image[:, :, 1], image[:, :, 2]", "np.moveaxis(image, 2, 0)")),
        ("thresholds_from_one", ()),
        ("thresholds_from_one", ("len(index) ** 2", "index.max()")),
        ("thresholds_from_one", ("255 * (index - 0.5) / len(index) ** 2", "hl.threshold_matrix(index - 1)")),
    ],
)
def test_right_answers_pass(name, changes):
    assert_passes(name, changes)


def test_the_smallest_matrix_by_hand():
    assert thresholds_from_one(np.array([[3, 2], [1, 4]])).tolist() == [[159.375, 95.625], [31.875, 223.125]]
