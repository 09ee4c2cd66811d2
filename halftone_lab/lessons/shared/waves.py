"""Frequency analysis for lessons 01 to 04: sinusoidal waves, and how much of each passes through a filter."""

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.filters import gaussian_blur, gaussian_profile
from halftone_lab.basics.gamma import to_linear
from halftone_lab.display.graphs import Axis, Line
from halftone_lab.metrics.perceptual import EYE_SIZE, EYE_VARIANCE

FREQUENCIES = np.linspace(0, 0.5, 101)
FREQUENCY_AXIS = Axis("Frequency ν (cycles per pixel)", 0, 0.5)


def wave(shape: tuple[int, int], across: float, down: float = 0) -> Array:
    """A cosine between −1 and 1, with these many cycles per pixel across and down.

    >>> wave((1, 4), 0.5).tolist()
    [[1.0, -1.0, 1.0, -1.0]]
    """
    rows, columns = np.indices(shape)
    return np.cos(2 * np.pi * (across * columns + down * rows))


def slow_waves(image: Array, top: float) -> Array:
    """The sum of the waves in `image` that have at most `top` cycles per pixel."""
    down, across = np.meshgrid(*map(np.fft.fftfreq, image.shape), indexing="ij")
    return np.fft.ifft2(np.fft.fft2(image) * (np.hypot(down, across) <= top)).real


def eye_gain(frequency: ArrayLike) -> Array:
    """The share of a wave along the rows that is left after the eye's blur."""
    offsets = np.arange(EYE_SIZE) - EYE_SIZE // 2
    cosines = np.cos(2 * np.pi * np.multiply.outer(frequency, offsets))
    return np.abs(cosines @ gaussian_profile(EYE_SIZE, EYE_VARIANCE))


def eye_curve() -> Line:
    """`eye_gain` as a line for a graph."""
    return Line(FREQUENCIES, eye_gain(FREQUENCIES), "The eye's blur")


def diffusion_gain(weights: Array, frequency: ArrayLike) -> Array:
    """The gain of error diffusion's noise filter, 1 − H, at each frequency, as an RMS over directions.

    `weights` is the kernel h. For a quantizer error q, the halftone's error is q − h∗q.
    """
    angles = np.linspace(0, np.pi, 36, endpoint=False)
    down, column = np.indices(weights.shape).reshape(2, -1)
    steps = np.outer(np.sin(angles), down) + np.outer(np.cos(angles), column - weights.shape[1] // 2)
    passed_on = np.exp(-2j * np.pi * np.multiply.outer(frequency, steps)) @ weights.ravel()
    return np.sqrt(np.mean(np.abs(1 - passed_on) ** 2, axis=-1))


def power_spectrum(image: Array, smoothing: float) -> Array:
    """The power of each wave in `image`, zero frequency at the center, blurred by that variance in bins."""
    power = np.abs(np.fft.fftshift(np.fft.fft2(image - image.mean()))) ** 2 / image.size
    return gaussian_blur(power, 9, smoothing, "wrap")


def blurred_error(original: Array, halftone: Array) -> Array:
    """The signed error in linear light, after the eye's blur."""
    return gaussian_blur(to_linear(original) - halftone, EYE_SIZE, EYE_VARIANCE)


def seen_share(original: Array, halftone: Array) -> float:
    """The share of the error's power that is left after the eye's blur."""
    return float(np.sum(blurred_error(original, halftone) ** 2)) / float(
        np.sum((to_linear(original) - halftone) ** 2)
    )


def likeness(original: Array, error: Array) -> float:
    """How much the picture shows in an error image: the share of its variance, 0 to 1, explained by tone."""
    bands = (original // 16).astype(int).ravel()
    means = np.bincount(bands, error.ravel()) / np.maximum(1, np.bincount(bands))
    return float(means[bands].var()) / float(error.var())
