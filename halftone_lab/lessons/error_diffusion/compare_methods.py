"""The closing section of lesson 04, which compares the methods of lessons 01 to 04."""

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.display.comparison import compare
from halftone_lab.display.output import publish
from halftone_lab.display.pictures import show
from halftone_lab.display.predictions import blind_comparison
from halftone_lab.display.tables import show_table
from halftone_lab.display.viewer import Viewer
from halftone_lab.display.views import Picture
from halftone_lab.files.samples import sample
from halftone_lab.methods.registry import halftone
from halftone_lab.methods.thresholding import threshold
from halftone_lab.metrics.error import rmse
from halftone_lab.metrics.perceptual import fidelity

_IN_LINEAR_LIGHT = {
    "White noise": "white-noise",
    "Pink noise": "pink-noise",
    "Blue noise": "blue-noise",
    "Bayer 8×8": "bayer",
    "Clustered 8×8": "clustered-dot",
    "Floyd–Steinberg": "floyd-steinberg",
    "Jarvis": "jarvis",
}
FOUR = ("Threshold", "White noise", "Bayer 8×8", "Floyd–Steinberg")  # in the order of the lessons
# Display names for the methods and metrics that `compare` returns, and each table's caption.
_WORDS = {
    "threshold": "Threshold",
    **{f"bayer-{n}": f"Bayer {n}×{n}" for n in (2, 4, 8)},
    "floyd-steinberg": "Floyd–Steinberg",
    "rmse": "RMSE",
    "fidelity": "Fidelity",
    "mse": "MSE",
    "filtered_mse": "Filtered MSE",
}
_CAPTIONS = {
    "ece637": "ECE 637: RMSE and fidelity",
    "ece438": "ECE 438: MSE before and after the filter",
}


def lineup(original: Array) -> dict[str, Array]:
    """Each method's halftone, as its lesson made it, with the best fidelity first."""
    made = {name: halftone(original, method) for name, method in _IN_LINEAR_LIGHT.items()}
    made["Threshold"] = threshold(original, 127)
    return dict(sorted(made.items(), key=lambda item: fidelity(original, item[1])))


def show_lineup(original: Array) -> None:
    """The `lineup`, with its scores."""
    made = lineup(original)
    show(*made.values(), titles=list(made), original=original)


def show_four_methods(original: Array, layer: str) -> None:
    """The `FOUR` main methods, opened on one of the viewer's layers."""
    made = lineup(original)
    # Fix the limit: on a scale that fits thresholding's error, the other blurred errors would look blank.
    publish([Viewer([Picture(made[name], name) for name in FOUR], original=original, layer=layer, limit=64)])


def show_error_images(original: Array) -> None:
    """The absolute error of each of ECE 438's methods."""
    made = compare(original, lab="ece438").halftones
    errors = [np.abs(original.astype(np.float64) - dots) for dots in made.values()]
    show(*errors, titles=[f"Error of {_WORDS[name]}" for name in made])


def compare_blind(original: Array) -> None:
    """Pairs from the `lineup` with their names hidden, and then which metric sided with the student."""
    blind_comparison(original, lineup(original), metrics={"RMSE": rmse, "Fidelity": fidelity}, rounds=6)


def show_blind_spot() -> None:
    """A picture whose deep shadows make up nearly all of its fidelity score."""
    original = sample("cameraman", size=288)
    halftones = halftone(original, "bayer"), halftone(original, "floyd-steinberg")
    show(original, *halftones, titles=["Original", "Bayer 8×8", "Floyd–Steinberg"], original=original)


def show_lab_table(original: Array, lab: str) -> None:
    """The closing table of a university's handout."""
    scores = compare(original, lab=lab).scores
    rows = {_WORDS[name]: {_WORDS[metric]: row[metric] for metric in row} for name, row in scores.items()}
    show_table(rows, caption=_CAPTIONS[lab], digits=4)
