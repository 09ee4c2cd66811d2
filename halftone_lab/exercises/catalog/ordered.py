"""Lesson 03's exercises on patterning, Bayer's index matrix, its thresholds, and ordered dither.

`check` takes their reference solutions, test inputs and known mistakes from this file.
"""

from collections.abc import Callable, Iterator

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Constant, Exercise, Finding, Mistake, Probe
from halftone_lab.exercises.from_results.measuring.thresholds import INVERTED, LINEARIZED, TIE
from halftone_lab.exercises.from_results.measuring.tiles import (
    PARTIAL_TILES,
    TRANSPOSED,
    measure_cells,
    measure_doubling,
    measure_tile,
)
from halftone_lab.exercises.inputs import ramp, tones

_METHODS = ["*dithering.*"]


def patterning(
    image: Array,
    index: Array,
    *,
    whole: Callable[[Array], Array] = np.round,
    more: int = 0,
    white: float = 255,
    lit: Callable[[Array, Array], Array] = np.less,
    transposed: bool = False,
) -> Array:
    levels = whole(image.astype(float) * (index.size + more) / white)
    order = np.tile(index.T if transposed else index, image.shape)
    return 255.0 * lit(order, np.kron(levels, np.ones(index.shape)))


def _level_stages(image: Array, index: Array) -> Iterator[tuple[str, Array]]:
    yield "each tone's level, before it is rounded", image / 255 * index.size


def bayer_index(
    size: int, *, start: tuple[int, ...] = (1, 2, 3, 0), first: int = 0, inside_out: bool = False
) -> Array:
    corner, index = np.reshape(start, (2, 2)), np.zeros((1, 1))
    while len(index) < size:
        coarse, fine = (4 * index, corner) if inside_out else (corner, 4 * index)
        index = np.kron(coarse, np.ones(fine.shape)) + np.tile(fine, coarse.shape)
    return index + first


def threshold_matrix(
    index: Array, *, half: float = 0.5, white: float = 255, power: float = 2, more: float = 0
) -> Array:
    return white * (index + half) / (len(index) ** power + more)


def ordered_dither(
    image: Array,
    thresholds: Array,
    *,
    ties: bool = False,
    inverted: bool = False,
    rescale: str = "",
    whole: bool = False,
    gamma: float = 1,
) -> Array:
    tile = {"": thresholds, "index": 255 * (thresholds + 0.5) / thresholds.size, "255": 255 * thresholds}[
        rescale
    ]
    image = image if gamma == 1 else 255 * (image / 255) ** gamma
    rows, columns = np.indices(image.shape)
    tiled = (np.floor(tile) if whole else tile)[rows % tile.shape[0], columns % tile.shape[1]]
    return 255.0 * ((image >= tiled if ties else image > tiled) ^ inverted)


def _index(rng: np.random.Generator, side: int) -> Array:
    """A random index matrix. Its entries are all different, so it never equals its transpose."""
    return rng.permutation(side**2).reshape(side, side)


def _patterning_probes(rng: np.random.Generator) -> Iterator[Probe]:
    yield Probe(rng.integers((50, 150), (95, 220), (1, 2)).astype(np.uint8), np.array([[1, 2], [3, 0]]))
    for shape, side in (((2, 2), 2), ((3, 3), 3), ((5, 2), 4), ((1, 1), 3), ((3, 4), 5)):
        yield Probe(tones(rng, shape), _index(rng, side))
    yield Probe(ramp(), _index(rng, 4))
    for side in (2, 3, 4):  # just below and just above each step between two levels
        steps = 255 * (np.arange(side**2) + 0.5) / side**2
        yield Probe((steps + np.array([[-0.02], [0.02]])).round(3), _index(rng, side))


def _bayer_probes(rng: np.random.Generator) -> Iterator[Probe]:
    large = Finding(
        "large-sizes",
        "Your matrix is right up to size 8, but not beyond. Repeat the rule for as long as it takes, in a"
        " type that holds numbers above 255.",
    )
    for size in (2, 4, 8):
        yield Probe(size)
    for size in (16, 32, int(rng.choice([64, 128]))):
        yield Probe(size, blame=large)


def _matrix_probes(rng: np.random.Generator) -> Iterator[Probe]:
    yield Probe(np.array([[1, 2], [3, 0]]))
    for side in (2, 3, 4, 5, 8, int(rng.integers(9, 17))):
        yield Probe(_index(rng, side))


def _dither_probes(rng: np.random.Generator) -> Iterator[Probe]:
    oblong = Finding(
        "square-tile-only",
        "Your function is right for square matrices only. Rows repeat with the matrix's height, and"
        " columns with its width.",
        0.6,
    )
    for n, (shape, tile, blame) in enumerate(
        (
            ((2, 4), (2, 2), None),
            ((4, 4), (2, 2), None),
            ((9, 6), (3, 3), None),
            ((8, 12), (4, 4), None),
            ((8, 8), (8, 8), None),
            ((3, 5), (2, 2), PARTIAL_TILES),
            ((11, 7), (4, 4), PARTIAL_TILES),
            ((2, 3), (4, 4), PARTIAL_TILES),
            ((1, 14), (3, 3), PARTIAL_TILES),
            ((6, 12), (2, 3), oblong),
            ((12, 6), (3, 2), oblong),
            ((11, 13), (2, 5), oblong),
            ((13, 11), (5, 2), oblong),
        )
    ):
        thresholds = rng.choice(np.arange(5, 250), tile, replace=False) + 0.375
        tiled = np.tile(thresholds, shape)[: shape[0], : shape[1]]
        # Each tone is just above or below its own threshold, so that using a wrong threshold flips dots.
        image = tiled + rng.choice([-0.125, 0.125], shape) if n % 2 else tiled + rng.integers(0, 2, shape)
        yield Probe(image if n % 2 else image.astype(np.uint8), thresholds, blame=blame)
    # After a wrong conversion, such as to linear light, the probes above can come out all black. This one
    # has every tone, so that the conversion can be identified.
    yield Probe(rng.permutation(ramp().ravel()).reshape(16, 16), 4 * _index(rng, 8) + 0.375)
    thresholds = rng.choice(np.arange(5.0, 250), (2, 2), replace=False)
    yield Probe(np.tile(thresholds, (1, 2)).astype(np.uint8), thresholds, blame=TIE)


EXERCISES = [
    Exercise(
        "patterning",
        patterning,
        _patterning_probes,
        hint=(
            "Work out the level of the first pixel by hand. Its cell is white where `index` is"
            " below that level."
        ),
        order=3.1,
        stages=_level_stages,
        mistakes=[
            Mistake(
                "level-rounding",
                "You round the level down, so the picture gets darker. Take the nearest whole number.",
                whole=np.floor,
            ),
            Mistake(
                "level-rounding",
                "You round the level up, or not at all, so the picture gets lighter. Take the nearest"
                " whole number.",
                whole=np.ceil,
            ),
            Mistake(
                "one-dot-more",
                "Every cell has one dot too many, even for black. A dot is white where `index` is below"
                " the level: `<`, not `<=`.",
                lit=np.less_equal,
            ),
            Mistake(INVERTED.cause, INVERTED.message, lit=np.greater),
            Mistake(INVERTED.cause, INVERTED.message, lit=np.greater_equal),
            Mistake(TRANSPOSED.cause, TRANSPOSED.message, transposed=True),
            Mistake(
                "level-count",
                "Your levels go up to one more than the number of dots in a cell. White needs exactly"
                " all of them.",
                more=1,
            ),
            Mistake(
                "level-count",
                "Your levels stop one short of the number of dots in a cell, so white is never reached.",
                more=-1,
            ),
            Mistake("level-rule", "You divide the tone by 256. White is 255.", white=256),
        ],
        measure=measure_cells,
        forbidden=_METHODS,
    ),
    Exercise(
        "bayer_index",
        bayer_index,
        _bayer_probes,
        hint="Apply the doubling rule to the 2×2 matrix by hand, and compare the quarters.",
        order=3.2,
        mistakes=[
            Mistake(
                "transposed",
                "Your matrix is transposed: the top right and bottom left quarters have changed places.",
                start=(1, 3, 2, 0),
            ),
            Mistake("one-based", "Your matrix counts from 1. This one counts from 0.", first=1),
            *(
                Mistake(
                    "other-arrangement",
                    "This is a Bayer matrix, but in the arrangement that starts with 0 at the top left."
                    " Follow the lesson's rule.",
                    start=start,
                )
                for start in ((0, 2, 3, 1), (0, 3, 2, 1))
            ),
            Mistake(
                "doubling-rule",
                "You replace each entry by a 2×2 block, which clusters the dots. The rule sets four copies"
                " of the whole matrix side by side.",
                inside_out=True,
            ),
            Mistake(
                "wrong-size",
                "Your matrix is twice as wide as `size`. Stop doubling one step sooner.",
                lambda size: bayer_index(2 * size),
            ),
            Mistake(
                "wrong-size",
                "Your matrix is half as wide as `size`. Double it once more.",
                lambda size: bayer_index(max(size // 2, 2)),
            ),
            Mistake(
                "wrong-size",
                "You double `size` times. `size` is the side of the matrix: 8 means 8×8.",
                lambda size: bayer_index(2 ** min(size, 8)),
            ),
        ],
        measure=measure_doubling,
        rtol=0,
        forbidden=_METHODS,
    ),
    Exercise(
        "threshold_matrix",
        threshold_matrix,
        _matrix_probes,
        hint=(
            "Cut 0 to 255 into as many equal steps as there are entries. Each threshold is the middle"
            " of its step."
        ),
        order=3.3,
        mistakes=[
            Mistake(
                "missing-half",
                "Your thresholds lie at the bottom of their steps, so the picture gets lighter. They"
                " belong in the middle: half a step is missing.",
                half=0,
            ),
            Mistake(
                "one-based",
                "You subtract half a step, as for a matrix that counts from 1. This one counts from 0.",
                half=-0.5,
            ),
            Mistake("not-rescaled", "Your thresholds run from 0 to 1. Tones run from 0 to 255.", white=1),
            Mistake(
                "side-for-count",
                "You divide by the side of the matrix. Divide by its number of entries.",
                power=1,
            ),
            Mistake(
                "entry-count",
                "You divide by the largest index, which is one less than the number of entries.",
                more=-1,
            ),
            Mistake(
                "precedence",
                "The half is added after the scaling. It belongs with the index, in parentheses.",
                lambda index: (255 * index + 0.5) / index.size,
            ),
            Mistake(
                "precedence",
                "Only the half is divided. Put the index and the half in parentheses.",
                lambda index: 255 * (index + 0.5 / index.size),
            ),
            Mistake(
                "precedence",
                "Only the index is scaled, and only the half is divided. Put their sum in parentheses.",
                lambda index: 255 * index + 0.5 / index.size,
            ),
        ],
        constants=[
            Constant(
                "half",
                "missing-half",
                "You add {found} to each index. The middle of a step is at {expected}.",
            ),
            Constant("white", "scale", "You scale to {found}; white is {expected}."),
            Constant(
                "power",
                "entry-count",
                "You divide by the side to the power {found}. Divide by the number of entries.",
            ),
            Constant("more", "entry-count", "Your divisor is off by {found} from the number of entries."),
        ],
        forbidden=_METHODS,
    ),
    Exercise(
        "ordered_dither",
        ordered_dither,
        _dither_probes,
        hint="Lay copies of the matrix over the image from the top left corner, and compare pixel by pixel.",
        order=3.4,
        mistakes=[
            Mistake(TIE.cause, TIE.message, credit=TIE.credit, ties=True),
            Mistake(LINEARIZED.cause, LINEARIZED.message, gamma=2.2),
            Mistake(INVERTED.cause, INVERTED.message, inverted=True),
            Mistake(INVERTED.cause, INVERTED.message, inverted=True, ties=True),
            Mistake(
                "rounded",
                "Your thresholds lose their fractions. Are they stored in an integer array?",
                whole=True,
            ),
            Mistake(
                "thresholds-rescaled",
                "You treat `thresholds` as an index matrix. It holds the thresholds already.",
                rescale="index",
            ),
            Mistake(
                "thresholds-rescaled",
                "You compare on two different scales. The tones and the thresholds both run from 0 to 255.",
                rescale="255",
            ),
        ],
        measure=measure_tile,
        forbidden=_METHODS,
    ),
]
