"""The drawings, predictions and explorers of lesson 04."""

from collections.abc import Callable, Mapping

import numpy as np
from matplotlib.patches import Circle
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_gray
from halftone_lab.basics.filters import gaussian_blur
from halftone_lab.basics.gamma import to_linear
from halftone_lab.display.controls import Slider, Toggle
from halftone_lab.display.figures import show_figure
from halftone_lab.display.graphs import Axis, Graph, Line
from halftone_lab.display.halftone_explorer import halftone_explorer
from halftone_lab.display.output import publish
from halftone_lab.display.pictures import show
from halftone_lab.display.predictions import predict
from halftone_lab.display.student_code import StudentFunction
from halftone_lab.display.tables import show_table
from halftone_lab.display.views import Picture
from halftone_lab.files.samples import sample
from halftone_lab.lessons.shared.diagrams import (
    BLUE,
    PALE_BLUE,
    PALE_GRAY,
    PALE_ORANGE,
    arrow,
    box,
    canvas,
    grid,
    label,
)
from halftone_lab.lessons.shared.waves import FREQUENCIES, FREQUENCY_AXIS, diffusion_gain, eye_curve, eye_gain
from halftone_lab.methods import diffusion
from halftone_lab.methods.kernels import KERNELS, kernel_weights


def show_carrying(tone: int, count: int) -> None:
    """Diffusion along one row, with all the error going to the next pixel."""
    dots = diffusion.error_diffusion(np.full((1, count), tone), [[0, 0, 1]])[0].astype(int)
    errors = np.cumsum(tone - dots)
    rows = {
        "Tone f": np.full(count, tone),
        "Error carried in": np.append(0, errors[:-1]),
        "Corrected value u": errors + dots,
        "Output b": dots,
        "Error to pass on, q = u − b": errors,
    }
    show_table({name: {f"Pixel {n}": v for n, v in enumerate(row, start=1)} for name, row in rows.items()})


def draw_feedback_loop() -> None:
    """The block diagram of error diffusion."""
    ax = canvas(14, 4.3, 0.5)
    for x, y in ((3, 1), (7, 3.3)):
        ax.add_patch(Circle((x, y), 0.35, facecolor="none", edgecolor="#555555"))
        label(ax, x, y, "Σ")
    label(ax, 0.8, 1, "Tone $f$")
    label(ax, 2.3, 0.7, "+")
    label(ax, 3.3, 1.75, "+")
    arrow(ax, (1.6, 1), (2.65, 1))
    arrow(ax, (3.35, 1), (8, 1))
    label(ax, 5.6, 0.6, "Corrected value $u$")
    box(ax, 9.1, 1, "Threshold", 2.2)
    arrow(ax, (10.2, 1), (11.9, 1))
    label(ax, 12.9, 1, "Output $b$")
    arrow(ax, (7, 1), (7, 2.95))
    label(ax, 7.3, 2.65, "+")
    arrow(ax, (11, 1), (11, 3.3), (7.35, 3.3))
    label(ax, 7.75, 3.05, "−")
    ax.plot([7, 11], [1, 1], "o", color="#333333", markersize=4)
    arrow(ax, (6.65, 3.3), (4.5, 3.3))
    label(ax, 5.6, 2.95, "Error $q$")
    box(ax, 3, 3.3, "Share among later\npixels, $h * q$", 3, 1.2, PALE_ORANGE)
    arrow(ax, (3, 2.7), (3, 1.35))
    show_figure(
        ax.figure, "Tone plus earlier error is thresholded; input minus output is shared and fed back"
    )


def draw_kernels(*names: str) -> None:
    """Named kernels side by side, with the pixels that are already decided in gray."""
    shapes = [kernel_weights(name).shape for name in names]
    width = sum(columns + 0.8 for _, columns in shapes)
    ax = canvas(max(width, 7), max(rows for rows, _ in shapes) + 2.4, min(0.55, 7.8 / width))
    x = 0.4 + max(0, 7 - width) / 2
    for name, (_, columns) in zip(names, shapes, strict=True):
        divisor, numerators = KERNELS[name]
        texts = np.array([[f"$\\dfrac{{{n}}}{{{divisor}}}$" if n else "" for n in row] for row in numerators])
        fills = np.where(texts != "", PALE_BLUE, "none").astype(object)
        texts[0, columns // 2], fills[0, columns // 2], fills[0, : columns // 2] = (
            "now",
            PALE_ORANGE,
            PALE_GRAY,
        )
        grid(ax, x, 0.8, "", np.full((1, columns), PALE_GRAY), title=_title(name))
        grid(ax, x, 1.8, texts, fills, size=9)
        x += columns + 0.8
    label(
        ax, max(width, 7) / 2, ax.get_ylim()[0] - 0.3, "Gray pixels are already decided.", 9, color="#555555"
    )
    show_figure(ax.figure, f"The weights of {', '.join(names)}: ahead of the current pixel and below it")


def draw_scans() -> None:
    """The raster and serpentine scans, and the mirrored kernel."""
    ax = canvas(18.4, 5.4, 0.42)
    for x, name in ((0.3, "Raster"), (6.3, "Serpentine")):
        grid(ax, x, 1, np.full((4, 5), ""), title=name)
        for row in range(4):
            ends = [(x + 0.5, 1.5 + row), (x + 4.5, 1.5 + row)]
            start, end = ends[::-1] if name == "Serpentine" and row % 2 else ends
            arrow(ax, start, end, color=BLUE)
            if row < 3:
                ax.plot(
                    [end[0], end[0] if name == "Serpentine" else start[0]],
                    [end[1], end[1] + 1],
                    ":",
                    color=BLUE,
                )
    texts = np.array([["", "now", "7"], ["3", "5", "1"]])
    fills = np.array([[PALE_GRAY, PALE_ORANGE, PALE_BLUE], [PALE_BLUE] * 3])
    for y, step, words in ((0.7, 1, "Going\nright"), (3.2, -1, "Going\nleft")):
        grid(ax, 14.6, y, texts[:, ::step], fills[:, ::step], size=9)
        label(ax, 13.5, y + 1, words)
    show_figure(
        ax.figure, "Raster rows all run right; serpentine rows alternate, and mirror the kernel going left"
    )


def show_worms(*settings: tuple[str, bool]) -> None:
    """A very dark flat gray, magnified, under each (kernel, serpentine)."""
    dark = np.full((900, 500), 5)
    settled = np.s_[-120:, 190 : 490 if len(settings) == 1 else 294]  # near the top, dots come in rows
    titles = [f"{_title(kernel)}, {'serpentine' if winding else 'raster'}" for kernel, winding in settings]
    halftones = [
        diffusion.error_diffusion(dark, kernel, serpentine=winding)[settled] for kernel, winding in settings
    ]
    show(*halftones, titles=titles, zoom=2, alt=[f"A flat tone of 5: {title}" for title in titles])


def show_blurred_errors(original: ArrayLike, halftones: Mapping[str, Array]) -> None:
    """The signed error of each halftone after the filtered MSE's blur. Notebooks of version 0.1 call it."""
    tones = as_gray(original).astype(np.float64)
    errors = [gaussian_blur(tones - dots, 5, 2) for dots in halftones.values()]
    show(*(128 + error for error in errors), titles=[f"Blurred error of {name}" for name in halftones])


def plot_gains() -> None:
    """Plot the frequency responses of the eye's blur, of Floyd–Steinberg's loop, and of both together."""
    loop = diffusion_gain(kernel_weights("floyd-steinberg"), FREQUENCIES)
    graph = Graph(
        "The eye passes slow waves and stops fast ones; the loop stops slow waves and passes fast ones",
        eye_curve(),
        Line(FREQUENCIES, loop, "The loop, averaged over directions"),
        Line(FREQUENCIES, loop * eye_gain(FREQUENCIES), "Both"),
        x=FREQUENCY_AXIS,
        y=Axis("A wave is multiplied by", 0, 1.5),
        width=520,
    )
    publish([graph])


def predict_threshold() -> None:
    """What a very high threshold does to a flat gray."""
    flat = np.full((160, 256), 100)
    dots = {level: diffusion.error_diffusion(flat, threshold=level) for level in (127, 224)}
    predict(
        "Diffuse a flat 100 with the threshold raised from 127 to 224. What comes out?",
        ["Solid black", "A much darker gray", "Almost the same gray"],
        answer="Almost the same gray",
        why="The dots start a little later, at the top and on the left. The next question asks why.",
        reveal=[Picture(b, f"T = {level}: the mean is {b.mean():.1f}") for level, b in dots.items()],
    )


def explore_threshold(
    floyd_steinberg: Callable[..., Array] | None = None, image: Array | None = None
) -> None:
    """The student's Floyd–Steinberg at any threshold."""
    diffuse = StudentFunction(floyd_steinberg, lambda f, level: diffusion.error_diffusion(f, threshold=level))
    halftone_explorer(
        sample("photo", size=288) if image is None else image,
        lambda original, threshold: diffuse(to_linear(original), threshold),
        threshold=Slider("Threshold", 0, 255, 127),
    )


def predict_all_right() -> None:
    """The texture of a kernel that sends all of the error to the right."""
    options = ["Horizontal lines", "Vertical lines", "Random grain", "The same as Floyd–Steinberg's"]
    dots = diffusion.error_diffusion(np.full((64, 128), 70), [[0, 0, 1]])
    predict(
        "Send all of the error to the right, and none of it down. What texture does a flat gray get?",
        options,
        answer=options[1],
        why="Try it on the photograph below, and look at its error spectrum. The next question asks why.",
        reveal=[Picture(dots, "A flat 70, with all error to the right", 2)],
    )


def explore_weights(
    image: ArrayLike | None = None, error_diffusion: Callable[..., Array] | None = None
) -> None:
    """The student's diffusion with any four weights and either scan."""
    diffuse = StudentFunction(
        error_diffusion, lambda f, weights, winding: diffusion.error_diffusion(f, weights, serpentine=winding)
    )

    def make(original: Array, serpentine: bool, **shares: int) -> Array:
        weights = np.array([[0, 0, shares["right"]], [shares["left"], shares["below"], shares["diagonal"]]])
        return diffuse(to_linear(original), weights / max(1, weights.sum()), serpentine)

    halftone_explorer(
        sample("photo", size=288) if image is None else as_gray(image),
        make,
        right=Slider("Right", 0, 16, 7),
        left=Slider("Below left", 0, 16, 3),
        below=Slider("Below", 0, 16, 5),
        diagonal=Slider("Below right", 0, 16, 1),
        serpentine=Toggle("Serpentine"),
    )


def _title(kernel: str) -> str:
    return kernel.title().replace("-", "–")
