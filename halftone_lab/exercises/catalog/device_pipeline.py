"""Lesson 12's exercises on the steps from a photograph to a device's file.

`check` takes their reference solutions, test inputs and known mistakes from this file.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.color import LUMINANCE
from halftone_lab.exercises import Convention, Exercise, Mistake, Probe
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.inputs import SHAPES, tones

_TAPS = ((0, 1, 7 / 16), (1, -1, 3 / 16), (1, 0, 5 / 16), (1, 1, 1 / 16))
_LIBRARY = ["halftone_lab.devices.*"]
_ALREADY_LINEAR = "Your results look as if you convert the picture to linear light. It is linear already."


def crop_to_fit(image: Array, width: int, height: int, *, centered: bool = True, rule: str = "") -> Array:
    rows, columns = image.shape[:2]
    if rule == "swapped":
        width, height = height, width
    tall, wide = (height, width) if rule == "pixels" else (columns * height // width, rows * width // height)
    tall, wide = min(rows, tall), min(columns, wide)
    top, left = ((rows - tall) // 2, (columns - wide) // 2) if centered else (0, 0)
    return image[top : top + tall, left : left + wide]


def crop_probes(rng: np.random.Generator) -> Iterator[Probe]:
    for rows, columns, width, height in (
        (8, 8, 4, 3),
        (6, 13, 4, 3),
        (13, 6, 4, 3),
        (9, 12, 800, 600),
        (7, 16, 600, 448),
        (14, 11, 800, 480),
        (5, 12, 750, 1000),
        (4, 9, 1, 1),
        (9, 2, 2, 2),
    ):
        yield Probe(tones(rng, (rows, columns, 3)), width, height)


def map_colors(
    light: Array,
    saturation: float,
    *,
    weights: tuple[float, ...] = tuple(LUMINANCE),
    one_gray: bool = False,
    prepare: Function = np.asarray,
    finish: Function = np.asarray,
) -> Array:
    light = prepare(light)
    gray = (light @ weights)[..., np.newaxis]
    gray = gray.mean() if one_gray else gray
    return finish(gray + saturation * (light - gray))


def color_probes(rng: np.random.Generator) -> Iterator[Probe]:
    for shape, saturation in zip(((3, 3), *SHAPES), (0.5, 0, 1, 0.8, 0.25, 1.5, 0, 0.6, 2), strict=True):
        yield Probe(tones(rng, (*shape, 3), float), saturation)


def map_tones(
    light: Array, black: Array, white: Array, *, rule: str = "", prepare: Function = np.asarray
) -> Array:
    light = prepare(light)
    if rule == "clipped":
        return np.clip(light, black, white)
    if rule == "stretched":
        return 255 * (light - black) / (white - black)
    if rule == "gray ends":
        black, white = black.mean(), white.mean()
    return black + (white - black) * light / 255


def tone_probes(rng: np.random.Generator) -> Iterator[Probe]:
    for shape in (3, 3), *SHAPES:
        yield Probe(tones(rng, (*shape, 3), float), rng.uniform(5, 30, 3), rng.uniform(90, 230, 3))
    yield Probe(np.array([[[0.0] * 3, [255.0] * 3]]), rng.uniform(5, 30, 3), rng.uniform(90, 230, 3))


def diffuse_to_inks(
    light: Array,
    inks: Array,
    *,
    distance: Function = lambda miss: (miss**2).sum(axis=1),
    error_of: str = "corrected",
    gain: float = 1,
    shared: bool = False,
    wrap: bool = False,
    store: Function = np.asarray,
    prepare: Function = np.asarray,
) -> Array:
    light = prepare(light)
    corrected, numbers = light.astype(float), np.zeros(light.shape[:2], int)
    height, width = numbers.shape
    for row, column in product(range(height), range(width)):
        numbers[row, column] = ink = distance(corrected[row, column] - inks).argmin()
        error = gain * ((corrected if error_of == "corrected" else light)[row, column] - inks[ink])
        for down, right, share in _TAPS:
            y, x = row + down, column + right
            if y < height and (-width if wrap else 0) <= x < width:
                corrected[y, x] = store(corrected[y, x] + share * (error.mean() if shared else error))
    return numbers


def diffusion_probes(rng: np.random.Generator) -> Iterator[Probe]:
    """Yield test images in which no pixel is near a tie between two inks.

    Each pixel is chosen when the scan reaches it. In the `close` images, every pixel is almost as near to a
    second ink, so that a wrong share changes the result.
    """
    for shape, close in (
        *product(SHAPES, [False]),
        *product(((2, 2), (3, 3), (1, 6), (6, 1), (7, 8)), [True]),
    ):
        inks = rng.uniform(0, 255, (rng.integers(3, 8) if shape != (4, 4) else 2, 3)).round(1)
        light, received = np.zeros((*shape, 3)), np.zeros((shape[0] + 1, shape[1] + 2, 3))
        for row, column in np.ndindex(shape):
            error, lead = received[row, column + 1].copy(), 0.0
            while lead < 0.05:
                color = rng.dirichlet(np.full(len(inks), 0.5)) @ inks
                first, second = inks[np.linalg.norm(color + error - inks, axis=1).argsort()[:2]]
                if close:  # move the color almost halfway between the two nearest inks
                    across = (first - second) / np.linalg.norm(first - second)
                    color += (0.3 - (color + error - (first + second) / 2) @ across) * across
                color = color.clip(0, 255).round(2)
                distances = np.linalg.norm(color + error - inks, axis=1)
                lead = np.diff(np.sort(distances))[0]
            light[row, column] = color
            for down, right, share in _TAPS:
                received[row + down, column + 1 + right] += share * (color + error - inks[distances.argmin()])
        yield Probe(light, inks)
    # Error accumulates where the colors are outside the gamut, and all of it must still be passed on.
    inks = np.array([[0.0, 0, 0], [200, 200, 200], [150, 20, 20]])
    yield Probe(
        np.repeat([[[254.3] * 3, [0.7] * 3, [rng.uniform(60, 70)] * 3]], [9, 2, 4], axis=1).repeat(6, 0), inks
    )


def pack_rows(numbers: Array, bits: int, *, first_high: bool = True, pad_left: bool = False) -> Array:
    share = 8 // bits
    spare = -numbers.shape[1] % share
    padded = np.pad(numbers.astype(int), ((0, 0), (spare, 0) if pad_left else (0, spare)))
    values = 2 ** (bits * np.arange(share))
    return padded.reshape(len(numbers), -1, share) @ (values[::-1] if first_high else values)


def packing_probes(rng: np.random.Generator) -> Iterator[Probe]:
    for bits, shape in (4, (2, 6)), *product((1, 2, 4), ((3, 16), (4, 11), (2, 1))):
        numbers = rng.integers(0, 2**bits, shape)
        numbers[0, 0], numbers[-1, -1] = 0, 2**bits - 1
        yield Probe(numbers, bits)


def _to_linear(light: Array) -> Array:
    return 255 * (light / 255) ** 2.2


EXERCISES = [
    Exercise(
        "crop_to_fit",
        crop_to_fit,
        crop_probes,
        hint="Print the rows and columns that you keep, for the example above the exercise.",
        order=12.1,
        mistakes=[
            Mistake(
                "not-centered", "The size is right, but the piece is the top left corner.", centered=False
            ),
            Mistake(
                "sides-swapped",
                "Your piece has the shape of the device on its side. An array's shape gives the rows first.",
                rule="swapped",
            ),
            Mistake(
                "cut-to-pixels",
                "You cut out as many pixels as the device has. Only its proportions matter here.",
                rule="pixels",
            ),
        ],
        images=(),
    ),
    Exercise(
        "map_colors",
        map_colors,
        color_probes,
        hint="With a saturation of 0, all three channels of a pixel should hold its luminance.",
        order=12.2,
        mistakes=[
            Mistake("equal-weights", "Your gray counts the three channels equally.", weights=(1 / 3,) * 3),
            Mistake(
                "luma-weights",
                "Your gray has luma's weights, which are for stored tones. These values are linear light.",
                weights=(0.299, 0.587, 0.114),
            ),
            Mistake("one-gray", "Every pixel moves toward the same gray. Each has its own.", one_gray=True),
            Mistake("gamma-twice", _ALREADY_LINEAR, prepare=_to_linear),
        ],
        conventions=[Convention("You clip to 0–255, which does no harm.", finish=lambda x: x.clip(0, 255))],
        forbidden=_LIBRARY,
        images=["light"],
    ),
    Exercise(
        "map_tones",
        map_tones,
        tone_probes,
        hint="A pixel of 0 should come back as `black`, and one of 255 as `white`.",
        order=12.3,
        mistakes=[
            Mistake(
                "range-clipped",
                "Tones inside the device's range stay put and the rest are cut off. All should move.",
                rule="clipped",
            ),
            Mistake(
                "range-stretched",
                "This takes the device's range to 0–255. It should go the other way.",
                rule="stretched",
            ),
            Mistake("gray-ends", "All channels get the same range. Each has its own ends.", rule="gray ends"),
            Mistake("gamma-twice", _ALREADY_LINEAR, prepare=_to_linear),
        ],
        forbidden=_LIBRARY,
        images=["light"],
    ),
    Exercise(
        "diffuse_to_inks",
        diffuse_to_inks,
        diffusion_probes,
        hint="Try the row of three pixels above the exercise, and print each corrected color.",
        order=12.4,
        mistakes=[
            Mistake(
                "no-diffusion", "Each pixel gets its nearest ink, and no error reaches the next.", gain=0
            ),
            Mistake("error-reversed", "The error that you pass on has the wrong sign.", gain=-1),
            Mistake(
                "no-feedback",
                "The error that you pass on leaves out what the pixel had received.",
                error_of="original",
            ),
            Mistake("scalar-error", "All three channels get the same error. Each has its own.", shared=True),
            Mistake("edge-wraps", "Error that leaves on the left comes back in on the right.", wrap=True),
            Mistake(
                "error-clipped",
                "Your corrected colors stay within 0 to 255, which throws error away.",
                store=lambda color: color.clip(0, 255),
            ),
            Mistake(
                "nearest-ink",
                "You choose by the sum of the absolute differences, not by the sum of their squares.",
                distance=lambda miss: np.abs(miss).sum(axis=1),
            ),
            Mistake(
                "nearest-ink",
                "You choose by the summed difference, in which too much red cancels too little green.",
                distance=lambda miss: miss.sum(axis=1) ** 2,
            ),
            Mistake("gamma-twice", _ALREADY_LINEAR, prepare=_to_linear),
        ],
        forbidden=["PIL.*", "*dithering.*", *_LIBRARY],
        images=["light"],
    ),
    Exercise(
        "pack_rows",
        pack_rows,
        packing_probes,
        hint="Pack the example above the exercise, and print each byte with `bin`.",
        order=12.5,
        mistakes=[
            Mistake("bit-order", "Within each byte, your pixels run from right to left.", first_high=False),
            Mistake(
                "padded-first", "Your spare bits are at the start of the row, not its end.", pad_left=True
            ),
        ],
        forbidden=["halftone_lab.files.*"],
        images=["numbers"],
    ),
]
