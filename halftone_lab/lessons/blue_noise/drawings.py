"""Lesson 07's helpers and diagrams for void-and-cluster, and its plot of Ostromoukhov's weights."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_matrix, to_halftone
from halftone_lab.basics.filters import gaussian_kernel
from halftone_lab.display.figures import show_figure
from halftone_lab.display.graphs import Axis, Graph, Line
from halftone_lab.display.output import publish
from halftone_lab.display.pictures import show
from halftone_lab.lessons.shared.diagrams import canvas, grid, outline
from halftone_lab.methods.adaptive import ostromoukhov_weights
from halftone_lab.methods.void_cluster import VARIANCE, first_dots, void_and_cluster


def density_kernel() -> Array:
    """A 9×9 Gaussian with σ = 1.5, in whole numbers up to 1000 so that equal densities are exactly equal."""
    kernel = gaussian_kernel(9, VARIANCE)
    return np.rint(1000 * kernel / kernel.max())


def wide_kernel(side: int = 31) -> Array:
    """A Gaussian with σ = 1.5, in whole numbers, with a faint tail so that distant dots repel too."""
    squared = ((np.indices((side, side)) - side // 2) ** 2).sum(axis=0)
    return np.rint(
        1e6 * np.exp(-squared / (2 * VARIANCE)) + 1e4 / (1 + squared) ** 1.5 * (squared <= (side // 2) ** 2)
    )


def random_dots(size: int) -> Array:
    """A square of 0s with 1s on a random tenth of its pixels, the same each time."""
    pattern = np.zeros((size, size), dtype=np.int64)
    pattern.put(first_dots(size, 0), 1)
    return pattern


def settled_dots(size: int) -> Array:
    """The evenly spread dots of the library's void-and-cluster mask at 10% white, as 0s and 1s."""
    return (void_and_cluster(size) < size**2 // 10).astype(np.int64)


def dot_density(pattern: ArrayLike, kernel: ArrayLike) -> Array:
    """Convolve `pattern` with `kernel`, wrapping round the edges.

    >>> dot_density([[1, 0, 0, 0]], [[1, 2, 1]]).tolist()
    [[2.0, 1.0, 0.0, 1.0]]
    """
    dots, weights = as_matrix(pattern, "pattern"), as_matrix(kernel, "kernel").astype(np.float64)
    response = _response(weights.tobytes(), weights.shape, dots.shape)
    # Rounding takes away the transform's noise, so that equal densities are exactly equal.
    return np.fft.irfft2(np.fft.rfft2(dots) * response, dots.shape).round(6) + 0.0


@lru_cache(maxsize=4)
def _response(weights: bytes, kernel_shape: tuple[int, int], shape: tuple[int, int]) -> Array:
    """The transform of a kernel that is centered on the first pixel of a tile, and wrapped round it."""
    rows, columns = np.indices(kernel_shape)
    places = (rows - kernel_shape[0] // 2) % shape[0], (columns - kernel_shape[1] // 2) % shape[1]
    wrapped = np.zeros(shape)
    np.add.at(wrapped, places, np.frombuffer(weights).reshape(kernel_shape))
    return np.fft.rfft2(wrapped)


def rank_pixels(pattern: ArrayLike) -> Array:
    """Grow a square pattern of 0s and 1s into an index matrix, whose lowest ranks are the pattern's dots."""
    dots = as_matrix(pattern, "pattern") > 0
    if dots.shape[0] != dots.shape[1]:
        raise ValueError(f"pattern has shape {dots.shape} but must be square; crop it")
    return _ranks(dots, wide_kernel())


def _ranks(dots: Array, kernel: Array) -> Array:
    index = np.zeros(dots.shape, dtype=np.int64)
    # A cluster of dots is a void among the empty pixels, so one loop ranks in both directions.
    for filled, ranks in (~dots, range(dots.sum())[::-1]), (dots.copy(), range(dots.sum(), dots.size)):
        for rank in ranks:
            void = np.where(filled, np.inf, dot_density(filled * 1.0, kernel)).argmin()
            index.flat[void], filled.flat[void] = rank, True
    return index


def draw_step(pattern: Array, kernel: Array) -> None:
    """One step of void-and-cluster on a small pattern, with the density written on each pixel."""
    before = dot_density(pattern, kernel)
    cluster = np.unravel_index(np.where(pattern, before, -np.inf).argmax(), pattern.shape)
    lifted = pattern.copy()
    lifted[cluster] = 0
    between = dot_density(lifted, kernel)
    void = np.unravel_index(np.where(lifted, np.inf, between).argmin(), pattern.shape)
    moved = lifted.copy()
    moved[void] = 1
    stages = [
        ("1. Find the tightest cluster", pattern, before, cluster),
        ("2. Remove it; find the largest void", lifted, between, void),
        ("3. Put the dot there", moved, dot_density(moved, kernel), void),
    ]
    height, width = pattern.shape
    ax = canvas(3 * (width + 1.5), height + 1.2, 7.5 / (3 * (width + 1.5)))
    for number, (title, dots, density, (row, column)) in enumerate(stages):
        left = 0.75 + number * (width + 1.5)
        grid(ax, left, 0.9, density.astype(int), 60 + 195 * dots, title=title)
        outline(ax, left + column, 0.9 + row, 1, 1)
    show_figure(ax.figure, "The most crowded dot is removed, and put back on the emptiest pixel")


def draw_ranks(pattern: Array, kernel: Array) -> None:
    """A small pattern's densities, the ranks that its dots get, and those of the other pixels."""
    dots = pattern > 0
    ranks = _ranks(dots, kernel).astype(str)
    stages = {
        "The pattern's densities": dot_density(pattern, kernel).astype(int),
        "Darker: ranks of the dots": np.where(dots, ranks, ""),
        "Lighter: ranks of the rest": np.where(dots, "", ranks),
    }
    height, width = pattern.shape
    ax = canvas(3 * (width + 2), height + 1.2, 0.38)
    for number, (title, texts) in enumerate(stages.items()):
        grid(ax, 1 + number * (width + 2), 0.9, texts, 60 + 195 * dots, title=title)
    show_figure(ax.figure, "The most crowded dot gets the highest rank of the dots; the voids get the rest")


def show_levels(index: Array, shares: Sequence[float]) -> None:
    """The dots of an index matrix at several gray levels, each on four tiles."""
    tiles = [to_halftone(np.tile(index < share * index.size, (2, 2))) for share in shares]
    show(*tiles, titles=[f"{share:.0%} white" for share in shares])


def plot_ostromoukhov_weights() -> None:
    """Ostromoukhov's three weights at every tone."""
    taps = zip(ostromoukhov_weights().T, ("Ahead", "Below and behind", "Below"), strict=True)
    graph = Graph(
        "Three weights that change with the tone, mirrored about the middle gray",
        *(Line(np.arange(256), shares, name) for shares, name in taps),
        x=Axis("Tone of the input pixel", 0, 255, ticks=[0, 64, 128, 192, 255]),
        y=Axis("Weight", 0, 0.8),
        width=680,
        height=220,
    )
    publish([graph])
