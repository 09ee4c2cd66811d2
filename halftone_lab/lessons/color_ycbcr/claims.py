"""Checks of what lesson 05 says about its pictures. `shared.claim` explains how they are used."""

import numpy as np

from halftone_lab.basics.chroma import CHROMA, LUMA
from halftone_lab.basics.color import rgb_to_ycbcr, ycbcr_to_rgb
from halftone_lab.basics.filters import gaussian_kernel
from halftone_lab.lessons.color_ycbcr.drawings import blurred_planes, coarse_copy, rival_copies
from halftone_lab.lessons.shared.claim import LessonPictures, Measured, claim
from halftone_lab.metrics.error import rmse


@claim(
    "Coarse chroma does the portrait less than half the harm of coarse luma, or of coarse R and B.",
    "problem",
    "answer-why_subsample",
)
def coarse_chroma_is_cheap(pictures: LessonPictures) -> Measured:
    photo = pictures.sample("portrait", 192)
    chroma = rmse(photo, coarse_copy(photo, CHROMA, 4))
    rivals = {f"with {name}": rmse(photo, rival) for name, rival in rival_copies(photo).items()}
    return Measured(chroma < min(rivals.values()) / 2, {"the RMSE with chroma in blocks": chroma, **rivals})


@claim(
    "The portrait's R, G and B planes look much alike, and its chroma varies less than its luma.",
    "ycbcr",
    "ycbcr-planes",
)
def brightness_is_stored_three_times(pictures: LessonPictures) -> Measured:
    pixels = pictures.sample("portrait", 192).reshape(-1, 3)
    luma, cb, cr = rgb_to_ycbcr(pixels).std(axis=0)
    correlation = np.corrcoef(pixels.T).min()
    return Measured(
        max(cb, cr) < luma / 2 and correlation > 0.6,
        {
            "the least correlation of two planes": correlation,
            "Y's standard deviation": luma,
            "Cb's": cb,
            "Cr's": cr,
        },
    )


@claim(
    "Blurring the color picture's luma does over twice the harm of blurring both its chroma planes.",
    "predict-blur",
    "stripes",
)
def blurred_luma_is_worse(pictures: LessonPictures) -> Measured:
    ycbcr, kernel = pictures.ycbcr(), gaussian_kernel(5, 2)
    blurred = (ycbcr_to_rgb(blurred_planes(ycbcr, p, kernel)) for p in (LUMA, CHROMA))
    luma, chroma = (rmse(ycbcr_to_rgb(ycbcr), picture) for picture in blurred)
    return Measured(luma > 2 * chroma, {"the RMSE with luma blurred": luma, "with chroma blurred": chroma})


@claim("Coarse chroma shows at the portrait's color edges, and hardly anywhere else.", "answer-why_subsample")
def color_bleeds_at_edges(pictures: LessonPictures) -> Measured:
    photo = pictures.sample("portrait", 192)
    damage = np.abs(coarse_copy(photo, CHROMA, 4) - photo).max(axis=2)
    steepness = np.hypot(*np.gradient(rgb_to_ycbcr(photo)[..., 1:], axis=(0, 1))).sum(axis=2)
    on_edges = damage[steepness >= np.quantile(steepness, 0.9)].mean()
    largest, median = damage.max(), np.median(damage)
    return Measured(
        largest > 30 and on_edges > 3 * median,
        {"the largest error": largest, "the mean error on color edges": on_edges, "the median error": median},
    )
