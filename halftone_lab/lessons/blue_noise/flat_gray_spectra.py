"""Lesson 07's views of a flat gray: its dots, their spectrum, and the spectrum ring by ring."""

from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_choice, as_integer, as_matrix
from halftone_lab.display.controls import Choice, Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.figures import COLORS, show_figure
from halftone_lab.display.graphs import Axis, Graph, Line, Points, Rule, spectrum_graph
from halftone_lab.display.output import publish
from halftone_lab.display.predictions import predict
from halftone_lab.display.student_code import StudentFunction
from halftone_lab.display.views import Note, Picture, Table, View
from halftone_lab.lessons.shared.diagrams import PALE_BLUE, PALE_ORANGE, canvas, grid
from halftone_lab.methods.registry import halftone
from halftone_lab.metrics.spectrum import RadialSpectrum, radial_spectrum, rings

SIDE = 64  # of the squares whose periodograms are averaged
SLOW, ANISOTROPY, HOLE = "Slow power", "Anisotropy (dB)", "Hole's edge"

# name in the lesson -> (method, options)
TEXTURES: dict[str, tuple[str, dict[str, Any]]] = {
    "White noise": ("white-noise", {}),
    "Pink noise": ("pink-noise", {}),
    "Blue-noise dither": ("blue-noise", {}),
    "Clustered dot": ("clustered-dot", {}),
    "Bayer": ("bayer", {}),
    "Floyd–Steinberg": ("floyd-steinberg", {}),
    "Serpentine": ("floyd-steinberg", {"serpentine": True}),
    "Jarvis": ("jarvis", {}),
    "Stucki": ("stucki", {}),
    "Void-and-cluster": ("void-and-cluster", {"size": 256}),  # large, so that no two squares are copies
    "Ostromoukhov": ("ostromoukhov", {}),
}
METHODS_SO_FAR = tuple(TEXTURES)[:-2]
# A noise that is named after a color is drawn in it, and a method keeps its color from plot to plot.
_LINES = {
    "White noise": "#777777",
    "Blue-noise dither": COLORS[0],
    "Bayer": COLORS[1],
    "Floyd–Steinberg": COLORS[2],
    "Pink noise": COLORS[3],
}
_FREQUENCY, _POWER = Axis("Cycles per pixel", 0, 0.72), Axis("Power", 0, 3)


def texture(name: str, tone: int) -> Array:
    """A 192×256 halftone of a flat linear `tone`, cut away from the borders, where diffusion starts up."""
    return _texture(as_choice(name, "method", TEXTURES), as_integer(tone, "tone", 1, 254)).copy()


def spectrum(name: str, tone: int) -> RadialSpectrum:
    """The spectrum of `texture(name, tone)`, from ten squares of side 64."""
    return radial_spectrum(texture(name, tone), size=SIDE)


def radial_average(power: ArrayLike) -> Array:
    """The mean of each ring of a centered square array, from ring 0 outward.

    >>> radial_average([[3, 6], [0, 1]]).tolist()
    [1.0, 3.0]
    """
    bins = as_matrix(power, "power")
    if bins.shape[0] != bins.shape[1]:
        raise ValueError(f"power has shape {bins.shape} but must be square; crop it")
    return _ring_means(bins)


def principal_frequency(measured: RadialSpectrum) -> float:
    """The square root of the rarer color's share, limited to ½, the largest ring that fits in a spectrum."""
    return min(measured.principal_frequency, 0.5)


def hole_edge(measured: RadialSpectrum) -> float:
    """The lowest frequency at which the power exceeds white noise's."""
    return float(measured.frequency[np.argmax(measured.power > 1)])


def texture_scores(name: str, tone: int) -> dict[str, Any]:
    """The mean power up to half the principal frequency, and the anisotropy of the rings that have power."""
    measured = spectrum(name, tone)
    slow = measured.frequency <= principal_frequency(measured) / 2
    ratios = 10 ** (measured.anisotropy[~np.isnan(measured.anisotropy)] / 10)
    return {
        SLOW: float(measured.power[slow].mean()),
        ANISOTROPY: float(10 * np.log10(ratios.mean())) if ratios.any() else "none",
    }


def show_textures(names: Sequence[str], tone: int) -> None:
    """The same gray by several methods."""
    publish([_dots(name, tone) for name in names])


def show_periodograms(names: Sequence[str], tone: int) -> None:
    """The averaged periodogram of each method's gray."""
    publish([spectrum_graph(spectrum(name, tone).periodogram, name) for name in names])


def draw_rings(size: int) -> None:
    """The ring that each bin of a small periodogram belongs to."""
    ring = rings(size)
    ax = canvas(size + 0.4, size + 1, 0.3)
    grid(ax, 0.2, 0.8, ring, np.where(ring % 2, PALE_ORANGE, PALE_BLUE), title=f"The rings for N = {size}")
    show_figure(ax.figure, "A grid of bins, each numbered with its rounded distance from the center")


def predict_hole() -> None:
    """Ask whether dithering a dark gray with blue noise gives blue dots."""
    predict(
        "Blue-noise dither adds noise with no slow waves to a picture, and then thresholds it. On this dark"
        " gray, how much power will the dots have in slow waves?",
        [
            "Almost none, like Floyd–Steinberg's",
            "About half of white noise's",
            "About as much as white noise",
        ],
        answer="About as much as white noise",
        why="The noise is blue, but at a dark gray only its highest peaks become dots, and nothing keeps"
        " those apart.",
        reveal=[_dots(name, 24) for name in ("White noise", "Blue-noise dither", "Floyd–Steinberg")],
    )


def plot_rings(curves: Mapping[str, ArrayLike]) -> None:
    """Ring averages of 64×64 periodograms, each listed from ring 0, against frequency."""
    lines = [_ring_line(curve, name) for name, curve in curves.items()]
    alt = f"Radially averaged power against frequency for {', '.join(curves)}"
    publish([Graph(alt, *lines, x=_FREQUENCY, y=_POWER, title="Radially averaged power", width=680)])


def plot_principal_frequencies(name: str, tones: Sequence[int]) -> None:
    """One method's power at several grays, each with its principal frequency marked."""
    marks: list[Line | Rule] = []
    for tone, color in zip(tones, COLORS, strict=False):
        measured = spectrum(name, tone)
        marks += [Line(measured.frequency, measured.power, f"g = {tone}/255", color=color)]
        marks += [Line([principal_frequency(measured)] * 2, [0, 3], color=color, dashed=True)]
    alt = "At each gray the power is near zero, then peaks close to the principal frequency"
    x = Axis(_FREQUENCY.label, 0, 0.5)
    publish([Graph(alt, *marks, x=x, y=_POWER, title=f"{name} at {len(tones)} grays", width=680)])


def plot_spectra(names: Sequence[str], tone: int) -> None:
    """The anisotropy of several methods on one gray, ring by ring."""
    spectra = {name: spectrum(name, tone) for name in names}
    marks = [Points(s.frequency, s.anisotropy, name, color=_LINES.get(name)) for name, s in spectra.items()]
    alt = f"Anisotropy against frequency for {', '.join(names)}"
    publish([Graph(alt, *marks, Rule(y=-10), x=_FREQUENCY, y=Axis(ANISOTROPY, -16, 22), width=680)])


def show_texture_table(names: Sequence[str], tone: int) -> None:
    """Each method's dots on one gray, with its slow power and anisotropy."""
    rows = {name: texture_scores(name, tone) for name in names}
    dots = [_dots(name, tone, 96 if len(names) <= 4 else 64) for name in names]
    publish([*dots, Table(rows, f"A flat gray of {tone}/255")])


def predict_third() -> None:
    """Ask what error diffusion does with a gray that a short pattern can match."""
    predict(
        "Tone 85 is exactly a third of white. What will Ostromoukhov's error diffusion make of it?",
        ["Blue noise, as at other tones", "Clumps, like white noise", "A regular pattern"],
        answer="A regular pattern",
        why="One dot in three can repeat for ever and leave no error over, so the loop settles into it."
        " A mask has no loop, and treats this tone like any other.",
        reveal=[_dots(name, 85) for name in ("Ostromoukhov", "Void-and-cluster")],
    )


def explore_spectrum(radial_average: Callable[..., Array] | None = None) -> None:
    """Any method on any gray: the dots, the periodogram, and its rings by the student's function."""
    ring_means = StudentFunction(radial_average, _ring_means)

    def render(name: str, tone: int) -> list[View]:
        try:
            measured = spectrum(name, tone)
        except ValueError:
            return [_dots(name, tone), Note("This method leaves so faint a tone solid: there is no texture.")]
        line = _ring_line(ring_means(measured.periodogram))
        principal = Rule(x=principal_frequency(measured), label="principal")
        scores = {HOLE: hole_edge(measured), **texture_scores(name, tone)}
        return [
            Picture(texture(name, tone)[-112:, :112], name, 2, scores=scores),
            spectrum_graph(measured.periodogram, "Periodogram"),
            Graph("Power by ring", line, principal, Rule(y=1), x=_FREQUENCY, y=_POWER, width=340),
        ]

    explorer(
        render, name=Choice("Method", tuple(TEXTURES), "Void-and-cluster"), tone=Slider("Tone", 1, 254, 24)
    )


def show_mask_and_diffusion(tones: Sequence[int]) -> None:
    """The mask's and Ostromoukhov's scores at several tones, and their dots at the last."""
    rows, names = {}, ("Void-and-cluster", "Ostromoukhov")
    for name in names:
        for tone in tones:
            measured = spectrum(name, tone)
            hole = {"Principal": principal_frequency(measured), HOLE: hole_edge(measured)}
            rows[f"{name}, {tone}"] = hole | texture_scores(name, tone)
    dots = [Picture(texture(name, tones[-1])[-64:, :64], f"{name}, {tones[-1]}", 2) for name in names]
    publish([*dots, Table(rows, "By method and tone; frequencies in cycles per pixel")])


@lru_cache(maxsize=32)
def _texture(name: str, tone: int) -> Array:
    method, options = TEXTURES[name]
    return halftone(np.full((6 * SIDE, 6 * SIDE), tone), method, gamma=1, **options)[-3 * SIDE :, SIDE:-SIDE]


def _dots(name: str, tone: int, side: int = 96) -> Picture:
    return Picture(texture(name, tone)[-side:, :side], name, 2, f"A flat tone of {tone}: {name}")


def _ring_means(power: Array) -> Array:
    ring = rings(len(power)).ravel()
    return np.bincount(ring, power.ravel()) / np.bincount(ring)


def _ring_line(curve: ArrayLike, name: str = "") -> Line:
    power = np.ravel(curve)
    return Line(np.arange(1, len(power)) / SIDE, power[1:], name, color=_LINES.get(name))
