"""Checks of what lesson 08 says about its pictures. `shared.claim` explains how they are used."""

from functools import lru_cache

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.gamma import to_linear
from halftone_lab.lessons.multiscale_diffusion.dot_placing import square
from halftone_lab.lessons.multiscale_diffusion.gradient_steering import EDGES, WHOLE, steering_changes
from halftone_lab.lessons.multiscale_diffusion.mse_vectors import moved_vectors, rival_halftones
from halftone_lab.lessons.shared.claim import LessonPictures, Measured, claim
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


def _labeled_changes(plate: float, photographs: list[float]) -> dict[str, float]:
    return {
        "the percent change in the zone plate's fidelity (negative is better)": plate,
        "the best photograph's": min(photographs),
        "the worst photograph's": max(photographs),
    }


@claim(
    "Most of the first fifth of the multiscale method's dots land in the brightest third of the picture.",
    "predict-order",
    "answer-dot_by_dot",
)
def bright_parts_come_first(pictures: LessonPictures) -> Measured:
    linear = to_linear(_photo(pictures))
    order = dot_order(linear)
    share = float(np.mean(linear.flat[order[: len(order) // 5]] > np.quantile(linear, 2 / 3)))
    return Measured(share > 0.75, {"the share of them that land there": share})


@claim(
    "On its own grid the top-down method has by far the least error in blocks of 4 to 64 pixels.", "shifted"
)
def top_down_wins_on_its_grid(pictures: LessonPictures) -> Measured:
    scanned, placed, top_down = _vectors(pictures)
    rival = np.minimum(scanned, placed)
    k = max(range(2, 7), key=lambda level: top_down[level] - rival[level] / 2)  # the least favorable level
    return Measured(
        top_down[k] < rival[k] / 2,
        {
            f"the top-down method's MSE in blocks of {2**k} pixels": top_down[k],
            "the multiscale method's": placed[k],
            "Floyd–Steinberg's": scanned[k],
        },
    )


@claim(
    "In large blocks Floyd–Steinberg's error levels off, while the multiscale methods' goes on falling.",
    "shifted",
    "question-fair_test",
)
def only_the_scan_levels_off(pictures: LessonPictures) -> Measured:
    scanned, placed, top_down = _vectors(pictures)
    falling = all(v[6] < v[4] / 2 and v[-1] < scanned[-1] for v in (placed, top_down))
    return Measured(
        scanned[6] > scanned[4] / 2 and falling,
        {
            "Floyd–Steinberg's ratio of the MSE in blocks of 64 and of 16 pixels": scanned[6] / scanned[4],
            "the multiscale method's": placed[6] / placed[4],
            "the top-down method's": top_down[6] / top_down[4],
            "Floyd–Steinberg's MSE in the largest block": scanned[-1],
            "the larger of the other two": max(placed[-1], top_down[-1]),
        },
    )


@claim("White noise has about the same error at every scale.", "shifted")
def white_noise_stays_level(pictures: LessonPictures) -> Measured:
    vector = mse_vector(to_linear(_photo(pictures)), halftone(_photo(pictures), "white-noise"))[:7]
    least, most = vector.min(), vector.max()
    return Measured(
        most < 2 * least, {"its least MSE in blocks of 1 to 64 pixels": least, "its greatest": most}
    )


@claim(
    "Both multiscale methods place as many dots as the picture is owed, to within one.",
    "question-dot_by_dot",
    "answer-fair_test",
)
def the_count_is_exact(pictures: LessonPictures) -> Measured:
    _, *multiscale = _halftones(pictures).values()
    placed, top_down = (abs((dots - to_linear(_photo(pictures))).sum()) / 255 for dots in multiscale)
    return Measured(
        placed < 1 and top_down < 1,
        {"the error in the multiscale method's number of dots": placed, "in the top-down method's": top_down},
    )


@claim(
    "On a moved grid Floyd–Steinberg beats the top-down method in blocks of 4 to 16 pixels.",
    "predict-grid",
    "answer-fair_test",
)
def the_lead_is_lost(pictures: LessonPictures) -> Measured:
    scanned, _, top_down = moved_vectors(to_linear(_photo(pictures)), _halftones(pictures), 5).values()
    k = max(range(2, 5), key=lambda level: scanned[level] - top_down[level])  # the least favorable level
    return Measured(
        scanned[k] < top_down[k],
        {
            f"Floyd–Steinberg's MSE in blocks of {2**k} pixels": scanned[k],
            "the top-down method's": top_down[k],
        },
    )


@claim("Floyd–Steinberg has a better fidelity than both multiscale methods.", "answer-fair_test")
def the_scan_wins_on_fidelity(pictures: LessonPictures) -> Measured:
    scanned, placed, top_down = (fidelity(_photo(pictures), dots) for dots in _halftones(pictures).values())
    return Measured(
        scanned < min(placed, top_down),
        {
            "Floyd–Steinberg's fidelity": scanned,
            "the multiscale method's": placed,
            "the top-down method's": top_down,
        },
    )


@claim(
    "Gentle steering gains over a tenth on the zone plate, and little or nothing on the photographs.",
    "predict-steering",
    "answer-steering_helps",
)
def the_zone_plate_flatters(pictures: LessonPictures) -> Measured:
    plate, *photographs = _steering(pictures, 1)
    return Measured(plate < -10 and min(photographs) > -4, _labeled_changes(plate, photographs))


@claim(
    "Gentle steering helps the edges of every photograph, by less than half of what it does for the chart.",
    "answer-steering_helps",
)
def only_the_edges_gain(pictures: LessonPictures) -> Measured:
    plate, *photographs = _steering(pictures, 1, EDGES)
    return Measured(
        all(plate / 2 < change < 0 for change in photographs), _labeled_changes(plate, photographs)
    )


@claim("Strong steering still helps the zone plate, and harms every photograph.", "answer-steering_helps")
def strong_steering_harms(pictures: LessonPictures) -> Measured:
    plate, *photographs = _steering(pictures, 32)
    return Measured(plate < 0 < min(photographs), _labeled_changes(plate, photographs))
