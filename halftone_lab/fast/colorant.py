"""The swaps of cyan and magenta dots in colorant-based DBS, optimized in the same way as `search`.

In this module the state WHITE means a cyan dot, and BLACK a magenta dot.
"""

from halftone_lab.basics.arrays import Array
from halftone_lab.fast.jit import jit
from halftone_lab.fast.search import BLACK, RUN, WHITE, add_patch, mark

WINDOW = 3  # a cyan dot may trade places with a magenta one this far away: a 7×7 window


@jit
def trade_rows(state: Array, stale: Array, c_pe: Array, c_pp: Array, top: int, bottom: int) -> int:
    """Make the best swap for each cyan dot in these rows, and return the number of swaps.

    `c_pe` is the c_pe table of the cyan plane minus that of the magenta plane.
    """
    radius, moves = len(c_pp) // 2, 0
    for y in range(top, bottom):
        for run in range(stale.shape[1]):
            if not stale[y, run]:
                continue
            stale[y, run] = False
            for x in range(run * RUN, (run + 1) * RUN):
                if state[y, x] != WHITE:
                    continue
                best, row, column = 0, y, x
                for down in range(-WINDOW, WINDOW + 1):
                    for right in range(-WINDOW, WINDOW + 1):
                        # DBS's formula for a swap, once for each ink.
                        change = 4 * (c_pp[radius, radius] - c_pp[radius + down, radius + right])
                        change += 2 * (c_pe[y + down, x + right] - c_pe[y, x])
                        if change * (state[y + down, x + right] == BLACK) < best:
                            best, row, column = change, y + down, x + right
                if best < 0:
                    for i, j, color in (y, x, BLACK), (row, column, WHITE):
                        state[i, j] = color
                        add_patch(c_pe, c_pp, i, j, 4 * color - 2)
                        mark(stale, i, j, radius + WINDOW)
                    moves += 1
    return moves
