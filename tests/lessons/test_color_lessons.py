"""Lesson 05's steps on the original lab's files, and the claims that the color lessons make in prose."""

import json
from pathlib import Path

import colour
import numpy as np
import pytest
from PIL import Image
from scipy import ndimage
from scipy.io import loadmat

import halftone_lab as hl
from halftone_lab.basics.observers import color_matching, cone_responses
from halftone_lab.files.edition import Edition, write_edition
from halftone_lab.lessons import color_halftoning, color_ycbcr
from halftone_lab.lessons.color_halftoning.drawings import spill
from halftone_lab.lessons.color_halftoning.moire import gray_print, stacked_screens
from halftone_lab.lessons.color_ycbcr.color_vision import chromaticity, spectral_xyz
from halftone_lab.methods.screen import overprint, separations

NOTEBOOK = Path(__file__).parents[2] / "solutions" / "05_color_ycbcr.ipynb"


def test_the_labs_files_go_through_lesson_05(outside_data, tmp_path, monkeypatch):
    lab = loadmat(outside_data / "course-files" / "ycbcr.mat")
    girl = hl.load_image(outside_data / "course-files" / "girl.tif")
    np.save(tmp_path / "ycbcr.npy", lab["ycbcr"])
    monkeypatch.setattr(color_ycbcr, "ycbcr_file", lambda: tmp_path / "ycbcr.npy")
    monkeypatch.chdir(tmp_path)
    scope = {}
    for cell in json.loads(NOTEBOOK.read_bytes())["cells"]:
        tags = set(cell["metadata"].get("tags", []))
        if cell["id"].startswith("exercise-") or tags & {"setup", "result"}:
            exec("".join(cell["source"]), scope)
            scope["photo"] = girl

    # Pillow converts as JPEG does, in whole numbers.
    np.testing.assert_allclose(scope["planes"], Image.fromarray(girl).convert("YCbCr"), atol=1.2)
    planes = [Image.fromarray(lab["ycbcr"][..., n]) for n in range(3)]
    decoded = np.asarray(Image.merge("YCbCr", planes).convert("RGB"))
    np.testing.assert_allclose(scope["decoded"], decoded, atol=1.2)
    np.testing.assert_allclose(hl.ycbcr_to_rgb(lab["ycbcr"]), decoded, atol=1.2)
    blurred = ndimage.convolve(lab["ycbcr"].astype(float), lab["h"].astype(float)[..., np.newaxis])
    ours = scope["blur_planes"](lab["ycbcr"], [0, 1, 2], scope["kernel"])
    np.testing.assert_allclose(ours[2:-2, 2:-2], blurred[2:-2, 2:-2])
    assert hl.rmse(decoded, scope["soft_luma"]) > 2 * hl.rmse(decoded, scope["soft_chroma"])
    assert np.array_equal(hl.load_image("results/05_subsampled.tif"), scope["cheap"].round())
    assert hl.color_difference(girl, scope["cheap"]) < 2


def test_the_ycbcr_file_follows_the_instructors_picture(tmp_path, monkeypatch):
    hl.save_halftone(tmp_path / "red.png", np.full((4, 6, 3), (255, 0, 0)))
    write_edition(tmp_path, Edition(pictures={"color": "red.png"}))
    monkeypatch.chdir(tmp_path)
    planes = np.load(color_ycbcr.ycbcr_file())
    assert planes.dtype == np.uint8
    assert np.array_equal(planes, np.full((4, 6, 3), (76, 85, 255)))


@pytest.mark.parametrize(
    ("curves", "published", "between"),
    [
        (cone_responses, "Stockman & Sharpe 2 Degree Cone Fundamentals", 0.02),
        (color_matching, "Wright & Guild 1931 2 Degree RGB CMFs", 0.005),
    ],
)
def test_curves_are_the_published_ones(curves, published, between):
    for step, tolerance in ((10, 6e-5), (5, between)):
        wavelengths = np.arange(390, 721, step)
        np.testing.assert_allclose(
            curves(wavelengths), colour.MSDS_CMFS[published][wavelengths], atol=tolerance
        )
    with pytest.raises(ValueError, match="nanometers"):
        curves(0.55)


def test_the_mixture_is_a_metamer_of_yellow():
    assert [0.75, 0.5] @ cone_responses([610, 540]) == pytest.approx(cone_responses(580), abs=0.005)


def test_the_worked_row(capsys):
    color_halftoning.trace_mbvq([(110, 135, 160)] * 2)
    second = capsys.readouterr().out.splitlines()[2].split("  ")
    assert [cell.strip() for cell in second if cell][2:5] == [
        "(158, 82, 118)",
        "C 271, M 187, G 262, B 225",
        "M",
    ]


def test_the_model_answer_on_dark_gray_and_on_an_edge_of_the_cube():
    def dots_and_noise(color, method):
        flat = np.full((64, 64, 3), color)
        dots = hl.halftone(flat, method, gamma=1)
        used = [letter for letter, c in color_halftoning.CORNERS.items() if (dots == c).all(axis=2).any()]
        return "".join(used), hl.luminance_noise(flat, dots, gamma=1)

    separable, mbvq = (dots_and_noise(30, method) for method in ("floyd-steinberg", "mbvq"))
    assert (separable[0], mbvq[0]) == ("KW", "KBRG")
    assert mbvq[1] < separable[1]
    edge = [dots_and_noise((128, 0, 0), method) for method in ("floyd-steinberg", "mbvq")]
    assert edge == [("KR", pytest.approx((0.2126 * 127.5) ** 2, rel=0.01))] * 2


def test_moire_is_in_green_and_only_near_blacks_angle():
    def blotches(magenta):
        plates = separations(np.full((300, 300, 3), 110.0), 10, (15, magenta, 0, 45), 0.5)
        return ndimage.gaussian_filter(overprint(plates) * 1.0, 12, axes=(0, 1))[40:-40, 40:-40].std(
            axis=(0, 1)
        )

    red, green, blue = blotches(48)
    assert green > 10 * max(red, blue, *blotches(75))


def test_the_horseshoe_is_the_published_one():
    wavelengths = np.array([450, 500, 520, 580, 620])
    published = colour.XYZ_to_xy(colour.wavelength_to_XYZ(wavelengths))
    np.testing.assert_allclose(chromaticity(spectral_xyz(wavelengths)), published, atol=0.003)


def test_the_two_ratios_of_l_to_m():
    long, medium, _ = cone_responses([500, 540]).T
    assert [*long, *medium] == pytest.approx([0.29, 0.88, 0.43, 1.00], abs=0.005)
    assert long / medium == pytest.approx([0.67, 0.88], abs=0.01)


def test_shade_keeps_the_hue_and_value_cannot_tell_yellow_from_blue():
    sun, shade, yellow, blue = hl.convert_color(
        [(220, 50, 30), (88, 20, 12), (255, 255, 0), (0, 0, 255)], "rgb", "hsv"
    )
    assert sun[:2] == pytest.approx(shade[:2]) and yellow[2] == blue[2]


def test_gamut_mapping_stops_the_spill():
    _, plain, mapped = (picture[42:60, 15:70] for picture in spill().values())
    assert (
        np.all(plain == (0, 170, 0), axis=2).mean() > 0.1 > 10 * np.all(mapped == (0, 170, 0), axis=2).mean()
    )


def test_a_third_of_the_angle_makes_the_moire_three_times_as_large():
    def beat(angles):
        tone = ndimage.gaussian_filter(stacked_screens(angles) * 1.0, 5)
        power = np.abs(np.fft.fft2(tone - tone.mean(), (960, 960)))
        return np.hypot(*np.fft.fftfreq(960)[list(np.unravel_index(power.argmax(), power.shape))])

    assert beat((45, 57)) / beat((45, 49)) == pytest.approx(3, rel=0.15)


def test_a_slipped_plate_changes_the_color_only_if_it_shares_blacks_angle():
    def change(magenta):
        before, after = (gray_print((216, 216), (15, magenta, 0, 45), 6, slip) for slip in (0, 4))
        return abs(before[..., 1].mean() - after[..., 1].mean())

    assert change(45) > 20 and change(75) < 1
