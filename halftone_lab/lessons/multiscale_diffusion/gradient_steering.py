"""Lesson 08's experiment with gradient-steered diffusion: its diagram, scores and explorer."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_gray
from halftone_lab.basics.filters import gaussian_blur
from halftone_lab.basics.gamma import to_linear
from halftone_lab.display.controls import Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.figures import show_figure
from halftone_lab.display.output import publish
from halftone_lab.display.predictions import predict
from halftone_lab.display.tables import show_table
from halftone_lab.display.viewer import Viewer
from halftone_lab.display.views import Picture, View
from halftone_lab.files.samples import sample
from halftone_lab.lessons.multiscale_diffusion.dot_placing import square
from halftone_lab.lessons.shared.diagrams import PALE_BLUE, canvas, grid, outline
from halftone_lab.methods.adaptive import steered_weights
from halftone_lab.methods.registry import halftone
from halftone_lab.metrics.perceptual import perceived

WHOLE, EDGES = "Whole picture", "Edges"
_TRIED = {
    "Zone plate": "zone-plate",
    "The photograph above": "second-photo",
    "Another gray photograph": "photo",
    "A portrait": "portrait",
    "A textured photograph": "texture",
}


def draw_steering() -> None:
    """The steered weights in a flat region and on three edges."""
    y, x = np.indices((17, 17)) - 8
    sides = {
        "Flat": 0 * x,
        "Horizontal edge": np.sign(y),
        "Vertical edge": np.sign(x),
        "Diagonal edge": np.sign(x - y),
    }
    ax = canvas(16, 6.2, 0.42)
    for number, (title, side) in enumerate(sides.items()):
        patch, left = 128 + 100 * side, 0.5 + 4 * number
        grid(ax, left + 0.25, 0.9, "", patch[6:11, 6:11], side=0.5, title=title)
        outline(ax, left + 1.25, 1.9, 0.5, 0.5)
        ahead, *below = (f"{weight:.2f}" for weight in steered_weights(patch, 1, False, 8, 9)[0, 8])
        grid(ax, left, 3.9, [["", "∗", ahead], below], [["none", "none", PALE_BLUE], [PALE_BLUE] * 3], size=9)
    show_figure(ax.figure, "On an edge, the weight that points along it grows and the others shrink")


def steered(original: Array, *strengths: float) -> list[Picture]:
    """A halftone at each strength, with its fidelity over all pixels and over the steepest tenth."""
    steepness, seen = _steepness(original), perceived(original)
    on_edges = steepness >= np.quantile(steepness, 0.9, method="lower")
    pictures = []
    for strength in strengths:
        dots = halftone(original, "gradient-steered", strength=strength)
        squares = (seen - perceived(dots)) ** 2
        scores = {WHOLE: float(squares.mean() ** 0.5), EDGES: float(squares[on_edges].mean() ** 0.5)}
        title = f"Steered, strength {strength:g}" if strength else "Floyd–Steinberg"
        pictures.append(Picture(dots, title, scores=scores))
    return pictures


def steering_changes(load: Callable[..., Array] = sample) -> dict[str, dict[str, float]]:
    """The percent change in each sample's fidelity from steering. A color picture's green plane is used."""
    rows = {}
    for title, name in _TRIED.items():
        picture = load(name, size=256 if name == "zone-plate" else None)
        plain, *tried = steered(square(picture if picture.ndim == 2 else picture[..., 1], 256), 0, 1, 32)
        rows[title] = {
            f"{part}, strength {strength}": 100 * (dots.scores[part] / max(plain.scores[part], 1e-9) - 1)
            for strength, dots in zip((1, 32), tried, strict=True)
            for part in (WHOLE, EDGES)
        }
    return rows


def show_steering_scores() -> None:
    """How steering changes the fidelity of several samples, overall and on their edges."""
    show_table(
        steering_changes(),
        caption="Change in fidelity from steering, in percent: negative is better",
        digits=0,
    )


def show_zone_plate() -> None:
    """A chart of rings, without and with steering."""
    plate = sample("zone-plate", size=256)
    publish([Picture(plate, "Zone plate"), *steered(plate, 0, 1)])


def predict_steering() -> None:
    """Ask whether the gain on the zone plate carries over to photographs."""
    predict(
        "Steering clearly improves the zone plate's fidelity. What will it do on four photographs?",
        ["Gain as much, or more", "Gain about half as much on each", "Gain little or nothing"],
        answer="Gain little or nothing",
        why="The chart is nothing but clean edges, and a photograph has few. The table below the explorer"
        " has the figures.",
    )


def explore_steering(image: ArrayLike | None = None) -> None:
    """Gradient-steered diffusion at any strength, beside Floyd–Steinberg, with the loupe on an edge."""
    original = as_gray(sample("photo", size=256) if image is None else image)
    # The fourth power favors one strong edge over a clutter of weak ones.
    strongest = gaussian_blur(_steepness(original) ** 4, 49, 200).round(3).argmax()
    edge = divmod(int(strongest), original.shape[1])

    def render(strength: float) -> list[View]:
        pictures = steered(original, 0, strength)
        pictures[1].title = f"Steered, strength {strength:g}"  # even at strength 0
        return [Viewer(pictures, magnify=edge)]

    explorer(render, strength=Slider("Strength", 0, 32, 0, 0.5))


def _steepness(original: Array) -> Array:
    smooth = np.pad(gaussian_blur(to_linear(original), 7, 2, "nearest"), 1, "edge")
    return np.hypot(*np.gradient(smooth))[1:-1, 1:-1].round(6)
