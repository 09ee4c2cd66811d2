"""Checks of what lesson 01 says about its pictures. `shared.claim` explains how they are used."""

from halftone_lab.basics.arrays import Array
from halftone_lab.lessons.fidelity.drawings import (
    FARTHEST,
    METHODS,
    NEAREST,
    USUAL,
    flat_gray,
    scores_of,
    viewed,
    with_halftones,
)
from halftone_lab.lessons.shared.claim import LessonPictures, Measured, claim
from halftone_lab.metrics.error import rmse
from halftone_lab.metrics.perceptual import alpha_metrics, fidelity


def _pairs(pictures: LessonPictures) -> list[tuple[Array, Array]]:
    """The original with A, with B and with C."""
    return [
        (pictures.sample("second-photo", 208), pictures.halftone(method, "second-photo", 208))
        for method in METHODS.values()
    ]


def _on_flat_gray(sigma: float, gamma: float = 2.2) -> dict[str, float]:
    return scores_of(viewed(with_halftones(flat_gray()), sigma, gamma))


@claim("Halftones A, B and C have nearly the same RMSE.", "gamma", "predict-rmse")
def rmse_is_blind(pictures: LessonPictures) -> Measured:
    a, b, c = (rmse(*pair) for pair in _pairs(pictures))
    return Measured(max(a, b, c) < 1.05 * min(a, b, c), {"A's RMSE": a, "B's": b, "C's": c})


@claim("Fidelity puts C far ahead of A, and A ahead of B.", "distance", "predict-distance")
def fidelity_tells_them_apart(pictures: LessonPictures) -> Measured:
    a, b, c = (fidelity(*pair) for pair in _pairs(pictures))
    return Measured(1.5 * c < a < b, {"A's fidelity": a, "B's": b, "C's": c})


@claim(
    "On a flat gray, A, B and C score high and alike under the narrowest blur.",
    "question-distance",
    "answer-distance",
)
def no_blur_no_difference(pictures: LessonPictures) -> Measured:
    scores = _on_flat_gray(NEAREST).values()
    best, worst = min(scores), max(scores)
    return Measured(100 < best <= worst < 1.02 * best, {"the best fidelity": best, "the worst": worst})


@claim(
    "On a flat gray, the order of A and B depends on the width of the blur.",
    "predict-distance",
    "answer-distance",
)
def distance_changes_the_order(pictures: LessonPictures) -> Measured:
    near, far = _on_flat_gray(USUAL), _on_flat_gray(FARTHEST)
    return Measured(
        near["A"] < near["B"] and far["B"] < far["A"] / 2,
        {
            "A's fidelity under the usual blur": near["A"],
            "B's": near["B"],
            "A's under the widest blur": far["A"],
            "B's there": far["B"],
        },
    )


@claim(
    "On a flat gray, A, B and C all score worse on a screen of gamma 1.",
    "question-distance",
    "answer-distance",
)
def wrong_gamma_survives_the_blur(pictures: LessonPictures) -> Measured:
    wrong, right = min(_on_flat_gray(FARTHEST, 1).values()), max(_on_flat_gray(FARTHEST).values())
    return Measured(
        wrong > 2 * right, {"the best fidelity on that screen": wrong, "the worst on a usual screen": right}
    )


@claim(
    "One alpha metric separates A, B and C by a far greater ratio than the others do.", "answer-which_alpha"
)
def one_alpha_separates(pictures: LessonPictures) -> Measured:
    rows = [alpha_metrics(*pair) for pair in _pairs(pictures)]
    ratios = {name: max(row[name] for row in rows) / min(row[name] for row in rows) for name in rows[0]}
    alpha5 = ratios.pop("alpha5")
    other = max(ratios.values())
    return Measured(
        alpha5 > 2 * other,
        {"α5's ratio of largest to smallest score": alpha5, "the greatest ratio of any other": other},
    )


@claim("α1 is well above zero for A, B and C.", "question-which_alpha", "answer-which_alpha")
def alpha1_is_positive(pictures: LessonPictures) -> Measured:
    a, b, c = (original.mean() - halftone.mean() for original, halftone in _pairs(pictures))
    return Measured(min(a, b, c) > 20, {"α1 for A": a, "for B": b, "for C": c})
