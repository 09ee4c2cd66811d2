"""The optimized moves of `methods.printer_search`. The `state` and `stale` arrays work as in `search`.

`patterns` holds the ink in each pixel's 3×3 neighborhood as bits, and `paper` is a table of the printed tone
for each pattern. A toggle flips one bit in each of nine patterns, and a swap does that for two pixels. The
effect on the print is then looked up in the table.
"""

import numpy as np
from numpy import uintp

from halftone_lab.basics.arrays import Array
from halftone_lab.fast.jit import flat, jit
from halftone_lab.fast.search import NEIGHBORS, RUN, WHITE, add_patch, mark

_MOVES = (*NEIGHBORS, (0, 0))  # the swaps, and then the toggle


def _flips(down: int, right: int) -> list[tuple[int, int, int]]:
    """List the patterns that a move changes, as (down, right, bits to flip), padded to 14 with zeros."""
    bits: dict[tuple[int, int], int] = {}
    for y, x in {(0, 0), (down, right)}:
        for i, j in np.ndindex(3, 3):
            place = (y + 1 - i, x + 1 - j)
            bits[place] = bits.get(place, 0) | 1 << 3 * i + j
    return [(*place, bits[place]) for place in sorted(bits)] + [(0, 0, 0)] * (14 - len(bits))


_FLIPS = np.array([_flips(*move) for move in _MOVES])


@jit
def _try(
    c_pe: Array, c_pp: Array, patterns: Array, paper: Array, y: int, x: int, move: int, found: Array
) -> int:
    """The change in error that a move would make. `found` is scratch space for the pixels that change."""
    radius, count, change = len(c_pp) // 2, 0, 0
    for k in range(14):
        row, column = y + _FLIPS[move, k, 0], x + _FLIPS[move, k, 1]
        pattern = patterns[uintp(row), uintp(column)]
        d = paper[uintp(pattern ^ _FLIPS[move, k, 2])] - paper[uintp(pattern)]
        found[uintp(count)], found[uintp(count + 16)], found[uintp(count + 32)] = row, column, d
        count += d != 0
    for i in range(count):
        row, column, d = found[uintp(i)], found[uintp(i + 16)], found[uintp(i + 32)]
        others = c_pe[uintp(row), uintp(column)]
        for j in range(i):
            down, right = radius + row - found[uintp(j)], radius + column - found[uintp(j + 16)]
            others += found[uintp(j + 32)] * c_pp[uintp(down), uintp(right)]
        change += d * (2 * others + d * c_pp[radius, radius])
    return change


@jit
def search_rows(
    state: Array, stale: Array, c_pe: Array, c_pp: Array, patterns: Array, paper: Array, top: int, bottom: int
) -> int:
    """Make the best move at each pixel of the rows from `top` to `bottom`; return how many were made."""
    found, moves = flat(np.zeros(48, dtype=np.int64)), 0
    for y in range(top, bottom):
        for run in range(stale.shape[1]):
            if not stale[y, run]:
                continue
            stale[y, run] = False
            for x in range(run * RUN, (run + 1) * RUN):
                color = state[y, x]
                if color > WHITE:
                    continue
                best, choice = 0, -1
                for move in range(9):
                    if move == 8 or state[y + _MOVES[move][0], x + _MOVES[move][1]] + color == WHITE:
                        change = _try(c_pe, c_pp, patterns, paper, y, x, move, found)
                        if change < best:
                            best, choice = change, move
                if choice < 0:
                    continue
                state[y + _MOVES[choice][0], x + _MOVES[choice][1]] = color
                state[y, x] = WHITE - color
                for k in range(14):
                    row, column = y + _FLIPS[choice, k, 0], x + _FLIPS[choice, k, 1]
                    before = paper[patterns[row, column]]
                    patterns[row, column] ^= _FLIPS[choice, k, 2]
                    if paper[patterns[row, column]] != before:
                        add_patch(c_pe, c_pp, row, column, paper[patterns[row, column]] - before)
                mark(stale, y, x, len(c_pp) // 2 + 4)
                moves += 1
    return moves
