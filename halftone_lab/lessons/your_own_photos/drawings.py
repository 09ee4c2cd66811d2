"""Lesson 10's experiments: run the student's functions on the student's photographs, and compare results."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from halftone_lab.basics import charts
from halftone_lab.basics.arrays import Array, as_choice, as_gray, as_number, as_pair, in_range
from halftone_lab.basics.color import luma
from halftone_lab.basics.gamma import Gamma, to_linear
from halftone_lab.basics.resize import resize
from halftone_lab.display.controls import Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.graphs import Axis, Graph, Line, Points
from halftone_lab.display.output import publish
from halftone_lab.display.predictions import blind_comparison, predict
from halftone_lab.display.viewer import Viewer
from halftone_lab.display.views import Note, Picture, Table, View
from halftone_lab.files.edition import find_course
from halftone_lab.files.reading import load_image, pictures_in
from halftone_lab.files.samples import sample
from halftone_lab.files.writing import save_halftone
from halftone_lab.lessons.your_own_photos import saved_functions
from halftone_lab.lessons.your_own_photos.saved_functions import LIBRARY, UNFINISHED, MyFunctions
from halftone_lab.methods.diffusion import error_diffusion
from halftone_lab.methods.ordered import bayer_index, ordered_dither, threshold_matrix
from halftone_lab.methods.thresholding import noise_dither, threshold
from halftone_lab.metrics.perceptual import alpha_metrics, perceived

# exercise -> its lesson, and the library function that is used if the student's is missing
_EXERCISES: dict[str, tuple[str, Callable[..., Any]]] = {
    "alpha_metrics": ("01_fidelity", alpha_metrics),
    "threshold": ("02_thresholding", threshold),
    "noise_dither": ("02_thresholding", lambda image, amplitude: noise_dither(image, amplitude, seed=0)),
    "bayer_index": ("03_ordered_dither", bayer_index),
    "threshold_matrix": ("03_ordered_dither", threshold_matrix),
    "ordered_dither": ("03_ordered_dither", ordered_dither),
    "floyd_steinberg": (
        "04_error_diffusion",
        lambda image, threshold: error_diffusion(image, threshold=threshold),
    ),
}
_STAND_INS = {"least": "sky", "most": "texture"}
_ALPHAS = [f"α{number}" for number in range(1, 7)]


@dataclass(frozen=True)
class Experiment:
    """Each method's halftone of one picture, and its alpha metrics."""

    picture: str
    original: Array
    halftones: dict[str, Array] = field(default_factory=dict)
    rows: dict[str, dict[str, float]] = field(default_factory=dict)
    owed: set[str] = field(default_factory=set)  # the rows that depend on an unwritten exercise
    warnings: list[Note] = field(default_factory=list)


def load_my_functions() -> MyFunctions:
    """Fetch your functions from the saved lessons 01 to 04, check them, and show which will be used."""
    return saved_functions.load_my_functions(_EXERCISES)


def load_photo(name: str, size: int = 256, mode: str = "gray") -> Array:
    """Read ``photos/NAME``, with or without its ending, at most `size` pixels on a side.

    `mode` is "gray" or "rgb". If there is no such file, a sample stands in, and a note says so.
    """
    if (path := find_photo(name)) is None:
        present = ", ".join(path.name for path in _photos())
        held = f" That folder holds {present}." if present else ""
        publish(
            [Note(f'There is no picture called "{name}" in photos/, so a sample stands in.{held}')],
            UNFINISHED,
        )
        image = sample(_STAND_INS.get(name, "color-photo"), size=size)
        return (luma(image) if mode == "gray" else image).round().astype(np.uint8)
    image = load_image(path, mode=mode)
    return (resize(image, size) if max(image.shape) > size else image).round().astype(np.uint8)


def find_photo(name: str) -> Path | None:
    """The file ``photos/NAME``, with or without its ending, if there is one."""
    present, wanted = _photos(), str(name).casefold().removeprefix("photos/")
    # Windows hides file extensions, so a file renamed to "least.jpg" there is often least.jpg.jpg.
    matches = [p for p in present if p.name.casefold() == wanted] or [
        p for p in present if p.name.casefold().startswith(f"{wanted}.")
    ]
    if len(matches) > 1:
        publish([Note(f"Reading {matches[0].name}. For {matches[1].name}, give its full name.")])
    return matches[0] if matches else None


def _photos() -> list[Path]:
    folder = (find_course(Path.cwd()) or Path.cwd()) / "photos"
    return pictures_in(folder) if folder.is_dir() else []


def run_methods(
    my: MyFunctions,
    methods: Mapping[str, Callable[[Array], Array]],
    image: ArrayLike,
    name: str,
    gamma: Gamma = 2.2,
) -> Experiment:
    """Run each method on `image`, with `gamma` undone. Show and export the halftones, and score them."""
    original = in_range(as_gray(image))
    pictures: dict[bool, list[Picture]] = {False: [], True: []}  # by whether an unwritten exercise was needed
    found, failures, used = Experiment(name, original), [], {"alpha_metrics"}
    for title, method in methods.items():
        my.called.clear()
        try:
            dots = as_pair(original, method(to_linear(original, gamma)))[1]
            borrowed, owed = bool(my.called & my.borrowed), bool(my.called & my.owed)
            used |= my.called
            label = f"{title} (library)" if borrowed else title
            pictures[owed].append(Picture(dots, label, alt=f"{label} halftone of the picture {name}"))
            if not owed:
                save_halftone(Path("results", f"10_{_slug(name)}_{_slug(label)}.tif"), dots)
            values = my.alpha_metrics(original.copy(), dots.copy())
            values = values.values() if isinstance(values, Mapping) else values
            found.rows[label] = dict(zip(_ALPHAS, map(float, values), strict=True))
        except Exception as error:  # one faulty function should not hide the other methods
            failures.append(f'{title} fails on "{name}". {type(error).__name__}: {error}')
            continue
        found.halftones[label] = np.clip(dots, 0, 255)
        if owed or "alpha_metrics" in my.owed:
            found.owed.add(label)

    found.warnings.extend(my.warnings(used))
    by = "the library's" if "alpha_metrics" in my.borrowed else "your"
    for owed, made in pictures.items():
        tag, notes = "", found.warnings
        if owed:
            tag, notes = (
                LIBRARY,
                [Note("These use the library for unfinished exercises. Your report omits them.")],
            )
        if made:
            shown = [Picture(original, f'Original: "{name}"'), *made]
            viewer = Viewer(shown, original=original, scores=False, gamma=1 if gamma == 1 else 2.2)
            publish([*notes, viewer], tag)
        if rows := {label: row for label, row in found.rows.items() if (label in found.owed) == owed}:
            publish([Table(rows, f'Picture "{name}", scored by {by} alpha_metrics')], tag)
    for failure in failures:
        publish([Note(failure)], UNFINISHED)
    return found


def disagreement(halftones: Iterable[Array]) -> Array:
    """The perceived difference between two `halftones` at each pixel, averaged over all pairs.

    The mean of the result is the mean of α5 over the pairs.
    """
    pairs = combinations([perceived(halftone) for halftone in halftones], 2)
    return np.mean([np.abs(first - second) for first, second in pairs], axis=0)


def show_disagreement(*experiments: Experiment) -> None:
    """Map where the methods differ on each picture, and give the map's mean and each method's α5."""
    views: list[View] = [*{note.words: note for each in experiments for note in each.warnings}.values()]
    for each in experiments:
        if len(each.halftones) > 1:
            gaps = disagreement(each.halftones.values())
            alt = f"A map of the picture {each.picture}, bright where the methods look unlike each other"
            scores = {"Disagreement": float(gaps.mean())}
            views.append(
                Picture(np.minimum(3 * gaps, 255), f'"{each.picture}"', alt=alt, scores=scores, derived=True)
            )
    rows: dict[str, dict[str, float]] = {}
    for each in experiments:
        for label, row in each.rows.items():
            rows.setdefault(label, {})[each.picture] = row["α5"]
    if len(rows) > 1:
        views.append(Table(rows, "α5 against the original"))
    publish(views or [Note("There is nothing to compare until two methods run.")], _tag(experiments))


def compare_blind(experiment: Experiment) -> None:
    """Judge pairs of the experiment's halftones with their names hidden, and see which metric agrees."""
    if len(experiment.halftones) < 2:
        publish([Note("There is nothing to compare until two methods run.")])
        return

    def metric(number: int) -> Callable[[Array, Array], float]:
        return lambda original, halftone: abs(alpha_metrics(original, halftone)[f"alpha{number}"])

    metrics = {name: metric(number) for number, name in enumerate(_ALPHAS, 1)}
    blind_comparison(experiment.original, experiment.halftones, metrics)


def plot_spread(*scores: Experiment, metric: str = "α5") -> None:
    """Plot one metric for every method, with a row for each picture that runs from lowest to highest."""
    metric = as_choice(metric.replace("alpha", "α"), "metric", _ALPHAS)
    rows = [(each, [row[metric] for row in each.rows.values()]) for each in scores if each.rows]
    if not rows:
        publish([Note("There is nothing to plot until a method runs.")])
        return
    bars = [Line([min(values), max(values)], [-n, -n], color="gray") for n, (_, values) in enumerate(rows)]
    points = []
    for label in dict.fromkeys(label for each, _ in rows for label in each.rows):
        places = [(each.rows[label][metric], -n) for n, (each, _) in enumerate(rows) if label in each.rows]
        points.append(Points([x for x, _ in places], [y for _, y in places], label))
    names = {-n: f"{each.picture}, spread {np.ptp(values):.1f}" for n, (each, values) in enumerate(rows)}
    alt = f"For each picture, the {metric} of every method, and the spread from the lowest to the highest"
    graph = Graph(
        alt, *bars, *points, x=Axis(metric), y=Axis("", 0.5 - len(rows), 0.5, ticks=names), width=720
    )
    publish([graph], _tag(scores))


def show_shrinking() -> None:
    """Fine stripes, shrunk by dropping pixels, by averaging their numbers, and by averaging their light."""
    publish(_shrunk_stripes())


def predict_shrinking() -> None:
    """Ask which gray fine stripes should shrink to."""
    predict(
        "These stripes of 0 and 255 are about to become too fine to draw. Which tone should replace them?",
        ["0", "128", "186", "255"],
        "186",
        "They give off half the light of white, and so does a tone of 186. Lean back to see them blend. "
        "Averaging the stored tones is too dark, and dropping pixels makes up something that was never "
        "there, which is called aliasing.",
        show=_shrunk_stripes()[:1],
        reveal=_shrunk_stripes(),
    )


def _shrunk_stripes() -> list[Picture]:
    stripes = np.kron(charts.checkerboard(1, 170), np.ones((86, 1), np.uint8))[:84, :168]
    tones = Image.fromarray(stripes).resize((42, 21), Image.Resampling.BOX)
    shrunk = {
        "Every 4th pixel": stripes[::4, ::4],
        "Mean of the tones": np.asarray(tones),
        "Mean of the light": resize(stripes, 42),
    }
    views = [Picture(image, f"{title}: {np.median(image):.0f}", zoom=4) for title, image in shrunk.items()]
    return [Picture(stripes, "Stripes of 0 and 255"), *views]


def three_halftones(tones: Array, my: MyFunctions | None = None) -> dict[str, Array]:
    """A threshold, Bayer 4 and Floyd–Steinberg, in linear light, by `my` functions or else the library's."""
    my = my or MyFunctions({name: function for name, (_, function) in _EXERCISES.items()})
    return {
        "Threshold": my.threshold(to_linear(tones), 127),
        "Bayer 4": my.ordered_dither(to_linear(tones), my.threshold_matrix(my.bayer_index(4))),
        "Floyd–Steinberg": my.floyd_steinberg(to_linear(tones), 127),
    }


def with_contrast(image: Array, contrast: float, tone: float) -> Array:
    """`image` with its median moved to `tone`, and the rest `contrast` times as far from it."""
    return np.clip(contrast * (image - float(np.median(image))) + tone, 0, 255).round().astype(np.uint8)


def predict_contrast(image: ArrayLike) -> None:
    """Ask what great contrast does to the disagreement."""
    original = resize(as_gray(image), 208)
    harsh = with_contrast(original, 20, 128)
    before, after = (disagreement(three_halftones(each).values()).mean() for each in (original, harsh))
    options = ["It grows", "It stays about the same", "It shrinks"]
    predict(
        "Give this picture twenty times its contrast. What happens to the disagreement?",
        options,
        options[1 if abs(after - before) <= 0.1 * before else 2 * int(after < before)],
        f"For these three methods it goes from {before:.1f} to {after:.1f}. See which tones are left.",
        show=[Picture(original, "Original")],
        reveal=_three_views(harsh, None),
    )


def explore_contrast(image: ArrayLike | None = None, my: MyFunctions | None = None) -> None:
    """Stretch a picture's tones apart or squeeze them together, and see how far three methods then differ."""
    original = resize(as_gray(sample("photo") if image is None else image), 208)
    explorer(
        lambda contrast, tone: _three_views(with_contrast(original, contrast, tone), my),
        contrast=Slider("Contrast", 0, 20, 1, step=0.25),
        tone=Slider("Middle tone", 0, 255, round(float(np.median(original)))),
    )


def show_flat_tone(tone: float, my: MyFunctions) -> None:
    """Halftone a flat `tone` in three ways, and say how far they differ."""
    views = _three_views(np.full((96, 192), as_number(tone, "tone", 0, 255)), my, f"Flat tone {tone:g}")
    publish(views, LIBRARY if my.called & my.owed else "")


def _three_views(tones: Array, my: MyFunctions | None, title: str = "Adjusted picture") -> list[View]:
    if my:
        my.called.clear()
    halftones = {name: np.clip(dots, 0, 255) for name, dots in three_halftones(tones, my).items()}
    pictures = [Picture(tones, title, derived=True), *(Picture(d, name) for name, d in halftones.items())]
    words = f"Disagreement: {disagreement(halftones.values()).mean():.1f}."
    if not my:
        return [*pictures, Note(words)]
    borrowed = ", ".join(f"`{name}`" for name in sorted(my.called & my.borrowed))
    whose = f"The library stands in for {borrowed}." if borrowed else "Made by your functions."
    return [*pictures, Note(f"{words} {whose}"), *my.warnings(my.called)]


def _tag(experiments: Iterable[Experiment]) -> str:
    return LIBRARY if any(each.owed for each in experiments) else ""


def _slug(text: str) -> str:
    return "_".join("".join(letter if letter.isalnum() else " " for letter in text.lower()).split())
