"""Lesson 05's pictures of color itself: the cones, matching, a screen's gamut, and mixing."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.cie import light_to_xyz, xyz_to_light
from halftone_lab.basics.gamma import from_linear
from halftone_lab.basics.observers import LONGEST, SHORTEST, color_matching, cone_responses
from halftone_lab.display.controls import Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.figures import new_figure, show_figure
from halftone_lab.display.views import Picture, Table, View
from halftone_lab.lessons.shared.diagrams import BLUE, GREEN, ORANGE

_WAVELENGTHS = np.arange(SHORTEST, LONGEST + 1)
_CIE_RGB_TO_XYZ = np.array([[0.49, 0.31, 0.2], [0.17697, 0.8124, 0.01063], [0, 0.01, 0.99]])


def spectral_xyz(wavelengths: Array) -> Array:
    """X, Y and Z, on the last axis, of pure lights of equal power."""
    return color_matching(wavelengths) @ _CIE_RGB_TO_XYZ.T


def chromaticity(xyz: Array) -> Array:
    """The shares x and y of X + Y + Z, which say what color a light has but not how bright it is."""
    return xyz[..., :2] / xyz.sum(axis=-1, keepdims=True)


def plot_cones() -> None:
    """The sensitivities of the L, M and S cones."""
    figure = new_figure(6.5, 2.7)
    curves = cone_responses(_WAVELENGTHS)
    _plot_curves(figure.add_subplot(), curves, "LMS", "Response, relative to its peak", (0, 1.15))
    show_figure(figure, "S peaks near 440 nm; M and L peak near 540 and 570 nm and overlap widely")


def plot_color_matching() -> None:
    """The CIE 1931 color-matching functions, and the chromaticity diagram with a screen's gamut."""
    figure = new_figure(8.2, 3.6)
    ax, diagram = figure.subplots(1, 2, width_ratios=(1.3, 1))
    curves = color_matching(_WAVELENGTHS)
    _plot_curves(ax, curves, ("red", "green", "blue"), "Amount of each primary", (-0.12, 0.4))
    ax.fill_between(_WAVELENGTHS, np.minimum(curves[:, 0], 0), color=ORANGE, alpha=0.2, linewidth=0)
    ax.axhline(0, color="#555555", linewidth=0.8)
    ax.set_title("Color-matching functions", fontsize=10)
    _draw_gamut(diagram)
    show_figure(
        figure,
        "The red matching curve is negative from about 440 to 545 nm. In the chromaticity diagram the pure"
        " wavelengths form a horseshoe, and sRGB's triangle lies well inside it",
    )


def _plot_curves(
    ax: Any, curves: Array, names: Sequence[str], quantity: str, limits: tuple[float, float]
) -> None:
    """Three curves against wavelength, over a strip of the nearest colors that a screen has."""
    for curve, name, color in zip(curves.T, names, (ORANGE, GREEN, BLUE), strict=True):
        ax.plot(_WAVELENGTHS, curve, color=color, linewidth=2)
        peak = _WAVELENGTHS[curve.argmax()], curve.max()
        ax.annotate(name, peak, (0, 4), textcoords="offset points", ha="center", color=color, weight="bold")
    low, high = limits
    bottom = low - (high - low) / 11
    light = xyz_to_light(spectral_xyz(_WAVELENGTHS)).clip(0)
    strip = from_linear(255 * light / np.maximum(light.max(axis=1, keepdims=True), light.max() / 4))
    ax.imshow(strip[np.newaxis].round() / 255, extent=(SHORTEST, LONGEST, bottom, low), aspect="auto")
    ax.set(xlabel="Wavelength (nm)", ylabel=quantity, xlim=(SHORTEST, LONGEST), ylim=(bottom, high))
    ax.grid(alpha=0.25)


def _draw_gamut(ax: Any) -> None:
    y, x = np.mgrid[0:0.7:280j, 0:0.7:280j]
    light = xyz_to_light(np.dstack([x, y, 1 - x - y]))
    colors = from_linear(255 * light.clip(0) / light.max(axis=2, keepdims=True)).round() / 255
    inside = (light >= 0).all(axis=2)
    ax.imshow(np.dstack([colors, inside]), extent=(0, 0.7, 0, 0.7), origin="lower", interpolation="nearest")
    corners = chromaticity(light_to_xyz(np.eye(3)))
    horseshoe = chromaticity(spectral_xyz(np.arange(410, 701, 2)))
    for outline in corners, horseshoe:
        ax.plot(*np.vstack([outline, outline[:1]]).T, color="#333333", linewidth=1.2)
    offsets = {
        450: (-14, -1),
        480: (-14, 0),
        500: (20, 0),
        520: (0, 8),
        550: (14, 5),
        580: (14, 5),
        620: (14, 5),
    }
    for wavelength, offset in offsets.items():
        spot = chromaticity(spectral_xyz(np.array(wavelength)))
        ax.plot(*spot, "o", color="#333333", markersize=3)
        text = "500 nm" if wavelength == 500 else str(wavelength)
        ax.annotate(text, spot, offset, textcoords="offset points", ha="center", va="center", fontsize=8)
    ax.annotate("sRGB", (0.4, 0.2), (0.52, 0.04), arrowprops={"arrowstyle": "-", "color": "#333333"})
    ax.set(xlabel="x", ylabel="y", xlim=(-0.03, 0.8), ylim=(-0.03, 0.92))
    ax.set_title("Chromaticity diagram", fontsize=10)


def explore_mixing() -> None:
    """Three lights on a dark wall beside three inks on white paper."""
    rows, columns = np.indices((240, 256))
    centers = ((88, 128), (152, 91), (152, 165))
    discs = np.dstack([np.clip(72 - np.hypot(rows - y, columns - x), 0, 1) for y, x in centers])

    def render(red: int, green: int, blue: int, cyan: int, magenta: int, yellow: int) -> list[View]:
        lights, inks = 255 * np.array([[red, green, blue], [cyan, magenta, yellow]]) / 100
        middle = {"Lights": lights / 2.55, "Inks": 100 - inks / 2.55}
        table = {name: dict(zip("RGB", light, strict=True)) for name, light in middle.items()}
        return [
            Picture(from_linear(discs * lights), "Lights on a dark wall"),
            Picture(from_linear(255 - discs * inks), "Inks on white paper"),
            Table(table, "Light in the middle, %", digits=0),
        ]

    lights = {"red": 100, "green": 30, "blue": 5}
    explorer(
        render,
        **{name: Slider(f"{name.title()} light (%)", 0, 100, value, 5) for name, value in lights.items()},
        **{name: Slider(f"{name.title()} ink (%)", 0, 100, 60, 5) for name in ("cyan", "magenta", "yellow")},
    )
