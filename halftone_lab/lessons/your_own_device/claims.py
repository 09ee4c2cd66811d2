"""Checks of what lesson 12 and its model answers say. `shared.claim` explains how they are used."""

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.resize import fit
from halftone_lab.exercises.catalog.device_pipeline import map_tones
from halftone_lab.lessons.shared.claim import LessonPictures, Measured, claim
from halftone_lab.lessons.your_own_device import drawings as lesson
from halftone_lab.lessons.your_own_device.chosen_device import ChosenDevice
from halftone_lab.metrics.color import color_difference

_DEVICES = {
    "epaper-acep": "seven-color panel",
    "epaper-spectra": "six-color panel",
    "receipt-58": "receipt printer",
    "laser-300": "laser printer",
}


def _scores(pictures: LessonPictures, name: str, metric: str, **design: float) -> dict[str, float]:
    device = ChosenDevice(name)

    def pipeline(photo: Array, width: int, height: int, **settings: float) -> Array:
        return lesson.run_steps(fit(photo, width, height, mode="fill"), device, **settings)  # type: ignore[arg-type]

    rivals = lesson.make_rivals(device, pictures.sample("color-photo", None), pipeline, design)
    original = rivals.pop("Original")
    return {title: lesson.METRICS[metric](original, dots) for title, dots in rivals.items()}


@claim(
    "On the seven-color panel, dots made for the real inks are far truer than dots made for pure colors.",
    "problem",
)
def the_real_inks_matter(pictures: LessonPictures) -> Measured:
    original, *halftones = lesson.careless_and_careful(pictures.sample("color-photo", None))
    pure, real = (color_difference(original, dots) for dots in halftones)
    return Measured(
        real < 0.8 * pure, {"the color difference for the real inks": real, "for pure colors": pure}
    )


@claim(
    "On the six-color panel, six of sixteen grays are plain white, and only one is after squeezing.",
    "answer-squeeze",
    "predict-highlights",
)
def squeezing_saves_the_highlights(_: LessonPictures) -> Measured:
    before, after = (lesson.flat_steps(lesson.steps_on_panel(step)) for step in (None, map_tones))
    return Measured(
        (before, after) == (6, 1), {"plain white grays before squeezing": before, "after it": after}
    )


@claim(
    "With its first settings, the lesson's pipeline scores within 3% of the library's, but on the laser.",
    "blind-intro",
    "answer-metric",
)
def a_close_call(pictures: LessonPictures) -> Measured:
    for name in ("epaper-acep", "epaper-spectra", "receipt-58"):
        scores = _scores(pictures, name, "Fidelity")
        ours, library = scores["Yours"], scores["The library's"]
        holds = bool(np.isclose(ours, library, rtol=0.03))
        if not holds:  # give the numbers of the first device on which the claim fails
            break
    return Measured(
        holds, {f"the pipeline's fidelity on the {_DEVICES[name]}": ours, "the library's": library}
    )


@claim(
    "SSIM likes the nearest ink best, but on the laser Bayer, whose dots are too small to see.",
    "answer-metric",
)
def ssim_dislikes_dots(pictures: LessonPictures) -> Measured:
    for name in _DEVICES:  # the numbers are those of the first device on which the claim fails, if any
        scores = _scores(pictures, name, "1 − SSIM")
        expected = "Bayer" if name == "laser-300" else "Nearest ink"
        holds = min(scores, key=scores.__getitem__) == expected
        if not holds:
            break
    score = scores.pop(expected)
    return Measured(
        holds,
        {
            f"1 − SSIM on the {_DEVICES[name]} for {expected}": score,
            "the lowest of the others": min(scores.values()),
        },
    )


@claim(
    "A gamma of 1.4 makes fidelity clearly worse on the seven-color panel, and better on a receipt.",
    "answer-design",
    "tune",
)
def the_best_gamma_depends_on_the_device(pictures: LessonPictures) -> Measured:
    panel, receipt = (
        _scores(pictures, name, "Fidelity", gamma=1.4) for name in ("epaper-acep", "receipt-58")
    )
    return Measured(
        panel["Yours"] > 1.2 * panel["The library's"] and receipt["Yours"] < receipt["The library's"] / 1.2,
        {
            "the panel's fidelity at that gamma": panel["Yours"],
            "with the library's pipeline": panel["The library's"],
            "the receipt's at that gamma": receipt["Yours"],
            "with the library's": receipt["The library's"],
        },
    )


@claim("On the six-color panel, fidelity prefers clipping the tones to squeezing them.", "answer-metric")
def a_score_would_clip(pictures: LessonPictures) -> Measured:
    scores = _scores(pictures, "epaper-spectra", "Fidelity", squeeze=0)
    clipped, squeezed = scores["Yours"], scores["The library's"]
    return Measured(clipped < squeezed, {"the fidelity with clipping": clipped, "with squeezing": squeezed})
