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
from halftone_lab.lessons.shared.claim import LessonPictures, claim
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


@claim("Halftones A, B and C have nearly the same RMSE.")
def rmse_is_blind(pictures: LessonPictures) -> bool:
    scores = [rmse(*pair) for pair in _pairs(pictures)]
    return max(scores) < 1.05 * min(scores)


@claim("Fidelity puts C far ahead of A, and A ahead of B.")
def fidelity_tells_them_apart(pictures: LessonPictures) -> bool:
    a, b, c = (fidelity(*pair) for pair in _pairs(pictures))
    return 1.5 * c < a < b


@claim("On a flat gray, A, B and C score high and alike under the narrowest blur.")
def no_blur_no_difference(pictures: LessonPictures) -> bool:
    scores = _on_flat_gray(NEAREST).values()
    return 100 < min(scores) <= max(scores) < 1.02 * min(scores)


@claim("On a flat gray, the order of A and B depends on the width of the blur.")
def distance_changes_the_order(pictures: LessonPictures) -> bool:
    near, far = _on_flat_gray(USUAL), _on_flat_gray(FARTHEST)
    return near["A"] < near["B"] and far["B"] < far["A"] / 2


@claim("On a flat gray, A, B and C all score worse on a screen of gamma 1.")
def wrong_gamma_survives_the_blur(pictures: LessonPictures) -> bool:
    return min(_on_flat_gray(FARTHEST, 1).values()) > 2 * max(_on_flat_gray(FARTHEST).values())


@claim("One alpha metric separates A, B and C by a far greater ratio than the others do.")
def one_alpha_separates(pictures: LessonPictures) -> bool:
    rows = [alpha_metrics(*pair) for pair in _pairs(pictures)]
    ratios = {name: max(row[name] for row in rows) / min(row[name] for row in rows) for name in rows[0]}
    return ratios.pop("alpha5") > 2 * max(ratios.values())


@claim("α1 is well above zero for A, B and C.")
def alpha1_is_positive(pictures: LessonPictures) -> bool:
    return all(original.mean() - halftone.mean() > 20 for original, halftone in _pairs(pictures))
