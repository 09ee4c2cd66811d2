"""Optimized multiscale error diffusion. Tones are integers here, and `one` is the value of a white dot."""

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.fast.jit import jit


@jit
def child(row: int, column: int, turn: int, draw: int) -> tuple[int, int]:
    """Return child number `turn` of a block, in one of eight orders chosen by the low three bits of `draw`.

    In a tie, the first child examined wins, so a random order keeps ties from favoring a corner or a
    direction. The second child is diagonal to the first, because two dots side by side are easier to see.
    """
    corner = (0, 3, 1, 2, 0, 3, 2, 1)[turn + (draw & 4)] ^ (draw & 3)
    return 2 * row + (corner >> 1), 2 * column + (corner & 1)


@jit
def area(row: int, column: int, level: int, height: int, width: int) -> int:
    """How many pixels of the image a block covers."""
    side = 1 << level
    return min(side, height - row * side) * min(side, width - column * side)


@jit
def place_dots(sums: Array, layout: Array, one: int, margin: int, draws: Array, placed: Array) -> None:
    """Place one dot for each random number in `draws`, and note its flat position in `placed`.

    `sums` holds the whole pyramid, finest level first, and row k of `layout` gives level k's start,
    height and width. A dot touches one path down and at most nine paths up, so it costs O(log N).
    """
    for dot in range(len(draws)):
        row, column = _descend(sums, layout, one, margin, draws[dot])
        _spread(sums, layout, one, row, column)
        placed[dot] = row * layout[0, 2] + column


@jit
def _descend(sums: Array, layout: Array, one: int, margin: int, draw: int) -> tuple[int, int]:
    """Follow the largest sums down the pyramid, and return the pixel reached.

    Only blocks with a positive sum are entered. A pixel that has a dot never has a positive sum, so it is not
    chosen again.
    """
    row = column = 0
    for level in range(len(layout) - 2, -1, -1):
        start, rows, columns = layout[level, 0], layout[level, 1], layout[level, 2]
        parent_row, parent_column, best = row, column, -np.inf
        for turn in range(4):
            y, x = child(parent_row, parent_column, turn, draw >> 3 * (level % 21))
            if y < rows and x < columns and sums[start + y * columns + x] > 0:
                # Among blocks of equal size this picks the largest sum. If plain sums were compared, a block
                # cut off by the image's edge would get no dots until its neighbor filled up, and a seam would
                # show.
                lead = sums[start + y * columns + x] - one // 2
                pixels = area(y, x, level, layout[0, 1], layout[0, 2])
                if float(lead - margin) / pixels > best:
                    row, column, best = y, x, float(lead) / pixels
    return row, column


@jit
def _spread(sums: Array, layout: Array, one: int, row: int, column: int) -> None:
    """Subtract one dot from a pixel, diffuse the error to its neighbors, and update the coarser levels."""
    top, bottom = max(row - 1, 0), min(row + 1, layout[0, 1] - 1)
    left, right = max(column - 1, 0), min(column + 1, layout[0, 2] - 1)
    weight = 2 * (bottom - top + right - left) + (bottom - top) * (right - left)
    # Rounding the share down leaves the pixel at or just below zero, and keeps the total exact.
    share = (one - sums[row * layout[0, 2] + column]) // max(weight, 1)
    for level in range(len(layout)):
        start, columns = layout[level, 0], layout[level, 2]
        own = start + (row >> level) * columns + (column >> level)
        sums[own] -= one
        if top >> level != bottom >> level or left >> level != right >> level:
            for y in range(top, bottom + 1):
                for x in range(left, right + 1):
                    part = 2 * share if y == row or x == column else share
                    sums[own] += part
                    sums[start + (y >> level) * columns + (x >> level)] -= part


@jit
def hand_down(
    parents: Array,
    wanted: Array,
    given: Array,
    level: int,
    shape: tuple[int, int],
    one: int,
    order: Array,
    draws: Array,
) -> None:
    """Divide the dots of each parent in `order` (flat positions) among its children on `level`.

    `given` is −1 for a block that has not been given its dots yet. Each child's rounding error is added to
    `wanted` for those of its neighbors.
    """
    rows, columns = wanted.shape
    for parent in order:
        row, column = divmod(parent, parents.shape[1])
        spare = parents[row, column]
        for y in range(2 * row, min(2 * row + 2, rows)):
            for x in range(2 * column, min(2 * column + 2, columns)):
                given[y, x] = min(max(wanted[y, x] // one, 0), area(y, x, level, *shape))
                spare -= given[y, x]
        while spare:
            step = 1 if spare > 0 else -1  # diffused error can make the floors add up to too many
            best, chosen = -(2**62), (0, 0)
            for turn in range(4):
                y, x = child(row, column, turn, draws[parent])
                if y < rows and x < columns and 0 <= given[y, x] + step <= area(y, x, level, *shape):
                    remainder = step * (wanted[y, x] - one * given[y, x])
                    if remainder > best:
                        best, chosen = remainder, (y, x)
            given[chosen] += step
            spare -= step
        for y in range(2 * row, min(2 * row + 2, rows)):
            for x in range(2 * column, min(2 * column + 2, columns)):
                _pass_on(wanted, given, y, x, wanted[y, x] - one * given[y, x])


@jit
def _pass_on(wanted: Array, given: Array, row: int, column: int, error: int) -> None:
    """Divide `error` among the neighbors not yet processed: two shares to a side, and one to a corner."""
    top, bottom = max(row - 1, 0), min(row + 2, wanted.shape[0])
    left, right = max(column - 1, 0), min(column + 2, wanted.shape[1])
    weight = 0
    for y in range(top, bottom):
        for x in range(left, right):
            weight += (given[y, x] < 0) * (2 if y == row or x == column else 1)
    share = error // max(weight, 1)
    for y in range(top, bottom):
        for x in range(left, right):
            wanted[y, x] += (given[y, x] < 0) * (2 if y == row or x == column else 1) * share
