"""The plots, predictions and explorer of lesson 10."""

from collections.abc import Callable, Iterable

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from halftone_lab.basics import charts
from halftone_lab.basics.arrays import Array, as_choice, as_gray, as_number
from halftone_lab.basics.gamma import to_linear
from halftone_lab.basics.resize import resize
from halftone_lab.display.controls import Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.graphs import Axis, Graph, Line, Points
from halftone_lab.display.output import publish
from halftone_lab.display.predictions import blind_comparison, predict
from halftone_lab.display.views import Note, Picture, Table, View
from halftone_lab.files.samples import sample
from halftone_lab.lessons.your_own_photos.experiment import ALPHAS, EXERCISES, Experiment, disagreement
from halftone_lab.lessons.your_own_photos.saved_functions import LIBRARY, MyFunctions
from halftone_lab.metrics.perceptual import alpha_metrics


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

    metrics = {name: metric(number) for number, name in enumerate(ALPHAS, 1)}
    blind_comparison(experiment.original, experiment.halftones, metrics)


def plot_spread(*scores: Experiment, metric: str = "α5") -> None:
    """Plot one metric for every method, with a row for each picture that runs from lowest to highest."""
    metric = as_choice(metric.replace("alpha", "α"), "metric", ALPHAS)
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
    my = my or MyFunctions({name: function for name, (_, function) in EXERCISES.items()})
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
