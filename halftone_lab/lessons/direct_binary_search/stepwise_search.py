"""Solutions to lesson 09's exercises, and a search built from them. Tones run from 0 to 1 here."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from scipy import signal

from halftone_lab.basics.arrays import Array

Pixel: TypeAlias = tuple[int, int]

_MOST_PASSES = 30


def toggle_change(halftone: Array, c_pe: Array, c_pp: Array, m: Pixel) -> float:
    """The change in the eye's error if pixel `m` is toggled."""
    r, a = len(c_pp) // 2, -1 if halftone[m] else 1
    return c_pp[r, r] + 2 * a * c_pe[m]


def swap_change(halftone: Array, c_pe: Array, c_pp: Array, m: Pixel, n: Pixel) -> float:
    """The change in the eye's error if pixels `m` and `n`, of opposite colors, are swapped."""
    r, a = len(c_pp) // 2, -1 if halftone[m] else 1
    return 2 * (c_pp[r, r] - c_pp[r + m[0] - n[0], r + m[1] - n[1]]) + 2 * a * (c_pe[m] - c_pe[n])


def best_move(halftone: Array, c_pe: Array, c_pp: Array, m: Pixel) -> tuple[float, Pixel]:
    """The lowest change that a move at `m` can make, and the partner: `m` itself for the toggle."""
    best = toggle_change(halftone, c_pe, c_pp, m), m
    for row in range(max(m[0] - 1, 0), min(m[0] + 2, len(halftone))):
        for column in range(max(m[1] - 1, 0), min(m[1] + 2, halftone.shape[1])):
            if halftone[row, column] != halftone[m]:
                best = min(best, (swap_change(halftone, c_pe, c_pp, m, (row, column)), (row, column)))
    return best


def update_table(c_pe: Array, c_pp: Array, m: Pixel, a: float) -> Array:
    """Add `a` times `c_pp`, centered on `m`, to `c_pe` in place, and return it."""
    r = len(c_pp) // 2
    top, left = max(m[0] - r, 0), max(m[1] - r, 0)
    reached = c_pe[top : m[0] + r + 1, left : m[1] + r + 1]
    reached += a * c_pp[top - m[0] + r :, left - m[1] + r :][: len(reached), : reached.shape[1]]
    return c_pe


class StepwiseSearch:
    """A search from the halftone `start`. Passes are computed only when `run` asks for them, and are kept."""

    def __init__(
        self,
        original: Array,
        start: Array,
        blur: Array,
        choose: Callable[..., Any] = best_move,
        update: Callable[..., Array] = update_table,
    ) -> None:
        # Round to multiples of 2⁻¹⁶, so that the sums are exact and every machine makes the same moves.
        self._original, self._blur = (np.rint(values * 2**16) / 2**16 for values in (original, blur))
        self._choose, self._update = choose, update
        self._c_pp = signal.correlate2d(self._blur, self._blur)
        self.halftones = [np.array(start, dtype=np.float64)]
        self.rows = [{"Toggles": 0, "Swaps": 0, "Error": self._error(self.halftones[0])}]

    def run(self, passes: int = _MOST_PASSES) -> "StepwiseSearch":
        """Continue the search until it has made `passes` passes, or until a pass fails to lower the error."""
        while len(self.rows) <= passes and not self._settled():
            self._one_pass()
        return self

    def _settled(self) -> bool:
        """Whether the last pass failed to lower the error: nothing moved, or a wrong function raised it."""
        return len(self.rows) > 1 and self.rows[-1]["Error"] >= self.rows[-2]["Error"]

    def _one_pass(self) -> None:
        dots, made = self.halftones[-1].copy(), {"Toggles": 0, "Swaps": 0}
        c_pe = signal.convolve2d(dots - self._original, self._c_pp, "same")
        for m in np.ndindex(dots.shape):
            change, (row, column) = self._choose(dots, c_pe, self._c_pp, m)
            if change < -1e-12:
                pixels = {m, (int(row) % len(dots), int(column) % dots.shape[1])}
                for pixel in pixels:
                    c_pe = self._update(c_pe, self._c_pp, pixel, -1 if dots[pixel] else 1)
                    dots[pixel] = 1 - dots[pixel]
                made["Toggles" if len(pixels) == 1 else "Swaps"] += 1
        self.halftones.append(dots)
        self.rows.append({**made, "Error": self._error(dots)})

    def _error(self, dots: Array) -> float:
        return float((signal.convolve2d(dots - self._original, self._blur) ** 2).sum())


def run_search(
    best_move: Callable[..., Any], original: Array, start: Array, blur: Array
) -> tuple[Array, dict[str, dict[str, float]]]:
    """Improve the halftone `start` with the moves that `best_move` proposes, until a pass makes none.

    Returns the halftone, and a table of each pass's moves and of the error after it, found from scratch.
    """
    search = StepwiseSearch(original, start, blur, best_move).run()
    return search.halftones[-1], {f"Pass {n}" if n else "Start": row for n, row in enumerate(search.rows)}
