"""The drawings, predictions and explorer of lesson 02."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, as_gray
from halftone_lab.basics.gamma import to_linear
from halftone_lab.basics.resize import resize
from halftone_lab.display.controls import Choice, Slider
from halftone_lab.display.figures import new_figure, show_figure
from halftone_lab.display.graphs import Axis, Graph, Line
from halftone_lab.display.halftone_explorer import halftone_explorer
from halftone_lab.display.output import publish
from halftone_lab.display.predictions import predict, rank
from halftone_lab.display.student_code import StudentFunction
from halftone_lab.display.viewer import Viewer
from halftone_lab.display.views import Picture
from halftone_lab.files.samples import sample
from halftone_lab.lessons.shared.diagrams import BLUE, GRAY, ORANGE
from halftone_lab.lessons.shared.waves import wave
from halftone_lab.methods import thresholding
from halftone_lab.methods.registry import halftone
from halftone_lab.methods.thresholding import NOISE_EXPONENTS, uniform_noise
from halftone_lab.metrics.perceptual import fidelity


def plot_threshold_error(level: int) -> None:
    """The error of thresholding at each tone."""
    tones = np.arange(256.0)
    graph = Graph(
        "The error rises with the tone up to the threshold, then falls to zero at white",
        Line(tones, tones, "If made black", color=GRAY, dashed=True),
        Line(tones, 255 - tones, "If made white", color=ORANGE, dashed=True),
        Line(tones, np.abs(tones - thresholding.threshold([tones], level)[0]), f"T = {level}", color=BLUE),
        x=Axis("Tone of the pixel", 0, 255, ticks=sorted({0, level, 255})),
        y=Axis("Size of its error", 0, 255, ticks=[0, 128, 255]),
        title="The error of one pixel",
        width=520,
    )
    publish([graph])


def show_waves_and_spectra() -> None:
    """A slow wave, a fast one and their sum, each with its spectrum."""
    # At these amplitudes the tones are nearly whole numbers, so rounding them adds no other frequencies.
    slow, fast = 65 / 127 * wave((64, 64), 4 / 64), 62 / 127 * wave((64, 64), 16 / 64, 16 / 64)
    _show_with_spectra({"A slow wave": slow, "A fast, slanting wave": fast, "Their sum": slow + fast}, 4)


def show_noise_colors() -> None:
    """White, pink and blue noise, each with its spectrum."""
    rng = np.random.default_rng(0)
    noises = {f"{color.title()} noise": uniform_noise((256, 256), color, rng) for color in NOISE_EXPONENTS}
    # Eight grays look the same as 256 here, and take far less room in a saved notebook.
    _show_with_spectra({name: (np.floor(4 * noise) + 0.5) / 4 for name, noise in noises.items()}, 2)


def _show_with_spectra(signals: dict[str, Array], zoom: int) -> None:
    """Show square signals, −1 to 1, with their spectra.

    Each signal is added to a flat gray and treated as its error, so that the viewer can draw the spectrum.
    """
    tones = {name: 128 + 127 * signal for name, signal in signals.items()}
    publish([Picture(each[: 128 // zoom, : 256 // zoom], name, zoom) for name, each in tones.items()])
    whole = [Picture(each, "Its spectrum", 256 // len(each), name) for name, each in tones.items()]
    gray = np.full(whole[0].tones.shape, 128)
    publish([Viewer(whole, original=gray, scores=False, layer="spectrum", gamma=1)])


def predict_spectrum(original: Array) -> None:
    """Where thresholding puts its error."""
    options = ["Mostly at the center", "Evenly everywhere", "Mostly at the rim"]
    dots = Picture(thresholding.threshold(original, 127), "Threshold 127")
    predict(
        "Where in the spectrum is the error of thresholding?",
        options,
        answer=options[0],
        why="The error keeps one sign over whole regions, so it is made of slow waves. That is inside the"
        " ring, the worst place it could be.",
        reveal=[Viewer([dots], original=original, layer="spectrum")],
    )


def draw_noise_spans(tone: int, amplitudes: Sequence[int]) -> None:
    """Where one tone can land after noise, and how much of that lies above 127."""
    figure = new_figure(7, 2.2)
    ax = figure.add_subplot(xlabel="Tone plus noise", xlim=(-40, 330), ylim=(len(amplitudes) - 0.4, -0.9))
    for row, amplitude in enumerate(amplitudes):
        low, high = tone - amplitude, tone + amplitude
        cut = min(max(127, low), high)
        ax.barh(row, [cut - low, high - cut], 0.5, [low, cut], color=["black", "white"], edgecolor=GRAY)
        ax.text(
            high + 5,
            row,
            f"{high - cut} of {high - low}: {(high - cut) / (high - low):.0%} white",
            va="center",
        )
    ax.axvline(127, color=ORANGE)
    ax.text(130, -0.55, "threshold", color=ORANGE)
    ax.set_yticks(range(len(amplitudes)), [f"{tone} ± {amplitude}" for amplitude in amplitudes])
    ax.set_xticks([0, tone, 127, 255])
    show_figure(figure, "Bars for the range of a noisy tone; the part beyond the threshold turns white")


def plot_tone_curves(amplitudes: Sequence[int]) -> None:
    """The measured average output of noise dither on flat patches."""
    tones, ticks = np.arange(256), [0, 64, 127, 192, 255]
    patches = np.tile(tones[:, np.newaxis], (1, 8000))
    curves = [
        Line(tones, thresholding.noise_dither(patches, a, seed=0).mean(axis=1), f"±{a}" if a else "No noise")
        for a in amplitudes
    ]
    graph = Graph(
        "Without noise the tone curve is a step; at ±40 a short slope; at ±128 the diagonal",
        *curves,
        x=Axis("Flat input", 0, 255, ticks=ticks),
        y=Axis("Average output", 0, 255, ticks=ticks),
        title="Tone curves, measured on flat patches",
    )
    publish([graph])


def rank_noise_colors(original: Array) -> None:
    """Which color of noise makes the best halftone."""
    linear = to_linear(original)
    dots = {c.title(): thresholding.noise_dither(linear, noise=c, seed=0) for c in NOISE_EXPONENTS}
    order = sorted(dots, key=lambda color: fidelity(original, dots[color]))
    rank(
        "Dither the photograph with each noise. Put them in order of fidelity, best first.",
        list(dots),
        order=order,
        why="Switch from Picture to Error spectrum, and compare with the noises' own spectra. The cut at 127"
        " has scattered part of each over all frequencies, so even blue noise leaves error inside the ring.",
        reveal=[Viewer([Picture(dots[color], f"{color} noise") for color in order], original=original)],
    )


def show_noise_settings(original: Array) -> None:
    """Show four levels and amplitudes, and each noise's error spectrum, small enough to go by a question."""
    linear = to_linear(resize(original, 144))
    publish(
        [
            Picture(thresholding.noise_dither(linear, a, seed=0, level=level), f"±{a}, level {level}")
            for a, level in ((128, 80), (128, 127), (128, 175), (255, 127))
        ]
    )
    small = resize(original, 176)
    colors = [Picture(halftone(small, f"{color}-noise"), color.title()) for color in NOISE_EXPONENTS]
    publish([Viewer(colors, original=small, layer="spectrum")])


def explore_noise(
    image: ArrayLike | None = None,
    noise_dither: Callable[..., Array] | None = None,
    threshold: Callable[..., Array] | None = None,
) -> None:
    """Noise dither in linear light at any level, amplitude and color, by the student's functions."""
    dither = StudentFunction(
        noise_dither, lambda f, amplitude: thresholding.noise_dither(f, amplitude, seed=0)
    )
    cut = StudentFunction(threshold, thresholding.threshold)

    def make(original: Array, amplitude: int, level: int, noise: str) -> Array:
        linear = to_linear(original)
        if noise == "white" and level == 127:  # the only case that the exercise `noise_dither` covers
            return dither(linear, amplitude)
        return cut(linear + amplitude * uniform_noise(linear.shape, noise, np.random.default_rng(0)), level)

    halftone_explorer(
        sample("photo", size=384) if image is None else as_gray(image),
        make,
        {"scores": lambda original, dots: {"Fidelity": fidelity(original, dots)}},
        amplitude=Slider("Amplitude", 0, 255, 40),
        level=Slider("Level", 0, 255, 127),
        noise=Choice("Noise", NOISE_EXPONENTS.keys()),
    )
