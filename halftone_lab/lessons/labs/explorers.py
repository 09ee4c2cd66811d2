"""Explorers that run a student's function in a lab's own conventions. By default they use tones as stored."""

from collections.abc import Callable
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.chroma import CHROMA, LUMA
from halftone_lab.basics.color import ycbcr_to_rgb
from halftone_lab.basics.filters import gaussian_kernel
from halftone_lab.basics.gamma import to_linear
from halftone_lab.display.controls import Choice, Slider, Toggle
from halftone_lab.display.explorer import explorer
from halftone_lab.display.halftone_explorer import halftone_explorer
from halftone_lab.display.student_code import StudentFunction, halftoned
from halftone_lab.display.viewer import Viewer
from halftone_lab.display.views import Picture, View
from halftone_lab.files.samples import sample
from halftone_lab.lessons.color_ycbcr.drawings import blurred_planes, ycbcr_file
from halftone_lab.methods import diffusion, ordered, thresholding
from halftone_lab.methods.kernels import kernel_weights


def explore_level(
    image: Array | None = None, threshold: Callable[..., Array] | None = None, level: int = 127
) -> None:
    """The student's threshold at any level, starting from `level`."""
    cut = StudentFunction(threshold, thresholding.threshold)
    _unscored_explorer(
        _or_sample(image),
        lambda tones, level: cut(tones, level),
        level=Slider("Level", 0, 255, level),
    )


def explore_tile(
    image: Array | None = None, ordered_dither: Callable[..., Array] | None = None, gamma: float = 1
) -> None:
    """The student's dither with Bayer's matrices. With a `gamma`, it gets linear light and is scored."""
    dither = StudentFunction(ordered_dither, ordered.ordered_dither)

    def make(tones: Array, size: int) -> Array:
        return dither(to_linear(tones, gamma), ordered.threshold_matrix(ordered.bayer_index(size)))

    sizes = Choice("Tile size", (2, 4, 8, 16, 32), 2)
    explore = _unscored_explorer if gamma == 1 else halftone_explorer
    explore(_or_sample(image), make, size=sizes)


def explore_kernels(error_diffusion: Callable[..., Array] | None = None) -> None:
    """The texture that the student's error diffusion gives a flat gray, for each kernel and scan."""
    diffuse = StudentFunction(
        error_diffusion,
        lambda tones, weights, winding: diffusion.error_diffusion(tones, weights, serpentine=winding),
    )

    def render(tone: int, kernel: Array, serpentine: bool) -> list[View]:
        dots = np.asarray(diffuse(np.full((200, 192), tone), kernel, serpentine))
        return [Picture(dots[-112:], f"A flat tone of {tone}, magnified", 3)]  # the top rows have not settled

    names = ("Floyd–Steinberg", "Jarvis", "Stucki")
    kernels = {name: kernel_weights(name.lower().replace("–", "-")) for name in names}
    explorer(
        render,
        tone=Slider("Tone", 0, 255, 12),
        kernel=Choice("Kernel", kernels),
        serpentine=Toggle("Serpentine"),
    )


def explore_blur(ycbcr: Array | None = None, blur_planes: Callable[..., Array] | None = None) -> None:
    """The student's blur of luma beside the same blur of chroma, for a wider and wider Gaussian."""
    blur = StudentFunction(blur_planes, blurred_planes)
    picture = np.load(ycbcr_file()) if ycbcr is None else ycbcr

    def render(size: int) -> list[View]:
        kernel = gaussian_kernel(size, size**2 / 12.5)  # a variance of 2 at 5×5
        planes = {"Luma blurred": LUMA, "Chroma blurred": CHROMA}
        return [
            Picture(ycbcr_to_rgb(blur(picture, list(each), kernel)), name) for name, each in planes.items()
        ]

    explorer(render, size=Slider("Kernel size", 1, 21, 5, 2))


def _or_sample(image: Array | None) -> Array:
    return sample("gray") if image is None else image


def _unscored_explorer(image: Array, make: Callable[..., Array], /, **controls: Any) -> None:
    """Like `halftone_explorer`, without its scores and layers, which are ECE 637's."""
    original = Picture(image, "Original")

    def render(**values: Any) -> list[View]:
        halftone = halftoned(image, lambda part: make(part, **values))
        return [Viewer([halftone, original], magnify=True)]  # if only one picture fits, the first is shown

    explorer(render, **controls)
