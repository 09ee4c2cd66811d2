import numpy as np
import pytest
from skimage.color import rgb2ycbcr

import halftone_lab as hl
from tests.exercises.right_answers import from_results

# JPEG's matrices, to four decimals.
FORWARD = np.array([[0.299, 0.587, 0.114], [-0.1687, -0.3313, 0.5], [0.5, -0.4187, -0.0813]])
BACK = np.array([[1, 0, 1.402], [1, -0.3441, -0.7141], [1, 1.772, 0]])
GRAY = np.array([0, 128.0, 128.0])


def forward_by_pixel(rgb):
    result = np.empty(rgb.shape)
    for place in np.ndindex(rgb.shape[:2]):
        r, g, b = rgb[place].tolist()
        y = 0.299 * r + 0.587 * g + 0.114 * b
        result[place] = y, 0.564 * (b - y) + 128, 0.713 * (r - y) + 128
    return result


def back_by_plane(ycbcr, dtype=np.float32):
    y, cb, cr = ycbcr.astype(dtype or ycbcr.dtype).transpose(2, 0, 1)
    rgb = [y + 1.4025 * (cr - 128), y - 0.3443 * (cb - 128) - 0.7144 * (cr - 128), y + 1.773 * (cb - 128)]
    return np.maximum(0, np.minimum(255, np.stack(rgb, axis=2)))


def blocks_by_padding(plane, factor, fill=np.nan):
    height, width = plane.shape
    padded = np.pad(plane * 1.0, ((0, -height % factor), (0, -width % factor)), constant_values=fill)
    means = np.nanmean(padded.reshape(len(padded) // factor, factor, -1, factor), axis=(1, 3))
    return np.kron(means, np.ones((factor, factor)))[:height, :width]


def blocks_by_pixel(plane, factor):
    starts = [[n - n % factor for n in range(side)] for side in plane.shape]
    return [[plane[i : i + factor, j : j + factor].mean() for j in starts[1]] for i in starts[0]]


def blocks_one_axis_at_a_time(plane, factor):
    for _ in range(2):
        strips = np.split(plane, range(factor, len(plane), factor))
        plane = np.vstack([np.broadcast_to(strip.mean(axis=0), strip.shape) for strip in strips]).T
    return plane


def blocks_but_the_last(plane, factor):
    result = np.zeros(plane.shape)
    for i in range(0, plane.shape[0] - factor, factor):
        for j in range(0, plane.shape[1] - factor, factor):
            result[i : i + factor, j : j + factor] = plane[i : i + factor, j : j + factor].mean()
    return result


def blocks_by_reshaping(plane, factor):
    means = plane.reshape(len(plane) // factor, factor, -1, factor).mean(axis=(1, 3))
    return means.repeat(factor, axis=0).repeat(factor, axis=1)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("rgb_to_ycbcr", forward_by_pixel),
        ("rgb_to_ycbcr", lambda rgb: rgb @ FORWARD.T + GRAY),
        ("rgb_to_ycbcr", lambda rgb: np.clip(np.einsum("ij,hwj->hwi", FORWARD.round(3), rgb) + GRAY, 0, 255)),
        ("ycbcr_to_rgb", back_by_plane),
        ("ycbcr_to_rgb", lambda ycbcr: ((ycbcr - GRAY) @ BACK.T).clip(0, 255)),
        ("ycbcr_to_rgb", lambda ycbcr: ((ycbcr - GRAY) @ np.linalg.inv(FORWARD).T).clip(0, 255)),
        ("ycbcr_to_rgb", lambda ycbcr: back_by_plane(ycbcr, float).round().astype(np.uint8)),
        ("subsample", blocks_by_padding),
        ("subsample", blocks_by_pixel),
        ("subsample", blocks_one_axis_at_a_time),
    ],
)
def test_right_answers_pass(name, function, seed, monkeypatch):
    monkeypatch.setenv("HALFTONE_LAB_SEED", str(seed))
    assert from_results(name, function).findings == ()


@pytest.mark.parametrize(
    ("name", "function", "cause", "words"),
    [
        ("rgb_to_ycbcr", lambda rgb: rgb @ FORWARD.T, "color-offset", "Add 128"),
        (
            "rgb_to_ycbcr",
            lambda rgb: rgb @ FORWARD.T + 128,
            "color-offset",
            "Y has the right weights but is 128",
        ),
        ("rgb_to_ycbcr", lambda rgb: rgb @ FORWARD + GRAY, "color-matrix", "0.299 R - 0.1687 G + 0.5 B"),
        ("rgb_to_ycbcr", lambda rgb: forward_by_pixel(rgb)[..., [0, 2, 1]], "channel-order", "Y, Cr, Cb"),
        ("rgb_to_ycbcr", lambda rgb: forward_by_pixel(rgb[..., ::-1]), "channel-order", "as B, G, R"),
        ("rgb_to_ycbcr", lambda rgb: forward_by_pixel(rgb[..., [1, 2, 0]]), "channel-order", "as B, R, G"),
        ("rgb_to_ycbcr", lambda rgb: forward_by_pixel(rgb).astype(np.uint8), "uint8-output", "fractions"),
        ("rgb_to_ycbcr", lambda rgb: forward_by_pixel(rgb).astype(rgb.dtype), "uint8-arithmetic", "uint8"),
        ("rgb_to_ycbcr", lambda rgb: rgb2ycbcr(rgb), "not-from-scratch", "skimage"),
        (
            "rgb_to_ycbcr",
            lambda rgb: hl.convert_color(rgb, "rgb", "ycbcr"),
            "not-from-scratch",
            "convert_color",
        ),
        ("ycbcr_to_rgb", lambda ycbcr: back_by_plane(ycbcr, None), "uint8-arithmetic", "uint8"),
        ("ycbcr_to_rgb", lambda ycbcr: (ycbcr - GRAY) @ BACK.T, "not-clipped", "Clip"),
        ("ycbcr_to_rgb", lambda ycbcr: (ycbcr @ BACK.T).clip(0, 255), "color-offset", "Subtract 128"),
        (
            "ycbcr_to_rgb",
            lambda ycbcr: ((ycbcr - 128.0) @ BACK.T).clip(0, 255),
            "color-offset",
            "128 too low",
        ),
        ("ycbcr_to_rgb", lambda ycbcr: np.minimum((ycbcr - GRAY) @ BACK.T, 255), "clipping", "to 255"),
        ("ycbcr_to_rgb", lambda ycbcr: back_by_plane(ycbcr[..., [0, 2, 1]]), "channel-order", "as Y, Cr, Cb"),
        (
            "ycbcr_to_rgb",
            lambda ycbcr: back_by_plane(ycbcr, float).astype(np.uint8),
            "uint8-output",
            "floats",
        ),
        (
            "ycbcr_to_rgb",
            lambda ycbcr: ((ycbcr - GRAY) @ BACK.T).astype(int).astype(np.uint8),
            "uint8-output",
            "wraps",
        ),
        (
            "ycbcr_to_rgb",
            lambda ycbcr: ((ycbcr - GRAY) @ abs(BACK).T).clip(0, 255),
            "color-matrix",
            "G = 1 Y + 0.3441 (Cb - 128) + 0.7141 (Cr - 128)",
        ),
        (
            "rgb_to_ycbcr",
            lambda rgb: tuple(forward_by_pixel(rgb).transpose(2, 0, 1)),
            "planes-first",
            "dstack",
        ),
        ("ycbcr_to_rgb", lambda ycbcr: back_by_plane(ycbcr).transpose(2, 0, 1), "planes-first", "dstack"),
        ("rgb_to_ycbcr", lambda rgb: np.dstack(forward_by_pixel(rgb).T), "planes-transposed", ".T"),
        ("subsample", blocks_but_the_last, "block-bounds", "no pixel"),
        ("subsample", blocks_by_reshaping, "partial-blocks", "multiples"),
        (
            "subsample",
            lambda plane, factor: blocks_by_padding(plane, factor, 0),
            "partial-blocks",
            "too dark",
        ),
        ("subsample", lambda plane, factor: blocks_by_padding(plane, 2), "ignores-argument", "factor"),
        ("subsample", lambda p, f: blocks_by_padding(p, f)[::f, ::f], "not-repeated", "Repeat"),
    ],
)
def test_mistakes_are_named(name, function, cause, words):
    finding = from_results(name, function).findings[0]
    assert finding.cause == cause
    assert words in finding.message


@pytest.mark.parametrize(
    ("finish", "words"), [(np.round, "You round"), (lambda p: p.clip(0, 255), "You clip")]
)
def test_rounding_or_clipping_passes_with_a_note(finish, words):
    result = hl.check("rgb_to_ycbcr", lambda rgb: finish(rgb @ FORWARD.T + GRAY))
    assert (result.passed, result.notes[0][: len(words)]) == (True, words)
