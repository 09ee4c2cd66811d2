"""Running the student's functions on the student's photographs, and scoring the results."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_gray, as_pair, in_range
from halftone_lab.basics.gamma import Gamma, to_linear
from halftone_lab.display.output import publish
from halftone_lab.display.viewer import Viewer
from halftone_lab.display.views import Note, Picture, Table
from halftone_lab.files.writing import save_halftone
from halftone_lab.lessons.your_own_photos import saved_functions
from halftone_lab.lessons.your_own_photos.saved_functions import LIBRARY, UNFINISHED, MyFunctions
from halftone_lab.methods.diffusion import error_diffusion
from halftone_lab.methods.ordered import bayer_index, ordered_dither, threshold_matrix
from halftone_lab.methods.thresholding import noise_dither, threshold
from halftone_lab.metrics.perceptual import alpha_metrics, perceived

# exercise -> its usual lesson, and the library function that is used if the student's is missing
EXERCISES: dict[str, tuple[str, Callable[..., Any]]] = {
    "alpha_metrics": ("01_fidelity", alpha_metrics),
    "threshold": ("02_thresholding", threshold),
    "noise_dither": ("02_thresholding", lambda image, amplitude: noise_dither(image, amplitude, seed=0)),
    "bayer_index": ("03_ordered_dither", bayer_index),
    "threshold_matrix": ("03_ordered_dither", threshold_matrix),
    "ordered_dither": ("03_ordered_dither", ordered_dither),
    "floyd_steinberg": (
        "04_error_diffusion",
        lambda image, threshold: error_diffusion(image, threshold=threshold),
    ),
}
ALPHAS = [f"α{number}" for number in range(1, 7)]


@dataclass(frozen=True)
class Experiment:
    """Each method's halftone of one picture, and its alpha metrics."""

    picture: str
    original: Array
    halftones: dict[str, Array] = field(default_factory=dict)
    rows: dict[str, dict[str, float]] = field(default_factory=dict)
    owed: set[str] = field(default_factory=set)  # the rows that depend on an unwritten exercise
    warnings: list[Note] = field(default_factory=list)


def load_my_functions() -> MyFunctions:
    """Fetch your functions from your saved notebooks, check them, and show which will be used."""
    return saved_functions.load_my_functions(EXERCISES)


def run_methods(
    my: MyFunctions,
    methods: Mapping[str, Callable[[Array], Array]],
    image: ArrayLike,
    name: str,
    gamma: Gamma = 2.2,
) -> Experiment:
    """Run each method on `image`, with `gamma` undone. Show and export the halftones, and score them."""
    original = in_range(as_gray(image))
    pictures: dict[bool, list[Picture]] = {False: [], True: []}  # by whether an unwritten exercise was needed
    found, failures, used = Experiment(name, original), [], {"alpha_metrics"}
    for title, method in methods.items():
        my.called.clear()
        try:
            dots = as_pair(original, method(to_linear(original, gamma)))[1]
            borrowed, owed = bool(my.called & my.borrowed), bool(my.called & my.owed)
            used |= my.called
            label = f"{title} (library)" if borrowed else title
            pictures[owed].append(Picture(dots, label, alt=f"{label} halftone of the picture {name}"))
            if not owed:
                save_halftone(Path("results", f"10_{_slug(name)}_{_slug(label)}.tif"), dots)
            values = my.alpha_metrics(original.copy(), dots.copy())
            values = values.values() if isinstance(values, Mapping) else values
            found.rows[label] = dict(zip(ALPHAS, map(float, values), strict=True))
        except Exception as error:  # one faulty function should not hide the other methods
            failures.append(f'{title} fails on "{name}". {type(error).__name__}: {error}')
            continue
        found.halftones[label] = np.clip(dots, 0, 255)
        if owed or "alpha_metrics" in my.owed:
            found.owed.add(label)

    found.warnings.extend(my.warnings(used))
    by = "the library's" if "alpha_metrics" in my.borrowed else "your"
    for owed, made in pictures.items():
        tag, notes = "", found.warnings
        if owed:
            tag, notes = (
                LIBRARY,
                [Note("These use the library for unfinished exercises. Your report omits them.")],
            )
        if made:
            shown = [Picture(original, f'Original: "{name}"'), *made]
            viewer = Viewer(shown, original=original, scores=False, gamma=1 if gamma == 1 else 2.2)
            publish([*notes, viewer], tag)
        if rows := {label: row for label, row in found.rows.items() if (label in found.owed) == owed}:
            publish([Table(rows, f'Picture "{name}", scored by {by} alpha_metrics')], tag)
    for failure in failures:
        publish([Note(failure)], UNFINISHED)
    return found


def disagreement(halftones: Iterable[Array]) -> Array:
    """The perceived difference between two `halftones` at each pixel, averaged over all pairs.

    The mean of the result is the mean of α5 over the pairs.
    """
    pairs = combinations([perceived(halftone) for halftone in halftones], 2)
    return np.mean([np.abs(first - second) for first, second in pairs], axis=0)


def _slug(text: str) -> str:
    return "_".join("".join(letter if letter.isalnum() else " " for letter in text.lower()).split())
