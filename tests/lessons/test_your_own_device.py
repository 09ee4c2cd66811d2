import numpy as np
import pypdf
import pytest
from PIL import Image

import halftone_lab as hl
from halftone_lab.exercises.catalog import device_pipeline as reference
from halftone_lab.lessons import your_own_device as lesson
from halftone_lab.lessons.your_own_device.chosen_device import ChosenDevice


def test_the_worked_examples():
    image = np.arange(9)[:, None, None] * np.ones((9, 8, 3))
    assert reference.crop_to_fit(image, 800, 600)[:, 7, 0].tolist() == [1, 2, 3, 4, 5, 6]
    assert reference.map_colors(np.array([200.0, 0, 0]), 0.5).round(1).tolist() == [121.3, 21.3, 21.3]
    assert reference.map_tones(np.array([0, 51, 255]), 10, 110).tolist() == [10, 30, 110]
    inks = np.array([[0, 0, 0], [200, 200, 200], [160, 0, 0]])
    assert reference.diffuse_to_inks(np.full((1, 3, 3), (96, 32, 32)), inks).tolist() == [[2, 0, 2]]
    assert 1 in reference.diffuse_to_inks(np.full((4, 4, 3), (96, 32, 32)), inks)
    assert reference.pack_rows(np.array([[1, 6, 3]]), 4).tolist() == [[22, 48]]
    assert reference.pack_rows(np.array([[1, 0, 1, 1, 0, 0, 0, 0, 1]]), 1).tolist() == [[176, 128]]


def test_the_librarys_diffusion_refuses_inks_that_are_not_rgb():
    with pytest.raises(ValueError, match="red, green and blue"):
        lesson.diffuse_to_inks(np.zeros((2, 2, 3)), [[0], [255]])


def test_the_spectra_panel_is_as_the_lesson_says():
    panel = ChosenDevice("epaper-spectra")
    luminance = panel.inks @ [0.2126, 0.7152, 0.0722] / 255
    assert round(luminance[1], 2) == 0.38 and luminance[2] > luminance[1]


@pytest.mark.parametrize(
    ("name", "size", "count"),
    [
        ("epaper-acep", (600, 448), 134_400),
        ("epaper-spectra", (800, 480), 192_000),
        ("receipt-58", (384, 384), 18_432),
        ("laser-300", (2250, 3000), 846_000),
    ],
)
def test_the_students_bytes_make_the_file_that_the_device_takes(tmp_path, name, size, count):
    device = ChosenDevice(name)
    pixels = device.pixels(
        np.add.outer(np.arange(device.height), np.arange(device.width) // 3) % len(device.inks)
    )
    rows = reference.pack_rows(pixels, device.bits)
    path = device.write(str(tmp_path / "12"), rows)
    if path.suffix == ".pdf":
        [page] = pypdf.PdfReader(path).pages
        assert (page.mediabox.width, page.mediabox.height) == (7.5 * 72, 10 * 72)
    with page.images[0].image if path.suffix == ".pdf" else Image.open(path) as picture:
        assert (picture.size, rows.size) == (size, count)
        assert np.array_equal(np.asarray(picture) if picture.mode == "P" else np.asarray(picture) > 0, pixels)
        assert picture.mode == "1" or picture.getpalette()[:6] == [0, 0, 0, 255, 255, 255]
    assert np.array_equal(device.unpack(rows), pixels)


def test_the_lasers_trial_has_as_many_dots_as_the_others():
    laser = ChosenDevice("laser-300")
    assert laser.look(np.indices((20, 30)).sum(axis=0) % 2).shape == (20, 30)


def test_colors_in_place_of_numbers_and_unpacked_rows_are_explained(tmp_path):
    device = ChosenDevice("receipt-58")
    with pytest.raises(ValueError, match="ink numbers, 0 to 1"):
        device.look(hl.sample("ramp"))
    with pytest.raises(ValueError, match="384 rows of 48 bytes"):
        device.write(str(tmp_path / "12"), np.zeros((384, 384)))
