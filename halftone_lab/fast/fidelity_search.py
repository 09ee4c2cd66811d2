"""The optimized moves of `methods.fidelity_search`. The `state` and `stale` arrays work as in `search`.

A `Metric` is `fidelity` in integers, laid out so that a move's effect is quick to find. It is four arrays:

    cells     for each pixel, row after row, three numbers: BLURRED, TARGET and ERROR
    roots     the cube root of each level of blurred light
    patches   what each move adds to the blurred halftone, SPAN × SPAN
    corners   the distance from the pixel that moves to the first cell of that patch
"""

from typing import TypeAlias

import numpy as np
from numpy import uintp

from halftone_lab.basics.arrays import Array
from halftone_lab.fast.jit import flat, jit, jit_or
from halftone_lab.fast.search import BLACK, NEIGHBORS, RUN, WHITE, add_patch, mark

Metric: TypeAlias = tuple[Array, Array, Array, Array]

BLURRED, TARGET, ERROR = range(3)  # the blurred halftone, the original as perceived, and the squared error
LEVELS = 2**14  # white, both for blurred light and for its cube root; the table of roots fits a fast cache
SPAN = 8  # side of the square of blurred pixels that one move can change: 7 for the blur, plus 1 for a swap
ADD, REMOVE = len(NEIGHBORS), len(NEIGHBORS) + 1  # the numbers of the two toggles; moves 0 to 7 are swaps
_REACH = SPAN - 2  # pixels farther than this from a move are affected too little to be checked again
_GAP = LEVELS // 64  # blurred light below this means that no dot is within two pixels
_WRONG = LEVELS * 6 // 255  # a toggle is tried only at a pixel that looks too dark or light by this much


def _try_slice(metric: Metric, move: int, m: int, width: int, keep: bool) -> int:
    cells, roots, patches, corners = map(np.asarray, metric)
    y, x = divmod(m + corners[move], width)
    square = cells.reshape(-1, width, 3)[y : y + SPAN, x : x + SPAN]
    blurred = square[..., BLURRED] + patches[move]
    errors = (roots.take(blurred) - square[..., TARGET]) ** 2
    change = int((errors - square[..., ERROR]).sum(dtype=np.int64))
    if keep:
        square[..., BLURRED], square[..., ERROR] = blurred, errors
    return change


@jit_or(lambda *move: _try_slice(*move, keep=False))  # type: ignore[misc]
def try_move(metric: Metric, move: int, m: int, width: int) -> int:
    """Return how the sum of squared errors would change if pixel `m` made `move`."""
    cells, roots, patches, corners = metric
    k, change = uintp(move), 0
    for i in range(SPAN):
        first = 3 * (m + corners[k] + i * width)
        for j in range(SPAN):
            cell = first + 3 * j
            blurred = cells[uintp(cell + BLURRED)] + patches[k, i, j]
            difference = roots[uintp(blurred)] - cells[uintp(cell + TARGET)]
            change += difference * difference - cells[uintp(cell + ERROR)]
    return change


@jit_or(lambda *move: _try_slice(*move, keep=True))  # type: ignore[misc]
def _update_cells(metric: Metric, move: int, m: int, width: int) -> None:
    cells, roots, patches, corners = metric
    for i in range(SPAN):
        for j in range(SPAN):
            cell = 3 * (m + corners[move] + i * width + j)
            cells[uintp(cell + BLURRED)] += patches[move, i, j]
            difference = roots[uintp(cells[uintp(cell + BLURRED)])] - cells[uintp(cell + TARGET)]
            cells[uintp(cell + ERROR)] = difference * difference


@jit
def make_move(
    state: Array, stale: Array, c_pe: Array, c_pp: Array, metric: Metric, move: int, m: int
) -> None:
    """Let pixel `m` make `move`, and bring every table up to date."""
    width = state.shape[1]
    _update_cells(metric, move, m, width)
    y, x = divmod(m, width)
    state[y, x] = WHITE if move == ADD else BLACK
    add_patch(c_pe, c_pp, y, x, 1 if move == ADD else -1)
    if move < ADD:
        down, right = NEIGHBORS[move]
        state[y + down, x + right] = WHITE
        add_patch(c_pe, c_pp, y + down, x + right, 1)
    mark(stale, y, x, _REACH)


@jit
def swap_rows(
    state: Array,
    stale: Array,
    c_pe: Array,
    c_pp: Array,
    metric: Metric,
    changes: Array,
    ration: Array,
    top: int,
    bottom: int,
) -> int:
    """Make the best swap for each white dot in these rows, and return the number of swaps.

    Toggles are not made here. The change in error of each promising toggle is recorded in `changes`, for
    `make_toggles`.
    """
    pixels, field, width = flat(state), flat(c_pe), state.shape[1]
    cells, roots = metric[0], metric[1]
    steps = flat(np.array([down * width + right for down, right in NEIGHBORS]))
    moves = 0
    for y in range(top, bottom):
        for run in range(stale.shape[1]):
            if not stale[y, run]:
                continue
            stale[y, run] = False
            for m in range(y * width + run * RUN, y * width + (run + 1) * RUN):
                color = int(pixels[m])
                best, choice = 0, -1
                if color == WHITE:
                    for k in range(8):
                        # Try to move a dot only toward a pixel that lacks more light: one with a lower c_pe.
                        if (pixels[m + steps[k]] == BLACK) & (field[m + steps[k]] < field[m]):
                            change = try_move(metric, k, m, width)
                            if change < best:
                                best, choice = change, k
                if choice >= 0:
                    make_move(state, stale, c_pe, c_pp, metric, choice, m)
                    moves += 1
                elif color <= WHITE and ration[color] > 0:
                    blurred = cells[3 * m + BLURRED]
                    lack = cells[3 * m + TARGET] - roots[blurred]
                    # In a gap between dots, try a new dot only at every fourth pixel. Swaps move it later.
                    spaced = (y | m) % 2 == 0 or blurred > _GAP
                    if (1 - 2 * color) * lack > _WRONG and spaced:
                        changes[m] = try_move(metric, ADD + color, m, width)
    return moves


@jit
def make_toggles(
    state: Array,
    stale: Array,
    c_pe: Array,
    c_pp: Array,
    metric: Metric,
    changes: Array,
    ration: Array,
    order: Array,
) -> int:
    """Toggle the pixels in `order` while the budget lasts, and return how many were toggled.

    `ration` is the budget: how many more white dots may be added, and how many may be removed.
    """
    pixels, moves = flat(state), 0
    for m in order:
        color = int(pixels[m])
        # If nearby moves have taken away half of a toggle's benefit, leave it for the next pass.
        if ration[color] > 0 and 2 * try_move(metric, ADD + color, m, state.shape[1]) < changes[m]:
            make_move(state, stale, c_pe, c_pp, metric, ADD + color, m)
            ration[color] -= 1
            ration[WHITE - color] += 1
            moves += 1
    return moves
