"""Error diffusion one pixel at a time, for serpentine scans and for images too small for the wavefront.

The speed of this loop is limited by the dependency of each pixel on the previous one. So the previous pixel's
error is kept in a register, and no branch depends on a dot. The other errors are in a ring buffer of a few
rows, whose margins are zeros because no error comes from outside the image. Indices are cast to `uintp` so
that numba skips its check for a negative index.
"""

from itertools import pairwise
from math import copysign

import numpy as np
from numpy import uintp

from halftone_lab.basics.arrays import Array
from halftone_lab.fast.jit import flat, jit
from halftone_lab.fast.pulls import PLANE_TYPES, Plane, Pulls

_RIBBON_HEIGHT, _RIBBON_WIDTH = 12, 4096  # a "ribbon" is an image at most this high and at least this wide
_PIECES = 8


def diffuse_rows(plane: Plane, pulls: Pulls, threshold: float, serpentine: bool, compiled: bool) -> Array:
    """Halftone one channel, in raster or serpentine order."""
    (height, width), scan = plane.shape, _scan.compiled if compiled else _scan.in_python
    halftone = np.empty((height, width), dtype=np.uint8)
    up, back = np.array(pulls.up, dtype=np.int64), np.array(pulls.back, dtype=np.int64)
    # Adding 0.0 turns a threshold of −0 into +0, because the loop uses `copysign`.
    rule = (up, back, np.array(pulls.shares), np.empty_like(up), threshold + 0.0, serpentine)
    rows, margin = pulls.depth + 1, max(1, pulls.reach)
    ring_is_large = 8 * rows > 2.5 * height  # 8 bytes an error, against a limit of 2.5 bytes a pixel
    if not (ring_is_large and height <= _RIBBON_HEIGHT and width >= max(_RIBBON_WIDTH, _PIECES * margin)):
        scan(*plane.arrays(), halftone, np.zeros((rows, width + 2 * margin)), *rule)
        return halftone

    # In a very wide, low image, even a few rows of errors take more memory than the image. So cut it into
    # pieces and keep only the errors next to each cut. Before each row of a piece, recompute the rows above
    # it.
    pieces = list(enumerate(pairwise(width * cut // _PIECES for cut in range(_PIECES + 1)), start=1))
    left_ends, right_ends = np.zeros((2, _PIECES + 2, height + pulls.depth, margin))
    for row in range(height):
        for piece, (left, right) in reversed(pieces) if serpentine and row % 2 else pieces:
            errors = np.zeros((height + pulls.depth, right - left + 2 * margin))
            errors[:, :margin], errors[:, -margin:] = right_ends[piece - 1], left_ends[piece + 1]
            part = np.s_[: row + 1, left:right]
            scan(*plane.arrays(part), halftone[part], errors, *rule)
            left_ends[piece], right_ends[piece] = (
                errors[:, margin : 2 * margin],
                errors[:, -2 * margin : -margin],
            )
            del errors  # free it before the next piece's array is allocated
    return halftone


def _scan_rows(
    codes: Array,
    table: Array,
    tones: Array,
    halftone: Array,
    ring: Array,
    up: Array,
    back: Array,
    shares: Array,
    sources: Array,
    threshold: float,
    serpentine: bool,
) -> None:
    """Fill in `halftone`. `sources` is scratch space for each tap's offset in the ring buffer at column 0."""
    height, width = halftone.shape
    rows, pitch = ring.shape
    margin, errors = (pitch - width) // 2, flat(ring)
    taps = len(shares)
    chained = taps > 0 and up[taps - 1] == 0 and back[taps - 1] == 1
    next_share = shares[taps - 1] if chained else 0.0
    taps -= chained
    # If the kernel gives the next pixel no error, reset `error` at each pixel. Multiplying it by 0 would not
    # be enough, because an error that has overflowed would give NaN.
    runs, run = (1, width) if chained else (width, 1)
    slot = 0
    for row in range(height):
        for tap in range(taps):
            above = slot - up[tap] if slot >= up[tap] else slot - up[tap] + rows
            mirrored = serpentine and (row - up[tap]) & 1 == 1
            sources[tap] = above * pitch + margin + (back[tap] if mirrored else -back[tap])
        direction, column = (-1, width - 1) if serpentine and row & 1 == 1 else (1, 0)
        own = slot * pitch + margin
        for _ in range(runs):
            error = errors[own + column - direction] if chained else 0.0
            for _ in range(run):
                y, x = uintp(row), uintp(column)
                corrected = table[codes[y, x]] if len(codes) else tones[y, x]
                for tap in range(taps):
                    corrected += errors[uintp(sources[tap] + column)] * shares[tap]
                corrected += error * next_share
                halftone[y, x] = 255 if corrected > threshold else 0
                dot = 127.5 - copysign(127.5, threshold - corrected)  # the same dot, with lower latency
                errors[uintp(own + column)] = error = corrected - dot
                column += direction
        slot = slot + 1 if slot + 1 < rows else 0


_scan = jit(_scan_rows, f"({PLANE_TYPES}, u1[:, :], f8[:, ::1], i8[::1], i8[::1], f8[::1], i8[::1], f8, b1)")
