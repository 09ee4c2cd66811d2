"""Optimized direct binary search. It makes the same moves as `methods.search.plain_pass`.

Two things make it fast. First, the arrays have a margin of held (unchangeable) pixels, so no bounds checks
are needed. Second, a pixel with no good move cannot get one until a move is made near it. So each run of
`RUN` pixels has a flag in `stale`, which nearby moves set, and a pass skips the runs whose flag is clear.
"""

import numpy as np
from numpy import uintp

from halftone_lab.basics.arrays import Array
from halftone_lab.fast.jit import flat, jit, jit_or

BLACK, WHITE, HELD = 0, 1, 2  # a pixel's state; HELD is added to the color of a pixel that may not change
NEIGHBORS = ((-1, -1), (-1, 0), (-1, 1), (0, -1), (0, 1), (1, -1), (1, 0), (1, 1))
RUN = 8  # pixels of a row that share one flag in `stale`


def _add_slice(field: Array, patch: Array, y: int, x: int, sign: int) -> None:
    radius = len(patch) // 2
    around = np.asarray(field)[y - radius : y + radius + 1, x - radius : x + radius + 1]
    around += np.multiply(patch, sign, dtype=around.dtype)


def _mark_slice(stale: Array, y: int, x: int, reach: int) -> None:
    np.asarray(stale)[y - reach : y + reach + 1, (x - reach) // RUN : (x + reach) // RUN + 1] = True


@jit_or(_add_slice)
def add_patch(field: Array, patch: Array, y: int, x: int, sign: int) -> None:
    """Add `sign` times the square `patch` to `field`, centered on (y, x)."""
    size = len(patch)
    left = uintp(x - size // 2)
    for i in range(size):
        row = uintp(y - size // 2 + i)
        for j in range(uintp(size)):
            field[row, left + j] += sign * patch[i, j]


@jit_or(_mark_slice)
def mark(stale: Array, y: int, x: int, reach: int) -> None:
    """Set the `stale` flags of all pixels within `reach` of (y, x), so that they are checked again."""
    for run in range((x - reach) // RUN, (x + reach) // RUN + 1):
        for row in range(y - reach, y + reach + 1):
            stale[uintp(row), uintp(run)] = True


@jit
def search_rows(state: Array, stale: Array, c_pe: Array, c_pp: Array, top: int, bottom: int) -> int:
    """Make the best move at each pixel of the rows from `top` to `bottom`; return how many were made."""
    radius, width = len(c_pp) // 2, state.shape[1]
    peak = c_pp[radius, radius]
    pixels, field = flat(state), flat(c_pe)
    steps = flat(np.array([down * width + right for down, right in NEIGHBORS]))
    costs = flat(np.array([2 * (peak - c_pp[radius + down, radius + right]) for down, right in NEIGHBORS]))
    moves = 0
    for y in range(top, bottom):
        for run in range(stale.shape[1]):
            if not stale[y, run]:
                continue
            stale[y, run] = False
            for x in range(run * RUN, (run + 1) * RUN):
                m = uintp(y * width + x)
                color = pixels[m]
                if color > WHITE:
                    continue
                a = -1 if color else 1
                # Pack the change in error (times 16) with the move's number, so that one `min` finds both.
                best = 16 * (peak + 2 * a * field[m])
                for k in range(8):
                    n = uintp(y * width + x + steps[k])
                    swap = 16 * (costs[k] + 2 * a * (field[m] - field[n])) + k + 1
                    best = min(best, swap * (pixels[n] + color == WHITE))
                if best >= 0:
                    continue
                pixels[m] = WHITE - color
                add_patch(c_pe, c_pp, y, x, a)
                if best % 16:
                    down, right = NEIGHBORS[best % 16 - 1]
                    state[y + down, x + right] = color
                    add_patch(c_pe, c_pp, y + down, x + right, -a)
                mark(stale, y, x, radius + 2)
                moves += 1
    return moves
