"""Lessons 00 to 04: their length, their form, and the numbers that their prose works out by hand."""

import re

import numpy as np
import pytest
from scipy.spatial import KDTree

import halftone_lab as hl
from halftone_lab.course.editions.lesson_files import lessons_in, read_notebook
from halftone_lab.course.editions.sections import estimated_minutes
from halftone_lab.display.viewer import eye_sigma
from halftone_lab.files.bundled import NOTEBOOKS, SOLUTIONS
from halftone_lab.lessons.ordered_dither.drawings import half_white, printed_light
from halftone_lab.lessons.shared import waves

each_lesson = pytest.mark.parametrize("lesson", lessons_in(SOLUTIONS)[:5])


def cells_of(lesson):
    return read_notebook(SOLUTIONS / f"{lesson}.ipynb").cells


@each_lesson
def test_a_lesson_fits_its_stated_time(lesson):
    cells = cells_of(lesson)
    stated = re.search(r"about (\d+) minutes(?:, and (\d+) more)?", cells[0].source)
    ids = [cell.id for cell in cells]
    closing = cells[ids.index("summary") + 1 : ids.index("references")] if stated[2] else []
    assert sum(map(estimated_minutes, cells[: ids.index("summary") + 1])) <= int(stated[1]) <= 90
    assert sum(map(estimated_minutes, closing)) <= int(stated[2] or 0)


@each_lesson
def test_a_handouts_conventions_wait_for_the_closing_section(lesson):
    cells = cells_of(lesson)
    body = cells[: [cell.id for cell in cells].index("summary")]
    assert not re.findall(r"ECE ?\d|EE 605|alpha|\b108\b|(?i:filtered.MSE)", " ".join(c.source for c in body))


@each_lesson
def test_an_explorer_runs_the_students_function(lesson):
    cells = cells_of(lesson)
    written = {cell.id.removeprefix("exercise-") for cell in cells if cell.id.startswith("exercise-")}
    calls = [cell.source for cell in cells if cell.source.startswith("lesson.explore_")]
    assert written & set(re.findall(r"\w+", " ".join(calls)))


@each_lesson
def test_supplied_cells_use_no_comprehension_or_star(lesson):
    supplied = [c.source for c in cells_of(lesson) if c.cell_type == "code" and "SOLUTION" not in c.source]
    assert not re.findall(r"\S +for \w.* in |[(,] ?\*[\w(]", "\n".join(supplied))


@pytest.mark.parametrize("frequency", [0, 0.04, 0.125, 0.25, 0.5])
def test_the_eyes_gain_is_what_the_blur_does_to_a_wave(frequency):
    blurred = hl.convolve2d(waves.wave((7, 207), frequency), hl.gaussian_kernel(7, 2))
    assert waves.eye_gain(frequency) == pytest.approx(abs(blurred[3, 200]))  # a crest, at each frequency


def test_a_wave_of_four_pixels_keeps_less_than_a_tenth():
    # The weights at ±1 and ±3 meet zeros of the wave, and those at ±2 meet troughs.
    by_hand = (1 - 2 * np.exp(-1)) / (1 + 2 * (np.exp(-1 / 4) + np.exp(-1) + np.exp(-9 / 4)))
    assert waves.eye_gain(0.25) == pytest.approx(by_hand) and by_hand < 0.1


def test_the_clustered_dots_wave_outlasts_the_blur():
    assert waves.eye_gain(1 / 8) > 0.5


def test_a_picture_is_the_sum_of_its_waves():
    slow, fast = 100 + 50 * waves.wave((32, 64), 2 / 64), 20 * waves.wave((32, 64), 6 / 64, 3 / 32)
    assert waves.slow_waves(slow + fast, 0.1) == pytest.approx(slow)  # fast has 0.094 each way, so 0.133
    assert waves.slow_waves(slow + fast, 0.14) == pytest.approx(slow + fast)


def test_the_loop_stops_slow_waves_and_passes_fast_ones():
    gain = waves.diffusion_gain(np.array([[0, 0, 7], [3, 5, 1]]) / 16, waves.FREQUENCIES)
    assert gain[0] == pytest.approx(0) and (np.diff(gain[:70]) > 0).all() and gain[-1] > 1
    assert (gain * waves.eye_gain(waves.FREQUENCIES)).max() < 0.25  # little gets through both
    # For one tap the mean of |1 − exp(iw cos a)|² over a is 2 − 2 J0(w), and J0(π) = −0.304242.
    assert waves.diffusion_gain(np.array([[0, 0, 1]]), 0.5) ** 2 == pytest.approx(2.608484)


def test_a_wave_is_two_opposite_points_in_the_spectrum():
    power = waves.power_spectrum(waves.wave((32, 32), 4 / 32, 8 / 32), 0.1)
    assert np.argwhere(power > power.max() / 2).tolist() == [[8, 12], [24, 20]]


def test_likeness_tells_a_picture_from_noise():
    photo = hl.sample("photo")
    assert waves.likeness(photo, np.abs(photo - 128.0)) > 0.95
    assert waves.likeness(photo, np.random.default_rng(0).normal(size=photo.shape)) < 0.01


def test_the_rule_of_thumb_for_distance():
    assert eye_sigma(28, 300) == pytest.approx(28 * 300 / 6000, rel=0.01)
    assert eye_sigma(7 * 12, 100) == pytest.approx(1.4, rel=0.01)


def test_round_dots_leave_little_of_a_checkerboard():
    # Four neighbors each cover a segment of (π/2 − 1)/4 of a white pixel.
    assert printed_light(half_white("Bayer")).mean() / 255 == pytest.approx((2 - np.pi / 2) / 2, abs=0.002)
    # Each of the cluster's 28 borders costs one such segment, out of a tile of 64 pixels.
    assert printed_light(half_white("Clustered")).mean() / 255 == pytest.approx(
        0.5 - 28 * 0.1427 / 64, abs=0.002
    )


@each_lesson
def test_no_code_stands_in_a_cell_of_prose(lesson):
    prose = [cell.source for cell in cells_of(lesson) if cell.cell_type == "markdown"]
    assert not re.findall(r"(?m)^(?:hl|lesson)\.\w+\(.*", "\n".join(prose))


@each_lesson
def test_every_result_says_when_its_function_failed(lesson):
    cells = cells_of(lesson)
    written = {cell.id.removeprefix("exercise-") for cell in cells if cell.id.startswith("exercise-")}
    for cell in (cell for cell in cells if "result" in cell.metadata.get("tags", ())):
        called = written & set(re.findall(r"(?<![.\w])(\w+)\(", cell.source))
        named = re.search(r"with hl\.needs\((.*)\):", cell.source)[1].split(", ")
        assert called and called == set(named), cell.id


@each_lesson
def test_each_part_of_a_question_has_a_line_to_answer_on(lesson):
    given = {cell.id: cell.source for cell in read_notebook(NOTEBOOKS / f"{lesson}.ipynb").cells}
    for name in (name.removeprefix("question-") for name in given if name.startswith("question-")):
        asked = re.findall(r"(?<!\w)\(([a-e])\) ", given[f"question-{name}"])
        assert re.findall(r"\*\*\(([a-e])\)\*\*", given[f"answer-{name}"]) == asked


def test_a_smaller_patch_loses_more_of_its_mean_at_the_border():
    for level in (32, 224):
        small, large = (
            abs(hl.error_diffusion(np.full((n, n), 100), threshold=level).mean() - 100) for n in (16, 256)
        )
        assert 5 * large < small and large < 1


def test_each_remedy_breaks_up_the_worms():
    def crowded(kernel, serpentine):
        """The share of dots with a neighbor at under 4 pixels. Evenly spread, they would be 7 apart."""
        dots = np.argwhere(hl.error_diffusion(np.full((900, 500), 5), kernel, serpentine=serpentine)[-120:])
        return np.mean(KDTree(dots).query(dots, 2)[0][:, 1] < 4)

    remedies = crowded("floyd-steinberg", True), crowded("jarvis", False), crowded("jarvis", True)
    assert crowded("floyd-steinberg", False) > max(0.4, 2 * max(remedies))


def test_all_error_to_the_right_makes_vertical_lines():
    dots = hl.error_diffusion(np.full((8, 64), 70), [[0, 0, 1]])
    assert (dots == dots[0]).all() and 0 < dots.mean() < 255
