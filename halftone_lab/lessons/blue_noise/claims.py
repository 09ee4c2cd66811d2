"""Checks of what lesson 07 says about its photographs. What it says about flat grays is in the test suite."""

import numpy as np

from halftone_lab.basics.filters import gaussian_blur
from halftone_lab.basics.gamma import to_linear
from halftone_lab.lessons.blue_noise.sharpening import sharpened_fidelity
from halftone_lab.lessons.shared.claim import LessonPictures, Measured, claim
from halftone_lab.methods.gain import linear_gain


@claim(
    "Bayer's halftone has a crosshatch, a spike in its error spectrum, that a blue-noise mask's lacks.",
    "mask-run",
    "crosshatch",
)
def the_mask_has_no_crosshatch(pictures: LessonPictures) -> Measured:
    errors = (pictures.halftone(m) - to_linear(pictures.sample()) for m in ("bayer", "void-and-cluster"))
    bayer, mask = (np.abs(np.fft.rfft2(error)).max() / error.size for error in errors)
    return Measured(mask < bayer / 4, {"the height of Bayer's highest spike": bayer, "of the mask's": mask})


@claim(
    "Jarvis's halftone has fine detail half as strong again as the photograph's, and a mask's has not.",
    "sharper",
)
def only_diffusion_sharpens(pictures: LessonPictures) -> Measured:
    light = to_linear(pictures.sample("second-photo", 288))
    detail = light - gaussian_blur(light, 7, 2, "reflect")
    errors = (pictures.halftone(m, "second-photo", 288) - light for m in ("void-and-cluster", "jarvis"))
    mask, jarvis = (np.sum(error * detail) / np.sum(detail**2) for error in errors)  # the share added
    return Measured(
        abs(mask) < 0.2 and jarvis > 0.5,
        {"the factor by which Jarvis's kernel strengthens detail": 1 + jarvis, "the mask's": 1 + mask},
    )


@claim(
    "The quantizer's gain is above 1, and larger for Jarvis's kernel than for Floyd–Steinberg's.",
    "gain",
    "answer-sharpening",
)
def jarvis_has_more_gain(pictures: LessonPictures) -> Measured:
    linear = to_linear(pictures.sample("second-photo"))
    small, large = linear_gain(linear, "floyd-steinberg"), linear_gain(linear, "jarvis")
    return Measured(1 < small < large, {"Floyd–Steinberg's gain": small, "Jarvis's": large})


@claim("Jarvis's 1/K − 1 is near −0.8, where its overshoot at an edge is least.", "answer-sharpening")
def the_gain_predicts_the_setting(pictures: LessonPictures) -> Measured:
    gain = linear_gain(to_linear(pictures.sample("second-photo")), "jarvis")
    setting = 1 / gain - 1
    return Measured(
        abs(setting + 0.8) < 0.15, {"Jarvis's gain K": gain, "the sharpness that cancels it": setting}
    )


@claim(
    "Taking the sharpening out of Jarvis's halftone improves its fidelity.",
    "answer-sharpening",
    "predict-sharpness",
)
def sharpening_counts_as_error(pictures: LessonPictures) -> Measured:
    sharp, soft = (sharpened_fidelity(pictures.sample("second-photo"), "jarvis", s) for s in (0, -0.8))
    return Measured(soft < sharp, {"the fidelity with the sharpening": sharp, "without it": soft})
