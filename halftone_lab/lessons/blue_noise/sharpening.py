"""Lesson 07's views of why error diffusion sharpens, and of turning that off."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_gray
from halftone_lab.basics.gamma import to_linear
from halftone_lab.display.controls import Choice, Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.graphs import Axis, Bars, Graph, Line
from halftone_lab.display.output import publish
from halftone_lab.display.predictions import predict
from halftone_lab.display.views import Picture, Table, View
from halftone_lab.files.samples import sample
from halftone_lab.lessons.shared.diagrams import BLUE, ORANGE
from halftone_lab.methods.gain import MIDDLE, linear_gain, trace_quantizer
from halftone_lab.metrics.perceptual import fidelity

KERNELS = {"Floyd–Steinberg": "floyd-steinberg", "Stucki": "stucki", "Jarvis": "jarvis"}
_TITLES = {kernel: title for title, kernel in KERNELS.items()}
_COLUMNS = np.arange(-6, 6)
_STEP = np.repeat([80.0, 175.0], 24)


def plot_gain(image: ArrayLike, kernels: Sequence[str]) -> None:
    """What the quantizer is given, what it returns, and the line that fits best."""
    graphs = []
    for kernel in kernels:
        u, gain = (trace_quantizer(image, kernel)[0] - MIDDLE) / 255, linear_gain(image, kernel)
        counts, edges = np.histogram(u, np.linspace(-1.001, 1.001, 41))
        graph = Graph(
            "The narrower the range of the quantizer's input, the steeper the line that fits its step",
            Bars(edges[1:] - 0.025, 0.4 * counts / max(counts.max(), 1), "How often", color="#aaaaaa"),
            Line([-1, 0, 0, 1], [-0.5, -0.5, 0.5, 0.5], "Quantizer", color=BLUE),
            Line([-0.8 / gain, 0.8 / gain], [-0.8, 0.8], "Best line", color=ORANGE, dashed=True),
            x=Axis("Input u", -1, 1),
            y=Axis("Output", -0.8, 0.8, ticks=[-0.5, 0, 0.5]),
            title=f"{_TITLES.get(kernel, kernel)}: K = {gain:.2f}",
        )
        graphs.append(graph)
    publish(graphs)


def edge_error(kernel: str, sharpness: float) -> Array:
    """How much lighter than a vertical step its halftone is, in the twelve columns round the edge."""
    # A flat gray can lock into stripes, which would not average out down the columns. Faint noise prevents
    # that.
    edge = _STEP + np.random.default_rng(0).uniform(-20, 20, (2048, len(_STEP)))
    return (trace_quantizer(edge, kernel, sharpness)[1].mean(axis=0) - _STEP)[24 + _COLUMNS]


def _setting(sharpness: float) -> str:
    return f"s = {sharpness:g}".replace("-", "−")


def _edge_graph(kernel: str, settings: Sequence[float], width: int = 420) -> Graph:
    step = _STEP[24 + _COLUMNS]
    lines = [Line(_COLUMNS + 0.5, step + edge_error(kernel, s), _setting(s)) for s in settings]
    return Graph(
        "The halftone's average on each side of an edge; sharpening shows as overshoot",
        *lines,
        Line(_COLUMNS + 0.5, step, "Original", color="#777777", dashed=True),
        x=Axis("Pixels from a vertical edge", -6, 6),
        y=Axis("Average tone", 0, 260),
        title=f"An edge under {_TITLES[kernel]}",
        width=width,
    )


def _sharpened(original: Array, kernel: str, sharpness: float) -> Array:
    return trace_quantizer(to_linear(original), kernel, sharpness)[1]


def sharpened_fidelity(original: Array, kernel: str, sharpness: float) -> float:
    """The fidelity of error diffusion whose threshold follows the picture."""
    return fidelity(original, _sharpened(original, kernel, sharpness))


def predict_sharpness(image: ArrayLike) -> None:
    """Ask whether a halftone scores better without its sharpening."""
    original = as_gray(image)
    cancel = round(1 / linear_gain(to_linear(original), "jarvis") - 1, 1)
    before, after = (sharpened_fidelity(original, "jarvis", s) for s in (0, cancel))
    predict(
        "Soften Jarvis's halftone by taking its sharpening out. What happens to its fidelity?",
        ["It gets better", "It gets worse"],
        answer="It gets better" if after < before else "It gets worse",
        why=f"It goes from {before:.1f} to {after:.1f}. Fidelity counts every departure from the original as"
        " error, a flattering one too.",
    )


def explore_sharpness(image: ArrayLike | None = None) -> None:
    """Error diffusion with a threshold that follows the picture, and what it does to an edge."""
    original = as_gray(sample("second-photo", size=384) if image is None else image)

    def render(kernel: str, sharpness: float) -> list[View]:
        dots = _sharpened(original, kernel, sharpness)
        return [
            Picture(dots, "Halftone", scores={"Fidelity": fidelity(original, dots)}),
            _edge_graph(kernel, [sharpness]),
        ]

    explorer(
        render,
        kernel=Choice("Kernel", KERNELS, "jarvis"),
        sharpness=Slider("Sharpness s", -1.5, 1.5, 0.0, 0.05),
    )


def show_sharpness(image: ArrayLike, settings: Sequence[float]) -> None:
    """Jarvis's edge at several settings of the sharpness, with the gains and the scores on a photograph."""
    original = as_gray(image)
    rows = {}
    for title in "Floyd–Steinberg", "Jarvis":
        gain = linear_gain(to_linear(original), KERNELS[title])
        scores = {_setting(s): sharpened_fidelity(original, KERNELS[title], s) for s in settings}
        rows[title] = {"K": gain, "1/K − 1": 1 / gain - 1, **scores}
    publish([_edge_graph("jarvis", settings, 400), Table(rows, "The gain, and the fidelity at each s", 1)])
