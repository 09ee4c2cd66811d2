"""What the search methods share: the state of a search, integer arithmetic, and the loop over passes.

Every decision is made on integers. So a search always ends, and gives the same result on every machine.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.progress import progress
from halftone_lab.fast.jit import worth_compiling
from halftone_lab.fast.search import HELD, RUN, WHITE

ONE = 2**16  # white, in the integer tones that a search works on
_WORK = 2**27  # roughly the most additions per call to compiled code, which Ctrl+C cannot interrupt
_BAND = 2**19  # pixels that go through one Fourier transform


@dataclass(frozen=True)
class SearchState:
    """The halftone being searched, padded with a margin of held pixels wider than the reach of a move."""

    state: Array
    stale: Array  # a flag for each RUN pixels of a row: whether they must be checked again
    inside: tuple[slice, slice]

    @property
    def white(self) -> Array:
        """The current halftone, as booleans that are true for white."""
        return self.state[self.inside] & WHITE == WHITE

    def padded(self, values: Array) -> Array:
        """Return the image-sized `values` in a margin of zeros, to line up with `state`."""
        field = np.zeros(self.state.shape, dtype=np.int32)
        field[self.inside] = values
        return field


def new_search_state(white: Array, held: Array, radius: int) -> SearchState:
    """Return the state for a search that starts from `white`, with a filter that extends `radius` pixels."""
    (height, width), margin = white.shape, radius + 3
    runs = -(-(width + 2 * margin) // RUN)
    state = np.full((height + 2 * margin, runs * RUN), HELD, dtype=np.uint8)
    inside = (slice(margin, margin + height), slice(margin, margin + width))
    state[inside] = white + np.uint8(HELD) * held
    return SearchState(state, np.ones((len(state), runs), dtype=bool), inside)


def run_passes(
    name: str, board: SearchState, search: Callable[[int, int], int], passes: int, cost: int
) -> None:
    """Call `search(top, bottom)` on bands of rows, pass after pass, until a whole pass makes no move.

    `cost` is about how many additions one pixel can take; it sets the height of a band.
    """
    rows = board.inside[0]
    band = max(1, _WORK // (cost * board.state.shape[1])) if worth_compiling() else 1
    with progress(name, total=rows.stop - rows.start, unit="row") as bar:
        for number in range(1, passes + 1):
            bar.set_description(f"{name}, pass {number}", refresh=False)
            bar.update(-bar.n)
            moves = 0
            for top in range(rows.start, rows.stop, band):
                bottom = min(top + band, rows.stop)
                moves += search(top, bottom)
                bar.update(bottom - top)
            if moves == 0:
                return


def to_units(light: Array) -> Array:
    """Round tones of 0–255 to whole numbers from 0 to `ONE`."""
    return np.rint(light * (ONE / 255)).astype(np.int32)


def to_integers(weights: Array, total: int) -> Array:
    """Round weights that sum to 1 to whole numbers that sum to about `total`."""
    return np.rint(weights * total).astype(np.int32)


def filtered(tones: Array, weights: Array) -> Array:
    """Convolve integer `tones`, as fractions of `ONE`, with integer `weights`; zero outside, rounded.

    The sums are whole numbers far below 2**53, so rounding removes every trace of the FFT's own error.
    """
    from scipy import fft

    (height, width), radius = tones.shape, len(weights) // 2
    band = min(height, max(_BAND // width, 4 * radius))
    shape = [fft.next_fast_len(side, real=True) for side in (band + 4 * radius, width + 2 * radius)]
    response = fft.rfft2(weights.astype(np.float64), shape)
    result = np.empty(tones.shape, dtype=np.int32)
    for top in range(0, height, band):
        first, rows = max(0, top - radius), min(band, height - top)
        sums = fft.irfft2(fft.rfft2(tones[first : top + band + radius], shape) * response, shape)
        sums = sums[top - first + radius :][:rows, radius : radius + width]
        result[top : top + rows] = (np.rint(sums).astype(np.int64) + ONE // 2) // ONE
    return result
