"""Lesson 08's exercises on the pyramid of sums, one dot of multiscale diffusion, and the MSE vector.

`check` takes their reference solutions, test inputs and known mistakes from this file.
"""

from collections.abc import Callable, Iterator
from itertools import product

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Exercise, Finding, Mistake, Probe
from halftone_lab.exercises.exercise import Function
from halftone_lab.exercises.from_results.measuring.thresholds import ALREADY_LINEAR
from halftone_lab.exercises.inputs import dots, tones
from halftone_lab.exercises.values import number

_CORNERS = ("top left", "top right", "bottom left", "bottom right")
_WEIGHTS = np.array([[1, 2, 1], [2, 0, 2], [1, 2, 1]])


def sum_pyramid(
    image: Array, *, pool: Callable[..., Array] = np.sum, keep: slice = slice(None), quadrants: bool = False
) -> list[Array]:
    levels = [image.astype(float)]
    while half := len(levels[-1]) // 2:
        if quadrants:
            levels.append(pool(levels[-1].reshape(2, half, 2, half), axis=(0, 2)))
        else:
            levels.append(pool(levels[-1].reshape(half, 2, half, 2), axis=(1, 3)))
    return levels[keep]


def squares(rng: np.random.Generator) -> Iterator[Probe]:
    for side in 2, 4, 8, 32:
        yield Probe(tones(rng, (side, side)))
        yield Probe(tones(rng, (side, side), float) - 100)
    single = Finding("single-pixel", "It goes wrong on a 1×1 image, whose pyramid is just that one level.")
    yield Probe(tones(rng, (1, 1), float), blame=single)


def measure_corners(call: Function) -> Iterator[Finding]:
    """Measure how often each pixel of a 2×2 block is counted, and which parent it is added to."""
    counts = [call(np.eye(4)[corner].reshape(2, 2))[1].item() for corner in range(4)]
    if len(set(counts)) > 1:
        wrong = [
            f"the {name} pixel {number(n)} times" for name, n in zip(_CORNERS, counts, strict=True) if n != 1
        ]
        yield Finding(
            "block-corners", f"Each pixel of a block counts once, but you count {' and '.join(wrong)}."
        )
        return
    for row, column in np.ndindex(4, 4):
        parents = np.argwhere(call(np.eye(16)[4 * row + column].reshape(4, 4))[1]).tolist()
        if len(parents) == 1 and parents[0] != [row // 2, column // 2]:
            yield Finding(
                "wrong-parent",
                f"Pixel ({row}, {column}) of a 4×4 image belongs to block ({row // 2}, {column // 2}), but"
                f" you add it to block {tuple(parents[0])}. Check your slices or reshape.",
            )
            return


def place_dot(
    owed: Array,
    *,
    pick: Callable[[Array], int] = np.argmax,
    descend: bool = True,
    weights: Array = _WEIGHTS,
    error: Callable[[float], float] = lambda value: value - 1,
    rest: Callable[[float], float] = lambda value: 0,
    border: str = "share",
    divide: bool = True,
    floor: float = -np.inf,
    swap: bool = False,
    stride: int = 2,
    last_level: int = 0,
    turned: bool = False,
) -> tuple[int, int, Array]:
    row = column = 0
    for level in sum_pyramid(owed)[last_level:-1][::-1] if descend else [owed]:
        side = 2 if descend else len(owed)
        down, right = divmod(int(pick(level[2 * row :, 2 * column :][:side, :side])), side)
        down, right = (right, down) if turned else (down, right)
        row, column = stride * row + down, stride * column + right
    lowest = -1 if border == "wrap" else 0
    shares = np.zeros(owed.shape)
    for y, x in product(range(row - 1, row + 2), range(column - 1, column + 2)):
        if lowest <= min(y, x) and max(y, x) < len(owed):
            shares[y, x] += weights[y - row + 1, x - column + 1]
    total = weights.sum() if border == "drop" else shares.sum()
    after = owed + error(owed[row, column]) * shares / (total if divide else 1)
    after[row, column] = rest(owed[row, column])
    return (*((column, row) if swap else (row, column)), after.clip(floor))


def _leading_to(rng: np.random.Generator, side: int, row: int, column: int) -> Array:
    """A random `owed` array, as in the middle of a halftone, whose next dot belongs at (`row`, `column`)."""
    owed = rng.uniform(-0.3, 0.9, (side, side))
    for level in reversed(range(side.bit_length() - 1)):
        span, y, x = 2**level, row >> level + 1, column >> level + 1
        parent = owed[2 * y * span :, 2 * x * span :][: 2 * span, : 2 * span]
        largest = divmod(int(sum_pyramid(parent)[-2].argmax()), 2)
        for axis, wanted in enumerate((row >> level & 1, column >> level & 1)):
            if largest[axis] != wanted:
                parent[:] = np.flip(parent, axis).copy()
    return owed


def debts(rng: np.random.Generator) -> Iterator[Probe]:
    """Yield the probes for `place_dot`, with the dot inside the image, on an edge and in a corner."""
    places = [(4, 1, 2), (4, 2, 1), (8, 4, 3), (8, 2, 5), (16, 9, 6), (16, 3, 12)]  # inside
    places += [(4, 0, 1), (4, 2, 0), (8, 7, 3), (8, 5, 7), (2, 0, 1), (4, 0, 0), (4, 3, 3), (8, 7, 0)]
    for place in places:
        yield Probe(_leading_to(rng, *place))
    decoy = rng.uniform(0.3, 0.6, (4, 4))
    # This block has the brightest pixel and the sum farthest from 0, but it must not be chosen.
    decoy[:2, :2] = [[0.9, -1.1], [-1.2, -1.3]]
    yield Probe(decoy)
    tie = Finding("tie", "Of equal children, take the first in raster order, as `np.argmax` does.")
    yield Probe(np.full((4, 4), rng.integers(1, 8) / 8), blame=tie)


def measure_spreading(call: Function) -> Iterator[Finding]:
    """With one nonzero pixel, check where the dot goes and what share of the error each neighbor gets."""
    for pixel in (3, 3), (5, 2), (4, 4), (2, 5):
        owed = np.zeros((8, 8))
        owed[pixel] = 0.4
        row, column, after = call(owed)
        if (row, column) != pixel:
            yield Finding(
                "descent",
                f"When only pixel {pixel} of an 8×8 image is owed anything, your dot goes to ({number(row)},"
                f" {number(column)}). At every level, look at the 2×2 children of the block that you chose.",
            )
            return
    shares = 12 * after[1:4, 4:7] / -0.6
    shares[1, 1] = 0
    part = shares.sum() / 12
    if abs(part - 1) > 1e-4 and part and np.allclose(shares, part * _WEIGHTS, atol=1e-4):
        advice = "Leave the dot's own pixel out of the weights, and divide by their sum."
        advice = advice if 0 < part < 1 else "The error is x − 1."
        yield Finding(
            "shares-total",
            "A pixel that was owed 0.4 has an error of -0.6. Your shares are in the right proportions, but"
            f" the neighbors get {-0.6 * part:.3g} in all. {advice}",
        )
    elif not np.allclose(shares, _WEIGHTS, atol=1e-4):
        found = "; ".join(", ".join(f"{share:z.3g}" for share in line.round(4)) for line in shares)
        yield Finding(
            "shares",
            f"Row by row, the dot's neighbors get these twelfths of the error: {found}."
            " A side should get 2 and a corner 1, of the error x − 1.",
        )


def mse_vector(
    original: Array,
    halftone: Array,
    *,
    error: Callable[[Array, Array], Array] = np.subtract,
    pool: Callable[..., Array] = np.sum,
    score: Callable[[Array], float] = lambda level: np.sum(level**2),
    per_block: bool = False,
    keep: slice = slice(None),
) -> Array:
    levels = sum_pyramid(error(original.astype(float), halftone.astype(float)), pool=pool)
    return np.array([score(level) / (level if per_block else original).size for level in levels])[keep]


def _vector_stages(original: Array, halftone: Array) -> Iterator[tuple[str, Array]]:
    levels = sum_pyramid(original.astype(float) - halftone)
    yield "the difference of the two images", levels[0]
    yield "the sums over the blocks of every level", np.concatenate([level.ravel() for level in levels])
    yield "the sum of the squares at each level, over the number of pixels", mse_vector(original, halftone)


def pairs(rng: np.random.Generator) -> Iterator[Probe]:
    for side in 2, 4, 8, 16:
        yield Probe(tones(rng, (side, side)), dots(rng, (side, side)))
        yield Probe(tones(rng, (side, side), float), dots(rng, (side, side)))
    yield Probe(tones(rng, (4, 4), float), tones(rng, (4, 4), float))


_LEVELS = [
    Mistake(
        "first-level-missing", "Level 0, the single pixels, is missing from the front.", keep=slice(1, None)
    ),
    Mistake("last-level-missing", "You stop one level early. The last level is 1×1.", keep=slice(-1)),
    Mistake(
        "wrong-order", "Your levels run from the top down. Level 0 comes first.", keep=slice(None, None, -1)
    ),
    Mistake("block-means", "You average each block. A level holds the blocks' sums.", pool=np.mean),
]

EXERCISES = [
    Exercise(
        "sum_pyramid",
        sum_pyramid,
        squares,
        hint="Run it on `tiny`, and compare each level with the drawing.",
        order=8.1,
        mistakes=[
            *_LEVELS,
            Mistake(
                "last-level-missing",
                "You stop at 2×2. The last level is 1×1.",
                lambda image: sum_pyramid(image)[:-1] or [image],
            ),
            Mistake("block-maxima", "You keep the largest pixel of each block. Add all four.", pool=np.max),
            Mistake(
                "first-level-only", "You never get past level 0. Check the loop's condition.", keep=slice(1)
            ),
            Mistake("one-step-only", "You make one level and stop. Repeat until it is 1×1.", keep=slice(2)),
            Mistake(
                "quadrants-added",
                "You add pixels that lie half the image apart, not neighbors. Check your slices or reshape.",
                quadrants=True,
            ),
        ],
        measure=measure_corners,
        forbidden=["halftone_lab.metrics.*", "skimage.*"],
        images=(),  # a crop would not be a square with a power of two for its side
    ),
    Exercise(
        "place_dot",
        place_dot,
        debts,
        hint="Run it on `tiny` and compare with the drawing. Then try a dot on an edge and in a corner.",
        order=8.2,
        parts=("row", "column", "array of what is owed"),
        mistakes=[
            Mistake(
                "brightest-pixel",
                "You take the largest pixel of the whole image. Go down the pyramid, block by block.",
                descend=False,
            ),
            Mistake(
                "smallest-child", "You go down into the smallest child, not the largest.", pick=np.argmin
            ),
            Mistake(
                "absolute-sums",
                "You compare the sizes of the sums. A negative sum has had too much light: keep the signs.",
                pick=lambda children: np.abs(children).argmax(),
            ),
            Mistake(
                "position-not-doubled",
                "A child's position is twice its parent's, plus 0 or 1. You do not double it.",
                stride=1,
            ),
            Mistake(
                "descent-short",
                "You stop at level 1, on a block. Go down once more, to a pixel.",
                last_level=1,
            ),
            Mistake(
                "row-column-swapped",
                "You exchange the winning child's row and column. `divmod` gives the row first.",
                turned=True,
            ),
            Mistake("row-column-swapped", "You return the column first. The row comes first.", swap=True),
            Mistake(
                "error-sign",
                "Your error is 1 − x, so the neighbors gain light. It is x − 1.",
                error=lambda x: 1 - x,
            ),
            Mistake(
                "error-read-late",
                "Your error is always −1. Read x before you set the pixel to 0.",
                error=lambda x: -1,
            ),
            Mistake("dot-value", "A dot is worth 1 here, not 255.", error=lambda x: x - 255),
            Mistake("dot-not-subtracted", "You spread x itself. The error is x − 1.", error=lambda x: x),
            Mistake(
                "pixel-not-zeroed", "The dot's own pixel keeps its value. Set it to 0.", rest=lambda x: x
            ),
            Mistake(
                "pixel-not-zeroed", "The dot's own pixel keeps the error. Set it to 0.", rest=lambda x: x - 1
            ),
            Mistake(
                "pixel-not-zeroed", "You set the dot's pixel to 1, but it is now owed 0.", rest=lambda x: 1
            ),
            Mistake(
                "pixel-not-zeroed", "You set the dot's pixel to −1, but it is now owed 0.", rest=lambda x: -1
            ),
            Mistake(
                "border-error-lost",
                "Dividing by 12 at the border loses error. Divide by the weights that are inside.",
                border="drop",
            ),
            Mistake(
                "wraps-around",
                "Index −1 sends error to the opposite edge. Leave those neighbors out.",
                border="wrap",
            ),
            Mistake("unnormalized", "The weights are not divided by their sum.", divide=False),
            Mistake("clipped", "You clip what is owed at 0, which loses error. It may be negative.", floor=0),
            Mistake(
                "weights-swapped",
                "Sides get weight 2 and corners 1; yours are the other way.",
                weights=-_WEIGHTS % 3,
            ),
            Mistake(
                "equal-weights",
                "All your neighbors get the same share. Sides get twice a corner's.",
                weights=_WEIGHTS > 0,
            ),
        ],
        measure=measure_spreading,
    ),
    Exercise(
        "mse_vector",
        mse_vector,
        pairs,
        hint="Run it on `flat` and `checkered`. Entry 0 must equal the ordinary MSE.",
        order=8.3,
        stages=_vector_stages,
        mistakes=[
            *_LEVELS,
            Mistake(
                "per-block",
                "You divide by each level's number of blocks. Divide by the image's pixels.",
                per_block=True,
            ),
            Mistake(
                "signs-lost",
                "You take the absolute error before adding up the blocks, so nothing can cancel.",
                error=lambda f, g: abs(f - g),
            ),
            Mistake(
                "squared-too-early",
                "You square before adding up the blocks, so every entry is the MSE. Square the sums.",
                error=lambda f, g: (f - g) ** 2,
                score=np.sum,
            ),
            Mistake(
                "gamma-twice",
                ALREADY_LINEAR,
                error=lambda f, g: 255 * (f / 255) ** 2.2 - g,
            ),
            Mistake(
                "gamma-twice",
                ALREADY_LINEAR,
                error=lambda f, g: 255 * ((f / 255) ** 2.2 - (g / 255) ** 2.2),
            ),
            Mistake("images-added", "You add the two images. The error is their difference.", error=np.add),
            Mistake(
                "sum-squared",
                "You add a level's entries and then square. Square each first.",
                score=lambda e: e.sum() ** 2,
            ),
            Mistake("not-squared", "The block sums are not squared.", score=np.sum),
            Mistake(
                "not-squared", "The block sums are doubled. A square is `** 2`.", score=lambda e: 2 * e.sum()
            ),
            Mistake(
                "not-squared",
                "You take the block sums' absolute values. Square them.",
                score=lambda e: abs(e).sum(),
            ),
            Mistake("exponent", "The block sums are cubed. Square them.", score=lambda e: np.sum(e**3)),
        ],
        forbidden=["halftone_lab.metrics.*"],
        allowed=["mse"],
        images=(),
    ),
]
