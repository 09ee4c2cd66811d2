"""The drawings, predictions and explorers of lesson 11."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_choice, as_gray, to_halftone
from halftone_lab.basics.gamma import to_linear
from halftone_lab.basics.resize import resize
from halftone_lab.display.controls import Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.graphs import EYE_PASSBAND, Axis, Band, Graph, Line, Points
from halftone_lab.display.output import publish
from halftone_lab.display.predictions import predict, rank
from halftone_lab.display.student_code import StudentFunction
from halftone_lab.display.viewer import Viewer
from halftone_lab.display.views import Note, Picture, Table, View
from halftone_lab.exercises.catalog.ink import rotated_screen as reference_screen
from halftone_lab.files.pdf import PAPERS, write_pdf
from halftone_lab.files.samples import sample
from halftone_lab.lessons.ink_on_paper.simulated_printer import (
    KINDS,
    SPREAD,
    USUAL,
    compensated,
    edges,
    flat,
    gain,
    light_lost,
    printed_ink,
    record,
)
from halftone_lab.lessons.shared.diagrams import GRAY
from halftone_lab.methods.green_noise import green_noise as library_green_noise
from halftone_lab.methods.printer import simulate_print
from halftone_lab.methods.registry import halftone
from halftone_lab.metrics.spectrum import radial_spectrum

_COVERAGE_TICKS = [0, 0.25, 0.5, 0.75, 1]


def arrangements() -> dict[str, Array]:
    """Sixteen black pixels, apart and together."""
    apart, together = np.full((2, 9, 9), 255, np.uint8)
    apart[1::2, 1::2] = together[2:6, 2:6] = 0
    return {"Scattered": apart, "Clustered": together}


def predict_arrangement() -> None:
    """Whether the same black pixels print darker apart or together."""
    patterns = arrangements()
    prints = [
        Picture(
            simulate_print(dots, diameter=USUAL, zoom=24),
            name,
            scores={"Edges": edges(dots), "Ink, in pixels": printed_ink(dots) * dots.size},
        )
        for name, dots in patterns.items()
    ]
    options = ["The scattered one", "The clustered one", "Both the same"]
    predict(
        "Each patch has 16 black pixels. Printed with round dots, which has more of its paper inked?",
        options,
        options[0],
        "A lone dot spills onto paper on all four sides. In a cluster, most of the spill lands on other ink.",
        show=[Picture(dots, name, 24) for name, dots in patterns.items()],
        reveal=prints,
    )


def half_grays() -> dict[str, Array]:
    """Half ink, by methods from the finest to the coarsest."""
    methods = {"Floyd–Steinberg": "floyd-steinberg", "Blue noise": "blue-noise", "White noise": "white-noise"}
    scattered = {name: flat(0.5, method=method) for name, method in methods.items()}
    return scattered | {f"Clusters {p} pixels apart": flat(0.5, method="screen", period=p) for p in (6, 16)}


def plot_gain_against_edges() -> None:
    """Dot gain at half ink against the length of the boundary between ink and paper."""
    graph = Graph(
        "The more edges a halftone has, the more it gains",
        *(Points([edges(dots) / dots.size], [gain(dots)], name) for name, dots in half_grays().items()),
        x=Axis("Edges per pixel", 0, 2.1),
        y=Axis("Dot gain", 0, 0.4),
        title="Five halftones that each ask for a coverage of 0.5",
        width=560,
        height=320,
    )
    publish([graph])


def draw_spot_function() -> None:
    """The thresholds of a screen, and the dots that three grays cut from them."""
    u, v = np.indices((192, 192)) / 64 + 0.5
    thresholds = 127.5 + 63.5 * (np.cos(2 * np.pi * u) + np.cos(2 * np.pi * v))
    cuts = [Picture(to_halftone(tone > thresholds), f"Tone {tone}") for tone in (200, 128, 56)]
    publish([Picture(thresholds, "Thresholds of 3×3 cells"), *cuts])


def _printed(dots: Array, title: str, diameter: float) -> Picture:
    return Picture(simulate_print(dots, diameter=diameter), title, scores={"Gain": gain(dots, diameter)})


def explore_spread(
    image: ArrayLike | None = None, rotated_screen: Callable[..., Array] | None = None
) -> None:
    """Error diffusion and the student's screen, printed with dots of any width."""
    original = resize(sample("photo") if image is None else as_gray(image), 288)
    screen, diffused = StudentFunction(rotated_screen, reference_screen), halftone(original)

    def render(diameter: float, period: int, angle: int) -> list[View]:
        return [
            Picture(original, "Original"),
            _printed(diffused, "Floyd–Steinberg, printed", diameter),
            _printed(screen(to_linear(original), period, angle), "Screen, printed", diameter),
        ]

    explorer(
        render,
        diameter=Slider("Dot diameter", 1.45, 2.2, USUAL, step=0.05, unit="px"),
        period=Slider("Period", 3, 16, 8, unit="px"),
        angle=Slider("Angle", 0, 90, 45, step=5, unit="°"),
    )


def _spectra(patterns: dict[str, Array]) -> Graph:
    spectra = {name: radial_spectrum(dots, size=32) for name, dots in patterns.items()}
    return Graph(
        "The power of each halftone against frequency",
        Band(0, EYE_PASSBAND, "What the eye passes"),
        *(Line(spectrum.frequency, spectrum.power, name) for name, spectrum in spectra.items()),
        x=Axis("Cycles per pixel", 0, 0.7),
        y=Axis("Power (white noise is 1)", 0, 6),
        width=460,
        height=290,
    )


def _green_gray(diffuse: Callable[..., Array], coverage: float, hysteresis: float) -> Array:
    # On a perfectly flat gray the dots lock into stripes. So start with some rows of noise, and then drop
    # them.
    lead = np.random.default_rng(0).uniform(0, 255, (8, 128))
    gray = np.full((128, 128), 255 * (1 - coverage))
    return np.asarray(diffuse(np.vstack([lead, gray]), hysteresis))[len(lead) :]


def green_grays() -> dict[str, Array]:
    """One gray at three strengths of hysteresis."""
    return {f"h = {h}": _green_gray(library_green_noise, 0.4, h) for h in (0.5, 1, 1.5)}


def predict_peak() -> None:
    """Which way hysteresis moves the spectrum."""
    options = ["To lower frequencies", "Nowhere: it only grows", "To higher frequencies"]
    predict(
        "Error diffusion has its power at high frequencies. As h rises, where does the peak move?",
        options,
        options[0],
        "The same ink in larger clusters means clusters that lie farther apart, and that is a slower wave.",
        reveal=[_spectra(green_grays())],
    )


def _patch(dots: Array, title: str, side: int = 128) -> Picture:
    scores = {"Black": np.mean(dots == 0), "Edges per pixel": edges(dots) / dots.size, "Gain": gain(dots)}
    return Picture(dots[:side, :side], title, 2, scores=scores)


def explore_hysteresis(green_noise: Callable[..., Array] | None = None) -> None:
    """The student's green noise on a flat gray, beside its spectrum."""
    diffuse = StudentFunction(green_noise, library_green_noise)

    def render(hysteresis: float, coverage: float) -> list[View]:
        dots = _green_gray(diffuse, coverage, hysteresis)
        return [_patch(dots, "Green noise"), _spectra({"": dots})]

    explorer(
        render,
        hysteresis=Slider("Hysteresis h", 0, 1.5, 1, step=0.1),
        coverage=Slider("Coverage", 0.1, 0.9, 0.4, step=0.05),
    )


def show_hysteresis() -> None:
    """Three settings of the explorer, side by side with their spectra."""
    grays = green_grays()
    publish([*(_patch(dots, name, 96) for name, dots in grays.items()), _spectra(grays)])


def plot_curve(requested: Array, printed: Array, printer: str, table: Array | None = None) -> None:
    """A printer's tone curve, and the coverage that `table` requests for each one that is wanted."""
    undoing = (
        [] if table is None else [Line(1 - np.arange(256) / 255, 1 - np.asarray(table) / 255, "Your table")]
    )
    graph = Graph(
        f"{printer}: printed against requested coverage",
        Line([0, 1], [0, 1], "No gain", color=GRAY, dashed=True),
        Line(requested, printed, printer),
        *undoing,
        x=Axis("Coverage in", 0, 1, ticks=_COVERAGE_TICKS),
        y=Axis("Coverage out", 0, 1, ticks=_COVERAGE_TICKS),
        title=f"{printer}: a request of 0.5 prints as {np.interp(0.5, requested, printed):.2f}",
        width=460,
        height=380,
    )
    publish([graph])


def rank_steadiness(original: Array) -> None:
    """Which compensated method changes least when the ink runs."""
    small = resize(original, 288)
    dots = {name: compensated(small, **method) for name, method in KINDS.items()}
    lost = {name: light_lost(each) for name, each in dots.items()}
    order = sorted(lost, key=lost.__getitem__)
    prints = [
        Picture(simulate_print(dots[name], diameter=SPREAD), name, scores={"Light lost, %": lost[name]})
        for name in order
    ]
    rank(
        "Each method has its own table. When the ink runs, which darkens least? Put that one first.",
        list(KINDS),
        order,
        "The extra ink lands along edges too, and a table made yesterday knows nothing of it.",
        reveal=[Viewer(prints)],
    )


def show_press_and_inkjet(original: Array) -> None:
    """What each kind of method is good at, once compensated."""
    small = resize(original, 288)
    rows: dict[str, Any] = {name: record(small, **method) for name, method in KINDS.items()}
    publish([Table(rows, f"Compensated for dots {USUAL} pixels wide. When the ink runs they are {SPREAD}")])


def save_page(path: str, dots: Array, dpi: float = 300, paper: str = "a4") -> None:
    """Write a halftone as a PDF that prints dot for dot, on "a4" or "letter" paper."""
    write_pdf(Path(path), np.asarray(dots), dpi, PAPERS[as_choice(paper, "paper", PAPERS)])
    publish([Note(f'Wrote {path}. Print it at "Actual size".')])
