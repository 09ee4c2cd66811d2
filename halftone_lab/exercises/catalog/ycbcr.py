"""Lesson 05's exercises on converting from RGB to YCbCr and back, and on subsampling a plane.

`check` takes their reference solutions, test inputs and known mistakes from this file.
"""

from collections.abc import Iterator
from itertools import product

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Convention, Exercise, Finding, Mistake, Probe
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.from_results.measuring.color_matrix import Conversion
from halftone_lab.exercises.inputs import SHAPES, tones
from halftone_lab.exercises.values import agree

# The tolerance in tones. It accepts JPEG's unrounded coefficients, and any that are given to three decimals.
_SLACK = 0.15
_LUMA = np.array([0.299, 0.587, 0.114, 0])
_FORWARD = Conversion(
    ("R", "G", "B"),
    ("Y", "Cb", "Cr"),
    np.array([_LUMA, 0.564 * ([0, 0, 1, 0] - _LUMA), 0.713 * ([1, 0, 0, 0] - _LUMA)])
    + np.outer([0, 128, 128], [0, 0, 0, 1]),
)
_BACK = Conversion(
    ("Y", "Cb", "Cr"),
    ("R", "G", "B"),
    np.array([[1, 0, 1.4025, 0], [1, -0.3443, -0.7144, 0], [1, 1.7730, 0, 0]]),
    origin=(0, 128, 128),
    clipped=True,
)


def rgb_to_ycbcr(rgb: Array, *, offset: float = 128, finish: Function = np.asarray) -> Array:
    return finish(rgb @ _FORWARD.matrix[:, :3].T + [0, offset, offset])


def ycbcr_to_rgb(
    ycbcr: Array, *, offset: float = 128, clip: bool = True, finish: Function = np.asarray
) -> Array:
    rgb = (ycbcr.astype(float) - [0, offset, offset]) @ _BACK.matrix[:, :3].T
    return finish(np.clip(rgb, 0, 255) if clip else rgb)


def color_probes(rng: np.random.Generator) -> Iterator[Probe]:
    for shape in (*SHAPES, (3, 3)):
        yield Probe(tones(rng, (*shape, 3)))
    for shape in ((2, 3), (6, 5)):
        yield Probe(tones(rng, (*shape, 3), float))
    yield Probe(np.array(list(product((0, 255), repeat=3)), dtype=np.uint8).reshape(2, 4, 3))


def subsample(
    plane: Array, factor: int, *, summary: str = "mean", edges: str = "", rows: bool = True
) -> Array:
    coarse = plane.astype(float)
    tall = factor if rows else 1
    for top, left in product(range(0, plane.shape[0], tall), range(0, plane.shape[1], factor)):
        block = coarse[top : top + tall, left : left + factor]
        if block.size < tall * factor and edges in ("kept", "zero"):
            block *= edges == "kept"
            continue
        mean = block.sum() / (tall * factor if edges == "padded" else block.size)
        block[:] = {"mean": mean, "first": block[0, 0], "sum": block.sum(), "floor": np.floor(mean)}[summary]
    return coarse


def subsample_probes(rng: np.random.Generator) -> Iterator[Probe]:
    for shape, factor in (((2, 2), 2), ((4, 6), 2), ((6, 3), 3), ((8, 12), 4), ((2, 3), 1)):
        yield Probe(tones(rng, shape), factor)
    yield Probe(tones(rng, (4, 4), float), 2)
    for shape, factor in (((3, 5), 2), ((7, 4), 3), ((1, 6), 4), ((5, 1), 2), ((2, 3), 5)):
        yield Probe(tones(rng, shape), factor, blame=_PARTIAL_BLOCKS)
    yield Probe(tones(rng, (11, 14), float), 4, blame=_PARTIAL_BLOCKS)


def measure_blocks(function: Function) -> Iterator[Finding]:
    """Make one pixel bright at a time, and check that its value spreads over exactly its own block."""
    for row, column in product((1, 4, 0, 3, 8), repeat=2):
        plane = np.zeros((9, 9))
        plane[row, column] = 90
        result, right = function(plane, 3), subsample(plane, 3)
        if not np.array_equal(result != 0, right != 0):
            yield Finding(
                "block-bounds",
                f"With `factor` 3, the value of pixel ({row}, {column}) should spread over {_extent(right)}."
                f" In your result it reaches {_extent(result)}. Look at your ranges and slices.",
            )
            return


def _extent(plane: Array) -> str:
    rows, columns = np.nonzero(plane)
    if len(rows) < 2:
        return "one pixel only" if len(rows) else "no pixel"
    return f"rows {rows.min()}–{rows.max()} and columns {columns.min()}–{columns.max()}"


def _rounded(result: Array, exact: Array) -> bool:
    """Whether `result` is `exact` rounded to whole numbers.

    A value near a half may be rounded either way, because the student's coefficients may differ slightly.
    """
    whole = np.array_equal(result, result.round())
    return whole and result.shape == exact.shape and np.abs(result - exact).max() < 0.5 + _SLACK


def _accept_ycbcr(arguments: tuple[Array], result: Array) -> bool:
    """Accept a result that is rounded, clipped or both. Clipping moves no value by more than half a tone."""
    clipped = (exact := rgb_to_ycbcr(*arguments)).clip(0, 255)
    return _rounded(result, exact) or _rounded(result, clipped) or agree(result, clipped, atol=_SLACK)


_PARTIAL_BLOCKS = Finding(
    "partial-blocks",
    "Your function is right only when both sides are multiples of `factor`. The smaller blocks at the right"
    " and at the bottom need their own means too.",
)
PLANES_FIRST = Mistake(
    "planes-first",
    "Your three planes lie along the first axis, as in a tuple or `np.array([a, b, c])`. They belong on the"
    " last: use `np.dstack`.",
    finish=lambda image: np.moveaxis(image, 2, 0),
)
_ROUNDED = Convention(
    "You round the result. That passes, but floats lose nothing when more steps follow.", finish=np.round
)
_AXES = [
    PLANES_FIRST,
    Mistake(
        "planes-transposed",
        "Your rows and columns are exchanged, as `.T` does. Take out a plane with `[..., 0]`.",
        finish=lambda image: image.swapaxes(0, 1),
    ),
]
_CONVERTERS = [
    "halftone_lab.*.convert_color",
    "skimage.color.*",
    "colour.*",
    "PIL.*",
    "builtin.cvtColor",
    "cv2.*",
]

EXERCISES = [
    Exercise(
        "rgb_to_ycbcr",
        rgb_to_ycbcr,
        color_probes,
        hint="Compute Y first, then Cb from B and Y, and Cr from R and Y.",
        order=5.1,
        mistakes=[
            Mistake("color-offset", "Your Cb and Cr are 0 for a gray. Add 128 to each.", offset=0),
            *_AXES,
        ],
        conventions=[
            _ROUNDED,
            Convention(
                "You clip the result, which is not asked for. That passes, since it moves no value by more"
                " than half a tone.",
                finish=lambda planes: planes.clip(0, 255),
            ),
        ],
        measure=_FORWARD.measure,
        accept=_accept_ycbcr,
        forbidden=_CONVERTERS,
        atol=_SLACK,
    ),
    Exercise(
        "ycbcr_to_rgb",
        ycbcr_to_rgb,
        color_probes,
        hint="Convert to float, subtract 128 from Cb and Cr, apply the three formulas, then clip.",
        order=5.2,
        mistakes=[
            Mistake(
                "color-offset", "You use Cb and Cr as they come. Subtract 128 from each first.", offset=0
            ),
            Mistake(
                "not-clipped",
                "Your results go below 0 and above 255, which no screen can show. Clip them to 0–255.",
                clip=False,
            ),
            *_AXES,
        ],
        conventions=[_ROUNDED],
        measure=_BACK.measure,
        accept=lambda arguments, result: _rounded(result, ycbcr_to_rgb(*arguments)),
        forbidden=_CONVERTERS,
        atol=_SLACK,
    ),
    Exercise(
        "subsample",
        subsample,
        subsample_probes,
        hint="Each block starts at a multiple of `factor`, and all its pixels take its mean.",
        order=5.3,
        mistakes=[
            Mistake("first-pixel", "Each block takes its top left pixel. Use its mean.", summary="first"),
            Mistake("block-sum", "Each block takes its sum. Use its mean.", summary="sum"),
            Mistake("uint8-output", "Your means are cut to whole numbers. Return floats.", summary="floor"),
            Mistake("rows-only", "You average within each row only. A block spans several rows.", rows=False),
            Mistake("partial-blocks", _PARTIAL_BLOCKS.message, edges="kept"),
            Mistake("partial-blocks", _PARTIAL_BLOCKS.message, edges="zero"),
            Mistake(
                "partial-blocks",
                "The smaller blocks at the edges come out too dark. Divide by their own sizes.",
                edges="padded",
            ),
            Mistake(
                "not-repeated",
                "You return one value for each block. Repeat it over the block, to keep the plane's shape.",
                lambda plane, factor: subsample(plane, factor)[::factor, ::factor],
            ),
        ],
        measure=measure_blocks,
        forbidden=["halftone_lab.*.subsample*", "skimage.*"],
        images=["plane"],
    ),
]
