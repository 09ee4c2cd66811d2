"""The drawings, predictions and explorers of lesson 01."""

import math
from collections.abc import Callable, Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_gray
from halftone_lab.basics.charts import checkerboard, steps
from halftone_lab.basics.filters import convolve2d, gaussian_blur, gaussian_kernel
from halftone_lab.basics.gamma import from_linear, to_linear
from halftone_lab.display.controls import Choice, Slider
from halftone_lab.display.explorer import explorer
from halftone_lab.display.figures import show_figure
from halftone_lab.display.graphs import Axis, Graph, Line, Points
from halftone_lab.display.output import publish
from halftone_lab.display.pictures import show
from halftone_lab.display.predictions import predict
from halftone_lab.display.student_code import StudentFunction
from halftone_lab.display.viewer import eye_sigma
from halftone_lab.display.views import Note, Picture, Table, View
from halftone_lab.files.samples import sample
from halftone_lab.lessons.shared.diagrams import (
    ORANGE,
    PALE_BLUE,
    PALE_GRAY,
    PALE_ORANGE,
    arrow,
    box,
    canvas,
    grid,
    label,
    outline,
)
from halftone_lab.lessons.shared.waves import FREQUENCY_AXIS, eye_curve, eye_gain, slow_waves, wave
from halftone_lab.methods.registry import halftone
from halftone_lab.metrics.error import rmse

METHODS = {"A": "white-noise", "B": "clustered-dot", "C": "floyd-steinberg"}
NEAREST, USUAL, FARTHEST = 0.2, 1.4, 6.0  # widths of the blur, in pixels


def predict_rmse(original: Array, halftones: Mapping[str, Array]) -> None:
    """Whether RMSE can tell the smoothest halftone from the grainiest."""
    ratio = rmse(original, halftones["C"]) / rmse(original, halftones["A"])
    options = ["Less than half of A's", "About three quarters of A's", "Nearly the same as A's"]
    predict(
        "C is far smoother than A. What will its RMSE be?",
        options[::-1],
        answer=options[int(np.digitize(ratio, [0.5, 0.9]))],
        why=f"It is {ratio:.0%} of A's. In any patch of gray both have about as many white dots, so they"
        " make the same errors. They only make them in different places.",
    )


def predict_match() -> None:
    """The flat tone that gives as much light as a checkerboard."""
    predict(
        "A fine checkerboard of 0 and 255 gives half the light of white. Which flat tone gives the same?",
        {
            "56": "Tone 128 gives 56 of light, but the question runs the other way.",
            "128": "Your 128 is halfway in tone, but not in light.",
            "186": "",
            "220": "Your 220 gives almost three quarters of the light of white.",
        },
        answer="186",
        why="Half the light needs 186, since (186/255) to the power 2.2 is 1/2. Lean back from your"
        " screen until the checkerboard merges, and compare it with its neighbors.",
        reveal=[*_checkerboard_between(128, 186), _gamma_graph()],
    )


def show_checkerboard_between(left: int, right: int) -> None:
    """A one-pixel checkerboard between two flat grays."""
    publish(_checkerboard_between(left, right))


def _checkerboard_between(left: int, right: int) -> list[View]:
    board = checkerboard(144, 144)
    return [
        Picture(np.full(board.shape, left), f"Every pixel {left}"),
        Picture(board, "Half 0, half 255"),
        Picture(np.full(board.shape, right), f"Every pixel {right}"),
    ]


def plot_gamma() -> None:
    """Light against stored tone."""
    publish([_gamma_graph()])


def _gamma_graph() -> Graph:
    tones, marked = np.arange(256), np.array([128, 186])
    return Graph(
        "The power law sags below the diagonal: 128 gives 22% of white, and 186 gives half",
        Line(tones, to_linear(tones), "γ = 2.2"),
        Line(tones, tones, "γ = 1", color="#999999", dashed=True),
        Points(marked, to_linear(marked), color=ORANGE),
        x=Axis("Encoded tone", 0, 255, ticks=[0, 64, 128, 186, 255]),
        y=Axis("Linear light", 0, 255, ticks=[0, 56, 127, 255]),
        width=360,
        height=230,
    )


def explore_gamma_match() -> None:
    """Match a flat gray to a checkerboard, which measures the screen's gamma."""
    board = checkerboard(192, 448)
    is_solid = np.arange(192)[:, np.newaxis] // 32 % 2 == 1

    def render(tone: int) -> list[View]:
        gamma = math.log(0.5) / math.log(tone / 255)
        return [
            Picture(np.where(is_solid, tone, board), f"Checkered stripes, and solid stripes of {tone}"),
            Note(
                f"If they match, then ({tone}/255) to the power γ is 1/2, so your screen's γ is {gamma:.2f}."
            ),
        ]

    explorer(render, tone=Slider("Solid tone", 100, 230, 140))


def draw_gaussians() -> None:
    """The kernel of the worked example, and the eye's."""
    ax = canvas(17, 8.2, 0.4)
    small, eye = gaussian_kernel(3, 1), gaussian_kernel(7, 2)
    shades = 255 - 200 * small / small.max()
    grid(ax, 0.5, 2.2, np.char.mod("%.3f", small), shades, title="3×3, variance 1", side=1.5)
    grid(ax, 8.5, 1, "", 255 - 200 * eye / eye.max(), title="7×7, variance 2 (darker is heavier)")
    show_figure(ax.figure, "Two Gaussian kernels as grids, heaviest at the center")


def draw_convolution() -> None:
    """One output pixel of a convolution, at the border."""
    image = np.array([[80, 80, 0, 0], [80, 80, 0, 0], [80, 160, 160, 0], [0, 160, 160, 0]])
    kernel = np.outer([1, 2, 1], [1, 2, 1])
    blurred = convolve2d(image, kernel / 16).astype(int)
    ax = canvas(18.5, 8.4, 0.42)
    grid(ax, 0.3, 1, np.pad(image, 1), np.where(np.pad(np.ones((4, 4)), 1), "none", PALE_GRAY))
    label(ax, 3.3, 0.55, "Image, with zeros outside")
    outline(ax, 0.3, 2, 3, 3)
    grid(ax, 8.3, 2.5, kernel, PALE_ORANGE, title="Kernel × 16")
    outline(ax, 8.3, 2.5, 3, 3)
    grid(ax, 13.8, 2, blurred, title="Result")
    outline(ax, 13.8, 3, 1, 1)
    label(ax, 7.3, 4, "∗", 18)
    label(ax, 12.55, 4, "=", 18)
    under = np.pad(image, 1)[1:4, :3]
    terms = " + ".join(f"{w}×{tone}" for w, tone in zip(kernel.flat, under.flat, strict=True) if tone)
    label(ax, 9.25, 7.75, f"({terms}) / 16 = {blurred[1, 0]}", color=ORANGE)
    show_figure(ax.figure, "A 3×3 kernel hangs over the left border, where zeros join its weighted sum")


def show_waves(*frequencies: float) -> None:
    """Waves of light along the rows, enlarged."""
    pictures = [
        Picture(from_linear(_light_wave((24, 64), frequency)), f"ν = {frequency:g}: {_period(frequency)}", 4)
        for frequency in frequencies
    ]
    publish(pictures)


def predict_wave() -> None:
    """How much of a fast wave gets through the eye's blur."""
    predict(
        "A wave repeats every 4 pixels. How much of its swing from dark to light is left after our blur?",
        ["None at all", "Less than a tenth", "About half", "Nearly all"],
        answer="Less than a tenth",
        why=f"{eye_gain(0.25):.0%} is left. The kernel covers crests and troughs together, and they cancel."
        " Under a slow wave it covers only a crest, or only a trough, and changes little.",
        reveal=[
            Graph(
                "The blur keeps slow waves whole, and almost nothing above 0.25 cycles per pixel",
                eye_curve(),
                Points([0.25], [eye_gain(0.25)], "This wave"),
                x=FREQUENCY_AXIS,
                y=Axis("Share of the swing left", 0, 1),
            )
        ],
    )


def explore_wave(
    own_kernel: Callable[..., Array] | None = None, own_convolution: Callable[..., Array] | None = None
) -> None:
    """A wave of any frequency, before and after the student's blur."""
    kernel, convolve = (
        StudentFunction(own_kernel, gaussian_kernel),
        StudentFunction(own_convolution, convolve2d),
    )

    def render(frequency: float) -> list[View]:
        strip = _light_wave((7, 80), frequency)  # the zero border does not affect its middle
        before, after = strip[3, 8:-8], np.asarray(convolve(strip, kernel(7, 2)))[3, 8:-8]
        columns = np.arange(len(before))
        return [
            Picture(from_linear(np.tile(before, (56, 1))), _period(frequency).capitalize(), 3),
            Picture(from_linear(np.tile(after.clip(0, 255), (56, 1))), "After the blur", 3),
            Graph(
                "One row of the wave, before and after the blur",
                Line(columns, before, "Before", color="#999999"),
                Line(columns, after, "After", color=ORANGE),
                x=Axis("Column", 0, len(before) - 1),
                y=Axis("Linear light", 0, 255),
                title=f"{np.ptp(after) / np.ptp(before):.0%} of the swing is left",
                height=240,
            ),
        ]

    explorer(render, frequency=Slider("Frequency ν", 0.02, 0.5, 0.04, 0.01))


def show_sum_of_waves(image: Array) -> None:
    """A picture built up from its waves, slowest first."""
    tops = {"Waves up to ν = 0.01": 0.01, "Up to 0.03": 0.03, "Up to 0.1": 0.1, "All of its waves": 1}
    publish([Picture(slow_waves(image, top), title) for title, top in tops.items()])


def _light_wave(shape: tuple[int, int], frequency: float) -> Array:
    return 127.5 + 120 * wave(shape, frequency)


def _period(frequency: float) -> str:
    return f"a cycle in {1 / frequency:.3g} pixels"


def show_lightness_steps() -> None:
    """Equal steps of light, and equal steps of its cube root."""
    even = steps(10, 56, 600)
    titles = ["Equal steps of light", "Equal steps of lightness, the cube root of light"]
    show(from_linear(even), from_linear(to_linear(even, 3)), titles=titles, arrange="side")


def draw_fidelity_pipeline() -> None:
    """The block diagram of the fidelity metric."""
    ax = canvas(15.6, 3.6, 0.5)
    for y, name in ((0.9, "Original"), (2.7, "Halftone")):
        label(ax, 0.9, y, name)
        stages = ("Undo gamma\nγ = 2.2", "Blur\n7×7, σ² = 2", "Cube root")
        for x, stage in zip((3.6, 6.6, 9.6), stages, strict=True):
            arrow(ax, (x - 1.8, y), (x - 1.2, y))
            box(ax, x, y, stage, 2.4, 1.2, PALE_BLUE)
        arrow(ax, (10.8, y), (12.2, y), (12.2, 1.35 if y < 1.8 else 2.25))
    box(ax, 12.2, 1.8, "RMSE", 1.6, 0.9, PALE_ORANGE)
    arrow(ax, (13, 1.8), (13.8, 1.8))
    label(ax, 14.6, 1.8, "Fidelity", weight="bold")
    show_figure(ax.figure, "Original and halftone each pass through gamma, blur and cube root, then RMSE")


def with_halftones(original: Array) -> dict[str, Array]:
    """A picture and its halftones A, B and C."""
    return {"Original": original} | {name: halftone(original, method) for name, method in METHODS.items()}


def flat_gray() -> Array:
    """A patch that gives half the light of white."""
    return np.full((256, 256), 186)


def viewed(pictures: Mapping[str, Array], sigma: float, gamma: float = 2.2) -> dict[str, Array]:
    """The light that reaches an eye with a blur of width `sigma`, from a screen with that `gamma`."""
    size = 2 * math.ceil(3 * sigma) + 1  # three standard deviations to each side
    return {name: gaussian_blur(to_linear(p, gamma), size, sigma**2) for name, p in pictures.items()}


def scores_of(light: Mapping[str, Array]) -> dict[str, float]:
    """The last two steps of fidelity, for the result of `viewed`."""
    wanted = from_linear(light["Original"], 3)
    return {name: rmse(wanted, from_linear(light[name], 3)) for name in METHODS}


def predict_distance() -> None:
    """Whether random or clustered dots look smoother from far away."""
    pictures = with_halftones(flat_gray())
    far = viewed(pictures, FARTHEST)
    scores = scores_of(far)
    predict(
        "For our viewer, B scores worse than A. Which scores better from four times as far away?",
        ["A", "B", "They draw level"],
        answer=min("AB", key=scores.__getitem__),
        why="Look at what is left of each, and think of it as waves. The next question asks why.",
        show=[Picture(_middle(pictures[name]), f"{name}, on a flat gray") for name in "AB"],
        reveal=[
            Picture(from_linear(_middle(far[name])), f"{name}, from afar", scores={"Fidelity": scores[name]})
            for name in "AB"
        ],
    )


def explore_viewing(image: ArrayLike | None = None) -> None:
    """The lesson's three methods, scored for any blur width and gamma."""
    photograph = sample("second-photo", size=208) if image is None else as_gray(image)
    subjects = {"Photograph": with_halftones(photograph), "Flat gray": with_halftones(flat_gray())}

    def render(subject: str, sigma: float, gamma: float) -> list[View]:
        light = viewed(subjects[subject], sigma, gamma)
        scores = {name: {"Fidelity": score} for name, score in scores_of(light).items()}
        return [
            *(
                Picture(from_linear(_middle(seen)), f"{name}, as seen", scores=scores.get(name, {}))
                for name, seen in light.items()
            ),
            Note(
                f"This blur is a 300 dpi print seen from {sigma / eye_sigma(1, 300):.0f} inches,"
                f" or a 100 dpi screen from {sigma / eye_sigma(1, 100):.0f} inches."
            ),
        ]

    explorer(
        render,
        subject=Choice("Picture", list(subjects)),
        sigma=Slider("Blur σ", NEAREST, FARTHEST, USUAL, 0.2),
        gamma=Slider("Screen γ", 1.0, 3.0, 2.2, 0.1),
    )


def show_distance_table() -> None:
    """The explorer's scores on the flat gray, at the settings that the question asks about."""
    pictures = with_halftones(flat_gray())
    settings = [(NEAREST, 2.2), (USUAL, 2.2), (FARTHEST, 2.2), (FARTHEST, 1)]
    rows = {f"σ = {s:g}, γ = {gamma:g}": scores_of(viewed(pictures, s, gamma)) for s, gamma in settings}
    publish([Table(rows, "Fidelity on a flat gray", digits=1)])


def _middle(image: Array, side: int = 208) -> Array:
    top, left = (max(0, length - side) // 2 for length in image.shape)
    return image[top : top + side, left : left + side]


def name_alphas(values: Iterable[float] | Mapping[str, float]) -> dict[str, float]:
    """Label six numbers α1 to α6, as a row for `show_table`."""
    numbers = values.values() if isinstance(values, Mapping) else values
    return {f"α{position}": value for position, value in enumerate(numbers, start=1)}
