import itertools

import numpy as np
import pytest

import halftone_lab as hl
from halftone_lab.display import student_code
from halftone_lab.display.halftone_explorer import halftone_explorer
from halftone_lab.display.stored import read_tag
from halftone_lab.display.student_code import StudentFunction
from tests.display.moving import parts_of, pictures_of

IMAGE = np.random.default_rng(0).integers(0, 256, (200, 256), dtype=np.uint8)


def explore(function):
    halftone_explorer(IMAGE, StudentFunction(function, hl.threshold), level=(0, 255))


def unwritten(image, level):
    raise NotImplementedError


def inverted(image, level):
    return (image <= level) * 255


@pytest.fixture
def slow(monkeypatch):
    """Every call takes ten seconds, by the explorer's clock."""
    monkeypatch.setattr(student_code, "perf_counter", itertools.count(step=10).__next__)


@pytest.mark.parametrize(
    ("function", "white", "status", "tag"),
    [
        (inverted, IMAGE <= 127, "Running your `inverted`.", ""),
        (unwritten, IMAGE > 127, "Your `unwritten` is not written yet, so this is the library's.", "library"),
        (None, IMAGE > 127, "", ""),
    ],
)
def test_panel_says_whose_code_ran(opened, outputs, function, white, status, tag):
    panel = opened(explore, function)
    assert np.array_equal(pictures_of(panel)["Halftone"], white * 255)
    assert panel.sent[0][0]["status"] == status
    explore(function)
    assert read_tag(*outputs) == tag


def test_a_function_that_failed_its_check_is_marked(opened):
    def threshold(image, level=127):
        return (image < level).astype(np.uint8) * 255

    hl.check("threshold", threshold)
    assert "failed its check" in opened(explore, threshold).status


def test_slow_function_gets_a_piece_round_the_loupe_until_the_release(opened, slow):
    panel = opened(explore, inverted)
    panel.receive({"changes": {"level": 40}, "dragging": True, "loupe": [0.5, 0.99]}, [])
    piece = parts_of(panel)[1]
    assert piece.corner == (64, 192)
    assert np.array_equal(piece.pixels, inverted(IMAGE, 40)[64:128, 192:])
    assert "until you let go" in panel.status
    assert not piece.scores
    panel.receive({"changes": {}, "dragging": False}, [])
    assert np.array_equal(pictures_of(panel)["Halftone"], inverted(IMAGE, 40))


def test_slow_function_that_needs_the_whole_picture_gets_it(opened, slow):
    panel = opened(hl.explore, lambda image, level: (image > IMAGE - level) * 255, IMAGE, level=(0, 9))
    panel.receive({"changes": {"level": 3}, "dragging": True}, [])
    assert (panel.problem, pictures_of(panel)["Halftone"].shape) == ("", IMAGE.shape)


def test_a_frame_sends_a_bit_a_pixel_and_not_the_original_again(opened):
    panel = opened(explore, inverted)
    panel.move(level=40)
    (_, first), (_, [second]) = panel.sent
    assert first[0] == IMAGE.tobytes()
    assert second == np.packbits(IMAGE <= 40).tobytes()
