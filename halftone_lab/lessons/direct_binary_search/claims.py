"""Checks of what lesson 09 says about its pictures. `shared.claim` explains how they are used."""

from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.gamma import to_linear
from halftone_lab.lessons.direct_binary_search.drawings import endings, searches
from halftone_lab.lessons.direct_binary_search.eye_models import FINE_EYE
from halftone_lab.lessons.direct_binary_search.printed_dots import errors_by_dpi, print_curve
from halftone_lab.lessons.direct_binary_search.stepwise_search import StepwiseSearch
from halftone_lab.lessons.shared.claim import LessonPictures, claim
from halftone_lab.methods.printer import simulate_print
from halftone_lab.methods.registry import halftone

_SEARCH: dict[str, Any] = {"start": "floyd-steinberg", "passes": 2, "hold": False, **FINE_EYE}


@lru_cache(maxsize=1)
def _searches(pictures: LessonPictures) -> dict[str, StepwiseSearch]:
    return {name: search.run() for name, search in searches(pictures.sample()).items()}


@claim("Two passes of search under the finest eye model improve Floyd–Steinberg's fidelity.")
def the_search_beats_its_start(pictures: LessonPictures) -> bool:
    return pictures.fidelity("dbs", **_SEARCH) < pictures.fidelity("floyd-steinberg")


@claim("In the lightest areas Floyd–Steinberg's dots line up in worms, which two passes of search dissolve.")
def the_search_dissolves_worms(pictures: LessonPictures) -> bool:
    light = to_linear(pictures.sample())
    waves = np.add.outer(1j * np.fft.fftfreq(light.shape[0]), np.fft.fftfreq(light.shape[1]))
    slow = np.abs(waves) < 0.25

    def slant(dots: Array) -> float:
        """How directional the low-frequency error is: 0 for no preferred direction, 1 for only one."""
        power = np.abs(np.fft.fft2((dots - light) * (light > 215)))[slow] ** 2
        return abs(np.sum(power * np.exp(2j * np.angle(waves[slow])))) / max(power.sum(), 1)

    return slant(pictures.halftone("dbs", **_SEARCH)) < slant(pictures.halftone("floyd-steinberg")) / 2


@claim("Searches from three starts end at three different errors, mostly by swaps.")
def the_start_matters(pictures: LessonPictures) -> bool:
    rows = endings(_searches(pictures)).values()
    return len({round(row["Last error"], 3) for row in rows}) == 3 and all(
        row["Swaps"] > 2 * row["Toggles"] for row in rows
    )


@claim("The first two passes do nine tenths of a search's work.")
def two_passes_do_most(pictures: LessonPictures) -> bool:
    errors = [row["Error"] for row in _searches(pictures)["White noise"].rows]
    return errors[0] - errors[2] > 0.9 * (errors[0] - errors[-1])


@claim("DBS beats Bayer and Bayer beats clustered dots, but Bayer at twice the resolution beats DBS.")
def resolution_beats_method(pictures: LessonPictures) -> bool:
    rows = errors_by_dpi(pictures.sample()).values()
    in_order = all(row["DBS"] < row["Bayer"] < row["Clustered dots"] for row in rows)
    return in_order and all(fine["Bayer"] < 0.8 * coarse["DBS"] for coarse, fine in pairwise(rows))


@claim("Round dots print the photograph much too dark, and the tone curve restores its mean light.")
def compensation_restores_the_light(pictures: LessonPictures) -> bool:
    light, sent = to_linear(pictures.sample("photo", 288)), np.linspace(0, 255, 18)
    sources = light, np.interp(light, print_curve("dbs", sent), sent)
    dark, right = (simulate_print(halftone(tones, "dbs", gamma=1), gamma=1).mean() for tones in sources)
    return bool(dark < 0.8 * light.mean() and abs(right - light.mean()) < 3)
