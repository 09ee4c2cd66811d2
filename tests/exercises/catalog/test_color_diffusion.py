import numpy as np
import pytest

import halftone_lab as hl
from halftone_lab.lessons import color_halftoning as lesson
from tests.exercises.right_answers import from_results

WEIGHTS = np.array([0.2126, 0.7152, 0.0722])
KERNEL = np.array([[0, 0, 7], [3, 5, 1]]) / 16


def separable_in_one_loop(image):
    ink = np.pad(255.0 - image, ((0, 1), (1, 1), (0, 0)))
    halftone = np.zeros(image.shape, dtype=np.uint8)
    for i, j in np.ndindex(image.shape[:2]):
        dots = 255 * (ink[i, j + 1] > 127)
        ink[i : i + 2, j : j + 3] += KERNEL[..., None] * (ink[i, j + 1] - dots)
        halftone[i, j] = 255 - dots
    return halftone


def quadruple_by_table(color):
    r, g, b = map(float, color)
    table = {(0, 0): ["krgb", "rgbm"][r + g + b > 255], (1, 1): ["cmyg", "wcmy"][r + g + b > 510]}
    return (table | {(1, 0): "rgmy", (0, 1): "cmgb"})[r + g > 255, g + b > 255]


def quadruple_by_elimination(color):
    total = np.sum(color, dtype=float)
    if total <= 255 or total > 510:
        return set("KRGB" if total <= 255 else "CMYW")
    return {"G", "M", "Y" if total - color[2] > 255 else "B", "C" if total - color[0] > 255 else "R"}


def quadruple_as_given(color, limit=255):
    r, g, b = color
    if r + g > limit:
        return ("CMYW" if r + g + b > 2 * limit else "MYGC") if g + b > limit else "RGMY"
    return "CMGB" if g + b > limit else "RGBM" if r + g + b > limit else "KRGB"


def mbvq_padded(image, dtype=np.float32, from_corrected=False, saturate=False, kernel=KERNEL, rule=None):
    work = np.pad(image.astype(dtype), ((0, 1), (1, 1), (0, 0)))
    halftone = np.zeros(image.shape, dtype=np.uint8)
    for i, j in np.ndindex(image.shape[:2]):
        pixel = work[i, j + 1].astype(float)
        letters = (rule or lesson.mbvq_quadruple)(pixel if from_corrected else image[i, j])
        best = min(letters, key=lambda letter: np.linalg.norm(pixel - lesson.CORNERS[letter]))
        halftone[i, j] = lesson.CORNERS[best]
        total = work[i : i + 2, j : j + 3] + kernel[..., None] * (pixel - halftone[i, j])
        work[i : i + 2, j : j + 3] = total.clip(0, 255) if saturate else total
    return halftone


def mbvq_overwriting(image):
    received, halftone = {}, np.zeros(image.shape)
    for i, j in np.ndindex(image.shape[:2]):
        pixel = image[i, j] + received.get((i, j), 0.0)
        colors = [lesson.CORNERS[letter] for letter in lesson.mbvq_quadruple(image[i, j])]
        halftone[i, j] = min(colors, key=lambda color: np.linalg.norm(pixel - color))
        received |= {(i + down, j + right): w * (pixel - halftone[i, j]) for down, right, w in lesson.TAPS}
    return halftone


def mbvq_gathering(image):
    errors, halftone = {}, np.zeros(image.shape)
    for i, j in np.ndindex(image.shape[:2]):
        pixel = image[i, j] + sum(
            w * errors.get((i - down, j - right), 0.0) for down, right, w in lesson.TAPS
        )
        colors = [lesson.CORNERS[letter] for letter in quadruple_by_table(image[i, j]).upper()]
        halftone[i, j] = max(colors, key=lambda color: color @ (2 * pixel - color))
        errors[i, j] = pixel - halftone[i, j]
    return halftone


def mbvq_by_ranking(image):
    """Rank all eight corners by distance, and take the first that the quadruple allows."""
    carried, halftone = np.zeros((image.shape[1] + 2, 3)), []
    for row in image:
        here, carried = carried, np.zeros_like(carried)
        for j, original in enumerate(row):
            pixel = original + here[j + 1]
            ranked = sorted(lesson.CORNERS, key=lambda letter: sum((pixel - lesson.CORNERS[letter]) ** 2))
            halftone.append(next(lesson.CORNERS[x] for x in ranked if x in lesson.mbvq_quadruple(original)))
            here[j + 2] += 7 / 16 * (pixel - halftone[-1])
            carried[j : j + 3] += np.outer(KERNEL[1], pixel - halftone[-1])
    return np.reshape(halftone, image.shape)


def error_of(original, halftone, weights=WEIGHTS):
    return halftone @ weights - 255 * (original / 255) ** 2.2 @ weights


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("separable_diffusion", separable_in_one_loop),
        ("separable_diffusion", lambda image: ~hl.error_diffusion(255 - image)),
        (
            "separable_diffusion",
            lambda image: np.dstack([hl.error_diffusion(image[..., n]) for n in range(3)]),
        ),
        ("separable_diffusion", lambda image: hl.error_diffusion(image, threshold=127.5)),
        ("luminance_noise", lambda f, g: error_of(f, g).std() ** 2),
        ("luminance_noise", lambda f, g: np.mean(error_of(f, g) ** 2) - np.mean(error_of(f, g)) ** 2),
        ("luminance_noise", lambda f, g: np.sum((hl.to_linear(f) - hl.to_linear(g)) * WEIGHTS, axis=2).var()),
        ("mbvq_quadruple", quadruple_by_table),
        ("mbvq_quadruple", quadruple_by_elimination),
        ("mbvq_quadruple", lambda color: list(quadruple_as_given(color.tolist()))[::-1]),
        ("mbvq", mbvq_padded),
        ("mbvq", mbvq_gathering),
        ("mbvq", mbvq_by_ranking),
    ],
)
def test_right_answers_pass(name, function, seed, monkeypatch):
    monkeypatch.setenv("HALFTONE_LAB_SEED", str(seed))
    assert from_results(name, function).findings == ()


@pytest.mark.parametrize(
    ("name", "function", "cause"),
    [
        ("separable_diffusion", lambda image: hl.error_diffusion(255 - image), "inks-returned"),
        ("separable_diffusion", lambda image: 255 - hl.error_diffusion(image), "not-converted"),
        ("separable_diffusion", lambda image: 255 - hl.error_diffusion(256.0 - image), "ink-conversion"),
        ("separable_diffusion", lambda image: separable_in_one_loop(image)[..., ::-1], "channel-order"),
        ("separable_diffusion", lambda image: separable_in_one_loop(hl.to_linear(image)), "gamma-twice"),
        ("separable_diffusion", lambda image: 255 - hl.threshold(255 - image), "no-diffusion"),
        (
            "separable_diffusion",
            lambda image: ~hl.error_diffusion(255 - image, serpentine=True),
            "scan-order",
        ),
        ("separable_diffusion", lambda image: hl.halftone(image, gamma=1), "not-from-scratch"),
        ("luminance_noise", lambda f, g: error_of(f, g).std(), "standard-deviation"),
        ("luminance_noise", lambda f, g: np.mean(error_of(f, g) ** 2), "mean-not-removed"),
        ("luminance_noise", lambda f, g: error_of(f, g, [0.299, 0.587, 0.114]).var(), "luma-weights"),
        ("luminance_noise", lambda f, g: np.var(g @ WEIGHTS - f @ WEIGHTS), "not-linearized"),
        ("luminance_noise", lambda f, g: np.var((g - hl.to_linear(f)) * WEIGHTS), "no-luminance"),
        ("luminance_noise", lambda f, g: np.var(g @ WEIGHTS - hl.to_linear(f @ WEIGHTS)), "gamma-too-late"),
        (
            "separable_diffusion",
            lambda image: separable_in_one_loop(image).transpose(2, 0, 1),
            "planes-first",
        ),
        ("mbvq", lambda image: mbvq_padded(hl.to_linear(image)), "gamma-twice"),
        ("mbvq", mbvq_overwriting, "error-overwritten"),
        ("luminance_noise", lambda f, g: hl.luminance_noise(f, g), "not-from-scratch"),
        ("mbvq_quadruple", quadruple_as_given, "uint8-arithmetic"),
        ("mbvq_quadruple", lambda color: quadruple_as_given(color.tolist(), 1), "unit-scale"),
        ("mbvq_quadruple", lambda color: quadruple_as_given(color + 1e-6), "tie"),
        ("mbvq_quadruple", lambda color: quadruple_by_table(255 - color), "inks-for-light"),
        ("mbvq_quadruple", lambda color: quadruple_by_table(color[::-1]), "quadruple-branch"),
        ("mbvq_quadruple", lambda color: quadruple_by_table(color).replace("k", "b"), "quadruple-name"),
        ("mbvq_quadruple", lambda color: lesson.mbvq_quadruple(color), "not-from-scratch"),
        ("mbvq", lambda image: mbvq_padded(image, from_corrected=True), "quadruple-from-corrected"),
        ("mbvq", lambda image: mbvq_padded(image, saturate=True), "clipped-error"),
        ("mbvq", lambda image: mbvq_padded(image, np.uint8, saturate=True), "clipped-error"),
        ("mbvq", lambda image: mbvq_padded(image, image.dtype, saturate=True), "uint8-arithmetic"),
        ("mbvq", lambda image: mbvq_padded(image, rule=quadruple_as_given), "uint8-arithmetic"),
        ("mbvq", lambda image: mbvq_padded(image, rule=lambda color: lesson.CORNERS), "all-corners"),
        (
            "mbvq",
            lambda image: mbvq_padded(image, rule=lambda c: lesson.mbvq_quadruple(c / 255)),
            "wrong-quadruple",
        ),
        (
            "mbvq",
            lambda image: mbvq_padded(image, kernel=np.array([[0, 0, 7], [1, 5, 3]]) / 16),
            "diffusion-weights",
        ),
        ("mbvq", lambda image: mbvq_padded(image) // 255, "zero-one-output"),
        ("mbvq", lambda image: hl.halftone(image, "mbvq", gamma=1), "not-from-scratch"),
    ],
)
def test_mistakes_are_named(name, function, cause):
    assert from_results(name, function).findings[0].cause == cause


def test_the_corrected_quadruple_is_named_beside_saturation():
    result = from_results("mbvq", lambda image: mbvq_padded(image, from_corrected=True, saturate=True))
    assert {finding.cause for finding in result.findings} == {"quadruple-from-corrected", "clipped-error"}
