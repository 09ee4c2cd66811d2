"""Checks of what lesson 08 says about its pictures. `shared.claim` explains how they are used."""

from functools import lru_cache

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.gamma import to_linear
from halftone_lab.lessons.multiscale_diffusion.dot_placing import square
from halftone_lab.lessons.multiscale_diffusion.gradient_steering import EDGES, WHOLE, steering_changes
from halftone_lab.lessons.multiscale_diffusion.mse_vectors import moved_vectors, rival_halftones
from halftone_lab.lessons.shared.claim import LessonPictures, claim
from halftone_lab.methods.multiscale import dot_order
from halftone_lab.methods.registry import halftone
from halftone_lab.metrics.perceptual import fidelity
from halftone_lab.metrics.scales import mse_vector


def _photo(pictures: LessonPictures) -> Array:
    return square(pictures.sample("second-photo", None), 256)


@lru_cache(maxsize=1)
def _halftones(pictures: LessonPictures) -> dict[str, Array]:
    return rival_halftones(_photo(pictures))


def _vectors(pictures: LessonPictures) -> list[Array]:
    return [mse_vector(to_linear(_photo(pictures)), dots) for dots in _halftones(pictures).values()]


@lru_cache(maxsize=1)
def _changes(pictures: LessonPictures) -> dict[str, dict[str, float]]:
    return steering_changes(pictures.sample)


def _steering(pictures: LessonPictures, strength: int, part: str = WHOLE) -> list[float]:
    """The percent change in fidelity of the zone plate, and then of each photograph."""
    return [row[f"{part}, strength {strength}"] for row in _changes(pictures).values()]


@claim("Most of the first fifth of the multiscale method's dots land in the brightest third of the picture.")
def bright_parts_come_first(pictures: LessonPictures) -> bool:
    linear = to_linear(_photo(pictures))
    order = dot_order(linear)
    return bool(np.mean(linear.flat[order[: len(order) // 5]] > np.quantile(linear, 2 / 3)) > 0.75)


@claim("On its own grid the top-down method has by far the least error in blocks of 4 to 64 pixels.")
def top_down_wins_on_its_grid(pictures: LessonPictures) -> bool:
    scanned, placed, top_down = (vector[2:7] for vector in _vectors(pictures))
    return bool((top_down < np.minimum(scanned, placed) / 2).all())


@claim("In large blocks Floyd–Steinberg's error levels off, while the multiscale methods' goes on falling.")
def only_the_scan_levels_off(pictures: LessonPictures) -> bool:
    scanned, *others = _vectors(pictures)
    return bool(scanned[6] > scanned[4] / 2 and all(v[6] < v[4] / 2 and v[-1] < scanned[-1] for v in others))


@claim("White noise has about the same error at every scale.")
def white_noise_stays_level(pictures: LessonPictures) -> bool:
    vector = mse_vector(to_linear(_photo(pictures)), halftone(_photo(pictures), "white-noise"))[:7]
    return bool(vector.max() < 2 * vector.min())


@claim("Both multiscale methods place as many dots as the picture is owed, to within one.")
def the_count_is_exact(pictures: LessonPictures) -> bool:
    _, *multiscale = _halftones(pictures).values()
    return all(abs((dots - to_linear(_photo(pictures))).sum()) < 255 for dots in multiscale)


@claim("On a moved grid Floyd–Steinberg beats the top-down method in blocks of 4 to 16 pixels.")
def the_lead_is_lost(pictures: LessonPictures) -> bool:
    scanned, _, top_down = moved_vectors(to_linear(_photo(pictures)), _halftones(pictures), 5).values()
    return bool((scanned < top_down)[2:5].all())


@claim("Floyd–Steinberg has a better fidelity than both multiscale methods.")
def the_scan_wins_on_fidelity(pictures: LessonPictures) -> bool:
    scanned, *others = (fidelity(_photo(pictures), dots) for dots in _halftones(pictures).values())
    return scanned < min(others)


@claim("Gentle steering gains over a tenth on the zone plate, and little or nothing on the photographs.")
def the_zone_plate_flatters(pictures: LessonPictures) -> bool:
    plate, *photographs = _steering(pictures, 1)
    return plate < -10 and min(photographs) > -4


@claim(
    "Gentle steering helps the edges of every photograph, by less than half of what it does for the chart."
)
def only_the_edges_gain(pictures: LessonPictures) -> bool:
    plate, *photographs = _steering(pictures, 1, EDGES)
    return all(plate / 2 < change < 0 for change in photographs)


@claim("Strong steering still helps the zone plate, and harms every photograph.")
def strong_steering_harms(pictures: LessonPictures) -> bool:
    plate, *photographs = _steering(pictures, 32)
    return plate < 0 < min(photographs)
