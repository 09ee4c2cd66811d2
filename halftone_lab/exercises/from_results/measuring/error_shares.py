"""Compare the diffusion weights that diffusion.py has measured with the right ones, and write the findings.

Weights are held in a transfer matrix for an image of size `SHAPE`, whose pixels are numbered in raster order.
Entry [t, s] is the share of pixel s's error that goes directly to pixel t.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises.findings import Finding, Grid

SHAPE = (4, 5)
PIXELS = [(row, column) for row in range(SHAPE[0]) for column in range(SHAPE[1])]
_CLOSE = 1e-3  # shares that differ by less than this are taken to be equal
# The values of `row % 2` that each name selects.
_ROWS = {"none": (), "odd": (1,), "even": (0,), "all": (0, 1)}
_ROW_WORDS = {"none": "no row", "odd": "the odd rows", "even": "the even rows", "all": "every row"}

WRAPS = Finding(
    "edge-wraps",
    "Error that should leave by the left edge comes back in at the right. An index of -1 raises no error:"
    " it means the last column.",
    0.6,
)
NOT_MIRRORED = Finding(
    "kernel-not-mirrored",
    "On rows that run from right to left your kernel is not mirrored, so error goes to pixels that are"
    " already decided. Ahead is to the left on those rows.",
)
REVERSED = Finding(
    "error-sign",
    "Your error has the wrong sign: a gray pixel that turns black makes its neighbors darker, where it"
    " should make them lighter. Check the order of the subtraction, and that you add the shares.",
)
NO_DIFFUSION = Finding(
    "no-diffusion",
    "The error has no effect on any dot, so this is plain thresholding. Do you read each pixel from the array"
    " that you add the error to, and work out the error before you overwrite the pixel?",
    0.2,
)


def transfers(weights: Array, backward: str, mirrored: str | None = None) -> Array:
    """The transfer matrix for error diffusion with the kernel `weights`.

    `backward` names the rows that are scanned from right to left, and `mirrored` the rows on which the kernel
    is mirrored, which by default are the same. Both are keys of `_ROWS`.
    """

    def turn(pixel: tuple[int, int]) -> tuple[int, int]:
        """A sort key for the order in which the scan visits the pixels."""
        row, column = pixel
        return row, -column if row % 2 in _ROWS[backward] else column

    matrix = np.zeros((len(PIXELS),) * 2)
    for source, ((down, column), share) in product(PIXELS, np.ndenumerate(weights)):
        ahead = -1 if source[0] % 2 in _ROWS[mirrored or backward] else 1
        target = (source[0] + down, source[1] + ahead * (column - weights.shape[1] // 2))
        if target in PIXELS and turn(target) > turn(source):
            matrix[PIXELS.index(target), PIXELS.index(source)] = share
    return matrix


def direction(down: int, right: int) -> str:
    """Describe the position of a neighbor in words.

    >>> direction(1, -1), direction(0, 2)
    ('below and to the left', '2 to the right')
    """
    steps = ((down, "above", "below"), (right, "to the left", "to the right"))
    return " and ".join(f"{abs(n)} " * (abs(n) > 1) + words[n > 0] for n, *words in steps if n)


def compare_shares(found: Array, weights: Array, serpentine: bool) -> Iterator[Finding]:
    """Yield findings for the differences between the measured transfer matrix `found` and the right one."""
    backward = "odd" if serpentine else "none"
    expected = transfers(weights, backward)
    if _same(found, expected):
        return
    if not (np.abs(found) > _CLOSE).any():
        yield NO_DIFFUSION
        return
    if finding := _scan(found, weights, backward):
        yield finding
        return
    found = found.copy()
    wrapped = False
    for (t, target), (s, source) in product(enumerate(PIXELS), repeat=2):
        if abs(found[t, s]) > _CLOSE and source[1] == 0 and target[1] == SHAPE[1] - 1:
            found[t, s], wrapped = 0, True
    factor = np.vdot(found, expected) / np.vdot(expected, expected)
    if _same(found, -expected):
        yield REVERSED
    elif abs(factor - 1) > _CLOSE and _same(found, factor * expected):
        message = (
            f"Your shares are in the right proportions, but they add up to {factor * weights.sum():.3g},"
            f" not {weights.sum():.3g}."
        )
        yield Finding("diffusion-weights", message, grids=_kernels(found, expected, (2, 2)))
    elif not _same(found, expected):
        yield _differences(found, expected)
    if wrapped:
        yield WRAPS


def _scan(found: Array, weights: Array, right: str) -> Finding | None:
    """A finding if another scan order or mirroring explains `found`, or else None.

    `right` names the rows that should be scanned from right to left.
    """
    for backward, mirrored in product(_ROWS, repeat=2):
        # In this combination no error travels along a row, so the scan direction cannot be determined.
        unknown = backward == "all" and mirrored == "none"
        if unknown or not _same(found, transfers(weights, backward, mirrored)):
            continue
        if backward == right and mirrored == "none":
            return NOT_MIRRORED
        if backward == right:
            rule = "Mirror it only where the scan runs from right to left."
            return Finding("kernel-mirrored", f"You mirror the kernel on {_ROW_WORDS[mirrored]}. {rule}")
        rule = "Here every row should run from left to right."
        if right == "odd":
            rule = "Row 0 should run from left to right, row 1 back, and so on."
        does = (
            "every row from left to right"
            if backward == "none"
            else f"{_ROW_WORDS[backward]} from right to left"
        )
        return Finding("scan-order", f"You scan {does}. {rule}")
    by_columns = [(column, row) for row, column in PIXELS]
    flows = np.argwhere(np.abs(found) > _CLOSE)
    if any(t < s for t, s in flows) and all(by_columns[t] > by_columns[s] for t, s in flows):
        return Finding("scan-order", "You scan column by column. Finish each row before the next.")
    return None


def _differences(found: Array, expected: Array) -> Finding:
    """A finding that lists the wrong weights, if the pixels in the middle column show a consistent fault.

    Otherwise, the finding describes the first pair of pixels whose share is wrong.
    """
    wrong = np.abs(found - expected) > _CLOSE

    def misses(row: int) -> dict[tuple[int, int], tuple[float, float]]:
        s = PIXELS.index((row, 2))
        targets = np.flatnonzero(wrong[:, s])
        return {(PIXELS[t][0] - row, PIXELS[t][1] - 2): (found[t, s], expected[t, s]) for t in targets}

    inner = [misses(row) for row in range(3)]
    row = 2 if inner[2] and inner[0].keys() == inner[2].keys() else 1
    if row == 2 or (inner[1] and not inner[0] and not inner[2]):
        clauses = [
            f"the pixel {direction(*offset)} gets {_share(ours)} of the error and should get {_share(due)}"
            for offset, (ours, due) in list(inner[row].items())[:4]
        ]
        lead = "In your function" if row == 2 else "On row 1"
        grids = _kernels(found, expected, (row, 2))
        return Finding("diffusion-weights", f"{lead}, {'; '.join(clauses)}.", grids=grids)
    s, t = np.argwhere(wrong.T)[0]
    message = (
        f"Not every pixel passes on the right shares. In a {SHAPE[0]}×{SHAPE[1]} image, pixel {PIXELS[s]}"
        f" gives {_share(found[t, s])} of its error to pixel {PIXELS[t]}; it should give"
        f" {_share(expected[t, s])}."
    )
    if (np.abs(found[wrong]) > np.abs(expected[wrong])).all() and expected[wrong].all():
        message += " Error that would leave the image is dropped, not shared among the other neighbors."
    return Finding("border-error", message, grids=_kernels(found, expected, PIXELS[s]))


def _kernels(found: Array, expected: Array, source: tuple[int, int]) -> tuple[Grid, ...]:
    """Two tables that show where the error of pixel `source` goes, and where it should go."""
    both = np.array([shares[:, PIXELS.index(source)].reshape(SHAPE) for shares in (found, expected)])
    rows, columns = np.vstack([np.argwhere((np.abs(both) > _CLOSE).any(axis=0)), source]).T
    both = both[:, rows.min() : rows.max() + 1, columns.min() : columns.max() + 1]
    marked = tuple((r, c) for r, c in np.argwhere(np.abs(both[0] - both[1]) > _CLOSE).tolist())
    grids = []
    for title, kernel in zip((f"your shares from pixel {source}", "the right shares"), both, strict=True):
        cells = [[_share(share).replace("none", "0") for share in line] for line in kernel]
        cells[source[0] - rows.min()][source[1] - columns.min()] = "●"
        grids.append(Grid(title, cells, marked))
    return tuple(grids)


def _share(value: float) -> str:
    """Format a share as sixteenths, such as "7/16", as "none" or "all", or else as a decimal number."""
    sixteenths = Fraction(round(value * 16), 16)
    if abs(value - sixteenths) > _CLOSE / 4:
        return f"{round(value, 3) + 0.0:g}"
    return (
        f"{sixteenths * 16}/16"
        if sixteenths % 1
        else "none"
        if not sixteenths
        else "all"
        if sixteenths == 1
        else str(sixteenths)
    )


def _same(found: Array, expected: Array) -> bool:
    return np.allclose(found, expected, rtol=0, atol=_CLOSE)
