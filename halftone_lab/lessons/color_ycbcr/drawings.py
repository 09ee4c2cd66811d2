"""Lesson 05's pictures, prediction and explorers for chroma subsampling and color spaces."""

import atexit
from collections.abc import Callable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from halftone_lab.basics.arrays import Array, as_rgb
from halftone_lab.basics.chroma import CHROMA, LUMA, subsample_planes
from halftone_lab.basics.color import channels_of, rgb_to_ycbcr, ycbcr_to_rgb
from halftone_lab.basics.color_spaces import SPACES, convert_color
from halftone_lab.basics.filters import convolve2d, gaussian_kernel
from halftone_lab.display.controls import Choice, Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.figures import new_figure, show_figure
from halftone_lab.display.pictures import show
from halftone_lab.display.pixels import crop_around
from halftone_lab.display.predictions import predict
from halftone_lab.display.student_code import StudentFunction
from halftone_lab.display.views import Picture, View
from halftone_lab.files.edition import find_course
from halftone_lab.files.samples import YCBCR, chosen_file, sample
from halftone_lab.lessons.shared.diagrams import PALE_BLUE, PALE_ORANGE, arrow, canvas, grid, label
from halftone_lab.metrics.error import rmse

# The values that are drawn as black and as white, for each channel of the spaces in `explore_spaces`.
_RANGES = {
    "ycbcr": ((0, 255), (0, 255), (0, 255)),
    "yuv": ((0, 255), (-128, 128), (-128, 128)),
    "yiq": ((0, 255), (-128, 128), (-128, 128)),
    "hsv": ((0, 360), (0, 1), (0, 255)),
    "hsi": ((0, 360), (0, 1), (0, 255)),
    "lab": ((0, 100), (-100, 100), (-100, 100)),
    "luv": ((0, 100), (-150, 150), (-150, 150)),
}


def coarse_copy(image: ArrayLike, planes: Sequence[int], factor: int) -> Array:
    """An RGB picture whose luma or chroma has one value in each block."""
    return ycbcr_to_rgb(subsample_planes(rgb_to_ycbcr(image), planes, factor))


def show_cheap_copies(image: ArrayLike) -> None:
    """A photograph, with coarse chroma and with coarse luma."""
    copies = {f"{len(p) / 3 * 15 / 16:.0%} thrown away": coarse_copy(image, p, 4) for p in (CHROMA, LUMA)}
    show(image, *copies.values(), titles=["Original", *copies])


def rival_copies(image: Array) -> dict[str, Array]:
    """Two alternatives to subsampling the chroma in 4×4 blocks: subsampling R and B, or the luma."""
    return {
        "R and B in blocks": subsample_planes(image, (0, 2), 4),
        "Y in blocks": coarse_copy(image, LUMA, 4),
    }


def show_worst_piece(image: ArrayLike, copy: ArrayLike, title: str) -> None:
    """Show a photograph, a `copy` and the `rival_copies`, magnified where the copy's error is largest."""
    original = as_rgb(image)
    copies = {title: as_rgb(copy), **rival_copies(original)}
    damage = np.square(np.subtract(original, copies[title], dtype=np.float64)).sum(axis=2)
    nearby = ndimage.uniform_filter(damage, 25, mode="constant").round(3)
    row, column = divmod(int(nearby.argmax()), damage.shape[1])
    pieces = [crop_around(picture, row, column, 36) for picture in (original, *copies.values())]
    scores = [None, *({"RMSE": rmse(original, picture)} for picture in copies.values())]
    show(*pieces, titles=["Original, magnified 6×", *copies], zoom=6, scores=scores)


def predict_blur() -> None:
    """Ask which picture suffers more from the blur."""
    predict(
        "One picture has its luma blurred. The other has the same blur on both chroma planes."
        " Which looks worse?",
        ["Blurred luma", "Blurred chroma", "They look about equally blurred"],
        answer="Blurred luma",
        why="One blurred plane does more harm than two. Write the exercise below, and see by how much.",
    )


def ycbcr_file() -> Path:
    """The path of a .npy file of uint8 Y, Cb and Cr planes: the instructor's, or one made from a sample."""
    if chosen := chosen_file(find_course(Path.cwd()), YCBCR):
        return chosen
    folder = TemporaryDirectory(ignore_cleanup_errors=True)
    atexit.register(folder.cleanup)
    path = Path(folder.name, "ycbcr.npy")
    np.save(path, rgb_to_ycbcr(sample("color", size=216)).round().astype(np.uint8))
    return path


def show_stripes() -> None:
    """Stripes that grow finer, in lightness alone and in color alone."""
    widths = (48, 24, 12, 6, 3, 2, 1)
    wave = np.concatenate([1 - 2 * (np.arange(96) // width % 2) for width in widths])
    steps = {"Stripes of brightness": (10, 0, 0), "Stripes of color, at one brightness": (0, 0, 20)}
    rows = [
        convert_color(np.outer(wave, step) + np.array([60, 0, 0]), "lab", "rgb") for step in steps.values()
    ]
    show(*(np.tile(row, (48, 1, 1)) for row in rows), titles=steps, arrange="side")


def draw_subsampling() -> None:
    """A small plane before and after each 2×2 block takes its mean."""
    plane = np.array([[10, 30, 90, 90, 60], [20, 40, 50, 70, 80], [0, 10, 20, 60, 35]])
    means = _subsample(plane, 2).astype(int)
    fills = np.where((np.indices(plane.shape) // 2).sum(axis=0) % 2, PALE_ORANGE, PALE_BLUE)
    ax = canvas(13.4, 4, 0.42)
    grid(ax, 0.2, 0.8, plane, fills, title="plane")
    grid(ax, 8.2, 0.8, means, fills, title="subsampled")
    arrow(ax, (5.6, 2.3), (7.8, 2.3))
    label(ax, 6.7, 1.85, "factor 2")
    show_figure(ax.figure, "A 3 by 5 plane cut into 2 by 2 blocks, smaller at the edges; each takes its mean")


def explore_detail(
    image: ArrayLike | None = None,
    subsample: Callable[..., Array] | None = None,
    blur_planes: Callable[..., Array] | None = None,
) -> None:
    """The same loss of detail in luma and in chroma, by the student's functions if they are given."""
    original = _photograph(image)
    ycbcr = rgb_to_ycbcr(original)
    coarsen, blur = StudentFunction(subsample, _subsample), StudentFunction(blur_planes, blurred_planes)

    def blocks(planes: Sequence[int], size: int) -> Array:
        return np.dstack([coarsen(p, size) if n in planes else p for n, p in enumerate(channels_of(ycbcr))])

    def blurred(planes: Sequence[int], size: int) -> Array:
        # A mirrored margin keeps a wide blur from drawing a gray frame.
        wide = np.pad(ycbcr, [(size, size), (size, size), (0, 0)], "symmetric")
        kernel = gaussian_kernel(2 * size + 1, size**2 / 2)
        return np.asarray(blur(wide, list(planes), kernel))[size:-size, size:-size]

    def render(loss: Callable[[Sequence[int], int], Array], size: int) -> list[View]:
        how = f"in {size}×{size} blocks" if loss is blocks else f"blurred, radius {size}"
        copies = {"Luma": ycbcr_to_rgb(loss(LUMA, size)), "Chroma": ycbcr_to_rgb(loss(CHROMA, size))}
        return [Picture(c, f"{name} {how}", scores={"RMSE": rmse(original, c)}) for name, c in copies.items()]

    explorer(
        render,
        loss=Choice("Loss", {"Blocks": blocks, "Blur": blurred}),
        size=Slider("Size, pixels", 2, 16, 2),
    )


def _subsample(plane: Array, factor: int) -> Array:
    return subsample_planes(plane[..., np.newaxis], LUMA, factor)[..., 0]


def blurred_planes(ycbcr: Array, planes: Sequence[int], kernel: Array) -> Array:
    """The listed planes convolved with `kernel`, and the others as they are. Outside, all are 128."""
    blurred = ycbcr.astype(np.float64)
    for plane in planes:
        blurred[..., plane] = convolve2d(blurred[..., plane] - 128, kernel) + 128
    return blurred


def explore_spaces(image: ArrayLike | None = None) -> None:
    """The three planes of a photograph in each color space."""
    original = _photograph(image)
    spaces = {"".join(SPACES[name].channels): name for name in _RANGES}
    explorer(lambda space: _planes(original, space), space=Choice("Space", spaces, "lab"))


def _planes(image: Array, space: str) -> list[View]:
    planes = channels_of(convert_color(image, "rgb", space))
    return [
        Picture(255 * (plane - low) / (high - low), f"{name}: black {low}, white {high}", derived=True)
        for plane, name, (low, high) in zip(planes, SPACES[space].channels, _RANGES[space], strict=True)
    ]


def plot_hue_circle() -> None:
    """Four measures of brightness along the fully saturated hues."""
    hues = np.arange(361.0)
    rgb = convert_color(np.column_stack([hues, np.ones(361), np.full(361, 255)]), "hsv", "rgb")
    measures = {
        "V of HSV": convert_color(rgb, "rgb", "hsv")[:, 2] / 2.55,
        "I of HSI": convert_color(rgb, "rgb", "hsi")[:, 2] / 2.55,
        "Luma": rgb_to_ycbcr(rgb)[:, 0] / 2.55,
        "L*": convert_color(rgb, "rgb", "lab")[:, 0],
    }
    figure = new_figure(7, 3.1)
    strip, ax = figure.subplots(2, sharex=True, height_ratios=(1, 5))
    strip.imshow(rgb[np.newaxis] / 255, extent=(0, 360, 0, 1), aspect="auto", interpolation="nearest")
    strip.set_axis_off()
    for (name, values), style in zip(measures.items(), (":", "-.", "--", "-"), strict=True):
        ax.plot(hues, values, style, linewidth=2, label=name)
    ax.set(xlabel="Hue (degrees)", ylabel="Percent of white", xticks=range(0, 361, 60), ylim=(0, 105))
    ax.legend(frameon=False, loc="center left", bbox_to_anchor=(1, 0.5))
    show_figure(
        figure, "V is the same for every hue, while luma and L* peak at yellow and are lowest at blue"
    )


def _photograph(image: ArrayLike | None) -> Array:
    return as_rgb(sample("portrait", size=192) if image is None else image)
