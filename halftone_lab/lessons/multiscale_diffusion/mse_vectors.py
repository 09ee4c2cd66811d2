"""Lesson 08's plots of the error at every scale, on the methods' own grid of blocks and on a shifted grid."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.gamma import from_linear, to_linear
from halftone_lab.display.controls import Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.graphs import Axis, Graph, Line
from halftone_lab.display.output import publish
from halftone_lab.display.predictions import predict
from halftone_lab.display.student_code import StudentFunction
from halftone_lab.display.views import Table, View
from halftone_lab.files.samples import sample
from halftone_lab.lessons.multiscale_diffusion.dot_placing import square
from halftone_lab.methods.registry import halftone
from halftone_lab.metrics import scales
from halftone_lab.metrics.perceptual import fidelity

_RIVALS = {
    "Floyd–Steinberg": "floyd-steinberg",
    "Multiscale": "multiscale",
    "Top-down": "multiscale-top-down",
}
_LEAST = 0.01  # the floor of the plotted error, because a logarithmic axis cannot show an error of 0


def _graph(vectors: Mapping[str, ArrayLike], title: str, width: int) -> Graph:
    curves = {name: np.maximum(np.ravel(vector), _LEAST) for name, vector in vectors.items()}
    levels = max(map(len, curves.values()))
    return Graph(
        f"Error against block size for {', '.join(vectors)}",
        *(Line(np.arange(len(curve)), curve, name) for name, curve in curves.items()),
        x=Axis("Side of a block, pixels", 0, levels - 1, ticks={k: str(2**k) for k in range(levels)}),
        y=Axis("MSE", _LEAST, 1e5, log=True),
        title=title,
        width=width,
    )


def plot_mse_vectors(*panels: Mapping[str, ArrayLike], titles: Sequence[str] = ()) -> None:
    """MSE vectors by name, on a logarithmic scale. Each of `panels` gets a graph of its own."""
    named = zip(panels, titles or ["The MSE vector"] * len(panels), strict=True)
    publish([_graph(vectors, title, 680 if len(panels) == 1 else 440) for vectors, title in named])


def moved_vectors(
    linear: Array,
    halftones: Mapping[str, Array],
    shift: int,
    measure: Callable[..., Array] = scales.mse_vector,
) -> dict[str, Array]:
    """Each halftone's MSE vector over a square of half the side, `shift` pixels down and to the right."""
    piece = (slice(shift, shift + len(linear) // 2),) * 2
    return {name: measure(linear[piece], dots[piece]) for name, dots in halftones.items()}


def predict_moved_grid() -> None:
    """Ask whether the top-down method's lead survives a shift."""
    predict(
        "Keep the halftones as they are, but measure them on a grid of blocks that is moved by five pixels."
        " What happens to the top-down method's lead over Floyd–Steinberg in blocks of 4 to 16 pixels?",
        ["Nothing: the dots are the same", "It shrinks a little", "It is lost"],
        answer="It is lost",
        why="Floyd–Steinberg is now ahead there. Move the grid in the explorer, and work out why.",
    )


def rival_halftones(photo: Array) -> dict[str, Array]:
    """Halftone a photograph by Floyd–Steinberg and by both multiscale methods."""
    return {name: halftone(photo, method) for name, method in _RIVALS.items()}


def explore_grid(image: ArrayLike | None = None, mse_vector: Callable[..., Array] | None = None) -> None:
    """The MSE vectors as the grid of blocks moves, by the student's function if it is given."""
    photo = square(sample("second-photo") if image is None else image, 256)
    linear, halftones = to_linear(photo), rival_halftones(photo)
    measure = StudentFunction(mse_vector, scales.mse_vector)

    def render(shift: int) -> list[View]:
        return [_graph(moved_vectors(linear, halftones, shift, measure), "A quarter of the picture", 680)]

    explorer(render, shift=Slider("Move the grid, pixels", 0, 32, 0))


def plot_moved_grid(linear: Array, halftones: Mapping[str, Array], shift: int) -> None:
    """The MSE vectors of the whole picture and of a piece off the methods' grid, and the fidelities."""
    whole = {name: scales.mse_vector(linear, dots) for name, dots in halftones.items()}
    rows = {name: {"Fidelity": fidelity(from_linear(linear), dots)} for name, dots in halftones.items()}
    publish(
        [
            _graph(whole, "The whole picture, on the methods' grid", 380),
            _graph(moved_vectors(linear, halftones, shift), f"A quarter, grid moved by {shift} pixels", 380),
            Table(rows, "A second opinion"),
        ]
    )
