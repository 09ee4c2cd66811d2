"""Lesson 12's pictures, predictions and explorer, and the scoring of a student's pipeline."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics import charts
from halftone_lab.basics.arrays import Array, as_rgb
from halftone_lab.basics.color import to_gray
from halftone_lab.basics.gamma import from_linear, to_linear
from halftone_lab.basics.palettes import places_in
from halftone_lab.basics.resize import fit, resize
from halftone_lab.devices.pipeline import halftone_for
from halftone_lab.display.controls import Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.output import publish
from halftone_lab.display.predictions import blind_comparison, predict
from halftone_lab.display.student_code import StudentFunction, halftoned
from halftone_lab.display.viewer import Original, Viewer
from halftone_lab.display.views import Note, Picture, Table, View
from halftone_lab.exercises.catalog import device_pipeline as solved
from halftone_lab.files.samples import sample
from halftone_lab.lessons.your_own_device.chosen_device import ChosenDevice
from halftone_lab.methods.gamut import gamut_of
from halftone_lab.methods.registry import halftone
from halftone_lab.metrics.color import color_difference
from halftone_lab.metrics.error import rmse
from halftone_lab.metrics.perceptual import fidelity
from halftone_lab.metrics.similarity import ssim

Pipeline = Callable[..., Array]  # (photo, width, height, **design) -> ink numbers

WIDTH, HEIGHT = 288, 216  # of a trial picture, in dots
METRICS: Mapping[str, Callable[[Array, Array], float]] = {
    "RMSE": rmse,
    "1 − SSIM": lambda original, dots: 1 - ssim(original, dots),
    "Fidelity": fidelity,
    "Color difference": color_difference,
}
_STEPS = 16


def choose_device(name: str) -> ChosenDevice:
    """Show a device's size and inks, and return it."""
    device = ChosenDevice(name)
    if device.dot > 1:
        size = f"{device.width}×{device.height} dots, each {device.dot}×{device.dot} of its pixels"
    else:
        size = f"{device.width}×{device.height} dots"
    words = f"{device.settings.title}: {size}. Its {len(device.inks)} inks are numbered from 0, on the left."
    swatches = {"As its file names them": device.named, "As they look": device.looks}
    if device.is_gray:
        swatches = {"Ink and paper": device.looks}
    pictures = [
        Picture(colors[np.newaxis].repeat(40, 0).repeat(40, 1), title) for title, colors in swatches.items()
    ]
    publish([Note(words), *pictures])
    return device


def into_gamut(light: ArrayLike, inks: Array) -> Array:
    """Move each pixel of an RGB picture in linear light to the nearest color that `inks` can mix."""
    return gamut_of(inks).clip(as_rgb(light, "light"))


def careless_and_careful(photo: Array) -> tuple[Array, Array, Array]:
    """The photograph, and its halftones on the ACeP panel as made for nominal and for measured colors."""
    panel, picture = ChosenDevice("epaper-acep"), fit(photo, WIDTH, HEIGHT, mode="fill")
    careless = panel.looks[places_in(panel.named, halftone(picture, "palette", palette=panel.named))]
    return picture, careless, _library(picture, panel)


def show_problem(photo: ArrayLike) -> None:
    """Show one panel with a careless halftone and a careful one."""
    titles = ("Original", "Made for pure colors", "Made for the real inks")
    publish(
        [Picture(p, t) for p, t in zip(careless_and_careful(as_rgb(photo, "photo")), titles, strict=True)]
    )


def predict_blue() -> None:
    """Ask how light pure blue is in black and white."""
    colors = (255 * np.eye(3, dtype=np.uint8))[np.newaxis].repeat(96, 0).repeat(128, 1)
    dots = halftone(to_gray(colors))
    shares = [f"{np.mean(third == 255):.0%}" for third in np.split(dots, 3, axis=1)]
    predict(
        "In black and white dots, what share must be white to give as much light as this blue?",
        {
            "7%": "",
            "21%": "21% is red's share.",
            "33%": "33% would need the three to be equally bright.",
            "72%": "72% is green's share.",
        },
        "7%",
        f"Red, green and blue get {', '.join(shares)}. Together they make white, and green does most of it.",
        show=[Picture(colors, "Pure red, green and blue")],
        reveal=[Picture(colors, "Pure red, green and blue"), Picture(dots, "The same light, in dots")],
    )


def steps_on_panel(map_tones: Callable[..., ArrayLike] | None) -> Array:
    """Even steps of gray on the Spectra panel, whose white is dull, with or without `map_tones`."""
    panel = ChosenDevice("epaper-spectra")
    light = to_linear(np.dstack([charts.steps(_STEPS, 64, 40 * _STEPS)] * 3))
    if map_tones:
        light = np.clip(map_tones(light, panel.black.copy(), panel.white.copy()), 0, 255)
    return halftone(from_linear(light), "palette", palette=panel.looks[:2])


def flat_steps(dots: Array) -> int:
    """How many of the gray steps came out as only the lightest ink, ignoring stray dots."""
    return sum(
        bool(np.mean(step == step.max(axis=(0, 1))) > 0.99 and step.any())
        for step in np.split(dots, _STEPS, axis=1)
    )


def predict_highlights() -> None:
    """Ask what a dull white does to a scale of grays."""
    steps, dots = Picture(charts.steps(_STEPS, 64, 40 * _STEPS), "Sixteen grays"), steps_on_panel(None)
    predict(
        "Ask the panel for each gray's true light. How many of the sixteen come out as its plain white?",
        {"1": "", "6": "", "10": "It would be 10 if light rose evenly along the scale."},
        str(flat_steps(dots)),
        "38% of the light is a stored tone of about 163. Every lighter gray asks for more than there is.",
        show=[steps],
        reveal=[steps, Picture(dots, "On the panel")],
    )


def show_squeeze(map_tones: Callable[..., ArrayLike]) -> None:
    """Show the grays on the Spectra panel without and with your `map_tones`."""
    squeezed = Picture(steps_on_panel(map_tones), "With your map_tones")
    publish([Picture(steps_on_panel(None), "Sixteen grays on the six-color panel, as they are"), squeezed])


def explore_design(
    device: ChosenDevice | None = None,
    photo: ArrayLike | None = None,
    map_colors: Callable[..., Any] | None = None,
    map_tones: Callable[..., Any] | None = None,
    diffuse_to_inks: Callable[..., Any] | None = None,
) -> None:
    """Move the settings that matter on the device, and see the result of your functions there."""
    chosen = device or ChosenDevice("epaper-acep")
    source = as_rgb(sample("color-photo") if photo is None else photo, "photo")
    picture = fit(source, WIDTH, HEIGHT, mode="fill")
    original = Original(_original(source, chosen))
    colors, tones = (
        StudentFunction(map_colors, solved.map_colors),
        StudentFunction(map_tones, solved.map_tones),
    )
    diffuse = StudentFunction(diffuse_to_inks, _quick_diffusion)

    def render(**design: float) -> list[View]:
        made = halftoned(
            picture,
            lambda part: chosen.look(run_steps(part, chosen, colors, tones, diffuse, **design)),
            "On the device",
        )
        return [Viewer([Picture(original.tones, "Original"), made], original=original, scores=False)]

    sliders: dict[str, Any] = {"gamma": Slider("Gamma", 1, 3, 2.2, step=0.1)}
    if not chosen.is_gray:
        sliders["saturation"] = Slider("Saturation", 0, 2, 1, step=0.1)
        sliders["squeeze"] = Slider("Squeeze", 0, 1, 1, step=0.1)
    explorer(render, **sliders)


def run_steps(
    picture: Array,
    device: ChosenDevice,
    colors: Callable[..., Array] = solved.map_colors,
    tones: Callable[..., Array] = solved.map_tones,
    diffuse: Callable[..., Array] | None = None,
    *,
    gamma: float = 2.2,
    saturation: float = 1,
    squeeze: float = 1,
) -> Array:
    """The notebook's pipeline, from a picture that has the right size already."""
    light = colors(to_linear(picture, gamma), saturation)
    light = light + squeeze * (tones(light, device.black, device.white) - light)
    return (diffuse or _quick_diffusion)(into_gamut(light, device.inks), device.inks)


def make_rivals(
    device: ChosenDevice, photo: ArrayLike, pipeline: Pipeline, design: Mapping[str, float]
) -> dict[str, Array]:
    """The original, your halftone and its rivals, each as it looks on the device."""
    source = as_rgb(photo, "photo")
    picture = fit(source, WIDTH, HEIGHT, mode="fill")
    nearest = np.linalg.norm(to_linear(picture)[:, :, np.newaxis] - device.inks, axis=3).argmin(axis=2)
    return {
        "Original": _original(source, device),
        "Yours": _trial(device, source, pipeline, design),
        "The library's": _library(source, device),
        "Bayer": _library(source, device, method="bayer"),
        "Nearest ink": device.look(nearest),
    }


def compare_blind(rivals: Mapping[str, Array]) -> None:
    """Judge every pair of the rivals with their names hidden, and see which metric agrees."""
    halftones = {name: dots for name, dots in rivals.items() if name != "Original"}
    question = "Which would you rather see on the device?"
    blind_comparison(rivals["Original"], halftones, METRICS, rounds=6, question=question)


def scores_of(rivals: Mapping[str, Array]) -> dict[str, dict[str, float]]:
    """Each metric of each rival."""
    return {
        name: {title: metric(rivals["Original"], dots) for title, metric in METRICS.items()}
        for name, dots in rivals.items()
        if name != "Original"
    }


def show_scores(rivals: Mapping[str, Array]) -> None:
    """Show the rivals by name, and their scores."""
    pictures = [Picture(dots, name) for name, dots in rivals.items()]
    table = Table(scores_of(rivals), "Against the original; lower is better")
    publish([Viewer(pictures, original=rivals["Original"], scores=False), table])


def compare_designs(
    device: ChosenDevice,
    photo: ArrayLike,
    pipeline: Pipeline,
    chosen: Mapping[str, float],
    rejected: Mapping[str, float],
) -> None:
    """Show your pipeline's result with two sets of settings, and their scores."""
    source, designs = as_rgb(photo, "photo"), {"Chosen": chosen, "Rejected": rejected}
    made = {"Original": _original(source, device)}
    made |= {name: _trial(device, source, pipeline, design) for name, design in designs.items()}
    rows = {
        name: {key: float(value) for key, value in designs[name].items()} | row
        for name, row in scores_of(made).items()
    }
    pictures = [Picture(dots, name) for name, dots in made.items()]
    publish([Viewer(pictures, original=made["Original"], scores=False), Table(rows, "Your two designs")])


def show_file(device: ChosenDevice, rows: ArrayLike) -> None:
    """Write the packed `rows` to results/ in the device's format, and show what the file holds."""
    path, numbers = device.write("results/12", rows), device.unpack(rows)
    height, width = numbers.shape
    words = (
        f"Wrote {path.as_posix()}: {width}×{height} pixels in {np.size(rows):,} bytes, before compression."
    )
    numbers = np.minimum(numbers, len(device.looks) - 1)
    opened = device.named[:, 0][numbers] if device.is_gray else device.named[numbers]
    pictures = {"On the device": device.shown(device.looks[numbers]), "Opened on a monitor": opened}
    if height > 800:
        pictures = {f"{title}, from afar": resize(picture, 440) for title, picture in pictures.items()}
    publish([Note(words), *(Picture(picture, title) for title, picture in pictures.items())])


def _original(photo: Array, device: ChosenDevice) -> Array:
    picture = fit(photo, WIDTH, HEIGHT, mode="fill")
    return to_gray(picture) if device.is_gray else picture


def _trial(device: ChosenDevice, photo: Array, pipeline: Pipeline, design: Mapping[str, float]) -> Array:
    return device.look(pipeline(photo, WIDTH, HEIGHT, **design))


def _library(photo: Array, device: ChosenDevice, **changes: Any) -> Array:
    changes |= {"width": WIDTH * device.dot, "height": HEIGHT * device.dot, "fit": "fill"}
    return device.shown(halftone_for(photo, device.settings, preview=True, **changes))


def _quick_diffusion(light: Array, inks: Array) -> Array:
    looks = from_linear(inks).round().astype(np.uint8)
    return places_in(looks, halftone(from_linear(np.clip(light, 0, 255)), "palette", palette=looks))
