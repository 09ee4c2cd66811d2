"""Checks of what lesson 09 says about its pictures. `shared.claim` explains how they are used."""

from itertools import pairwise
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.gamma import to_linear
from halftone_lab.lessons.direct_binary_search.drawings import endings, searches
from halftone_lab.lessons.direct_binary_search.eye_models import FINE_EYE
from halftone_lab.lessons.direct_binary_search.printed_dots import errors_by_dpi, print_curve
from halftone_lab.lessons.shared.claim import LessonPictures, Measured, claim
from halftone_lab.methods.printer import simulate_print
from halftone_lab.methods.registry import halftone

_SEARCH: dict[str, Any] = {"start": "floyd-steinberg", "passes": 2, "hold": False, **FINE_EYE}


@claim(
    "In the lightest areas Floyd–Steinberg's dots line up in worms, which two passes of search dissolve.",
    "run",
)
def the_search_dissolves_worms(pictures: LessonPictures) -> Measured:
    light = to_linear(pictures.sample())
    waves = np.add.outer(1j * np.fft.fftfreq(light.shape[0]), np.fft.fftfreq(light.shape[1]))
    slow = np.abs(waves) < 0.25

    def slant(dots: Array) -> float:
        """How directional the low-frequency error is: 0 for no preferred direction, 1 for only one."""
        power = np.abs(np.fft.fft2((dots - light) * (light > 215)))[slow] ** 2
        return abs(np.sum(power * np.exp(2j * np.angle(waves[slow])))) / max(power.sum(), 1)

    before, after = slant(pictures.halftone("floyd-steinberg")), slant(pictures.halftone("dbs", **_SEARCH))
    return Measured(
        after < before / 2,
        {"the directionality of the error there (from 0 to 1) before the search": before, "after it": after},
    )


@claim(
    "Searches from three starts end at three different errors, mostly by swaps.",
    "predict-starts",
    "question-convergence",
    "answer-convergence",
)
def the_start_matters(pictures: LessonPictures) -> Measured:
    rows = endings(searches(pictures.sample()))
    errors = {f"the last error from {start}": row["Last error"] for start, row in rows.items()}
    start = min(rows, key=lambda name: rows[name]["Swaps"] - 2 * rows[name]["Toggles"])  # the least favorable
    swaps, toggles = rows[start]["Swaps"], rows[start]["Toggles"]
    return Measured(
        len({round(error, 3) for error in errors.values()}) == 3 and swaps > 2 * toggles,
        {**errors, f"swaps from {start}": swaps, "toggles": toggles},
    )


@claim(
    "DBS beats Bayer and Bayer beats clustered dots, but Bayer at twice the resolution beats DBS.",
    "predict-dpi",
    "answer-hardware",
)
def resolution_beats_method(pictures: LessonPictures) -> Measured:
    rows = errors_by_dpi(pictures.sample())
    # Each is the greatest ratio of two errors at any resolution. NumPy's division allows an error of 0.
    search = np.max([np.divide(row["DBS"], row["Bayer"]) for row in rows.values()])
    bayer = np.max([np.divide(row["Bayer"], row["Clustered dots"]) for row in rows.values()])
    finer = np.max([np.divide(fine["Bayer"], coarse["DBS"]) for coarse, fine in pairwise(rows.values())])
    return Measured(
        search < 1 and bayer < 1 and finer < 0.8,
        {
            "the greatest ratio of DBS's error to Bayer's": search,
            "of Bayer's to the clustered dots'": bayer,
            "of Bayer's at twice the resolution to DBS's": finer,
        },
    )


@claim(
    "Round dots print the photograph much too dark, and the tone curve restores its mean light.",
    "gain",
    "task-compensate_gain",
)
def compensation_restores_the_light(pictures: LessonPictures) -> Measured:
    light, sent = to_linear(pictures.sample("photo", 288)), np.linspace(0, 255, 18)
    sources = light, np.interp(light, print_curve("dbs", sent), sent)
    dark, right = (simulate_print(halftone(tones, "dbs", gamma=1), gamma=1).mean() for tones in sources)
    return Measured(
        dark < 0.8 * light.mean() and abs(right - light.mean()) < 3,
        {"the original's mean light": light.mean(), "the print's": dark, "the compensated print's": right},
    )
