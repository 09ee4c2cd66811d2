"""Raster error diffusion on 32 rows at once, and on several threads.

The plain loop is slow because each pixel waits for the error of the one before it. But a pixel needs
only the near part of the row above, so a row can start when the row above is a few pixels ahead:

    row 0   . . . . . . . . . *         . done
    row 1   . . . . . . *               * independent of each other: one step does them all,
    row 2   . . . *                       each row in one lane of a vector

A band is 32 such rows. It is processed in chunks of steps, in a window small enough for the fastest cache.
For each chunk, we fill the window with tones, turn the tones into errors and dots, and copy the dots out. The
window has a line for each step and a column for each lane, so each error is at a fixed offset from the pixel
that reads it. The columns to the left of lane 0 hold the errors of the last rows of the band above, which are
passed down in `carry`.

A band can start once the band above is far enough ahead, so each thread claims the next band and follows the
one above it. Indices are cast to `uintp` so that numba skips its check for a negative index.
"""

import numpy as np
from numpy import uintp

from halftone_lab.basics.arrays import Array
from halftone_lab.fast.jit import jit
from halftone_lab.fast.pulls import DEEPEST, PLANE_TYPES, Plane, Pulls
from halftone_lab.fast.simd import LANES, add_share, claim, load, observe, publish, quantize, store
from halftone_lab.fast.threads import Worker, run_together, thread_limit

_LINE = DEEPEST + LANES  # numbers in a line of the window
_CHUNK = 64  # steps
_SPINS = 500_000  # checks on the band above before a thread sleeps; they take a fraction of a millisecond
_APART = 16  # spacing of the counters, so that each has its own cache line
_PIXELS_A_THREAD = 500_000  # a thread is not worth starting for fewer pixels


def diffuse_bands(plane: Plane, pulls: Pulls, threshold: float, threads: int | None = None) -> Array:
    """Halftone one channel in raster order. The number of threads has no effect on the result."""
    height, width = plane.shape
    bands, skew = -(-height // LANES), pulls.skew()
    if threads is None:
        abreast = width // (skew * LANES + 2 * _CHUNK)
        threads = max(1, min(thread_limit(), height * width // _PIXELS_A_THREAD, bands, abreast))
    ages = [back + skew * up for up, back in zip(pulls.up, pulls.back, strict=True)]
    delays = np.array([age * _LINE + up for age, up in zip(ages, pulls.up, strict=True)], dtype=np.int64)
    history = max(ages, default=0) * _LINE
    halftone = np.empty((height, width), dtype=np.uint8)
    carry = np.empty((pulls.depth, width if bands > 1 else 0))
    counters = np.zeros((bands + 1) * _APART, dtype=np.int64)  # bands claimed, then each band's steps
    shared = (*plane.arrays(), halftone, carry, counters, delays, np.array(pulls.shares), threshold, skew)

    def new_worker() -> Worker:
        window, dots = np.empty(history + (_CHUNK + 1) * _LINE), np.empty(_CHUNK, dtype=np.uint32)
        place = np.array([-1, 0], dtype=np.int64)
        return lambda more: None if _sweep(*shared, history, window, dots, place, more) else int(place[0])

    run_together([new_worker() for _ in range(threads)])
    return halftone


def _sweep_bands(
    codes: Array,
    table: Array,
    tones: Array,
    halftone: Array,
    carry: Array,
    counters: Array,
    delays: Array,
    shares: Array,
    threshold: float,
    skew: int,
    history: int,
    window: Array,
    dots: Array,
    place: Array,
    more: bool,
) -> bool:
    """Process bands until none is left, and return True.

    If the band above is too slow, save the current band and step in `place` and return False. The next call
    resumes from there.
    """
    height, width = halftone.shape
    depth = len(carry)
    steps = width + skew * (depth + LANES - 1)
    begin = int(-np.intp(window.ctypes.data) // 8 % 8)  # vectors load fastest at multiples of 64 bytes
    origin = begin + history + DEEPEST  # lane 0 at the chunk's first step
    band, start = place[0], place[1]
    spins = _SPINS if band < 0 else 0  # a thread that has just woken up checks only once
    while True:
        if band < 0:
            if not more:
                return True
            band, start = claim(counters, 0), 0
            if band * LANES >= height:
                return True
            for at in range(origin):
                window[uintp(at)] = 0
        top, count = band * LANES, min(_CHUNK, steps - start)

        while band and observe(counters, band * _APART) < min(steps, start + count + skew * LANES):
            if spins == 0:
                place[0], place[1] = band, start
                return False
            spins -= 1
        spins = _SPINS

        # Fill the window. Outside the image, an error from the band above is 0 and a tone is NaN.
        for lane in range(-depth, LANES):
            row, left, at = top + lane, start - skew * (depth + lane), origin + lane
            first, last = max(0, -left), min(count, width - left) if 0 <= row < height else 0
            if last - first < count:
                for step in range(count):
                    window[uintp(at + step * _LINE)] = 0.0 if lane < 0 else np.nan
            if lane < 0:
                for step in range(first, last):
                    window[uintp(at + step * _LINE)] = carry[uintp(depth + lane), uintp(left + step)]
            elif len(codes):
                for step in range(first, last):
                    window[uintp(at + step * _LINE)] = table[codes[uintp(row), uintp(left + step)]]
            else:
                for step in range(first, last):
                    window[uintp(at + step * _LINE)] = tones[uintp(row), uintp(left + step)]

        # Diffuse: the textbook's three lines, on 32 pixels at a time.
        for step in range(count):
            at = origin + step * _LINE
            corrected = given = load(window, at)
            for tap in range(len(shares)):
                corrected = add_share(corrected, load(window, at - delays[tap]), shares[tap])
            dots[step], errors = quantize(corrected, threshold, given)
            store(window, at, errors)

        # Copy out the dots, and the errors that the band below will need.
        for lane in range(min(LANES, height - top)):
            row, left, at = top + lane, start - skew * (depth + lane), origin + lane
            first, last = max(0, -left), min(count, width - left)
            bit = np.uint32(1 << lane)
            for step in range(first, last):
                halftone[uintp(row), uintp(left + step)] = 255 if np.uint32(dots[uintp(step)] & bit) else 0
            if lane >= LANES - depth and top + LANES < height:
                for step in range(first, last):
                    carry[uintp(depth + lane - LANES), uintp(left + step)] = window[uintp(at + step * _LINE)]

        for at in range(begin, begin + history):  # keep the last lines of errors for the next chunk
            window[uintp(at)] = window[uintp(at + count * _LINE)]
        start += count
        publish(counters, (band + 1) * _APART, start)
        if start == steps:
            band = -1


_SHARED = f"{PLANE_TYPES}, u1[:, ::1], f8[:, ::1], i8[::1], i8[::1], f8[::1], f8, i8, i8"
_sweep = jit(_sweep_bands, f"({_SHARED}, f8[::1], u4[::1], i8[::1], b1)")
