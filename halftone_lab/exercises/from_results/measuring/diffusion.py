"""Measure the threshold, weights and scan order of an error-diffusion function from its halftones alone.

This experiment is run on wrong answers to the error-diffusion exercises of lessons 04 and 06.

A dark pixel on a black background stays black, so its whole tone becomes error. A pixel's turning point is
the tone above which it comes out white, and any error that reaches the pixel lowers its turning point by the
same amount. Measuring this for every pair of pixels gives a matrix G, with `corrected = G @ image`. G
includes error that arrived by way of other pixels. Since `corrected = image + W @ corrected`, the direct
shares are W = I − G⁻¹.

The measurements are reported only if diffusing with them reproduces the function's own halftones.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises.findings import Finding
from halftone_lab.exercises.from_results.measuring.error_shares import (
    PIXELS,
    SHAPE,
    compare_shares,
    transfers,
)
from halftone_lab.exercises.from_results.measuring.thresholds import (
    TIE,
    Halftoner,
    Pixel,
    turning_point,
    undecided,
    wrong_threshold,
)
from halftone_lab.exercises.values import number

_TONE = 64.0  # the tone of the dark pixel whose error is followed
_TRIALS = 12  # the number of random images on which the measurements are confirmed
# In the random images, every corrected tone is at least this far from the threshold. The measurements are
# accurate to about a tenth of this.
_MARGIN = 0.3

ROUNDED = Finding(
    "rounded-error",
    "Your error loses its fractions on the way, so small errors never arrive. Look for `//`, `int`, `round`"
    " or an integer array.",
)
CLIPPED = Finding(
    "clipped-error",
    "Corrected tones are held within 0 to 255 in yours, which throws error away. They may go below 0 and"
    " above 255.",
)
NO_FEEDBACK = Finding(
    "error-from-original",
    "A pixel passes on only its own error, not what it received. Take the error from the corrected tone,"
    " the one that you compared with the threshold.",
)


@dataclass(frozen=True)
class _Diffuser:
    """A model of the student's error diffusion on a small image, built from the measurements.

    `shares[t, s]` is the share of pixel s's error that goes to pixel t, and `level` is the threshold. `white`
    is the value subtracted for a white dot. `clipped` says whether corrected tones are limited to 0–255.
    """

    shares: Array
    level: float
    white: float
    clipped: bool

    def reproduces(self, run: Halftoner) -> bool:
        """Whether `run` gives the same dots as this model, on images with many tones near the threshold."""
        rng, reach = np.random.default_rng(0), np.abs(self.shares) > 1e-3
        # Visit each pixel after all the pixels whose error can reach it.
        order = np.argsort(np.linalg.matrix_power(reach | np.eye(len(reach), dtype=bool), len(reach)).sum(1))
        for _ in range(_TRIALS):
            image, errors, dots = np.zeros((3, len(PIXELS)))
            for n in order:
                received = self.shares[n] @ errors
                close = self.level - received + rng.choice((-1.5, 1.5)) * _MARGIN
                image[n] = np.clip(rng.choice((0, 255, close, close, close)), 0, 255)
                if abs(image[n] + received - self.level) < _MARGIN:
                    image[n] += 1 if image[n] < 128 else -1
                tone = np.clip(image[n] + received, 0, 255) if self.clipped else image[n] + received
                dots[n] = tone > self.level
                errors[n] = tone - self.white * dots[n]
            if not np.array_equal(run(image.reshape(SHAPE)).ravel(), 255 * dots):
                return False
        return True


def measure_diffusion(
    run: Halftoner, weights: Array, thresholds: Sequence[float], serpentine: bool
) -> Iterator[Finding]:
    """Yield findings for the ways in which `run` differs from error diffusion with the 2×3 kernel `weights`.

    `run` takes a gray image and returns its halftone. Any one of the `thresholds` is accepted as right.
    """
    if skipped := list(undecided(run, SHAPE)):
        yield from skipped
        return
    level = turning_point(run, np.zeros(SHAPE), (0, 0), thresholds)

    def received(source: Pixel, tone: float, target: Pixel, *guesses: float) -> float:
        """The error that reaches `target` when `source` has this `tone` and the other pixels are black."""
        image = np.zeros(SHAPE)
        image[source] = tone
        return level - turning_point(run, image, target, (level - guess for guess in guesses))

    identity = np.eye(len(PIXELS))
    expected = np.linalg.inv(identity - transfers(weights, "odd" if serpentine else "none"))
    gains, seen = identity.copy(), dict[tuple[int, ...], float]()
    for (s, source), (t, target) in product(enumerate(PIXELS), repeat=2):
        if s != t:  # trying the likely values first saves most of the calls that bisection would make
            offset = (source[0] % 2, target[0] - source[0], target[1] - source[1])
            guesses = (_TONE * guess for guess in (seen.get(offset, expected[t, s]), expected[t, s], 0))
            gains[t, s] = seen[offset] = received(source, _TONE, target, *guesses) / _TONE
            if np.isnan(gains[t, s]):
                return
    shares = identity - np.linalg.inv(gains)
    t, s = divmod(int(np.abs(shares).argmax()), len(shares))
    white = round(240 - received(PIXELS[s], 240, PIXELS[t]) / shares[t, s], 1) if shares.any() else 255
    models = (_Diffuser(shares, level, white, clipped) for clipped in (False, True))
    if not (model := next((model for model in models if model.reproduces(run)), None)):
        return
    if level not in thresholds:
        yield wrong_threshold(level, thresholds[0])
    elif len(thresholds) == 1 and run(np.full(SHAPE, level))[0, 0] == 255:
        yield TIE
    if np.sum(np.abs(gains - identity) > 1e-3) < np.sum(np.abs(shares) > 1e-3):
        yield NO_FEEDBACK  # received error is not passed on, so the gains are the direct shares
        shares = gains - identity
    yield from compare_shares(shares, weights, serpentine)
    if white != 255:
        message = f"When a pixel turns white, your error is its tone minus {number(white)}. White is 255."
        yield Finding("error-formula", message)
    if model.clipped:
        yield CLIPPED
