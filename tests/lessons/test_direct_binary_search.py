import numpy as np
import pytest

import halftone_lab as hl
from halftone_lab.lessons import direct_binary_search as lesson
from halftone_lab.lessons.blue_noise.flat_gray_spectra import HOLE
from halftone_lab.lessons.direct_binary_search.eye_models import FINE_EYE, mid_grays, wave_weights
from halftone_lab.lessons.direct_binary_search.printed_dots import prints, round_dots
from tests.display.moving import pictures_of
from tests.exercises.catalog.test_search_exercises import mover

BLUR = hl.gaussian_kernel(7, 2)


def test_the_formulas_give_the_worked_example():
    halftone, c_pe = np.array([[1, 1, 0, 0]]), np.array([[3, 2, -2, -3]]) / 8
    c_pp = np.array([[0, 0, 0], [1, 2, 1], [0, 0, 0]]) / 4
    assert lesson.toggle_change(halftone, c_pe, c_pp, (0, 0)) == 3 / 8 - 5 / 8
    assert lesson.swap_change(halftone, c_pe, c_pp, (0, 1), (0, 2)) == 1 / 8 - 5 / 8


def test_a_students_search_ends_where_the_librarys_does():
    light = np.random.default_rng(1).uniform(0, 255, (14, 19))
    start, end = (hl.halftone(light, "dbs", gamma=1, hold=False, passes=n) / 255 for n in (0, 100))
    before = start.copy()
    found, table = lesson.run_search(mover(), light / 255, start, BLUR)
    np.testing.assert_array_equal(found, end)
    np.testing.assert_array_equal(start, before)
    *moving, last = table.values()
    assert (np.diff([row["Error"] for row in moving]) < 0).all()
    assert last["Toggles"] == last["Swaps"] == 0


def test_a_wrong_best_move_cannot_run_for_ever():
    _, table = lesson.run_search(lambda g, c_pe, c_pp, m: (-1, m), np.zeros((4, 4)), np.zeros((4, 4)), BLUR)
    assert list(table) == ["Start", "Pass 1"]


@pytest.mark.parametrize("method", ["clustered-dot", "dbs"])
def test_print_curves_rise_and_sag(method):
    sent = np.linspace(0, 255, 18)
    printed = lesson.print_curve(method, sent)
    assert (np.diff(printed) > 0).all() and (printed[1:-1] < sent[1:-1]).all()
    assert (printed[0], printed[-1]) == (0, 255)


def test_the_gaussians_weight_is_its_transform_squared():
    k = np.arange(-3, 4)
    along_one_axis = np.average(np.cos(2 * np.pi * k * 0.1 / 2**0.5), weights=np.exp(-(k**2) / 4))
    assert wave_weights(np.array([0.1])) == pytest.approx(along_one_axis**4)


def test_a_model_that_sees_fast_waves_gives_a_finer_mid_gray():
    fast = np.array([0.35, 0.4, 0.5])
    for options in {"eye": "nasanen"}, {"eye": "kim-allebach"}, FINE_EYE:
        assert (wave_weights(fast, **options) > 3 * wave_weights(fast)).all()
    gaussian, *peaked, finest = (picture.scores[HOLE] for picture in mid_grays())
    assert gaussian < min(peaked) and max(peaked) < finest


def test_plain_search_clips_the_darkest_third_of_the_ramp():
    shadow = np.tile(np.linspace(0, 16, 216), (96, 1))
    plain, held = (hl.halftone(shadow, "dbs", gamma=1, hold=hold)[8:-8] for hold in (False, True))
    assert plain.any(axis=0).argmax() == pytest.approx(216 / 3, abs=8)
    assert held[:, :60].mean() == pytest.approx(shadow[:, :60].mean(), rel=0.25)


def test_the_judges_disagree_about_the_two_searches():
    photo = hl.sample("cameraman", size=256)
    plain, tuned = (lesson.judge(photo, method) for method in ("dbs", "fidelity-search"))
    assert [tuned[name] < plain[name] for name in plain] == [True, False, False]
    assert (plain["Flat 2/255 becomes"], tuned["Flat 2/255 becomes"]) == pytest.approx((2, 3), abs=0.1)


def test_scattered_dots_gain_more_than_clusters():
    square, scattered, clustered = (picture.scores["Ink, %"] for picture in round_dots())
    assert square == pytest.approx(25, abs=1) and square < clustered < scattered <= 25 * np.pi / 2


@pytest.mark.parametrize("shape", [(90, 200), (200, 37)])
def test_any_photograph_becomes_three_square_prints(shape):
    assert [len(set(picture.pixels.shape)) for picture in prints(np.full(shape, 90), 150)] == [1] * 3


def test_the_explorer_searches_with_the_students_functions(opened):
    def best_move(halftone, c_pe, c_pp, m):
        return 1, m

    idle, working = (opened(lesson.explore_passes, None, function) for function in (best_move, None))
    assert pictures_of(idle)["Black: changed by this pass"].all()
    assert not pictures_of(working)["Black: changed by this pass"].all()
