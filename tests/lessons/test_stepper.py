from xml.etree import ElementTree

import numpy as np
import pytest

import halftone_lab as hl
from halftone_lab.lessons.error_diffusion.stepper import draw, step_through, steps


def words_in(step):
    texts = ElementTree.fromstring(draw(step).svg).iter("{http://www.w3.org/2000/svg}text")
    return ["".join(text.itertext()) for text in texts]


def test_second_pixel_by_hand():
    # 96 prints black and passes on 96 × 7/16 = 42; 138 prints white, which is 117 too much.
    step = steps(np.full((2, 3), 96))[1]
    assert (step.corrected, step.dot, step.error) == (138, 255, -117)
    assert step.after.tolist() == [[0, 255, 44.8125], [104.0625, 65.4375, 88.6875]]
    shown = {"96 + 42", "138 > 127", "138 − 255", "= −117", "7/16 −51.2", "3/16 −21.9", "126", "= 104.1"}
    assert shown <= set(words_in(step))


def test_shares_that_leave_the_image_are_marked_dropped():
    assert [words_in(step).count("dropped") for step in steps(np.full((2, 3), 96))] == [1, 0, 2, 3, 3, 4]


@pytest.mark.parametrize("shape", [(1, 1), (1, 5), (5, 1), (4, 6), (8, 8)])
def test_steps_end_on_the_library_halftone_and_lose_nothing(shape):
    image = np.random.default_rng(0).integers(0, 256, shape, dtype=np.uint8)
    history = steps(image)
    assert np.array_equal(history[-1].after, hl.error_diffusion(image))
    for step in history:
        assert words_in(step)[-1].endswith(f"= {image.sum()}, the sum of the original")


def test_threshold_itself_prints_black():
    assert "127 ≤ 127" in words_in(*steps(np.array([[127]])))


def test_a_tie_can_print_white_instead():
    [step] = steps(np.array([[127]]), ties_white=True)
    assert (step.dot, step.error) == (255, -128)
    assert "127 ≥ 127" in draw(step).svg


def test_slider_picks_the_pixel(opened):
    panel = opened(step_through)
    panel.move(pixel=8)
    assert panel.views[0].alt.startswith("Row 1, column 1:")


def test_large_image_is_refused():
    with pytest.raises(ValueError, match="pass a crop"):
        step_through(np.zeros((9, 4)))
