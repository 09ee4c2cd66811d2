"""Lesson 06's pictures of screens on top of each other: moiré, rosettes and a press's plates."""

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_rgb
from halftone_lab.basics.gamma import to_linear
from halftone_lab.basics.resize import resize
from halftone_lab.display.controls import Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.output import publish
from halftone_lab.display.pictures import show
from halftone_lab.display.predictions import predict
from halftone_lab.display.views import Picture, View
from halftone_lab.methods.screen import ANGLES, INKS, overprint, screen, separations

_STACKS = {"Two, 12° apart": (45, 57), "Two, 4° apart": (45, 49), "Three, 30° apart": (15, 45, 75)}


def stacked_screens(angles: tuple[int, ...]) -> Array:
    """Light black screens, printed on top of each other at these angles."""
    return np.min([screen(np.full((240, 240), 205.0), 8, angle) for angle in angles], axis=0)


def _stacks() -> list[View]:
    return [Picture(stacked_screens(angles), title) for title, angles in _STACKS.items()]


def show_moire() -> None:
    """Black screens on top of each other, near in angle and far apart."""
    publish(_stacks())


def predict_moire() -> None:
    """Ask what happens to the moiré of two screens as their angles get closer."""
    stacks = _stacks()
    predict(
        "These two screens are 12° apart. Turn one until they are 4° apart. What does the pattern do?",
        ["It grows finer", "It grows coarser", "It fades, and keeps its size"],
        answer="It grows coarser",
        why="The nearer the angles, the farther you must go for one grid to slip by a whole period: a third"
        " of the angle makes the pattern three times as large. Three grids 30° apart leave only tiny rings.",
        show=stacks[:1],
        reveal=stacks,
    )


def show_separations(image: ArrayLike) -> None:
    """A photograph printed with four screens, and each plate in its ink."""
    light = to_linear(resize(as_rgb(image), 224)).repeat(2, axis=0).repeat(2, axis=1)
    plates = separations(light, 6, black=0.7)
    pictures = {"The print": overprint(plates)}
    for plate, ink, angle in zip(plates, INKS, ANGLES, strict=True):
        alone = [other if other is plate else np.full_like(plate, 255) for other in plates]
        pictures[f"{ink.title()}, {angle}°"] = overprint(alone)
    show(*pictures.values(), titles=pictures, arrange="flip", magnify=True)


def gray_print(shape: tuple[int, int], angles: ArrayLike, period: int, slip: int = 0) -> Array:
    """A flat gray in four screens, with the magenta plate `slip` pixels to one side."""
    height, width = shape
    plates = separations(np.full((height, width + slip, 3), 110.0), period, angles, black=0.5)
    starts = (0, slip, 0, 0)
    return overprint([plate[:, start : start + width] for plate, start in zip(plates, starts, strict=True)])


def explore_screens() -> None:
    """A flat gray printed with four screens, at any angles."""

    def render(cyan: int, magenta: int, period: int) -> list[View]:
        dots = gray_print((300, 600), (cyan, magenta, *ANGLES[2:]), period)
        return [Picture(dots, "A flat gray. Yellow stays at 0° and black at 45°.")]

    explorer(
        render,
        cyan=Slider("Cyan's angle", 0, 90, 15),
        magenta=Slider("Magenta's angle", 0, 90, 75),
        period=Slider("Period, pixels", 4, 24, 10),
    )


def show_close_angles() -> None:
    """One gray with magenta's screen ever nearer to black's, and then out of register."""
    settings = {
        "Magenta 53°, black 45°": (53, 0),
        "Magenta 48°, black 45°": (48, 0),
        "Both 45°": (45, 0),
        "Both 45°, magenta slipped": (45, 4),
    }
    prints = [gray_print((216, 216), (15, angle, 0, 45), 6, slip) for angle, slip in settings.values()]
    show(*prints, titles=settings)
