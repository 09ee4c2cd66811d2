"""The pictures, the prediction and the explorer of lesson 00."""

from collections.abc import Callable

import numpy as np

from halftone_lab.basics.arrays import Array, to_halftone
from halftone_lab.basics.charts import checkerboard
from halftone_lab.display.controls import Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.pictures import show
from halftone_lab.display.predictions import predict
from halftone_lab.display.student_code import StudentFunction
from halftone_lab.display.views import Picture, View
from halftone_lab.files.samples import sample
from halftone_lab.methods.registry import halftone


def predict_sum(image: Array) -> None:
    """What 200 + 100 is in uint8, and what that does to a photograph."""
    tones = np.round(image).astype(np.uint8)
    predict(
        "A pixel of a `uint8` photograph has the tone 200. What is it in `photo + 100`?",
        {
            "300": "A byte cannot hold 300.",
            "255": "Stopping at 255 would be useful, but NumPy does not.",
            "44": "",
            "NumPy raises an error": "NumPy does not even warn you.",
        },
        answer="44",
        why="The count wraps around from 255 to 0, like an odometer, so the lightest parts turn dark."
        " Make it a habit: convert with `.astype(float)` before you do arithmetic on an image.",
        reveal=[Picture(tones, "photo"), Picture(tones + np.uint8(100), "photo + 100")],
    )


def explore_brighten(brighten: Callable[..., Array] | None = None, image: Array | None = None) -> None:
    """The student's `brighten` at any amount, and the halftone of its result."""
    photo = sample("photo", size=384) if image is None else image
    own = StudentFunction(brighten, lambda image, amount: np.clip(image + float(amount), 0, 255))

    def render(amount: int) -> list[View]:
        brighter = own(photo, amount)
        return [Picture(brighter, f"brighten(photo, {amount})"), Picture(halftone(brighter), "Its halftone")]

    explorer(render, amount=Slider("Amount", -150, 150, 60, 10))


def show_screen_test() -> None:
    """Three one-pixel patterns that any stretching spoils, and one that has been stretched."""
    side = 160
    rows, columns = np.indices((side, side))
    board = checkerboard(side, side)
    stretched = np.arange(side) * 15 // 16
    show(
        board,
        to_halftone(columns % 2 == 0),
        to_halftone(rows % 2 == 0),
        board[np.ix_(stretched, stretched)],
        titles=["Checkerboard", "Columns", "Rows", "Stretched by 7%"],
    )
