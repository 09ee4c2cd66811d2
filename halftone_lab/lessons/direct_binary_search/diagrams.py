"""The diagrams of lesson 09."""

import numpy as np

from halftone_lab.display.figures import show_figure
from halftone_lab.lessons.shared.diagrams import (
    ORANGE,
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


def draw_search_loop() -> None:
    """The block diagram of a search."""
    ax = canvas(15, 4.1, 0.5)
    box(ax, 1.6, 1.6, "Halftone $b$", 2.4, fill=PALE_ORANGE)
    label(ax, 4.6, 0.25, "Original $f$")
    for x, text, width in (
        (4.6, "$b - f$", 2),
        (7.7, "Eye's blur $p$", 2.4),
        (11.1, "Square, add up", 2.8),
    ):
        box(ax, x, 1.6, text, width)
    label(ax, 13.9, 1.6, "Error $E$")
    box(ax, 7.7, 3.35, "Try a small change. Keep it if $E$ falls.", 6.4, fill=PALE_GREEN)
    for start, end in (2.8, 3.6), (5.6, 6.5), (8.9, 9.7), (12.5, 13.2):
        arrow(ax, (start, 1.6), (end, 1.6))
    arrow(ax, (4.6, 0.5), (4.6, 1.1))
    arrow(ax, (13.9, 1.95), (13.9, 3.35), (10.9, 3.35))
    arrow(ax, (4.5, 3.35), (1.6, 3.35), (1.6, 2.1))
    show_figure(ax.figure, "A loop: the blurred, squared error of the halftone decides each change to it")


def draw_row_example() -> None:
    """The error of three halftones of four gray pixels, under a blur that averages two neighbors."""
    rows = {"At first": [1, 1, 0, 0], "Toggle pixel 0": [0, 1, 0, 0], "Swap 1 and 2": [1, 0, 1, 0]}
    names = {0: "0", 0.25: "¼", 0.5: "½", -0.25: "−¼", -0.5: "−½"}
    ax = canvas(21.5, 5.2, 0.35)
    for x, title in (5.7, "Halftone $b$"), (10.7, "$b - f$"), (16.2, "$p * (b - f)$"), (20.2, "$E$"):
        label(ax, x, 0.45, title)
    for number, (name, dots) in enumerate(rows.items()):
        y, error = 1 + 1.45 * number, np.array(dots) - 0.5
        blurred = np.convolve(error, [0.5, 0.5])
        label(ax, 3.4, y + 0.5, name, ha="right")
        grid(ax, 3.7, y, [dots], 255 * np.array([dots]))
        grid(ax, 8.7, y, [[names[value] for value in error]], "none")
        grid(ax, 13.7, y, [[names[value] for value in blurred]], "none")
        label(ax, 20.2, y + 0.5, f"{8 * (blurred**2).sum():g}/8")
    show_figure(ax.figure, "The row 1 1 0 0 has an error of 5/8; a toggle makes it 3/8 and a swap 1/8")


def draw_moves() -> None:
    """A pixel among its neighbors, its toggle, and one of its swaps."""
    before = 255 * np.array([[1, 0, 1], [1, 1, 0], [0, 1, 1]])
    toggled, swapped, texts = before.copy(), before.copy(), np.full((3, 3), "", dtype=object)
    toggled[1, 1], swapped[1, 1], swapped[1, 2], texts[1, 1] = 0, 0, 255, "$m$"
    ax = canvas(15, 4.1, 0.42)
    grid(ax, 1, 0.9, texts, before, title="Three swaps are possible")
    for down, right in np.argwhere(before == 0) - 1:
        arrow(ax, (2.5 + 0.3 * right, 2.4 + 0.3 * down), (2.5 + 1.1 * right, 2.4 + 1.1 * down), color=ORANGE)
    grid(ax, 6.2, 0.9, texts, toggled, title="After the toggle")
    outline(ax, 7.2, 1.9, 1, 1)
    texts[1, 2] = "$n$"
    grid(ax, 11.2, 0.9, texts, swapped, title="After a swap")
    outline(ax, 12.2, 1.9, 2, 1)
    show_figure(
        ax.figure, "A toggle changes one pixel; a swap exchanges it with a neighbor of the other color"
    )


def draw_update() -> None:
    """A copy of c_pp centered on a pixel near the corner of c_pe, where it overhangs."""
    ax = canvas(13, 7.9, 0.3)
    rows, columns = np.indices((5, 8))
    grid(ax, 2.4, 2.4, "", np.where((rows < 4) & (columns < 3), PALE_BLUE, "none"))
    grid(ax, 2.4, 3.4, [["$m$"]], PALE_ORANGE)
    outline(ax, 0.4, 1.4, 5, 5)
    label(ax, 2.9, 0.8, "$c_{pp}$, 5×5", color=ORANGE)
    label(ax, 8, 1.8, "$c_{pe}$")
    show_figure(
        ax.figure, "A 5 by 5 table centered on row 1, column 0 loses its first row and first two columns"
    )
