"""Right answers pass, and students' mistakes get their cause named, in lessons 00 to 04."""
# ruff: noqa: E501 (one case a line)

import numpy as np
import pytest

import halftone_lab as hl
from halftone_lab.exercises.catalog import ties_to_white
from halftone_lab.exercises.checking.registry import exercises, find_exercise
from tests.exercises import right_answers
from tests.exercises.right_answers import RIGHT, edited, from_results
from tests.exercises.wrong_answers import SLIPS, SWAPPED


def test_every_exercise_of_these_lessons_has_three_right_answers():
    names = {name for name, exercise in exercises().items() if exercise.order < 5}
    names -= {exercise.name for exercise in ties_to_white.EXERCISES}  # these belong to a lab, not a lesson
    assert {name for name, functions in RIGHT.items() if len(functions) >= 3} == names


@pytest.mark.parametrize(("name", "function"), [(name, f) for name in RIGHT for f in RIGHT[name]])
def test_right_answers_pass(name, function, monkeypatch):
    for seed in ("0", "1", "987654321"):
        monkeypatch.setenv("HALFTONE_LAB_SEED", seed)
        result = hl.check(name, function)
        assert (result.passed, result.score, result.findings) == (True, 1, ()), result


@pytest.mark.parametrize(
    ("name", "causes", "function", "edits"), SLIPS, ids=[f"{s[0]}-{s[1]}" for s in SLIPS]
)
def test_mistakes_are_named(name, causes, function, edits):
    result = from_results(name, edited(function, *edits))
    assert [finding.cause for finding in result.findings] == causes.split(), result
    assert not result.passed
    assert 0 <= result.score <= 0.8


@pytest.mark.parametrize(
    ("name", "function", "edits", "words"),
    [
        ("floyd_steinberg", right_answers.floyd_loops, ("* 5 /", "* 4 /"), "below gets 4/16 of the error and should get 5/16"),
        ("floyd_steinberg", right_answers.floyd_loops, ("* 7 / 16", "* 0.44"), "right gets 0.44 of the error"),
        ("floyd_steinberg", right_answers.floyd_loops, SWAPPED, "below and to the right gets 3/16"),
        ("floyd_steinberg", right_answers.floyd_loops, ("/ 16", "/ 20"), "add up to 0.8, not 1"),
        ("floyd_steinberg", right_answers.floyd_loops, ("> threshold", "> threshold - 20"), "white above 107"),
        ("floyd_steinberg", right_answers.floyd_loops, ("old - new", "old - new * 256 / 255"), "tone minus 256"),
        ("floyd_steinberg", right_answers.floyd_loops, ("range(height)", "range(height - 1)"), "leaves the last row gray"),
        ("floyd_steinberg", right_answers.floyd_loops, ("j > 0", "j > 1"), "pixel (0, 1) gives none of its error to pixel (1, 0)"),
        ("gaussian_kernel", right_answers.gaussian_loops, ("size // 2", "size / 2"), "row 3.5, column 3.5"),
        ("gaussian_kernel", right_answers.gaussian_loops, ("2 * variance", "variance"), "variance of 3, you make a bell whose variance is 1.5"),
        ("fidelity", right_answers.fidelity_loops, ("2.2", "1.8"), "a gamma of 1.8"),
        ("fidelity", right_answers.fidelity_loops, ("(7, 2)", "(5, 2)"), "5 pixels wide"),
        ("rmse", right_answers.rmse_loops, (" / (height * width)", ""), "multiplied by the square root of the number of pixels"),
        ("ordered_dither", right_answers.dither_loops, ("j % columns", "(j - 1) % columns"), "start at pixel (0, 1)"),
        ("bayer_index", right_answers.bayer_loop, ("4 * index + 2", "2 * index + 2"), "top right quarter becomes 2 I + 2"),
        ("floyd_steinberg", right_answers.floyd_loops, ("if i + 1 < height and j > 0", "elif i + 1 < height and j > 0"), "below and to the left gets none"),
        ("error_diffusion", right_answers.diffusion_loops, ("0 <= x", "x"), "`x` is -2"),
        ("bayer_index", right_answers.bayer_loop, ("np.array", ""), "a Python list"),
        ("bayer_index", right_answers.bayer_loop, ("while", "if"), "count the rounds"),
        ("noise_dither", right_answers.noise_seeded, ("(-amplitude,", "(0,"), "from about 0 to"),
    ],
)  # fmt: skip
def test_what_the_function_really_does_is_measured(name, function, edits, words):
    assert words in from_results(name, edited(function, *edits)).findings[0].message


def test_an_open_convention_passes_with_a_note():
    assert "correlation" in hl.check("convolve2d", right_answers.convolve_unflipped).notes[0]
    assert "mirrors the image" in str(hl.check("fidelity", right_answers.fidelity_scipy_reflected))
    assert hl.check("fidelity", right_answers.fidelity_loops).notes == ()


@pytest.mark.thorough
def test_a_fault_at_any_one_pixel_is_caught():
    for row, column in np.ndindex(4, 5):
        only_there = f"old = work[i, j] + 0.5 * ((i, j) == ({row}, {column}))"
        assert not from_results(
            "floyd_steinberg", edited(right_answers.floyd_loops, "old = work[i, j]", only_there)
        )


def test_a_random_right_answer_always_shows_the_same():
    results = [hl.check("noise_dither", right_answers.noise_whole_numbers) for _ in range(60)]
    assert {(str(result), result._repr_html_()) for result in results} == {
        ("noise_dither: passed", results[0]._repr_html_())
    }


def test_the_references_give_the_published_scores(house):
    def reference(name, *arguments):
        return find_exercise(name).reference(*arguments)

    linear = reference("to_linear", house, 2.2)
    bayer = reference("threshold_matrix", reference("bayer_index", 4))
    for halftone, rmse, fidelity in (
        (reference("threshold", house, 127), 87.3933, 77.3371),
        (reference("ordered_dither", linear, bayer), 101.0069, 16.5583),
        (reference("floyd_steinberg", linear, 127), 98.8471, 13.4273),
    ):
        assert reference("rmse", house, halftone) == pytest.approx(rmse, abs=5e-5)
        assert reference("fidelity", house, halftone) == pytest.approx(fidelity, abs=5e-5)
