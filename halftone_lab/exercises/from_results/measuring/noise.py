"""Statistical tests of the noise in random dithering, based on the fraction of white dots at each tone.

`verify_noise` is the `verify` step of `noise_dither`, so right answers go through it too. A right answer
fails any one of these tests with a probability below 1e-12.
"""

from collections.abc import Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.from_results.measuring.thresholds import (
    INVERTED,
    TIE,
    turning_point,
    wrong_threshold,
)
from halftone_lab.exercises.running.call_function import ExperimentFailed

_LEVEL = 127
_SURPRISE = 29  # by the Chernoff bound, a deviation this large has a probability below exp(-29)
_SAMPLES = 1500  # pixels of each tone


def verify_noise(call: Function, rng: np.random.Generator) -> Iterator[Finding]:
    """Test the threshold, then that the noise is independent, and uniform over the right range."""

    def whites(tones: Array, amplitude: int, count: int) -> Array:
        return call(np.repeat(tones.astype(np.uint8)[:, np.newaxis], count, axis=1), amplitude) > _LEVEL

    extremes = call(np.repeat(np.array([[0], [255]], dtype=np.uint8), 20, axis=1), 5)
    if not np.isin(extremes, (0, 255)).all():
        return  # not a halftone, which the probes report
    if extremes.mean(axis=1).tolist() == [255, 0]:
        yield INVERTED
        return
    if finding := _threshold(call) or dependence(whites(np.full(80, _LEVEL), 100, 96)):
        yield finding
        return
    for amplitude in (int(rng.integers(30, 60)), 128, 4):
        steps = np.array([-1.2, -0.9, -0.5, 0, 0.5, 0.9, 1.2])
        tones = np.unique(np.clip([0, *(_LEVEL + np.round(steps * amplitude)), 255], 0, 255))
        if not is_plausible(whites(tones, amplitude, _SAMPLES).mean(axis=1), tones, amplitude, _SAMPLES):
            yield _describe(whites(np.arange(256), amplitude, 200).mean(axis=1), amplitude)
            return


def _threshold(call: Function) -> Finding | None:
    """Measure the threshold with an amplitude of 0, which adds no noise. Return a finding if it is wrong."""
    try:
        white = call(np.tile(np.arange(120, 136, dtype=np.uint8), (30, 1)), 0) > _LEVEL
        if (white != white[0]).any() or np.array_equal(white[0], np.arange(120, 136) > _LEVEL):
            return None  # the threshold is right, or there is still noise, which the other tests report
        level = turning_point(lambda image: call(image, 0), np.zeros((1, 1)), (0, 0), [_LEVEL])
    except ExperimentFailed:
        return None  # a generator of random integers may raise an error for an empty range
    if np.isnan(level) or np.abs(np.diff(white[0].astype(int))).sum() > 1:
        return None
    return TIE if level == _LEVEL else wrong_threshold(level, _LEVEL)


def dependence(white: Array) -> Finding | None:
    """A finding if the dots in `white`, the halftone of a flat gray, are correlated, or else None."""
    if white.all() or not white.any():
        return None
    for axis, line in enumerate(("column", "row")):
        if not np.ptp(white.astype(int), axis=axis).any():
            message = f"All the pixels of a {line} get the same noise. Draw an array as large as the image."
            return Finding("shared-noise", message)
    centered = white - white.mean()
    likeness = np.fft.irfft2(np.abs(np.fft.rfft2(centered)) ** 2, white.shape).ravel()
    # The limit on the autocorrelation is twelve standard errors. The estimate is unreliable if nearly all the
    # dots have one color, so that case is left to the next test.
    if 0.2 < white.mean() < 0.8 and np.abs(likeness[1:]).max() > 12 * likeness[0] / np.sqrt(white.size):
        message = "Your noise repeats, or neighbors share it. Every pixel needs a random number of its own."
        return Finding("shared-noise", message)
    return None


def is_plausible(shares: Array, tones: Array, amplitude: int, count: int) -> bool:
    """Whether uniform noise could give the fractions of white `shares`, from `count` pixels of each tone.

    The test allows for integer noise, which may lower a fraction by up to 1 / (2 × amplitude).
    """
    low, high = (
        np.clip((tones - level + amplitude) / (2 * amplitude), 0, 1) for level in (_LEVEL + 1, _LEVEL)
    )
    nearest = np.clip(np.clip(shares, low, high), 1e-12, 1 - 1e-12)
    surprise = sum(
        seen * np.log(np.maximum(seen, 1e-12) / due)
        for seen, due in ((shares, nearest), (1 - shares, 1 - nearest))
    )
    return bool(np.all(count * surprise < _SURPRISE))


def _describe(shares: Array, amplitude: int) -> Finding:
    """The finding for noise that has failed the test. `shares` is the fraction of white at each tone."""
    mixed = np.flatnonzero((shares > 0) & (shares < 1))
    if not len(mixed):
        return Finding(
            "shared-noise",
            "A flat gray comes out all black or all white: either no noise is added, or every pixel gets the"
            " same number. Check that you draw an array as large as the image, and threshold the sum.",
        )
    if (np.maximum.accumulate(shares) - shares).max() > 0.3:
        return Finding(
            "uint8-arithmetic",
            "The sum of tone and noise wraps around, as it does in uint8: light pixels turn black"
            " and dark ones"
            " white. Keep the sum as float.",
        )
    # A tone turns white when the noise exceeds 127 − tone, so uniform noise makes the shares a straight ramp.
    tones, lead = np.arange(256), f"With an amplitude of {amplitude}"
    middle = tones[np.argmax(shares >= 0.15) : 256 - np.argmax(shares[::-1] <= 0.85)]
    low, high = _LEVEL - mixed[-1] - 1, _LEVEL - mixed[0] + 1
    if len(middle) > 4:
        slope, start = np.polyfit(middle, shares[middle], 1)
        if np.ptp(shares) < 0.3:
            message = f"{lead}, dark and light tones get about as many white dots."
            return Finding("noise-range", f"{message} Are the tones and the noise on one scale?")
        ramp = np.clip(slope * tones + start, 0, 1)
        tails = shares[ramp == 0].sum() + (1 - shares[ramp == 1]).sum()
        if slope < 1e-3 or slope * tails > 0.008 + slope / 5 or np.abs(shares - ramp).max() > 0.2:
            message = (
                f"{lead}, some values of your noise are likelier than others, as with `normal`. It"
                " should be uniform."
            )
            return Finding("not-uniform", message)
        low, high = _LEVEL - (1 - start) / slope, _LEVEL + start / slope
    return Finding(
        "noise-range",
        f"{lead}, your noise runs from about {round(low)} to {round(high)}. It should run from -{amplitude}"
        f" to {amplitude}.",
    )
