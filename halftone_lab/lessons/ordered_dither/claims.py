"""Checks of what lesson 03 says about its pictures. `shared.claim` explains how they are used."""

import numpy as np

from halftone_lab.basics.gamma import to_linear
from halftone_lab.lessons.ordered_dither.drawings import half_white, printed_light, tile_scores
from halftone_lab.lessons.shared.claim import LessonPictures, Measured, claim
from halftone_lab.lessons.shared.waves import power_spectrum, seen_share
from halftone_lab.methods.ordered import ordered_dither, patterning, threshold_matrix
from halftone_lab.metrics.error import rmse
from halftone_lab.metrics.perceptual import fidelity

_PHOTO = "second-photo"


@claim("Bayer's 8×8 matrix leaves far less error for the eye than white noise does.", "predict-spectrum")
def order_beats_chance(pictures: LessonPictures) -> Measured:
    photo, methods = pictures.sample(_PHOTO), ("bayer", "white-noise")
    bayer_seen, noise_seen = (seen_share(photo, pictures.halftone(m, _PHOTO)) for m in methods)
    bayer, noise = (pictures.fidelity(m, _PHOTO) for m in methods)
    return Measured(
        3 * bayer_seen < noise_seen and 1.5 * bayer < noise,
        {
            "the share of Bayer's error that the eye sees": bayer_seen,
            "of white noise's": noise_seen,
            "Bayer's fidelity": bayer,
            "white noise's": noise,
        },
    )


@claim("Patterning keeps each pixel's light better with a larger cell.", "pattern-run")
def larger_cells_have_fainter_contours(pictures: LessonPictures) -> Measured:
    errors = []
    for n in (2, 3, 4):
        linear = to_linear(pictures.sample(_PHOTO, 288 // n))
        cells = patterning(linear, n).reshape(len(linear), n, -1, n)
        errors.append(rmse(linear, cells.mean(axis=(1, 3))))
    two, three, four = errors
    return Measured(
        two > three > four,
        {"the RMSE of the light with 2×2 cells": two, "with 3×3 cells": three, "with 4×4 cells": four},
    )


@claim("Bayer's 4×4 and 8×8 have far better fidelities than the 2×2, and about the same RMSE.", "sizes")
def more_levels_help(pictures: LessonPictures) -> Measured:
    two, four, eight = (pictures.fidelity("bayer", _PHOTO, size=n) for n in (2, 4, 8))
    errors = [rmse(pictures.sample(_PHOTO), pictures.halftone("bayer", _PHOTO, size=n)) for n in (2, 4, 8)]
    return Measured(
        2 * max(four, eight) < two and max(errors) < 1.05 * min(errors),
        {
            "the 2×2's fidelity": two,
            "the 4×4's": four,
            "the 8×8's": eight,
            "the lowest RMSE": min(errors),
            "the highest": max(errors),
        },
    )


@claim(
    "Dithering the encoded tones gives a picture that is much too light.", "question-too_light", "one-based"
)
def encoded_tones_wash_out(pictures: LessonPictures) -> Measured:
    light = to_linear(pictures.sample(_PHOTO, 288)).mean()
    dithered = pictures.halftone("bayer", _PHOTO, 288, gamma=1).mean()
    return Measured(dithered > 1.2 * light, {"the halftone's mean light": dithered, "the original's": light})


@claim(
    "Of Bayer's matrix and the clustered dot, only one gets much worse from 4×4 to 16×16.",
    "question-tile_size",
    "answer-tile_size",
)
def only_clusters_suffer_from_large_tiles(pictures: LessonPictures) -> Measured:
    scores = tile_scores(pictures.sample(_PHOTO))
    bayer, clustered = scores["Bayer"], scores["Clustered"]
    return Measured(
        clustered[16] > 2 * clustered[4] and bayer[16] < 1.15 * bayer[4],
        {
            "Bayer 4×4's fidelity": bayer[4],
            "Bayer 16×16's": bayer[16],
            "the clustered 4×4's": clustered[4],
            "the clustered 16×16's": clustered[16],
        },
    )


@claim(
    "At 16×16, the strongest waves of Bayer's error and the clustered dot's lie at opposite extremes.",
    "answer-tile_size",
)
def the_tile_sets_the_strongest_wave(pictures: LessonPictures) -> Measured:
    linear, peaks = to_linear(pictures.sample(_PHOTO, 208)), []
    for method in ("bayer", "clustered-dot"):
        power = power_spectrum(linear - pictures.halftone(method, _PHOTO, 208, size=16), 0.5)
        peak = np.divide(np.unravel_index(power.argmax(), power.shape), power.shape) - 0.5
        peaks.append(np.hypot(*peak))
    bayer, clustered = peaks
    return Measured(
        bayer > 0.45 and abs(clustered - 1 / 16) < 0.01,
        {"cycles per pixel of Bayer's strongest wave": bayer, "of the clustered dot's": clustered},
    )


@claim(
    "On a screen, Bayer's matrix has a better fidelity than the clustered dot from 4×4 up.",
    "answer-tile_size",
)
def dispersed_dots_hide_better(pictures: LessonPictures) -> Measured:
    scores = tile_scores(pictures.sample(_PHOTO))
    bayer, clustered = scores["Bayer"], scores["Clustered"]
    n = min((4, 8, 16), key=lambda size: clustered[size] - bayer[size])  # where Bayer's lead is least
    return Measured(
        bayer[n] < clustered[n],
        {f"Bayer {n}×{n}'s fidelity": bayer[n], f"the clustered {n}×{n}'s": clustered[n]},
    )


@claim(
    "Round dots of ink darken the two half-white patterns by very different amounts.",
    "tile-price",
    "question-tile_size",
)
def ink_spares_clusters(pictures: LessonPictures) -> Measured:
    bayer, clustered = (127.5 - printed_light(half_white(order)).mean() for order in ("Bayer", "Clustered"))
    return Measured(
        bayer > 2 * clustered > 0,
        {"the light that Bayer's pattern loses": bayer, "that the clustered one loses": clustered},
    )


@claim("ECE 438's matrix has about the fidelity of Bayer's 4×4.", "one-based")
def the_shuffled_matrix_is_as_good(pictures: LessonPictures) -> Measured:
    photo = pictures.sample(_PHOTO)
    from_one = np.array([[12, 8, 10, 6], [4, 16, 2, 14], [9, 5, 11, 7], [1, 13, 3, 15]])
    shuffled = fidelity(photo, ordered_dither(to_linear(photo), threshold_matrix(from_one - 1)))
    bayer = pictures.fidelity("bayer", _PHOTO, size=4)
    return Measured(
        abs(shuffled / bayer - 1) < 0.1, {"that matrix's fidelity": shuffled, "Bayer 4×4's": bayer}
    )
