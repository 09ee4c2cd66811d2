"""Checks of what lesson 11 says about its pictures. `shared.claim` explains how they are used."""

from itertools import pairwise

import numpy as np

from halftone_lab.basics.gamma import to_linear
from halftone_lab.lessons.ink_on_paper.simulated_printer import KINDS, USUAL, compensated, printed_ink, record
from halftone_lab.lessons.shared.claim import LessonPictures, claim
from halftone_lab.methods.printer import simulate_print
from halftone_lab.metrics.perceptual import fidelity


@claim("Printed as it is, error diffusion loses over a fifth of the photograph's light.")
def the_print_is_too_dark(pictures: LessonPictures) -> bool:
    dots = pictures.halftone("floyd-steinberg")
    return 1 - printed_ink(dots) < 0.8 * np.mean(dots == 255)


@claim("Compensated green noise prints with the photograph's mean light, to within 3%.")
def compensation_restores_the_light(pictures: LessonPictures) -> bool:
    photo = pictures.sample(size=288)
    light = 255 * (1 - printed_ink(compensated(photo, method="green-noise")))
    return abs(light / to_linear(photo).mean() - 1) < 0.03


@claim("The fewer edges a compensated method has, the worse its fidelity, and the less it drifts.")
def fineness_is_traded_for_steadiness(pictures: LessonPictures) -> bool:
    rows = [list(record(pictures.sample(size=288), **method).values()) for method in KINDS.values()]
    return all(a[0] > b[0] and a[1] < b[1] and a[2] > b[2] for a, b in pairwise(rows))


@claim("A search that sees the print has a better fidelity than one with a compensating curve.")
def the_model_beats_the_curve(pictures: LessonPictures) -> bool:
    photo = pictures.sample(size=288)
    halftones = pictures.halftone("dbs", side=288, diameter=USUAL), compensated(photo, method="dbs")
    modeled, curved = (fidelity(photo, simulate_print(dots, diameter=USUAL)) for dots in halftones)
    return modeled < 0.95 * curved
