"""Lesson 06's drawings of the color cube, its corners, and the rule and loop of MBVQ."""

from collections.abc import Iterable
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.patches import Circle, Polygon

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.color import luminance
from halftone_lab.display.figures import show_figure
from halftone_lab.display.graphs import Axis, Bars, Graph
from halftone_lab.display.output import publish
from halftone_lab.lessons.shared.diagrams import ORANGE, PALE_GREEN, PALE_ORANGE, arrow, box, canvas, label
from halftone_lab.methods import mbvq

CORNERS = {letter: np.array(color, dtype=np.float64) for letter, color in mbvq.CORNERS.items()}
for _color in CORNERS.values():
    _color.flags.writeable = False  # so that an in-place operation in an exercise cannot change these colors

_NAMES = ("black", "blue", "red", "magenta", "green", "cyan", "yellow", "white")
_ON_PAGE = np.array([[0.78, 0.26], [0, -1], [0.72, -0.27]]) / 255  # where R, G and B point in a drawing


def corner_bars(alt: str, heights: Array, y: Axis, names: Iterable[str] = CORNERS, **layout: Any) -> Graph:
    """A bar in each corner's color, from the darkest corner to the brightest."""
    colors = ["#" + bytes(color).hex() for color in mbvq.CORNERS.values()]
    x = Axis("", -0.6, 7.6, ticks=dict(enumerate(names)))
    return Graph(alt, Bars(range(8), heights, color=colors), x=x, y=y, **layout)


def plot_corners() -> None:
    """The eight printable colors, ranked by luminance."""
    heights = luminance(np.array(list(CORNERS.values())))
    names = [
        f"{letter} {name} {height:.0f}" for letter, name, height in zip(CORNERS, _NAMES, heights, strict=True)
    ]
    alt = "From dark to bright: black, blue, red, magenta, green, cyan, yellow and white"
    publish([corner_bars(alt, heights, Axis("Luminance", 0, 260), names, width=880, height=210)])


def draw_two_mixtures() -> None:
    """Half gray from black and white, and from green and magenta."""
    ax = canvas(15, 5, 0.48)
    for left, pair in ((0.3, "KW"), (7.9, "MG")):
        board = np.indices((6, 6)).sum(axis=0) % 2
        colors = np.array([CORNERS[letter] for letter in pair])
        grays = np.repeat(luminance(colors)[:, np.newaxis], 3, axis=1)
        for x, shown, title in ((left, colors, " and ".join(pair)), (left + 3.5, grays, "their luminance")):
            ax.imshow((shown[board] / 255) ** (1 / 2.2), extent=(x, x + 3, 3.8, 0.8), interpolation="nearest")
            label(ax, x + 1.5, 0.45, title)
        dark, bright = luminance(colors)
        label(
            ax, left + 3.25, 4.35, f"{dark:.0f} and {bright:.0f}: that is 127.5 ± {(bright - dark) / 2:.1f}"
        )
    show_figure(
        ax.figure, "Two checkerboards of one average gray; green and magenta differ less in luminance"
    )


def draw_tetrahedra() -> None:
    """The six tetrahedra of MBVQ, each within the color cube."""
    ax = canvas(6.6, 4.5, 1.1)
    for n, name in enumerate(("KRGB", "RGBM", "CMGB", "RGMY", "MYGC", "CMYW")):
        origin = np.array([0.35 + 2.2 * (n % 3), 1.5 + 2.25 * (n // 3)])
        spots = {letter: origin + color @ _ON_PAGE for letter, color in CORNERS.items()}
        for a, b in combinations(CORNERS, 2):
            if np.count_nonzero(CORNERS[a] - CORNERS[b]) == 1:
                ax.plot(*np.transpose([spots[a], spots[b]]), color="#bbbbbb", linewidth=0.8, zorder=1)
        for face in combinations(name, 3):
            outline = [spots[letter] for letter in face]
            ax.add_patch(Polygon(outline, facecolor="#0072b222", edgecolor="#333333", zorder=2))
        for letter, spot in spots.items():
            _corner(ax, letter, spot, letter in name)
        label(ax, origin[0] + 0.75, origin[1] + 0.56, name, weight="bold")
    show_figure(ax.figure, "Six cubes, each with one tetrahedron: KRGB, RGBM, CMGB, RGMY, MYGC and CMYW")


def _corner(ax: Any, letter: str, spot: Array, used: bool) -> None:
    color, radius = CORNERS[letter] / 255, 0.12 if used else 0.04
    ax.add_patch(Circle(tuple(spot), radius, facecolor=color, edgecolor="#555555", zorder=3))
    if used:
        ink = "white" if letter in "KBR" else "black"
        label(ax, spot[0], spot[1] + 0.01, letter, 9, color=ink, weight="bold", zorder=4)


def draw_rule() -> None:
    """The tests that find a color's quadruple, as a tree."""
    nodes = {  # keyed by the yes/no answers that lead to the node
        "": (8, "R + G > 255?"),
        "y": (4.3, "G + B > 255?"),
        "n": (11.7, "G + B > 255?"),
        "yy": (2.5, "R + G + B > 510?"),
        "yn": (6.1, "RGMY"),
        "ny": (9.9, "CMGB"),
        "nn": (13.5, "R + G + B > 255?"),
        "yyy": (1.2, "CMYW"),
        "yyn": (3.8, "MYGC"),
        "nny": (12.2, "RGBM"),
        "nnn": (14.8, "KRGB"),
    }
    ax = canvas(16, 6.4, 0.46)
    for answers, (x, text) in nodes.items():
        y = 0.6 + 1.7 * len(answers)
        if text.endswith("?"):
            box(ax, x, y, text, 0.19 * len(text) + 0.6, 0.8)
        else:
            box(ax, x, y, text, 1.7, 0.8, PALE_GREEN)
        if answers:
            parent, side = nodes[answers[:-1]][0], -1 if answers[-1] == "y" else 1
            arrow(ax, (parent + 0.4 * side, y - 1.3), (x, y - 0.42))
            label(ax, (parent + x) / 2 + 0.85 * side, y - 1.03, "yes" if side < 0 else "no", 9)
    show_figure(
        ax.figure,
        "If R + G and G + B both exceed 255: CMYW when R + G + B exceeds 510, else MYGC. Only R + G: RGMY."
        " Only G + B: CMGB. Neither: RGBM when R + G + B exceeds 255, else KRGB",
    )


def draw_loop() -> None:
    """MBVQ as a block diagram."""
    ax = canvas(15.5, 6, 0.47)
    label(ax, 1, 2.9, "original\npixel")
    arrow(ax, (1.8, 2.9), (3.6, 2.9))
    box(ax, 4, 2.9, "+", 0.8, 0.8)
    arrow(ax, (4.4, 2.9), (8.2, 2.9))
    label(ax, 6, 2.55, "corrected pixel")
    box(ax, 9.9, 2.9, "nearest of\nthe four", 3.4, 1.3)
    arrow(ax, (11.6, 2.9), (13.7, 2.9))
    label(ax, 14.5, 2.9, "output")
    arrow(ax, (2.5, 2.9), (2.5, 0.7), (4.2, 0.7), color=ORANGE)
    box(ax, 5.9, 0.7, "quadruple rule", 3.4, 0.9, PALE_ORANGE)
    arrow(ax, (7.6, 0.7), (9.9, 0.7), (9.9, 2.25), color=ORANGE)
    label(ax, 11.2, 1.3, "four colors", color=ORANGE)
    arrow(ax, (7.6, 2.9), (7.6, 4), (9.9, 4), (9.9, 4.65))
    arrow(ax, (12.6, 2.9), (12.6, 5.1), (12, 5.1))
    box(ax, 9.9, 5.1, "corrected − output", 4.2, 0.9)
    arrow(ax, (7.8, 5.1), (5.9, 5.1))
    label(ax, 6.9, 4.75, "error")
    box(ax, 4, 5.1, "Floyd–Steinberg\nweights", 3.8, 1.3)
    arrow(ax, (4, 4.45), (4, 3.3))
    show_figure(
        ax.figure,
        "The original pixel picks the quadruple, the corrected pixel its nearest color; error feeds back",
    )
