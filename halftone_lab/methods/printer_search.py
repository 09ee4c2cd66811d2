"""Direct binary search under the printer model: the eye sees the print, not the bitmap.

The error is e = print − original. A move changes the print by d at the pixels round it, and so the error by

    2 Σ d[i] c_pe[i] + Σ Σ d[i] d[j] c_pp[i − j]

With square dots d is ±1 at one or two pixels, and this is the formula of `search`. After Pappas and Neuhoff's
least-squares model-based halftoning, 1999, with the moves of Baqai and Allebach, 2003.
"""

from functools import lru_cache, partial

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.fast.printer_search import search_rows
from halftone_lab.methods.printer import bare_paper, ink_patterns, simulate_print
from halftone_lab.methods.search_state import ONE, filtered, new_search_state, run_passes
from halftone_lab.methods.void_cluster import void_and_cluster

PAPER = 2**12  # the value of a pixel with no ink on it, in the integer scale used for the print
_STEPS = 128  # of the tone curve


def plain_printed_error(original: Array, halftone: Array, c_pp: Array, diameter: float) -> float:
    """What the search lowers: Σ e (c_pp ∗ e), with e on a scale of 0 to 1."""
    from scipy.signal import convolve2d

    error = (simulate_print(halftone, diameter=diameter, gamma=1) - original) / 255
    return float((error * convolve2d(error, c_pp, "same")).sum())


def search_printed(
    tones: Array, white: Array, held: Array, c_pp: Array, passes: int, diameter: float
) -> Array:
    """Improve the boolean halftone `white` until its print looks most like `tones`, 0 to `ONE`."""
    c_pp = np.pad(c_pp, max(0, 3 - len(c_pp) // 2))  # the pixels that one swap changes lie up to 3 apart
    board, paper = new_search_state(white, held, len(c_pp) // 2 + 2), _paper(diameter)
    patterns = ink_patterns(~white)
    c_pe = board.padded(filtered(paper[patterns] * (ONE // PAPER) - tones, c_pp)).astype(np.int64) * PAPER
    # A tenth bit marks the pixels of the image. Ink that spills off it changes nothing.
    patterns, paper = board.padded(patterns + 512), np.concatenate([np.zeros_like(paper), paper])
    rows = partial(search_rows, board.state, board.stale, c_pe, c_pp, patterns, paper)
    run_passes("dbs", board, rows, passes, 16 * c_pp.size)
    return board.white


def compensated(tones: Array, diameter: float) -> Array:
    """The share of white pixels, 0 to `ONE`, with which blue noise prints as each of `tones`."""
    printed, first = np.unique(_tone_curve(diameter), return_index=True)
    shares = np.rint(np.interp(tones, printed, first * (ONE / _STEPS))).astype(np.int32)
    return np.where(tones == ONE, tones, shares)


@lru_cache(maxsize=8)
def _tone_curve(diameter: float) -> Array:
    index, paper = np.pad(void_and_cluster(64), 1, "wrap"), _paper(diameter)
    screens = (ink_patterns(index >= step * 64**2 // _STEPS)[1:-1, 1:-1] for step in range(_STEPS + 1))
    return np.array([paper[patterns].mean() for patterns in screens]) * (ONE // PAPER)


def _paper(diameter: float) -> Array:
    return np.rint(PAPER * bare_paper(diameter, 1).ravel()).astype(np.int64)
