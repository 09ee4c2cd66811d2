"""The EE 605 lab's exercises on thresholding and Floyd–Steinberg, in which a tie turns white.

They are the exercises `threshold` and `floyd_steinberg`, with everything that depends on a tie replaced.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Finding, Mistake, Probe
from halftone_lab.exercises.catalog import diffusion, thresholding
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.from_results.measuring.thresholds import INVERTED, TIE, turning_point
from halftone_lab.methods.kernels import kernel_weights

_THRESHOLD = next(exercise for exercise in thresholding.EXERCISES if exercise.name == "threshold")
_FLOYD_STEINBERG = next(exercise for exercise in diffusion.EXERCISES if exercise.name == "floyd_steinberg")
_TIE = replace(
    TIE, message="A tone equal to the threshold turns black in yours. In this lab it should turn white."
)


def threshold_ge(image: Array, level: float, *, ties: str = "white", inverted: bool = False) -> Array:
    return thresholding.threshold(image, level, ties=ties, inverted=inverted)


def floyd_steinberg_ge(image: Array, threshold: float, *, ties: bool = True, **mistakes: Any) -> Array:
    return diffusion.floyd_steinberg(image, threshold, ties=ties, **mistakes)


def _diffusion_probes(rng: np.random.Generator) -> Iterator[Probe]:
    for probe in _FLOYD_STEINBERG.probes(rng):
        yield Probe(*probe.arguments, blame=_TIE if probe.blame == TIE else probe.blame)


def _diffusion_stages(image: Array, threshold: float) -> Iterator[tuple[str, Any]]:
    weights = kernel_weights("floyd-steinberg")
    return diffusion.diffusion_stages(image, weights, False, lambda _, tone: 255 * (tone >= threshold))


def _measure_diffusion(call: Function) -> Iterator[Finding]:
    """Run the experiments of `floyd_steinberg`, but test the tie by this lab's rule."""
    assert _FLOYD_STEINBERG.measure
    found = [finding for finding in _FLOYD_STEINBERG.measure(call) if finding != TIE]
    # If the experiments explain nothing, the tie alone must not be given as the explanation.
    if found:
        level = turning_point(lambda image: call(image, 127), np.zeros((3, 3)), (0, 0), [127])
        if level == 127 and call(np.full((3, 3), 127.0), 127)[0, 0] == 0:
            found.append(_TIE)
    yield from found


# Both exercises come before `threshold` in `order`, so that the library's threshold may not be called.
EXERCISES = [
    replace(
        _THRESHOLD,
        name="threshold_ge",
        reference=threshold_ge,
        hint="Compare each tone with `level`: below it is 0, and everything else is 255.",
        order=2.01,
        mistakes=[
            Mistake(_TIE.cause, _TIE.message, credit=_TIE.credit, ties="black"),
            Mistake(
                _TIE.cause,
                "A tone equal to `level` stays gray in yours. In this lab it should turn white.",
                credit=_TIE.credit,
                ties="gray",
            ),
            Mistake(INVERTED.cause, INVERTED.message, inverted=True),
            Mistake(INVERTED.cause, INVERTED.message, inverted=True, ties="black"),
            Mistake(
                "not-binary",
                "Tones at or above `level` keep their gray. They should become 255.",
                lambda image, level: image * (image >= level),
            ),
            Mistake(
                "not-binary",
                "Tones below `level` keep their gray. They should become 0.",
                lambda image, level: np.where(image >= level, 255, image),
            ),
        ],
    ),
    replace(
        _FLOYD_STEINBERG,
        name="floyd_steinberg_ge",
        reference=floyd_steinberg_ge,
        probes=_diffusion_probes,
        order=2.02,
        stages=_diffusion_stages,
        mistakes=[
            Mistake(_TIE.cause, _TIE.message, credit=_TIE.credit, ties=False),
            *(mistake for mistake in _FLOYD_STEINBERG.mistakes if mistake.finding != TIE),
        ],
        measure=_measure_diffusion,
    ),
]
