"""Checks of what lesson 02 says about its pictures. `shared.claim` explains how they are used."""

import numpy as np

from halftone_lab.basics.gamma import to_linear
from halftone_lab.lessons.shared.claim import LessonPictures, claim
from halftone_lab.lessons.shared.waves import blurred_error, likeness, seen_share
from halftone_lab.methods.thresholding import threshold
from halftone_lab.metrics.error import rmse
from halftone_lab.metrics.perceptual import filtered_mse

_COLORS = ("blue-noise", "white-noise", "pink-noise")


@claim("Thresholds of 127 and 170 both leave some of the photograph black and some white.")
def both_levels_cut_the_picture(pictures: LessonPictures) -> bool:
    return all(0.1 < np.mean(pictures.sample() > level) < 0.9 for level in (127, 170))


@claim("The photograph shows in the blurred error of thresholding, and not in that of noise.")
def noise_takes_the_picture_out_of_the_error(pictures: LessonPictures) -> bool:
    photo = pictures.sample()
    cut, noisy = pictures.halftone("threshold", gamma=1), pictures.halftone("white-noise")
    return (
        likeness(photo, blurred_error(photo, cut)) > 0.5
        and likeness(photo, blurred_error(photo, noisy)) < 0.1
    )


@claim("Most of thresholding's error gets through the eye's blur, and little of white noise's does.")
def thresholding_errs_in_slow_waves(pictures: LessonPictures) -> bool:
    photo = pictures.sample()
    cut, noisy = pictures.halftone("threshold", gamma=1), pictures.halftone("white-noise")
    return seen_share(photo, cut) > 0.5 and seen_share(photo, noisy) < 0.1


@claim("Noise of ±128 has a worse RMSE than thresholding, and a far better fidelity.")
def the_metrics_disagree_about_noise(pictures: LessonPictures) -> bool:
    photo = pictures.sample()
    cut, noisy = pictures.halftone("threshold", gamma=1), pictures.halftone("white-noise")
    better = 2 * pictures.fidelity("white-noise") < pictures.fidelity("threshold", gamma=1)
    return better and rmse(photo, noisy) > rmse(photo, cut)


@claim("Noise of ±255 gives less contrast than noise of ±128.")
def too_much_noise_washes_out(pictures: LessonPictures) -> bool:
    linear = to_linear(pictures.sample())
    light = linear > linear.mean()
    right, strong = (pictures.halftone("white-noise", amplitude=a) for a in (128, 255))
    return strong[light].mean() - strong[~light].mean() < 0.7 * (right[light].mean() - right[~light].mean())


@claim("White, pink and blue noise give almost the same RMSE.")
def rmse_is_color_blind(pictures: LessonPictures) -> bool:
    scores = [rmse(pictures.sample(size=176), pictures.halftone(color, side=176)) for color in _COLORS]
    return max(scores) < 1.03 * min(scores)


@claim("The fidelities of the three noises differ by more than 5%, in the order of their slow waves.")
def bluer_is_better(pictures: LessonPictures) -> bool:
    rows = [[pictures.fidelity(color, side=side) for color in _COLORS] for side in (176, 256)]
    return all(1.05 * blue < white < pink / 1.05 for blue, white, pink in rows)


@claim("Each color of noise leaves error for the eye: blue least, but over a fifth as much as white.")
def the_cut_scatters_blue_noise(pictures: LessonPictures) -> bool:
    photo = pictures.sample(size=256)
    blue, white, pink = (seen_share(photo, pictures.halftone(color, side=256)) for color in _COLORS)
    return white / 5 < blue < white < pink


@claim("Noise of ±128 has a better fidelity than noise of ±40 or ±255.")
def the_best_amplitude_is_between(pictures: LessonPictures) -> bool:
    weak, right, strong = (pictures.fidelity("white-noise", amplitude=a) for a in (40, 128, 255))
    return right < min(weak, strong)


@claim("On encoded tones, noise raises the MSE of a threshold of 108, and lowers its filtered MSE.")
def the_filter_reverses_the_verdict(pictures: LessonPictures) -> bool:
    photo = pictures.sample()
    cut, noisy = threshold(photo, 108), pictures.halftone("white-noise", gamma=1)
    return rmse(photo, noisy) > rmse(photo, cut) and filtered_mse(photo, noisy) < filtered_mse(photo, cut)


@claim("With noise of ±128, a lower level gives a lighter picture, and a higher level a darker one.")
def the_level_sets_the_brightness(pictures: LessonPictures) -> bool:
    low, middle, high = (pictures.halftone("white-noise", side=144, level=n).mean() for n in (80, 127, 175))
    return low - 10 > middle > high + 10


@claim("A perfect copy has a filtered MSE above zero.")
def filtered_mse_has_a_floor(pictures: LessonPictures) -> bool:
    return filtered_mse(pictures.sample(), pictures.sample()) > 1
