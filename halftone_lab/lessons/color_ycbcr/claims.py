"""Checks of what lesson 05 says about its pictures. `shared.claim` explains how they are used."""

import numpy as np

from halftone_lab.basics.chroma import CHROMA, LUMA
from halftone_lab.basics.color import rgb_to_ycbcr, ycbcr_to_rgb
from halftone_lab.basics.filters import gaussian_kernel
from halftone_lab.lessons.color_ycbcr.drawings import blurred_planes, coarse_copy, rival_copies
from halftone_lab.lessons.shared.claim import LessonPictures, claim
from halftone_lab.metrics.error import rmse


@claim("Coarse chroma does the portrait less than half the harm of coarse luma, or of coarse R and B.")
def coarse_chroma_is_cheap(pictures: LessonPictures) -> bool:
    photo = pictures.sample("portrait", 192)
    chroma = rmse(photo, coarse_copy(photo, CHROMA, 4))
    return all(chroma < rmse(photo, rival) / 2 for rival in rival_copies(photo).values())


@claim("The portrait's R, G and B planes look much alike, and its chroma varies less than its luma.")
def brightness_is_stored_three_times(pictures: LessonPictures) -> bool:
    pixels = pictures.sample("portrait", 192).reshape(-1, 3)
    luma, *chroma = rgb_to_ycbcr(pixels).std(axis=0)
    return bool(max(chroma) < luma / 2 and np.corrcoef(pixels.T).min() > 0.6)


@claim("Blurring the color picture's luma does over twice the harm of blurring both its chroma planes.")
def blurred_luma_is_worse(pictures: LessonPictures) -> bool:
    photo, kernel = pictures.sample("color", 216), gaussian_kernel(5, 2)
    luma, chroma = (ycbcr_to_rgb(blurred_planes(rgb_to_ycbcr(photo), p, kernel)) for p in (LUMA, CHROMA))
    return rmse(photo, luma) > 2 * rmse(photo, chroma)


@claim("Coarse chroma shows at the portrait's color edges, and hardly anywhere else.")
def color_bleeds_at_edges(pictures: LessonPictures) -> bool:
    photo = pictures.sample("portrait", 192)
    damage = np.abs(coarse_copy(photo, CHROMA, 4) - photo).max(axis=2)
    steepness = np.hypot(*np.gradient(rgb_to_ycbcr(photo)[..., 1:], axis=(0, 1))).sum(axis=2)
    on_edges = steepness >= np.quantile(steepness, 0.9)
    return bool(damage.max() > 30 and damage[on_edges].mean() > 3 * np.median(damage))
