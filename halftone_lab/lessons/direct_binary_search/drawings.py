"""Lesson 09's explorer of search passes, and its comparisons of starting halftones and of metrics."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.filters import gaussian_blur, gaussian_kernel
from halftone_lab.basics.gamma import to_linear
from halftone_lab.display.controls import Choice, Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.graphs import Axis, Graph, Line, Points
from halftone_lab.display.output import publish
from halftone_lab.display.predictions import predict
from halftone_lab.display.student_code import StudentFunction
from halftone_lab.display.views import Picture, Table, View
from halftone_lab.files.samples import sample
from halftone_lab.lessons.direct_binary_search import stepwise_search
from halftone_lab.lessons.direct_binary_search.stepwise_search import (
    StepwiseSearch,
)
from halftone_lab.lessons.multiscale_diffusion.dot_placing import square
from halftone_lab.methods.registry import halftone
from halftone_lab.metrics.error import rmse
from halftone_lab.metrics.perceptual import EYE_SIZE, EYE_VARIANCE, fidelity

AFAR, SHADOW = "Fidelity from afar", "Flat 2/255 becomes"
_STARTS = {"White noise": "white-noise", "Bayer": "bayer", "Floyd–Steinberg": "floyd-steinberg"}
_LAST_PASS = 12
_SIDE = 56  # of the copy that is searched in plain Python, pass by pass


def searches(image: ArrayLike, *steps: Callable[..., Any]) -> dict[str, StepwiseSearch]:
    """A search of a small copy of a picture from each start, with no pass made yet."""
    small = square(image, _SIDE)
    blur = gaussian_kernel(EYE_SIZE, EYE_VARIANCE)
    return {
        name: StepwiseSearch(to_linear(small) / 255, halftone(small, method) / 255, blur, *steps)
        for name, method in _STARTS.items()
    }


def predict_starts() -> None:
    """Ask whether the start decides where the search ends."""
    predict(
        "Search one picture to the end three times: from white noise, from Bayer and from Floyd–Steinberg."
        " What will the three results have in common?",
        ["They are the same halftone", "Different dots, but the same error", "Neither dots nor error"],
        answer="Neither dots nor error",
        why="Each search stops at the first halftone that no single move improves."
        " Follow all three in the explorer.",
    )


def explore_passes(
    image: ArrayLike | None = None,
    best_move: Callable[..., Any] | None = None,
    update_table: Callable[..., Array] | None = None,
) -> None:
    """A search after any number of passes, from each of three starts, by the student's functions if given."""
    steps = (
        StudentFunction(best_move, stepwise_search.best_move),
        StudentFunction(update_table, stepwise_search.update_table),
    )
    begun = searches(sample("photo") if image is None else image, *steps)

    def render(passes: int, start: str) -> list[View]:
        search = begun[start].run(passes)
        last = len(search.rows) - 1
        before, dots = (search.halftones[min(max(n, 0), last)] for n in (passes - 1, passes))
        errors = [row["Error"] for row in search.rows[: passes + 1]]
        graph = Graph(
            "The error after each pass so far",
            Line(range(len(errors)), errors),
            Points([len(errors) - 1], errors[-1:]),
            x=Axis("Passes", 0, _LAST_PASS),
            y=Axis("Error E", 0.1, 100, log=True),
            width=380,
            height=220,
        )
        return [
            Picture(255 * dots, f"After pass {passes}" if passes else "The start", 4),
            Picture(255 * (dots == before), "Black: changed by this pass", 4),
            graph,
            Table({f"Pass {passes}": search.rows[min(passes, last)]}, digits=3),
        ]

    explorer(render, passes=Slider("Passes", 0, _LAST_PASS, 1), start=Choice("Start", tuple(_STARTS)))


def endings(begun: Mapping[str, StepwiseSearch]) -> dict[str, dict[str, float]]:
    """Run each search to its end, and return its first and last error and its numbers of passes and moves."""
    return {
        name: {
            "First error": search.run().rows[0]["Error"],
            "Last error": search.rows[-1]["Error"],
            "Passes": len(search.rows) - 1,
            **{move: sum(row[move] for row in search.rows) for move in ("Toggles", "Swaps")},
        }
        for name, search in begun.items()
    }


def show_endings(image: ArrayLike) -> None:
    """The table of `endings`."""
    publish([Table(endings(searches(image)), "The explorer's three searches, by their start", 3)])


def judge(photo: Array, method: str) -> dict[str, float]:
    """Score a method by `fidelity`, and by two measures that none of the methods optimizes."""
    return _judged(photo, method).scores


def _judged(photo: Array, method: str) -> Picture:
    dots, light = halftone(photo, method), to_linear(photo)
    far = (255 * np.cbrt(gaussian_blur(image, 25, 16) / 255) for image in (light, dots))
    shadow = float(halftone(np.full((128, 128), 2), method, gamma=1).mean())
    return Picture(dots, method, scores={"Fidelity": fidelity(photo, dots), AFAR: rmse(*far), SHADOW: shadow})


def show_judges(photo: Array) -> None:
    """Show DBS and the fidelity search, with the three scores of `judge`."""
    judged = {"DBS": _judged(photo, "dbs"), "Search on fidelity": _judged(photo, "fidelity-search")}
    pictures = [Picture(picture.pixels, name) for name, picture in judged.items()]
    publish([Picture(photo, "Original"), *pictures])
    publish([Table({name: picture.scores for name, picture in judged.items()}, "Three judges")])
