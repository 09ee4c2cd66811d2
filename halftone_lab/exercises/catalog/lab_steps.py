"""Two small exercises of the ECE 438 lab: the planes of a color image, and thresholds from a one-based index.

`check` takes their reference solutions, test inputs and known mistakes from this file.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Constant, Exercise, Mistake, Probe
from halftone_lab.exercises.catalog import ordered
from halftone_lab.exercises.inputs import SHAPES, tones

_FROM_ZERO = next(exercise for exercise in ordered.EXERCISES if exercise.name == "threshold_matrix")


def rgb_planes(image: Array) -> tuple[Array, ...]:
    return image[:, :, 0], image[:, :, 1], image[:, :, 2]


def thresholds_from_one(
    index: Array, *, half: float = 0.5, white: float = 255, power: float = 2, more: float = 0
) -> Array:
    return ordered.threshold_matrix(index, half=-half, white=white, power=power, more=more)


def _plane_probes(rng: np.random.Generator) -> Iterator[Probe]:
    # Every image has three rows and columns at least, so that indexing the wrong axis does not crash.
    for shape in ((3, 4), (3, 3), (5, 3), *(shape for shape in SHAPES if min(shape) >= 3)):
        yield Probe(tones(rng, (*shape, 3)))
    yield Probe(tones(rng, (4, 6, 3), float))


def _index_probes(rng: np.random.Generator) -> Iterator[Probe]:
    yield Probe(np.array([[3, 2], [1, 4]]))
    for probe in _FROM_ZERO.probes(rng):
        yield Probe(probe.arguments[0] + 1)


_AXES = "The axes are row, column and channel, so the channel is the last index."

EXERCISES = [
    Exercise(
        "rgb_planes",
        rgb_planes,
        _plane_probes,
        hint=f"{_AXES} Red is channel 0.",
        order=22.1,
        parts=["red plane", "green plane", "blue plane"],
        mistakes=[
            Mistake(
                "channel-order",
                "You return the planes in the order blue, green, red. Red is channel 0, and comes first.",
                lambda image: rgb_planes(image)[::-1],
            ),
            Mistake("wrong-axis", f"You return the first three rows. {_AXES}", lambda image: list(image[:3])),
            Mistake(
                "wrong-axis",
                f"You return the first three columns. {_AXES}",
                lambda image: [image[:, n] for n in range(3)],
            ),
            Mistake(
                "extra-axis",
                "Each plane has the shape (H, W, 1). Pick a channel with one index, which removes its axis.",
                lambda image: np.split(image, 3, axis=2),
            ),
            Mistake(
                "extra-axis",
                "You return three color images, each with two channels set to 0. A plane is one channel"
                " alone, of shape (H, W).",
                lambda image: [image * keep for keep in np.eye(3)],
            ),
            Mistake(
                "not-split",
                "You return one array of shape (H, W, 3). Return the three planes separately, as a tuple.",
                list,
                credit=0,
            ),
        ],
    ),
    replace(
        _FROM_ZERO,
        name="thresholds_from_one",
        reference=thresholds_from_one,
        probes=_index_probes,
        order=22.2,
        mistakes=[
            Mistake(
                "missing-half",
                "Your thresholds lie at the top of their steps, so the picture gets darker. They belong in"
                " the middle, half a step lower.",
                half=0,
            ),
            Mistake(
                "missing-half",
                "Your thresholds lie at the bottom of their steps, so the picture gets lighter. They belong"
                " in the middle, half a step higher.",
                half=1,
            ),
            Mistake(
                "zero-based",
                "You add half a step, as for a matrix that counts from 0. This one counts from 1.",
                half=-0.5,
            ),
            *(m for m in _FROM_ZERO.mistakes if m.finding.cause in ("not-rescaled", "side-for-count")),
            Mistake(
                "precedence",
                "The half is subtracted after the scaling. It belongs with the index, in parentheses.",
                lambda index: (255 * index - 0.5) / index.size,
            ),
            Mistake(
                "precedence",
                "Only the half is divided. Put the index and the half in parentheses.",
                lambda index: 255 * (index - 0.5 / index.size),
            ),
            Mistake(
                "precedence",
                "Only the index is scaled, and only the half is divided. Subtract first, in parentheses.",
                lambda index: 255 * index - 0.5 / index.size,
            ),
            Mistake(
                "fixed-size",
                "You divide by 16 whatever the size of the matrix. Divide by its number of entries.",
                lambda index: 255 * (index - 0.5) / 16,
            ),
        ],
        constants=[
            Constant(
                "half", "missing-half", "You subtract {found} from each index. It should be {expected}."
            ),
            *(constant for constant in _FROM_ZERO.constants if constant.option != "half"),
        ],
    ),
]
