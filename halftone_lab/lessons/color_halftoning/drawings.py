"""Lesson 06's pictures, predictions and explorers for separable diffusion, MBVQ and palettes."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_numbers, as_rgb
from halftone_lab.basics.gamma import from_linear, to_linear
from halftone_lab.basics.palettes import PRESETS, as_palette
from halftone_lab.display.controls import Choice, Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.graphs import Axis, Graph
from halftone_lab.display.output import publish
from halftone_lab.display.pictures import show
from halftone_lab.display.predictions import predict
from halftone_lab.display.student_code import StudentFunction
from halftone_lab.display.views import Picture, Table, View
from halftone_lab.files.samples import sample
from halftone_lab.lessons.color_halftoning.color_cube import (
    CORNERS,
    corner_bars,
)
from halftone_lab.methods.diffusion import error_diffusion
from halftone_lab.methods.kernels import kernel_taps, kernel_weights
from halftone_lab.methods.mbvq import QUADRUPLES, mbvq, quadruple_number
from halftone_lab.methods.palette import plain_palette_diffusion
from halftone_lab.methods.registry import halftone
from halftone_lab.metrics.color import color_difference, luminance_noise

# Floyd and Steinberg's neighbors: rows down, columns to the right, share of the error.
TAPS = ((0, 1, 7 / 16), (1, -1, 3 / 16), (1, 0, 5 / 16), (1, 1, 1 / 16))


def mbvq_quadruple(color: ArrayLike) -> str:
    """The letters of the four corners that MBVQ uses for one color (R, G, B), 0–255."""
    tones = as_numbers(color, "color")
    if tones.shape != (3,):
        raise ValueError(f"color has shape {tones.shape} but must be one pixel, (R, G, B)")
    return QUADRUPLES[quadruple_number(*tones.tolist())]


def separable(light: Array) -> Array:
    """Floyd–Steinberg on each ink by itself."""
    return 255 - error_diffusion(255 - light)


def scores(original: Array, dots: Array) -> dict[str, float]:
    """The two measures of a color halftone."""
    return {
        "Luminance noise": round(luminance_noise(original, dots)),
        "Color difference": color_difference(original, dots),
    }


def flat(color: ArrayLike, side: int = 48) -> Array:
    """A square of one color."""
    return np.full((side, side, 3), color, dtype=np.float64)


def census(dots: Array) -> dict[str, float]:
    """The percentage of the dots that each corner has, from the darkest corner to the brightest."""
    return {letter: 100 * np.all(dots == color, axis=2).mean() for letter, color in CORNERS.items()}


def _census_graph(dots: Array, title: str, top: int = 100) -> Graph:
    alt = f"The share of each of the eight colors, from dark to bright: {title}"
    shares = np.array(list(census(dots).values()))
    y = Axis("% of dots", 0, max(top, shares.max()))
    return corner_bars(alt, shares, y, title=title, width=244, height=210)


def show_dots(color: ArrayLike, *, as_stored: bool = False) -> None:
    """One flat color under separable diffusion, and its dots. It is linear light unless `as_stored`."""
    light = flat(color, 128)
    dots = separable(light)
    pictures = [
        Picture(light if as_stored else from_linear(light), "The color"),
        Picture(dots, "Its halftone"),
    ]
    magnified = Picture(dots[-16:, 56:72], "Magnified 8×", 8)
    publish([*pictures, magnified, _census_graph(dots, "Separable diffusion", 30)])


def trace_mbvq(pixels: ArrayLike) -> None:
    """MBVQ on one row of pixels, step by step. Along a single row, only the share of 7/16 is passed on."""
    originals = np.asarray(pixels, dtype=np.float64)
    rows, carried = {}, np.zeros(3)
    for number, (pixel, dot) in enumerate(zip(originals, mbvq([originals])[0], strict=True)):
        corrected, letters = pixel + carried, mbvq_quadruple(pixel)
        distances = (f"{letter} {np.linalg.norm(corrected - CORNERS[letter]):.0f}" for letter in letters)
        rows[f"Pixel {number}"] = {
            "Original": _triple(pixel),
            "Corrected": _triple(corrected),
            "Distance to each of the quadruple": ", ".join(distances),
            "Output": next(letter for letter in letters if np.array_equal(CORNERS[letter], dot)),
            "Error": _triple(corrected - dot),
        }
        carried = 7 / 16 * (corrected - dot)
    publish([Table(rows)])


def _triple(color: Array) -> str:
    return f"({', '.join(f'{tone:z.0f}' for tone in color)})"


def flat_halftones(
    color: ArrayLike, first: Callable[..., Array] = separable, second: Callable[..., Array] = mbvq
) -> dict[str, Picture]:
    """One linear color by both methods, with its luminance noise."""
    light = flat(color)
    pictures = {}
    for name, dots in ("Separable", first(light)), ("MBVQ", second(light)):
        noise = {"Noise": round(luminance_noise(light, dots, gamma=1))}
        pictures[name] = Picture(dots, name, 4, scores=noise)
    return pictures


def predict_dark_gray() -> None:
    """Ask which dots MBVQ uses for a dark gray."""
    predict(
        "Separable diffusion makes the dark gray (30, 30, 30) from a few white dots on black."
        " What will MBVQ use?",
        ["The same white dots", "Green and magenta dots", "Red, green and blue dots", "All eight colors"],
        answer="Red, green and blue dots",
        why="Its quadruple is KRGB. A red, a green and a blue dot together give the light of one white dot.",
        reveal=list(flat_halftones(30).values()),
    )


def explore_flat_color(
    separable_diffusion: Callable[..., Array] | None = None, own_mbvq: Callable[..., Array] | None = None
) -> None:
    """One flat color under separable diffusion and under MBVQ, by the student's functions if given."""
    methods = StudentFunction(separable_diffusion, separable), StudentFunction(own_mbvq, mbvq)

    def render(red: int, green: int, blue: int) -> list[View]:
        pictures = flat_halftones((red, green, blue), *methods)
        graphs = [_census_graph(picture.pixels, name) for name, picture in pictures.items()]
        return [*pictures.values(), *graphs]

    explorer(
        render,
        red=Slider("Red", 0, 255, 110, 5),
        green=Slider("Green", 0, 255, 135, 5),
        blue=Slider("Blue", 0, 255, 160, 5),
    )


def show_gain(image: ArrayLike) -> None:
    """Both methods on a dark gray and on an edge of the cube, and their scores on a photograph."""
    original = as_rgb(image)
    halftones = {"Separable": halftone(original, "floyd-steinberg"), "MBVQ": halftone(original, "mbvq")}
    rows = {name: scores(original, dots) for name, dots in halftones.items()}
    patches = [
        Picture(picture.pixels, f"{name}, {hue}", 3, scores=picture.scores)
        for hue, color in (("gray", (30, 30, 30)), ("red", (128, 0, 0)))
        for name, picture in flat_halftones(color).items()
    ]
    publish([*patches, Table(rows, "On the photograph", digits=1)])


def spill() -> dict[str, Array]:
    """Diffuse a green outside the palette's gamut on a gray inside it, without and with gamut mapping."""
    image = flat(225, 120)[:96]
    image[10:40, 15:55] = (0, 255, 0)
    colors = as_palette([0, 255, (255, 0, 0), (0, 170, 0)])
    chosen = np.empty(image.shape[:2], dtype=np.uint8)
    taps = kernel_taps(kernel_weights("floyd-steinberg"))
    plain_palette_diffusion(to_linear(image), chosen, to_linear(colors), *taps, False)
    mapped = halftone(image, "palette", palette=colors)
    return {"Original": image, "Plain diffusion": colors[chosen], "With gamut mapping": mapped}


def show_spill() -> None:
    """The error that spills from a color outside the gamut."""
    pictures = spill()
    show(*pictures.values(), titles=pictures, zoom=2)


def explore_palette(image: ArrayLike | None = None) -> None:
    """A photograph in each preset palette, by diffusion or by ordered dither."""
    original = as_rgb(sample("color-photo", size=288) if image is None else image)

    def render(palette: str, method: str) -> list[View]:
        dots, colors = halftone(original, method, palette=palette), as_palette(palette)
        swatches = np.kron(colors[:, np.newaxis], np.ones((max(len(original) // len(colors), 1), 72, 1)))
        measured = {"Color difference": color_difference(original, dots)}
        return [Picture(dots, "Halftone", scores=measured), Picture(swatches, "Its palette")]

    explorer(
        render,
        palette=Choice("Palette", PRESETS.keys(), "epaper-6"),
        method=Choice("Method", {"Error diffusion": "palette", "Ordered dither": "palette-ordered"}),
    )
