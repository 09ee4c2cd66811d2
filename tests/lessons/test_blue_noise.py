"""Lesson 07's helpers, and what its text and model answers say about flat grays."""

import numpy as np
import pytest
from scipy import ndimage

from halftone_lab.lessons import blue_noise as lesson
from halftone_lab.lessons.blue_noise.flat_gray_spectra import ANISOTROPY, SLOW, hole_edge, texture_scores
from halftone_lab.lessons.blue_noise.sharpening import edge_error
from tests.display.moving import parts_of

MASK = "Void-and-cluster"


@pytest.mark.parametrize("shape", [(6, 7), (3, 4)])
def test_the_density_wraps_around(shape):
    pattern, kernel = np.random.default_rng(0).integers(0, 2, shape), lesson.density_kernel()[2:7, 2:7]
    expected = ndimage.convolve(pattern * 1.0, kernel, mode="wrap")
    np.testing.assert_array_equal(lesson.dot_density(pattern, kernel), expected)


def test_the_darkest_and_the_lightest_ranks_keep_apart():
    settled = lesson.settled_dots(32)
    index = lesson.rank_pixels(settled)
    np.testing.assert_array_equal(index < settled.sum(), settled)
    for rare in index < 16, index >= 1024 - 16:  # a square lattice would put them 8 apart
        assert ndimage.convolve(rare * 1, np.ones((7, 7)), mode="wrap")[rare].max() == 1


@pytest.mark.parametrize("fill", [0, 1, 255])
def test_a_wrong_step_still_gives_an_index_matrix(fill):
    assert sorted(lesson.rank_pixels(np.full((5, 5), fill)).ravel()) == list(range(25))


def test_the_periodogram_of_the_stripes():
    expected = np.zeros((4, 4))
    expected[2, 0] = 8**2 / 16
    np.testing.assert_allclose(lesson.periodogram(np.array([[1, 0, 1, 0]] * 4)), expected, atol=1e-12)


def test_the_explorer_draws_the_students_rings_and_explains_a_solid_tone(opened):
    def radial_average(power):
        return np.full(46, 2.0)

    panel = opened(lesson.explore_spectrum, radial_average)
    assert set(parts_of(panel)[2].marks[0].y) == {2}
    panel.move(name="Bayer", tone=1)
    assert "no texture" in panel.views[-1].words


def test_bayer_is_even_but_a_grid_and_noise_the_reverse():
    assert texture_scores("Bayer", 24)[SLOW] < 0.01 and texture_scores("Bayer", 24)[ANISOTROPY] > 10
    assert -9 < texture_scores("Floyd–Steinberg", 24)[ANISOTROPY] < 0
    for name in "White noise", "Blue-noise dither":
        assert texture_scores(name, 24) == pytest.approx({SLOW: 1, ANISOTROPY: -10}, rel=0.1)


@pytest.mark.parametrize("tone", [8, 16, 32])
def test_jarvis_peaks_near_the_principal_frequency(tone):
    measured = lesson.spectrum("Jarvis", tone)
    assert measured.frequency[measured.power.argmax()] == pytest.approx((tone / 255) ** 0.5, rel=0.2)


def test_the_masks_hole_doubles_and_then_falls_behind():
    edges = [hole_edge(lesson.spectrum(MASK, tone)) for tone in (4, 16, 85)]
    assert edges == pytest.approx([0.12, 0.23, 0.35], abs=0.02)


@pytest.mark.parametrize("tone", [4, 16, 85, 128, 240])
def test_the_mask_has_a_hole_and_no_direction_at_every_gray(tone):
    scores = texture_scores(MASK, tone)
    assert scores[SLOW] < 0.2 and scores[ANISOTROPY] == pytest.approx(-10, abs=1)


def test_ostromoukhov_has_less_slow_power_than_the_mask_but_locks_at_a_third():
    diffused = {tone: texture_scores("Ostromoukhov", tone) for tone in (4, 16, 85)}
    assert all(scores[SLOW] < texture_scores(MASK, tone)[SLOW] for tone, scores in diffused.items())
    assert -10 < diffused[16][ANISOTROPY] < -7 and diffused[85][ANISOTROPY] > 5
    assert diffused[4][SLOW] < texture_scores("Floyd–Steinberg", 4)[SLOW] / 4


def test_jarvis_overshoots_least_at_the_model_answers_sharpness():
    overshoot = {s: np.abs(edge_error("jarvis", s)).max() for s in (0, -0.4, -0.7, -0.8, -0.9, -1.2)}
    assert min(overshoot, key=overshoot.get) == -0.8 and overshoot[-0.8] < overshoot[0] / 3
