"""Palette diffusion that gives the plain loop's pixels several times faster.

In the plain loop each pixel depends on the one before it. The fast loop works on a band of `LANES` rows at
once. Each row (a lane) is a few pixels behind the row above, so the lanes are independent and vector
instructions apply. A pixel gathers its neighbors' errors in the order in which the plain loop scatters them,
so even the rounding is the same. Only the errors of the last few steps are kept, and those of the last rows,
which the next band needs.

A band can start once the band above is far enough ahead, so each thread takes the next band and follows the
one above it.
"""

from collections.abc import Iterator
from itertools import count

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.fast.gamut import (
    BEST_X,
    BEST_Y,
    BEST_Z,
    LANES,
    SCORE,
    WORK_SIZE,
    X,
    Y,
    Z,
    aligned,
    clip_lanes,
    keep,
)
from halftone_lab.fast.jit import jit
from halftone_lab.fast.threads import Worker, run_together, thread_limit

_CHOICE = WORK_SIZE  # one more slot in the work array: the palette index of the nearest color
_CHUNK = 128  # steps between checks on the progress of the band above
PIXELS_A_THREAD = 100_000  # a thread is not worth starting for fewer pixels


def diffuse_bytes(
    image: Array, table: Array, gamut: tuple[Array, ...], taps: tuple[Array, ...], threads: int | None = None
) -> Array:
    """Raster diffusion of a uint8 image, (H, W, 1 or 3). `table` holds the light of each tone.

    `gamut` is the colors, planes, edges and borders. The number of threads has no effect on the result.
    """
    (height, width), depth, reach = (
        image.shape[:2],
        int(taps[0].max(initial=0)),
        int(abs(taps[1]).max(initial=0)),
    )
    lag, bands = reach + 1, -(-height // LANES)
    history = 1 << (lag * depth + reach).bit_length()
    if threads is None:
        abreast = width // (lag * LANES + _CHUNK)
        threads = max(1, min(thread_limit(), height * width // PIXELS_A_THREAD, bands, abreast))
    chosen, above = np.empty((height, width), dtype=np.uint8), np.zeros((depth, width, 3))
    reached, unclaimed = [np.inf] + [-np.inf] * bands, count()  # reached[n]: steps done in band n − 1

    def sweep(band: int) -> Iterator[int]:
        """Work through one band, yielding whenever it has to wait."""
        # errors[step % history, channel, depth + lane]. The first `depth` lanes are from the band above.
        errors, end = (
            np.zeros((history, 3, depth + LANES)),
            width + lag * (min(LANES, height - band * LANES) - 1),
        )
        for start in range(-lag * depth, end, _CHUNK):
            stop = min(start + _CHUNK, end)
            while reached[band] < stop + lag * LANES:
                yield band
            _steps(image, table, *gamut, *taps, chosen, above, errors, lag, band * LANES, start, stop)
            reached[band + 1] = stop if stop < end else np.inf

    def new_worker() -> Worker:
        in_hand: Iterator[int] = iter(())

        def work(more: bool) -> int | None:
            nonlocal in_hand
            while (waiting := next(in_hand, None)) is None and more and (band := next(unclaimed)) < bands:
                in_hand = sweep(band)
            return waiting

        return work

    _steps(
        image, table, *gamut, *taps, chosen, above, np.zeros((1, 3, 1)), lag, 0, 0, 0
    )  # compile on this thread
    run_together([new_worker() for _ in range(threads)])
    return chosen


@jit
def _steps(
    image: Array,
    table: Array,
    colors: Array,
    planes: Array,
    edges: Array,
    borders: Array,
    down: Array,
    ahead: Array,
    share: Array,
    chosen: Array,
    above: Array,
    errors: Array,
    lag: int,
    top: int,
    start: int,
    stop: int,
) -> None:
    (depth, width), history, rows = above.shape[:2], len(errors), min(LANES, len(image) - top)
    work, faces = aligned(WORK_SIZE + LANES), aligned(2 * LANES).view(np.int64)
    for step in range(start, stop):
        now = step & (history - 1)
        # The lanes that are within the image at this step.
        first, last = max(0, (step - width) // lag + 1), max(0, min(rows, step // lag + 1))
        load_lanes(work, image, table, top, step, 1, -lag, first, last)
        clip_lanes(work, faces, planes, edges, borders)
        for tap in range(len(share) - 1, -1, -1):
            then = (step - lag * down[tap] - ahead[tap]) & (history - 1)
            _gather(work, errors, then, np.uintp(depth - down[tap]), share[tap])
        _quantize(work, colors)
        if last - first < LANES:
            for channel in range(3):
                for lane in range(depth + LANES):
                    errors[np.uintp(now), channel, lane] = 0.0
        for lane in range(first, last):
            color = np.uintp(np.int32(work[np.uintp(_CHOICE + lane)]))
            chosen[np.uintp(top + lane), np.uintp(step - lag * lane)] = color
            for channel in range(3):
                error = work[np.uintp(BEST_X + channel * LANES + lane)] - colors[color, channel]
                errors[np.uintp(now), channel, np.uintp(depth + lane)] = error
        _link_bands(errors, above, now, step, lag)


@jit
def load_lanes(
    work: Array, image: Array, table: Array, top: int, left: int, down: int, right: int, first: int, last: int
) -> None:
    """Fill the lanes with the light of a line of pixels, from (top, left) in steps of (down, right)."""
    green, blue = np.uintp(image.shape[2] // 2), np.uintp(image.shape[2] - 1)
    for lane in range(first, last):
        # The indices are unsigned, so that numba skips its check for a negative index.
        row, column = np.uintp(top + down * lane), np.uintp(left + right * lane)
        work[np.uintp(X + lane)] = table[image[row, column, 0]]
        work[np.uintp(Y + lane)] = table[image[row, column, green]]
        work[np.uintp(Z + lane)] = table[image[row, column, blue]]


@jit
def _gather(work: Array, errors: Array, then: int, shift: int, share: float) -> None:
    for channel in range(3):
        for lane in range(LANES):
            work[BEST_X + channel * LANES + lane] += errors[then, channel, shift + np.uintp(lane)] * share


@jit
def _quantize(work: Array, colors: Array) -> None:
    """Store the palette index of each lane's nearest color at _CHOICE."""
    for lane in range(LANES):
        work[SCORE + lane] = np.inf
    for color in range(len(colors)):
        r, g, b = colors[color, 0], colors[color, 1], colors[color, 2]
        for lane in range(LANES):
            dr, dg, db = work[BEST_X + lane] - r, work[BEST_Y + lane] - g, work[BEST_Z + lane] - b
            distance = dr * dr + dg * dg + db * db
            nearer = distance < work[SCORE + lane]
            keep(work, SCORE + lane, nearer, distance)
            keep(work, _CHOICE + lane, nearer, float(color))


@jit
def _link_bands(errors: Array, above: Array, now: int, step: int, lag: int) -> None:
    """Load the errors of the band above from `above`, and store those of this band's last rows there.

    The stores go to columns that have already been read.
    """
    depth, width = above.shape[:2]
    for row in range(depth):
        read, write = step - lag * (row - depth), step - lag * (row - depth + LANES)
        for channel in range(3):
            errors[now, channel, row] = above[row, read, channel] if 0 <= read < width else 0.0
            if 0 <= write < width:
                above[row, write, channel] = errors[now, channel, row + LANES]


@jit
def paint(chosen: Array, colors: Array) -> Array:
    """``colors[chosen]``, several times faster than NumPy does it."""
    places, tones = chosen.ravel(), colors.ravel()
    halftone = np.empty(3 * len(places), dtype=np.uint8)
    for pixel in range(len(places)):
        source, target = 3 * np.intp(places[pixel]), 3 * pixel
        red, green, blue = tones[source], tones[source + 1], tones[source + 2]
        halftone[np.uintp(target)] = red
        halftone[np.uintp(target + 1)] = green
        halftone[np.uintp(target + 2)] = blue
    return halftone.reshape((*chosen.shape, 3))
