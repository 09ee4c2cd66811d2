"""The checks of the labs' tables, and the published values of the Purdue labs."""

import numpy as np
import pytest

import halftone_lab as hl
from halftone_lab.exercises.catalog.lab_experiments import five_halftones, three_halftones
from halftone_lab.exercises.catalog.lab_tables import alpha_table, fidelity_table, mse_table
from tests.exercises.catalog.lab_notebook import answer, assert_named, assert_passes
from tests.exercises.right_answers import from_results

# Each case is (exercise, cause, words of the message, a text of the right answer, what replaces it).
WRONG = [
    ("fidelity_table", "repeated-score", "the RMSE and the RMSE", " fidelity(", " rmse("),
    ("fidelity_table", "wrong-order", "hold fidelity and the RMSE", "halftone)]", "halftone)][::-1]"),
    (
        "fidelity_table",
        "arguments-swapped",
        "original comes first",
        "fidelity(original, halftone)",
        "fidelity(halftone, original)",
    ),
    (
        "fidelity_table",
        "linearized",
        "encoded original",
        "table = {}",
        "table, original = {}, to_linear(original, 2.2)",
    ),
    ("fidelity_table", "missing-root", "MSE", "[rmse(", "[hl.mse("),
    (
        "fidelity_table",
        "rounded",
        "2 decimals",
        "return table",
        "return {k: np.round(v, 2) for k, v in table.items()}",
    ),
    ("fidelity_table", "wrong-type", "2 numbers: the RMSE and fidelity", "[rmse(original, halftone), ", "["),
    ("fidelity_table", "wrong-type", "the keys should be", "    return table", "        return table"),
    (
        "mse_table",
        "both-blurred",
        "both pictures",
        "(original, blurred)",
        "(hl.convolve2d(original, kernel), blurred)",
    ),
    ("mse_table", "extra-root", "Both columns", "hl.mse", "rmse"),
    (
        "mse_table",
        "no-blur",
        "Both columns hold the plain MSE",
        "(original, blurred)",
        "(original, halftone)",
    ),
    (
        "mse_table",
        "ignores-argument",
        "`kernel`",
        "hl.mse(original, blurred)",
        "hl.filtered_mse(original, halftone)",
    ),
    (
        "mse_table",
        "border-rule",
        "zeros outside",
        "hl.convolve2d(halftone, kernel)",
        'signal.convolve2d(halftone, kernel, "same", "symm")',
    ),
    (
        "mse_table",
        "uint8-arithmetic",
        "uint8",
        "hl.mse(original, halftone)",
        "np.mean((original - halftone) ** 2)",
    ),
    ("mse_table", "rounded", "whole numbers", "(halftone, kernel)", "(halftone, kernel).astype(np.uint8)"),
    ("mse_table", "wrong-score", "only in the filtered MSE", "(original, blurred)", "(halftone, blurred)"),
    (
        "alpha_table",
        "arguments-swapped",
        "wrong sign",
        "(original, halftone) for",
        "(halftone, original) for",
    ),
    ("alpha_table", "linearized", "encoded original", "metrics(original", "metrics(to_linear(original, 2.2)"),
    (
        "alpha_table",
        "wrong-type",
        "6 numbers",
        "alpha_metrics(original, halftone)",
        "list(hl.alpha_metrics(original, halftone))",
    ),
    (
        "alpha_table",
        "wrong-order",
        "alpha1, alpha2, alpha3, alpha5, alpha4",
        "alpha_metrics(original, halftone)",
        "np.array(alpha_metrics(original, halftone))[[0, 1, 2, 4, 3, 5]]",
    ),
]


@pytest.mark.parametrize(("name", "cause", "words", "old", "new"), WRONG)
def test_a_mistake_is_named(name, cause, words, old, new):
    assert_named(name, cause, words, old, new)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("fidelity_table", ()),
        ("fidelity_table", ("[rmse(", "[hl.rmse(", " fidelity(", " hl.fidelity(")),
        ("fidelity_table", ("return table", "return {k.lower(): tuple(table[k]) for k in reversed(table)}")),
        ("fidelity_table", ('mode="same"', 'mode="same", boundary="symm"')),
        ("mse_table", ()),
        ("mse_table", ("hl.convolve2d(halftone, kernel)", 'signal.correlate2d(halftone, kernel, "same")')),
        (
            "mse_table",
            ("return table", "return {k.replace('–', '-'): np.float32(v) for k, v in table.items()}"),
        ),
        ("alpha_table", ()),
        ("alpha_table", ("alpha_metrics", "hl.alpha_metrics")),
        (
            "alpha_table",
            ("alpha_metrics(original, halftone)", "hl.alpha_metrics(original, halftone).values()"),
        ),
        ("alpha_table", ('mode="same"', 'mode="same", boundary="symm"')),
    ],
)
def test_right_answers_pass(name, changes):
    assert_passes(name, changes)


def test_a_wrong_helper_is_reported_as_such():
    (finding,) = hl.check("fidelity_table", answer("fidelity_table", "np.sqrt(", "(")).findings
    assert finding.cause == "earlier-exercise"
    assert "your `rmse`" in finding.message


def test_the_card_shows_each_halftone_of_the_dict_as_a_table():
    result = from_results("mse_table", answer("mse_table", "hl.mse", "rmse"))
    grids = {grid["title"]: grid["cells"] for grid in result.as_data()["findings"][0]["example"]["inputs"]}
    assert grids["halftones['Threshold'] (uint8)"] == [["0", "0", "255"]] * 3


def test_ece637_gives_the_published_values(house):
    table = fidelity_table(house, five_halftones(house))
    rmse, fidelity = zip(*table.values(), strict=True)
    assert rmse == pytest.approx([87.3933, 97.6690, 101.0069, 100.9145, 98.8471], abs=1e-4)
    assert fidelity == pytest.approx([77.3371, 50.0569, 16.5583, 14.6918, 13.4273], abs=1e-4)


def test_ece438_gives_the_known_values(house):
    """Only the first two plain MSEs are published. The others come from a separate implementation."""
    table = mse_table(house, three_halftones(house), hl.gaussian_kernel(5, 2))
    plain, filtered = zip(*table.values(), strict=True)
    assert plain == pytest.approx([8306.4584, 13048.8763, 12575.6799], abs=1e-4)
    assert filtered == pytest.approx([4774.4318, 488.5272, 405.3214], abs=1e-4)


def test_the_first_two_alphas_by_hand():
    table = alpha_table(np.array([[10, 225]]), {"Threshold": np.array([[0, 255]])})
    assert table["Threshold"][:2] == pytest.approx([-10, 20])
