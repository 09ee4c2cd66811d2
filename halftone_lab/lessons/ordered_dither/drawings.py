"""The drawings, predictions and explorers of lesson 03."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_gray, to_halftone
from halftone_lab.basics.gamma import from_linear, to_linear
from halftone_lab.basics.resize import resize
from halftone_lab.display.controls import Choice, Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.figures import show_figure
from halftone_lab.display.halftone_explorer import halftone_explorer
from halftone_lab.display.output import publish
from halftone_lab.display.predictions import predict
from halftone_lab.display.student_code import StudentFunction
from halftone_lab.display.viewer import Viewer
from halftone_lab.display.views import Matrix, Note, Picture, View
from halftone_lab.files.samples import sample
from halftone_lab.lessons.shared.diagrams import (
    BLUE,
    ORANGE,
    PALE_BLUE,
    PALE_GREEN,
    PALE_ORANGE,
    PALE_PINK,
    arrow,
    canvas,
    grid,
    label,
    outline,
)
from halftone_lab.methods import ordered
from halftone_lab.methods.ordered import (
    bayer_index,
    clustered_index,
    pattern_index,
    patterning,
    threshold_matrix,
)
from halftone_lab.methods.printer import simulate_print
from halftone_lab.methods.registry import halftone
from halftone_lab.metrics.perceptual import fidelity

ORDERS: dict[str, Callable[[int], Array]] = {"Bayer": bayer_index, "Clustered": clustered_index}
SIZES = (2, 4, 8, 16)


def draw_pattern_table() -> None:
    """Every level of the 2×2, 3×3 and 4×4 cells."""
    ax = canvas(15.6, 8.1, 0.5)
    for size, top in ((2, 0.2), (3, 2.3), (4, 4.4)):
        index = pattern_index(size)
        label(ax, 0.5, top + 0.7, f"{size}×{size}")
        grid(ax, 1.1, top, index, PALE_BLUE, side=1.5 / size, size=13 - 1.4 * size)
        for level in range(size**2 + 1):
            x, y = 3.1 + level % 10 * 1.25, top + 0.1 + level // 10 * 1.8
            grid(ax, x, y, "", to_halftone(index < level), side=1 / size)
            label(ax, x + 0.5, y + 1.3, str(level), 9)
    show_figure(ax.figure, "Three index matrices, each followed by its patterns from all black to all white")


def draw_patterning_example() -> None:
    """Three pixels on their way to three 2×2 cells."""
    tones = np.array([[50, 140, 200]])
    ax = canvas(17.4, 3.3, 0.42)
    grid(ax, 0.3, 1.5, tones, tones, title="Tones")
    arrow(ax, (3.7, 2), (5.1, 2))
    grid(ax, 5.5, 1.5, (tones * 4 / 255).round().astype(int), title="Levels")
    arrow(ax, (8.9, 2), (10.3, 2))
    grid(ax, 10.8, 1, np.tile(pattern_index(2), 3), patterning(tones, 2), title="Cells, showing their index")
    for cell in range(3):
        outline(ax, 10.8 + 2 * cell, 1, 2, 2)
    show_figure(
        ax.figure, "Tones 50, 140 and 200 become levels 1, 2 and 3, and cells with that many white dots"
    )


def draw_recursion() -> None:
    """How four copies of I₂ make I₄."""
    colors = np.array([[PALE_BLUE, PALE_GREEN], [PALE_PINK, PALE_ORANGE]])
    two = bayer_index(2)
    ax = canvas(18, 5.3, 0.42)
    grid(ax, 0.3, 2, two, colors, title="$I_2$")
    arrow(ax, (2.7, 3), (3.9, 3))
    grid(ax, 4.3, 2, 4 * two, title="$4 I_2$")
    arrow(ax, (6.7, 3), (7.9, 3))
    grid(ax, 8.3, 1, np.char.mod("$4 I_2$\n+ %d", two), colors, title="Four copies take turns", side=2)
    label(ax, 12.95, 3, "=", 16)
    grid(ax, 13.6, 1, bayer_index(4), colors.repeat(2, axis=0).repeat(2, axis=1), title="$I_4$")
    show_figure(ax.figure, "The 2×2 matrix times four is copied into four blocks, adding 1, 2, 3 and 0")


def draw_threshold_line() -> None:
    """The four thresholds of a 2×2 tile, between its five levels."""
    index = bayer_index(2)
    ax = canvas(15.6, 3.1, 0.5)
    ax.plot([1, 14.6], [1.8, 1.8], color="#333333")
    for level in range(5):
        x = 1 + 3.4 * level
        grid(ax, x - 0.45, 0.2, "", to_halftone(index < level), side=0.45)
        ax.plot(x, 1.8, "o", color=BLUE)
        label(ax, x, 1.4, f"{255 * level / 4:g}", 9, color=BLUE)
    for rank, level in zip(index.flat, threshold_matrix(index).flat, strict=True):
        x = 1 + 13.6 * level / 255
        ax.plot([x, x], [1.55, 2.05], color=ORANGE, linewidth=2)
        label(ax, x, 2.55, f"dot {rank} turns on\nabove {level:g}", 9, color=ORANGE)
    show_figure(ax.figure, "A line of tones with five levels, and four thresholds halfway between them")


def draw_tiling() -> None:
    """Ordered dither of a 3×5 image, which is not a whole number of tiles."""
    image = np.tile([60, 110, 110, 180, 180], (3, 1))
    thresholds = threshold_matrix(bayer_index(2))
    ax = canvas(18.4, 4.7, 0.42)
    grid(ax, 0.2, 1, image, image, title="Image", size=9)
    label(ax, 5.9, 2.5, ">", 18)
    tiled = np.tile(thresholds.round().astype(int), (2, 3))[:3, :5]
    grid(ax, 6.6, 1, tiled, PALE_BLUE, title="Tiled thresholds (rounded here)", size=9)
    for top, left in np.ndindex(2, 3):
        outline(ax, 6.6 + 2 * left, 1 + 2 * top, min(2, 5 - 2 * left), min(2, 3 - 2 * top), BLUE)
    arrow(ax, (11.9, 2.5), (12.8, 2.5))
    dots = ordered.ordered_dither(image, thresholds)
    grid(ax, 13.1, 1, dots, dots, title="Halftone", size=9)
    show_figure(ax.figure, "An image is compared with tiled 2×2 thresholds; the last tiles are cut off")


def draw_dispersed_and_clustered() -> None:
    """Two half-white 8×8 tiles, and the length of border between black and white in each."""
    ax = canvas(20, 10.2, 0.33)
    for x, name, index in ((1, "Dispersed (Bayer)", bayer_index(8)), (11, "Clustered", clustered_index(8))):
        white = index < 32
        grid(ax, x, 1, index, to_halftone(white), title=name, size=8)
        borders = sum(int((white != np.roll(white, 1, axis)).sum()) for axis in (0, 1))
        label(ax, x + 4, 9.6, f"{borders} black–white borders per tile", color=ORANGE)
    show_figure(ax.figure, "At half white, Bayer's tile is a checkerboard and the clustered tile is one blob")


def half_white(order: str) -> Array:
    """A flat halftone of 8×8 tiles with half of their dots on."""
    return np.tile(to_halftone(ORDERS[order](8) < 32), (4, 4))


def printed_light(dots: Array, zoom: int = 1) -> Array:
    """The linear light of the middle of `half_white` when each black pixel is a round dot of ink."""
    return simulate_print(dots, zoom=zoom, gamma=1)[8 * zoom : -8 * zoom, 8 * zoom : -8 * zoom]


def show_ink_spread() -> None:
    """The two half-white patterns as they are sent, and as they print."""
    pictures = []
    for order in ORDERS:
        dots = half_white(order)
        light = printed_light(dots, 12)
        pictures += [
            Picture(dots[8:-8, 8:-8], f"{order}: 50% white", 12),
            Picture(from_linear(light), f"Printed: {light.mean() / 255:.0%} white"),
        ]
    publish(pictures)


def predict_spectrum(original: Array) -> None:
    """Where Bayer's matrix puts its error."""
    options = [
        "An even haze, as for white noise",
        "Separate points",
        "A haze that thickens toward the rim",
    ]
    pictures = [
        Picture(halftone(original, "white-noise"), "White noise"),
        Picture(halftone(original, "bayer", size=8), "Bayer 8×8"),
    ]
    predict(
        "What does the error spectrum of Bayer's 8×8 matrix look like?",
        options,
        answer=options[1],
        why="A pattern that repeats every 8 pixels holds only the waves that fit that tile: multiples of 1/8"
        " cycle per pixel. Bayer's order makes the far ones strong and the near ones weak, so little lies"
        " inside the ring. The strong ones are its crosshatch. The haze between them comes from the"
        " photograph's detail.",
        reveal=[Viewer(pictures, original=original, layer="spectrum")],
    )


def tile_scores(original: Array) -> dict[str, dict[int, float]]:
    """The fidelity of each order of dots at each size of tile."""
    linear = to_linear(original)
    return {
        order: {
            n: fidelity(original, ordered.ordered_dither(linear, threshold_matrix(index(n)))) for n in SIZES
        }
        for order, index in ORDERS.items()
    }


def predict_tile_size(original: Array) -> None:
    """What a larger tile does to each order of dots."""
    growth = {order: row[16] / row[4] if row[4] else 1 for order, row in tile_scores(original).items()}
    worse = [order for order in ORDERS if growth[order] > 1.5]
    options = {
        "": "Neither",
        "Bayer": "Bayer's",
        "Clustered": "The clustered dot's",
        "BayerClustered": "Both",
    }
    predict(
        "Going from a 4×4 tile to 16×16 raises the levels from 17 to 257. Whose fidelity gets much worse?",
        list(options.values()),
        answer=options["".join(worse)],
        why=f"Bayer's score is multiplied by {growth['Bayer']:.1f}, and the clustered dot's by"
        f" {growth['Clustered']:.1f}. The explorer below shows you why.",
    )


def show_tile_sizes(original: Array) -> None:
    """The error spectra of a small tile and a large one, in each order."""
    small = resize(original, 208)
    dithered = [
        Picture(ordered.ordered_dither(to_linear(small), threshold_matrix(index(n))), f"{order} {n}×{n}")
        for order, index in ORDERS.items()
        for n in (4, 16)
    ]
    scores = [{"Fidelity": fidelity(small, each.tones)} for each in dithered]
    publish([Viewer(dithered, original=small, scores=scores, layer="spectrum")])


def explore_dot_order() -> None:
    """The dots of an 8×8 tile turning on in order."""

    def render(index: Array, count: int) -> list[View]:
        tile = to_halftone(index < count)
        return [
            Picture(tile, "One tile", zoom=28),
            Picture(np.tile(tile, (14, 14)), "Many tiles", zoom=2),
            Matrix(index, "Index"),
            Note(f"{count} of 64 dots are white: {count / 64:.0%} of the light."),
        ]

    orders = {order: index(8) for order, index in ORDERS.items()}
    explorer(render, index=Choice("Matrix", orders), count=Slider("White dots", 0, 64, 5))


def explore_dither(
    image: ArrayLike | None = None, ordered_dither: Callable[..., Array] | None = None
) -> None:
    """The student's ordered dither of a photograph with either matrix, at any size and gamma."""
    dither = StudentFunction(ordered_dither, ordered.ordered_dither)

    def make(original: Array, order: str, size: int, gamma: float) -> Array:
        return dither(to_linear(original, gamma), threshold_matrix(ORDERS[order](size)))

    halftone_explorer(
        sample("second-photo", size=384) if image is None else as_gray(image),
        make,
        order=Choice("Matrix", list(ORDERS)),
        size=Choice("Tile size", SIZES, 4),
        gamma=Slider("Gamma undone", 1.0, 3.0, 2.2, 0.1),
    )
