"""Checks of what lesson 03 says about its pictures. `shared.claim` explains how they are used."""

import numpy as np

from halftone_lab.basics.gamma import to_linear
from halftone_lab.lessons.ordered_dither.drawings import half_white, printed_light, tile_scores
from halftone_lab.lessons.shared.claim import LessonPictures, claim
from halftone_lab.lessons.shared.waves import power_spectrum, seen_share
from halftone_lab.methods.ordered import ordered_dither, patterning, threshold_matrix
from halftone_lab.metrics.error import rmse
from halftone_lab.metrics.perceptual import fidelity

_PHOTO = "second-photo"


@claim("Bayer's 8×8 matrix leaves far less error for the eye than white noise does.")
def order_beats_chance(pictures: LessonPictures) -> bool:
    photo = pictures.sample(_PHOTO)
    ordered, random = (seen_share(photo, pictures.halftone(m, _PHOTO)) for m in ("bayer", "white-noise"))
    return 3 * ordered < random and 1.5 * pictures.fidelity("bayer", _PHOTO) < pictures.fidelity(
        "white-noise", _PHOTO
    )


@claim("Patterning keeps each pixel's light better with a larger cell.")
def larger_cells_have_fainter_contours(pictures: LessonPictures) -> bool:
    errors = []
    for n in (2, 3, 4):
        linear = to_linear(pictures.sample(_PHOTO, 288 // n))
        cells = patterning(linear, n).reshape(len(linear), n, -1, n)
        errors.append(rmse(linear, cells.mean(axis=(1, 3))))
    return errors[0] > errors[1] > errors[2]


@claim("Bayer's 4×4 and 8×8 have far better fidelities than the 2×2, and about the same RMSE.")
def more_levels_help(pictures: LessonPictures) -> bool:
    two, four, eight = (pictures.fidelity("bayer", _PHOTO, size=n) for n in (2, 4, 8))
    errors = [rmse(pictures.sample(_PHOTO), pictures.halftone("bayer", _PHOTO, size=n)) for n in (2, 4, 8)]
    return 2 * max(four, eight) < two and max(errors) < 1.05 * min(errors)


@claim("Dithering the encoded tones gives a picture that is much too light.")
def encoded_tones_wash_out(pictures: LessonPictures) -> bool:
    light = to_linear(pictures.sample(_PHOTO, 288)).mean()
    return pictures.halftone("bayer", _PHOTO, 288, gamma=1).mean() > 1.2 * light


@claim("Of Bayer's matrix and the clustered dot, only one gets much worse from 4×4 to 16×16.")
def only_clusters_suffer_from_large_tiles(pictures: LessonPictures) -> bool:
    scores = tile_scores(pictures.sample(_PHOTO))
    return (
        scores["Clustered"][16] > 2 * scores["Clustered"][4]
        and scores["Bayer"][16] < 1.15 * scores["Bayer"][4]
    )


@claim("At 16×16, the strongest waves of Bayer's error and the clustered dot's lie at opposite extremes.")
def the_tile_sets_the_strongest_wave(pictures: LessonPictures) -> bool:
    linear, peaks = to_linear(pictures.sample(_PHOTO, 208)), []
    for method in ("bayer", "clustered-dot"):
        power = power_spectrum(linear - pictures.halftone(method, _PHOTO, 208, size=16), 0.5)
        peak = np.divide(np.unravel_index(power.argmax(), power.shape), power.shape) - 0.5
        peaks.append(np.hypot(*peak))
    return peaks[0] > 0.45 and abs(peaks[1] - 1 / 16) < 0.01


@claim("On a screen, Bayer's matrix has a better fidelity than the clustered dot from 4×4 up.")
def dispersed_dots_hide_better(pictures: LessonPictures) -> bool:
    scores = tile_scores(pictures.sample(_PHOTO))
    return all(scores["Bayer"][n] < scores["Clustered"][n] for n in (4, 8, 16))


@claim("Round dots of ink darken the two half-white patterns by very different amounts.")
def ink_spares_clusters(pictures: LessonPictures) -> bool:
    lost = {order: 127.5 - printed_light(half_white(order)).mean() for order in ("Bayer", "Clustered")}
    return lost["Bayer"] > 2 * lost["Clustered"] > 0


@claim("ECE 438's matrix has about the fidelity of Bayer's 4×4.")
def the_shuffled_matrix_is_as_good(pictures: LessonPictures) -> bool:
    photo = pictures.sample(_PHOTO)
    from_one = np.array([[12, 8, 10, 6], [4, 16, 2, 14], [9, 5, 11, 7], [1, 13, 3, 15]])
    shuffled = fidelity(photo, ordered_dither(to_linear(photo), threshold_matrix(from_one - 1)))
    return abs(shuffled / pictures.fidelity("bayer", _PHOTO, size=4) - 1) < 0.1
