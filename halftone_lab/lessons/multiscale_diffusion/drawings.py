"""Lesson 08's diagrams of the pyramid, and its pictures of the order in which dots are placed."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_gray, as_matrix
from halftone_lab.basics.filters import gaussian_blur
from halftone_lab.basics.gamma import from_linear, to_linear
from halftone_lab.display.controls import Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.figures import show_figure
from halftone_lab.display.output import publish
from halftone_lab.display.pictures import show
from halftone_lab.display.pixels import enlarge
from halftone_lab.display.predictions import predict
from halftone_lab.display.views import Picture, View
from halftone_lab.files.samples import sample
from halftone_lab.lessons.multiscale_diffusion.dot_placing import square
from halftone_lab.lessons.shared.diagrams import (
    PALE_BLUE,
    PALE_GREEN,
    PALE_ORANGE,
    arrow,
    box,
    canvas,
    grid,
    label,
    outline,
)
from halftone_lab.methods.multiscale import dot_order, dots_by_level
from halftone_lab.metrics.scales import pyramid

_QUARTERS = np.array([[PALE_BLUE, PALE_ORANGE], [PALE_ORANGE, PALE_BLUE]])


def faint_disk() -> Array:
    """A disk of linear tone 6, on black, inside a ring that marks where it is."""
    squared = ((2 * np.indices((120, 120)) - 119) ** 2).sum(axis=0)
    return np.select([squared < 100**2, squared < 102**2], [6, 255], 0).astype(np.uint8)


def sum_pyramid(image: ArrayLike) -> list[Array]:
    """The image in floats, the sums of its 2×2 blocks, and so on down to one number.

    >>> sum_pyramid([[1, 2], [3, 4]])[1].tolist()
    [[10.0]]
    """
    return pyramid(as_matrix(image, "image"))


def draw_causality() -> None:
    """Floyd and Steinberg's weights beside the multiscale method's."""
    ax = canvas(11, 4.6, 0.5)
    done = "#dddddd"
    fills = [[done] * 3, [done, "none", PALE_BLUE], [PALE_BLUE] * 3]
    grid(ax, 1, 0.8, [["", "", ""], ["", "∗", "7"], ["3", "5", "1"]], fills, title="Causal, ÷ 16")
    label(ax, 2.5, 4.2, "Gray pixels are finished", 9)
    fills = [[PALE_BLUE] * 3, [PALE_BLUE, "none", PALE_BLUE], [PALE_BLUE] * 3]
    grid(ax, 7, 0.8, [["1", "2", "1"], ["2", "∗", "2"], ["1", "2", "1"]], fills, title="Non-causal, ÷ 12")
    label(ax, 8.5, 4.2, "Every neighbor takes a share", 9)
    show_figure(ax.figure, "A causal kernel reaches four later pixels; a non-causal one reaches all eight")


def draw_pyramid(owed: Array) -> None:
    """The three levels of a 4×4 image, each block in its parent's color."""
    ax = canvas(12.6, 5, 0.52)
    fills = [enlarge(_QUARTERS, 2), _QUARTERS, np.array(PALE_GREEN)]
    for level, (sums, left) in enumerate(zip(pyramid(owed), (0.3, 6.5, 10.7), strict=True)):
        grid(ax, left, 2.8 - len(sums) / 2, _texts(sums), fills[level], title=f"Level {level}")
        if level:
            arrow(ax, (left - 1.9, 2.8), (left - 0.3, 2.8))
            label(ax, left - 1.1, 2.4, "add", 9)
    show_figure(ax.figure, "Sixteen pixels are added in fours to give four sums, and those to give one")


def draw_descent(owed: Array) -> None:
    """The first dot of a 4×4 image: the way down the pyramid, and what is owed afterward."""
    row, column = divmod(int(dot_order(255 * owed)[0]), 4)
    rows, columns = np.abs(np.indices(owed.shape) - np.reshape([row, column], (2, 1, 1)))
    weights = np.select([rows + columns == 1, rows * columns == 1], [2, 1], 0)
    after = owed + (owed[row, column] - 1) * weights / weights.sum()
    after[row, column] = 0
    ax = canvas(14.4, 5, 0.52)
    grid(ax, 0.6, 1.8, _texts(pyramid(owed)[1]), "none", title="1. Largest block")
    outline(ax, 0.6 + column // 2, 1.8 + row // 2, 1, 1)
    arrow(ax, (2.9, 2.8), (4.1, 2.8))
    fills = np.full(owed.shape, "none", dtype=object)
    fills[row // 2 * 2 :, column // 2 * 2 :][:2, :2] = PALE_ORANGE
    grid(ax, 4.4, 0.8, _texts(owed), fills, title="2. Its largest pixel")
    arrow(ax, (8.7, 2.8), (9.7, 2.8))
    grid(
        ax,
        10,
        0.8,
        _texts(after, 2),
        np.where(weights, PALE_BLUE, "none"),
        title="3. Spread the error",
        size=9,
    )
    for left in 4.4, 10:
        outline(ax, left + column, 0.8 + row, 1, 1)
    show_figure(ax.figure, "The largest pixel of the largest block gets the dot; its neighbors are owed less")


def show_pyramid(levels: Sequence[Array], numbers: Sequence[int]) -> None:
    """Some levels of a pyramid of linear tones, each block drawn at its average and its true size."""
    if len(levels) <= max(numbers):
        raise ValueError(
            f"the pyramid has {len(levels)} levels, too few to show level {max(numbers)}; run its check"
        )
    pictures = [enlarge(from_linear(np.clip(np.divide(levels[k], 4**k), 0, 255)), 2**k) for k in numbers]
    show(*pictures, titles=[f"Level {k}: blocks of {2**k}×{2**k}" for k in numbers])


def first_dots(linear: Array, order: Array, percent: int) -> Picture:
    """The halftone when that share of its dots, taken in `order`, has been placed."""
    dots = np.zeros(linear.shape, dtype=np.uint8)
    dots.put(order[: len(order) * percent // 100], 255)
    return Picture(dots, f"{percent}% of the dots")


def predict_order(image: ArrayLike) -> None:
    """Ask what the picture looks like part of the way through."""
    linear = to_linear(as_gray(image))
    predict(
        "Stop the method when it has placed a fifth of its dots. What will you see?",
        ["The top fifth of the picture", "A dim copy of the whole picture", "Mostly its brightest parts"],
        answer="Mostly its brightest parts",
        why="Each dot goes where the most is owed. The straight edges are the pyramid's blocks.",
        reveal=[first_dots(linear, dot_order(linear), 20)],
    )


def explore_dots(image: ArrayLike | None = None) -> None:
    """The multiscale halftone part of the way through, beside the light that is still owed."""
    linear = to_linear(as_gray(square(sample("photo"), 256) if image is None else image))
    order = dot_order(linear)

    def render(percent: int) -> list[View]:
        placed = first_dots(linear, order, percent)
        owed = from_linear(gaussian_blur(linear - placed.pixels, 13, 6, "reflect").clip(0, 255))
        return [placed, Picture(owed, "Still owed, blurred", derived=True)]

    explorer(render, percent=Slider("Dots placed (%)", 0, 100, 0))


def show_stages(image: ArrayLike, percents: Sequence[int]) -> None:
    """The multiscale halftone at several stages."""
    linear = to_linear(as_gray(image))
    order = dot_order(linear)
    publish([first_dots(linear, order, percent) for percent in percents])


def draw_handing_down(sums: Sequence[float]) -> None:
    """One parent's dots shared among four children by floors and largest remainders."""
    total, floors = round(sum(sums)), np.floor(sums).astype(int)
    remainders = np.subtract(sums, floors)
    extra = np.argsort(np.argsort(-remainders)) < total - floors.sum()
    ax = canvas(14, 5.2, 0.5)
    box(ax, 7, 0.7, f"Parent: {total} dots", 3.4, 0.9, PALE_ORANGE)
    for number, (owed, floor, more) in enumerate(zip(sums, floors, extra, strict=True)):
        x = 1.9 + 3.4 * number
        arrow(ax, (7, 1.15), (x, 2.3))
        box(ax, x, 3.1, f"Owed {owed:g}\nfloor {floor}\nremainder {owed - floor:.1f}", 2.9, 1.5)
        label(
            ax, x, 4.5, f"gets {floor} + 1" if more else f"gets {floor}", weight="bold" if more else "normal"
        )
    show_figure(ax.figure, "Each child gets its floor, and those with the largest remainders get one more")


def show_top_down(linear: ArrayLike, numbers: Sequence[int]) -> None:
    """The dots that the top-down method has given to the blocks of some levels, as shades."""
    levels = dots_by_level(linear)
    pictures = [enlarge(from_linear(255 * levels[k] / 4**k), 2**k) for k in numbers]
    show(*pictures, titles=[f"Level {k}: 0 to {4**k} in a block" for k in numbers])


def _texts(values: Array, digits: int = 1) -> Array:
    return np.vectorize(lambda value: f"{value:z.{digits}f}".replace("-", "−"))(values)
