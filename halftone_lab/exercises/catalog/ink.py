"""Lesson 11's exercises on a rotated screen, green noise, and the table that compensates for dot gain.

`check` takes their reference solutions, test inputs and known mistakes from this file.
"""

from collections.abc import Iterator

import numpy as np

from halftone_lab.basics.arrays import Array, to_halftone
from halftone_lab.exercises import Exercise, Mistake, Probe
from halftone_lab.exercises.inputs import SHAPES, tones


def screen_stages(
    image: Array, period: float, angle: float, *, degree: float = np.pi / 180, turn: int = 1, skew: int = 1
) -> Iterator[tuple[str, Array]]:
    y, x = np.indices(image.shape)
    cosine, sine = np.cos(angle * degree), turn * np.sin(angle * degree)
    yield "the cell coordinate u", (u := (x * cosine - y * sine) / period)
    yield "the cell coordinate v", (v := (skew * x * sine + y * cosine) / period)
    yield "the spot function", (spot := np.cos(2 * np.pi * u) + np.cos(2 * np.pi * v))
    yield "the thresholds", 127.5 + 63.5 * spot


def rotated_screen(
    image: Array, period: float, angle: float, *, degree: float = np.pi / 180, turn: int = 1, skew: int = 1
) -> Array:
    *_, (_, thresholds) = screen_stages(image, period, angle, degree=degree, turn=turn, skew=skew)
    return to_halftone(image > thresholds)


def screen_probes(rng: np.random.Generator) -> Iterator[Probe]:
    yield Probe(tones(rng, (6, 8), float), 8, 45)
    yield Probe(tones(rng, (5, 9), float), 4, 0)
    yield Probe(tones(rng, (12, 9)), 5.3, 20)
    for shape in SHAPES:
        yield Probe(tones(rng, shape, float), int(rng.integers(3, 9)), int(rng.choice([15, 30, 75])))
    yield Probe(tones(rng, (40, 50), float), 6.5, 15)  # large enough to reveal slightly wrong thresholds
    yield Probe(np.repeat([[255.0], [0.0]], 8, axis=1), 4, 0)


def green_steps(
    image: Array, hysteresis: float, serpentine: bool = True, mirror: bool = True, kept: int = 0
) -> Iterator[tuple[int, int, float, float, int]]:
    """Run green-noise error diffusion, and yield each pixel's row, column, corrected tone, pull and dot.

    The pull is the hysteresis term, which draws a pixel toward the color of the dots behind and above it.
    """
    height, width = image.shape
    corrected, halftone = np.pad(image.astype(float), ((0, 1), (1, 1))), np.zeros(image.shape)
    for row in range(height):
        ahead = -1 if serpentine and row % 2 else 1
        for column in range(width)[::ahead]:
            behind = column - (ahead if mirror else 1)
            before = halftone[row, behind] - 127.5 if 0 <= behind < width else 0
            above = halftone[row - 1, column] - 127.5 if row else 0
            tone, pull = corrected[row, column + 1], hysteresis * (before + above) / 2
            halftone[row, column] = dot = 255 if tone + pull > 127.5 else 0
            yield row, column, tone, pull, dot
            corrected[[row, row + 1], [column + 1 + ahead, column + 1]] += (tone + kept * pull - dot) / 2


def green_noise(
    image: Array,
    hysteresis: float,
    *,
    serpentine: bool = True,
    mirror: bool = True,
    kept: int = 0,
    pull: float = 1,
) -> Array:
    halftone = np.zeros(image.shape, np.uint8)
    for row, column, *_, dot in green_steps(image, pull * hysteresis, serpentine, mirror, kept):
        halftone[row, column] = dot
    return halftone


def green_stages(image: Array, hysteresis: float) -> Iterator[tuple[str, float]]:
    for row, column, tone, pull, dot in green_steps(image, hysteresis):
        yield f"the tone plus the pull at pixel ({row}, {column})", tone + pull
        yield f"the error of pixel ({row}, {column})", tone - dot


def _close_calls(rng: np.random.Generator, shape: tuple[int, int], side: int) -> Array:
    """An image in which tone plus pull is always near the threshold, so that a wrong pull flips a dot.

    `side` is 1 for just above the threshold, -1 for just below it, and 0 for either at random.
    """
    image = np.zeros(shape)
    for n in range(image.size):
        row, column, tone, pull, _ = list(green_steps(image, 0.5))[n]
        image[row, column] = np.clip(127.5 - tone - pull + 0.05 * (side or rng.choice((-1, 1))), 0, 255)
    return image


def green_probes(rng: np.random.Generator) -> Iterator[Probe]:
    yield Probe(tones(rng, (3, 5), float), 1)
    yield Probe(tones(rng, (6, 7), float), 0)
    yield Probe(tones(rng, (8, 9)), 0.73)
    for shape in SHAPES:
        yield Probe(tones(rng, shape, float), float(rng.choice([0.5, 1, 1.5])))
    for shape, side in ((3, 3), -1), ((3, 3), 1), ((4, 5), 0):
        yield Probe(_close_calls(rng, shape, side), 0.5)
    yield Probe(rng.uniform(90, 165, (24, 24)), 1)


def curve_stages(
    requested: Array, printed: Array, *, smooth: str = "rising", forward: bool = False, ink: bool = False
) -> Iterator[tuple[str, Array]]:
    rising = {"rising": np.maximum.accumulate(printed), "sorted": np.sort(printed)}.get(smooth, printed)
    yield "the readings, made to rise", rising
    yield (
        "the coverage that each tone wants",
        (wanted := np.arange(256) / 255 if ink else 1 - np.arange(256) / 255),
    )
    asked = np.interp(wanted, requested, rising) if forward else np.interp(wanted, rising, requested)
    yield "the coverage to request", asked
    yield "the tones to send", 255 * (asked if ink else 1 - asked)


def compensation_curve(
    requested: Array, printed: Array, *, smooth: str = "rising", forward: bool = False, ink: bool = False
) -> Array:
    *_, (_, table) = curve_stages(requested, printed, smooth=smooth, forward=forward, ink=ink)
    return table


def curve_probes(rng: np.random.Generator) -> Iterator[Probe]:
    yield Probe(np.array([0, 0.5, 1]), np.array([0, 0.8, 1]))
    for count in 4, 6, 9, 21:
        steps = np.cumsum([0, *rng.uniform(1, 2, count)])  # unevenly spaced
        requested = steps / steps[-1]
        printed = requested ** rng.uniform(0.4, 0.7)
        yield Probe(requested, printed.copy())
        printed[count // 2 + 1] = (printed[count // 2 - 1] + printed[count // 2]) / 2  # a reading that dips
        yield Probe(requested, printed)


EXERCISES = [
    Exercise(
        "rotated_screen",
        rotated_screen,
        screen_probes,
        hint="Turn each pixel's (x, y) into (u, v), take the spot function there, and compare.",
        order=11.1,
        stages=screen_stages,
        mistakes=[
            Mistake("degrees", "You take the angle to be in radians. It is given in degrees.", degree=1),
            Mistake("clockwise", "Your grid turns clockwise. Remember that x is the column.", turn=-1),
            Mistake("sheared", "Your grid is sheared, not turned: u and v are not at right angles.", skew=-1),
            Mistake(
                "holes-for-dots",
                "Your cells have paper at their centers, where the ink should start.",
                lambda image, period, angle: 255 - rotated_screen(255.0 - image, period, angle),
            ),
        ],
    ),
    Exercise(
        "green_noise",
        green_noise,
        green_probes,
        hint="Add the pull when you choose the dot, and leave it out of the error that you pass on.",
        order=11.2,
        stages=green_stages,
        mistakes=[
            Mistake(
                "pull-in-error", "Your error includes the pull, which is no part of the picture.", kept=1
            ),
            Mistake("raster", "You scan every row from left to right. Odd rows go back.", serpentine=False),
            Mistake(
                "behind-is-left",
                "On rows that run from right to left, your pull leaves out the dot behind. On those rows,"
                " that dot lies to the right.",
                mirror=False,
            ),
            Mistake("no-pull", "The hysteresis has no effect: this is plain error diffusion.", pull=0),
            Mistake("pull-doubled", "Your pull is twice too strong. It takes the mean of the two.", pull=2),
            Mistake("push", "Your neighbors push a pixel away from their color, not toward it.", pull=-1),
        ],
    ),
    Exercise(
        "compensation_curve",
        compensation_curve,
        curve_probes,
        hint="For each tone, find the coverage that it wants, and then the request that prints it.",
        order=11.3,
        stages=curve_stages,
        mistakes=[
            Mistake(
                "curve-forward", "This applies the gain a second time. Read the curve backward.", forward=True
            ),
            Mistake("tone-for-ink", "You take a tone for an amount of ink, but 255 means no ink.", ink=True),
            Mistake(
                "dip-kept", "A reading that dips is left as it is, so the curve doubles back.", smooth=""
            ),
            Mistake(
                "readings-sorted", "Sorting the readings pairs them with the wrong patches.", smooth="sorted"
            ),
        ],
        forbidden=["halftone_lab.*.compensate"],
    ),
]
