"""Checks of what lesson 11 says about its pictures. `shared.claim` explains how they are used."""

from itertools import pairwise

import numpy as np

from halftone_lab.basics.gamma import to_linear
from halftone_lab.lessons.ink_on_paper.simulated_printer import KINDS, USUAL, compensated, printed_ink, record
from halftone_lab.lessons.shared.claim import LessonPictures, Measured, claim
from halftone_lab.methods.printer import simulate_print
from halftone_lab.metrics.perceptual import fidelity


@claim("Printed as it is, error diffusion loses over a fifth of the photograph's light.", "problem")
def the_print_is_too_dark(pictures: LessonPictures) -> Measured:
    dots = pictures.halftone("floyd-steinberg")
    sent, printed = float(np.mean(dots == 255)), 1 - printed_ink(dots)
    return Measured(printed < 0.8 * sent, {"the share of white on a monitor": sent, "on paper": printed})


@claim("Compensated green noise prints with the photograph's mean light, to within 3%.", "sent")
def compensation_restores_the_light(pictures: LessonPictures) -> Measured:
    photo = pictures.sample(size=288)
    printed, light = (
        255 * (1 - printed_ink(compensated(photo, method="green-noise"))),
        to_linear(photo).mean(),
    )
    return Measured(
        abs(printed / light - 1) < 0.03, {"the print's mean light": printed, "the original's": light}
    )


@claim(
    "The fewer edges a compensated method has, the worse its fidelity, and the less it drifts.",
    "predict-drift",
    "answer-press",
)
def fineness_is_traded_for_steadiness(pictures: LessonPictures) -> Measured:
    photo = pictures.sample(size=288)
    for pair in pairwise(KINDS):  # the numbers are those of the first pair for which the claim fails, if any
        fine, coarse = (list(record(photo, **KINDS[name]).values()) for name in pair)
        holds = fine[0] > coarse[0] and fine[1] < coarse[1] and fine[2] > coarse[2]
        if not holds:
            break
    values: dict[str, float] = {}
    for name, (edges, score, lost) in zip(pair, (fine, coarse), strict=True):
        values |= {
            f"{name}'s edges per pixel": edges,
            f"{name}'s fidelity": score,
            f"{name}'s percent of light lost": lost,
        }
    return Measured(holds, values)


@claim("A search that sees the print has a better fidelity than one with a compensating curve.", "model")
def the_model_beats_the_curve(pictures: LessonPictures) -> Measured:
    photo = pictures.sample(size=288)
    halftones = pictures.halftone("dbs", side=288, diameter=USUAL), compensated(photo, method="dbs")
    modeled, curved = (fidelity(photo, simulate_print(dots, diameter=USUAL)) for dots in halftones)
    return Measured(
        modeled < 0.95 * curved,
        {"the fidelity of the search that sees the print": modeled, "of the one with the curve": curved},
    )
