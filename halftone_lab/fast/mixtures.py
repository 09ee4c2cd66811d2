"""Optimized ordered dither to a palette. It gives the same pixels as the mixtures of `methods.mixtures`.

Within one cell of the triangulation, the share of each palette color is an affine function of the pixel's
color. Pixels are processed in runs of `LANES`. To find the cell of the first pixel, we start at the last cell
used, and while a share is negative, step to the neighboring cell across the opposite face. Vector
instructions then decide every pixel of the run that lies in that cell, and this repeats from the first
undecided pixel. If rounding could change the choice of color, the pixel is marked unsure and left to the
plain code.
"""

import numpy as np
from numpy import uintp

from halftone_lab.basics.arrays import Array
from halftone_lab.fast.gamut import BEST_X, BEST_Y, BEST_Z, LANES, WORK_SIZE, X, Y, aligned, clip_lanes, keep
from halftone_lab.fast.jit import jit
from halftone_lab.fast.palette import PIXELS_A_THREAD, load_lanes
from halftone_lab.fast.threads import run_together, thread_limit

_OUTSIDE, _CLOSE = -1e-8, 2e-5  # a share below _OUTSIDE is negative; a threshold within _CLOSE is unsure
_BAND = 2**15  # pixels that a thread takes at a time
_CHOICE, _THRESHOLD = X, Y  # these slots of the work array are free after clipping
_UNSURE, _WAITING = 256.0, 512.0  # special choices, larger than any palette index


def dither_bytes(
    image: Array, table: Array, hull: tuple[Array, ...], cells: tuple[Array, ...], tile: Array
) -> tuple[Array, Array]:
    """Return each pixel's palette index, and whether that is unsure. `image` is uint8, (H, W, 1 or 3).

    `hull` is the gamut's planes, edges and borders, and `cells` is from `methods.mixtures.cell_tables`.
    """
    chosen, unsure = np.empty(image.shape[:2], dtype=np.uint8), np.empty(image.shape[:2], dtype=bool)
    wide = tile.take(np.arange(len(tile) + LANES), axis=1, mode="wrap")  # so that no run wraps round
    arguments, rows = (image, table, *hull, *cells, wide, chosen, unsure), -(-_BAND // image.shape[1])
    unclaimed = iter(range(0, len(image), rows))

    def work(more: bool) -> None:
        for top in unclaimed:
            _dither_rows(*arguments, top, min(top + rows, len(image)))

    _dither_rows(*arguments, 0, 0)  # compile on this thread
    run_together([work] * max(1, min(thread_limit(), chosen.size // PIXELS_A_THREAD)))
    return chosen, unsure


@jit
def _dither_rows(
    image: Array,
    table: Array,
    planes: Array,
    edges: Array,
    borders: Array,
    maps: Array,
    members: Array,
    beyond: Array,
    tile: Array,
    chosen: Array,
    unsure: Array,
    top: int,
    bottom: int,
) -> None:
    work, faces = aligned(WORK_SIZE), aligned(2 * LANES).view(np.int64)
    width, cell = image.shape[1], 0
    for row in range(top, bottom):
        for left in range(0, width, LANES):
            count, line, across = min(LANES, width - left), uintp(row % len(tile)), left % len(tile)
            load_lanes(work, image, table, row, left, 0, 1, 0, count)
            clip_lanes(work, faces, planes, edges, borders)
            for lane in range(LANES):
                work[_CHOICE + lane], work[_THRESHOLD + lane] = _WAITING, tile[line, uintp(across + lane)]
            for lane in range(count):
                if work[_CHOICE + lane] == _WAITING:
                    cell = _find_cell(work, lane, maps, beyond, cell)
                    if _pick(work, maps, members, cell) == 0:
                        break
            for lane in range(count):
                choice = np.int32(work[_CHOICE + lane])
                chosen[uintp(row), uintp(left + lane)] = choice & 255
                unsure[uintp(row), uintp(left + lane)] = choice > 255


@jit
def _find_cell(work: Array, lane: int, maps: Array, beyond: Array, cell: int) -> int:
    r, g, b = work[BEST_X + lane], work[BEST_Y + lane], work[BEST_Z + lane]
    for _ in range(len(maps)):
        c, least, face = uintp(cell), _OUTSIDE, -1
        for k in range(4):
            share = maps[c, k, 0] * r + maps[c, k, 1] * g + maps[c, k, 2] * b + maps[c, k, 3]
            if share < least:
                least, face = share, k
        if face < 0:
            break
        cell = beyond[c, face]
    return cell


@jit
def _pick(work: Array, maps: Array, members: Array, cell: int) -> int:
    """Choose a palette color for each lane whose color lies in `cell`. Return how many are undecided."""
    c, waiting = uintp(cell), 0
    r0, g0, b0, k0 = maps[c, 0, 0], maps[c, 0, 1], maps[c, 0, 2], maps[c, 0, 3]
    r1, g1, b1, k1 = maps[c, 1, 0], maps[c, 1, 1], maps[c, 1, 2], maps[c, 1, 3]
    r2, g2, b2, k2 = maps[c, 2, 0], maps[c, 2, 1], maps[c, 2, 2], maps[c, 2, 3]
    m0, m1, m2, m3 = float(members[c, 0]), float(members[c, 1]), float(members[c, 2]), float(members[c, 3])
    for lane in range(LANES):
        r, g, b = work[BEST_X + lane], work[BEST_Y + lane], work[BEST_Z + lane]
        s0, s1, s2 = (
            r0 * r + g0 * g + b0 * b + k0,
            r1 * r + g1 * g + b1 * b + k1,
            r2 * r + g2 * g + b2 * b + k2,
        )
        d0 = work[_THRESHOLD + lane] - s0
        d1, d2 = d0 - s1, d0 - s1 - s2
        choice = m3 if d2 >= 0 else m2 if d1 >= 0 else m1 if d0 >= 0 else m0
        close = (abs(d0) < _CLOSE) | (abs(d1) < _CLOSE) | (abs(d2) < _CLOSE)
        inside = (s0 > _OUTSIDE) & (s1 > _OUTSIDE) & (s2 > _OUTSIDE) & (1 - s0 - s1 - s2 > _OUTSIDE)
        keep(work, _CHOICE + lane, inside, _UNSURE if close else choice)
        waiting += work[_CHOICE + lane] == _WAITING
    return waiting
