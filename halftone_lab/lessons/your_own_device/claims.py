"""Checks of what lesson 12 and its model answers say. `shared.claim` explains how they are used."""

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.resize import fit
from halftone_lab.exercises.catalog.device_pipeline import map_tones
from halftone_lab.lessons.shared.claim import LessonPictures, claim
from halftone_lab.lessons.your_own_device import drawings as lesson
from halftone_lab.lessons.your_own_device.chosen_device import ChosenDevice
from halftone_lab.metrics.color import color_difference


def _scores(pictures: LessonPictures, name: str, metric: str, **design: float) -> dict[str, float]:
    device = ChosenDevice(name)

    def pipeline(photo: Array, width: int, height: int, **settings: float) -> Array:
        return lesson.run_steps(fit(photo, width, height, mode="fill"), device, **settings)  # type: ignore[arg-type]

    rivals = lesson.make_rivals(device, pictures.sample("color-photo", None), pipeline, design)
    original = rivals.pop("Original")
    return {title: lesson.METRICS[metric](original, dots) for title, dots in rivals.items()}


@claim("On the seven-color panel, dots made for the real inks are far truer than dots made for pure colors.")
def the_real_inks_matter(pictures: LessonPictures) -> object:
    original, careless, careful = lesson.careless_and_careful(pictures.sample("color-photo", None))
    return color_difference(original, careful) < 0.8 * color_difference(original, careless)


@claim("On the six-color panel, six of sixteen grays are plain white, and only one is after squeezing.")
def squeezing_saves_the_highlights(_: LessonPictures) -> object:
    return [lesson.flat_steps(lesson.steps_on_panel(step)) for step in (None, map_tones)] == [6, 1]


@claim("With its first settings, the lesson's pipeline scores within 3% of the library's, but on the laser.")
def a_close_call(pictures: LessonPictures) -> object:
    found = (_scores(pictures, name, "Fidelity") for name in ("epaper-acep", "epaper-spectra", "receipt-58"))
    return all(np.isclose(scores["Yours"], scores["The library's"], rtol=0.03) for scores in found)


@claim("SSIM likes the nearest ink best, but on the laser Bayer, whose dots are too small to see.")
def ssim_dislikes_dots(pictures: LessonPictures) -> object:
    names = ("epaper-acep", "epaper-spectra", "receipt-58", "laser-300")
    found = (_scores(pictures, name, "1 − SSIM") for name in names)
    return [min(scores, key=scores.__getitem__) for scores in found] == ["Nearest ink"] * 3 + ["Bayer"]


@claim("A gamma of 1.4 makes fidelity clearly worse on the seven-color panel, and better on a receipt.")
def the_best_gamma_depends_on_the_device(pictures: LessonPictures) -> object:
    panel, receipt = (
        _scores(pictures, name, "Fidelity", gamma=1.4) for name in ("epaper-acep", "receipt-58")
    )
    return panel["Yours"] > 1.2 * panel["The library's"] and receipt["Yours"] < receipt["The library's"] / 1.2


@claim("On the six-color panel, fidelity prefers clipping the tones to squeezing them.")
def a_score_would_clip(pictures: LessonPictures) -> object:
    scores = _scores(pictures, "epaper-spectra", "Fidelity", squeeze=0)
    return scores["Yours"] < scores["The library's"]
