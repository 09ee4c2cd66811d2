"""A search whose moves are judged by `fidelity` itself, cube root and zero border included.

The cube root rules out DBS's shortcut, so each move is evaluated on every blurred pixel that it affects. The
search starts from the result of DBS, and keeps DBS's c_pe as a cheap guide to which swaps are worth trying.

The metric favors deep shadows that are too light: it penalizes a few extra dots less than the black gaps
between dots. To keep the mean tone, toggles therefore have a budget, which is spent on the most useful ones
first.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, Seed, as_generator, as_gray, as_integer, in_range, to_halftone
from halftone_lab.basics.filters import gaussian_kernel
from halftone_lab.fast.fidelity_search import LEVELS, SPAN, Metric, make_toggles, swap_rows
from halftone_lab.fast.search import NEIGHBORS
from halftone_lab.methods.entry import SEED, Group, Method
from halftone_lab.methods.eyes import clipping_limit, eye_correlation
from halftone_lab.methods.search import PASSES, TOTAL, blue_thresholds, first_guess, search
from halftone_lab.methods.search_state import (
    ONE,
    SearchState,
    filtered,
    new_search_state,
    run_passes,
    to_integers,
    to_units,
)
from halftone_lab.metrics.perceptual import EYE_SIZE, EYE_VARIANCE, perceived

TONE_ALLOWANCE = 0.99  # how far toggles may move the mean of the light, on the 0–255 scale
_RIM, _SPARSE = 2, ONE // 12  # dots this near the border, in grays darker than this, stay where they start


def plain_error(light: Array, white: Array) -> float:
    """What the search lowers, for the boolean halftone `white`: `fidelity`, squared and summed."""
    return float(((perceived(light, 1) - perceived(255.0 * white, 1)) ** 2).sum())


def fidelity_search(image: ArrayLike, *, passes: int = 100, seed: Seed = 0) -> Array:
    """Toggle and swap dots to as low a `fidelity` as such moves reach.

    The method is ours. It goes on from where `dbs` ends. What it lowers is `plain_error`; tables give the
    effect of each move here.

    Parameters
    ----------
    image : (H, W) array
        Linear light, from 0 to 255.
    passes : int
        The most passes of DBS and, again, of the search that follows it.
    seed : int, numpy.random.Generator or None
        Varies the first halftone.

    Returns
    -------
    halftone : uint8 array
        0 and 255, in the shape of `image`.

    Examples
    --------
    >>> from halftone_lab import fidelity, halftone, sample
    >>> ramp = sample("ramp")
    >>> fidelity(ramp, halftone(ramp, "fidelity-search")) < fidelity(ramp, halftone(ramp, "dbs"))
    True
    """
    light, passes = in_range(as_gray(image)), as_integer(passes, "passes", 0)
    tones, eye, rng = to_units(light), eye_correlation(), as_generator(seed)
    c_pp = to_integers(eye, TOTAL)
    white, held = first_guess(tones, clipping_limit(eye), rng)
    # Left to themselves, sparse dots line up along the border like a dotted frame.
    rim = white & (tones < _SPARSE)
    rim[_RIM:-_RIM, _RIM:-_RIM] = False
    first, c_pe = search(tones, white, held | rim, c_pp, passes, "fidelity-search, start")

    # The cube root already preserves the dots in shadows, so they need not be held. The dots in highlights
    # would be removed, so they stay held.
    free = (tones > 0) & (tones < ONE // 2)
    board = new_search_state(first.white, held & ~free | rim, len(c_pp) // 2)
    metric, (height, width) = new_metric(board, light), board.state.shape
    changes = np.zeros(height * width, dtype=np.int64)  # what each promising toggle would do to the error
    # How many more white dots may be added, and how many removed.
    surplus, allowed = first.white.sum() - tones.sum(dtype=np.int64) / ONE, TONE_ALLOWANCE / 255 * tones.size
    ration = np.floor([allowed - surplus, allowed + surplus]).astype(np.int64)
    # In a flat shadow many toggles are equally good. Break ties with blue noise, or the whole budget would go
    # to the top rows.
    turns = board.padded(blue_thresholds(tones.shape, rng)).ravel()
    tables = (board.state, board.stale, c_pe, c_pp, metric, changes, ration)

    def search_rows(top: int, bottom: int) -> int:
        moves = swap_rows(*tables, top, bottom)
        if bottom == board.inside[0].stop:  # at the end of a pass, rank all its toggles together
            helpful = np.flatnonzero(changes < 0)
            best_first = helpful[np.lexsort((turns[helpful], changes[helpful]))]
            moves += sum(
                make_toggles(*tables, part) for part in np.array_split(best_first, 1 + len(helpful) // 2**18)
            )
            changes[helpful] = 0
        return moves

    run_passes("fidelity-search", board, search_rows, passes, cost=8 * SPAN**2)
    return to_halftone(board.white)


def new_metric(board: SearchState, light: Array) -> Metric:
    """Work out the tables for the halftone on `board` and its original, `light`."""
    blur = to_integers(gaussian_kernel(EYE_SIZE, EYE_VARIANCE), LEVELS)
    white = int(blur.sum())
    # Cells outside the image index the middle of a run of zeros at the end of `roots`, so their error stays 0
    # whatever a move adds or subtracts.
    roots, outside = np.zeros(3 * white + 2, dtype=np.int16), 2 * white + 1
    roots[: white + 1] = np.rint(LEVELS * np.cbrt(np.arange(white + 1) / white))

    cells = np.full((*board.state.shape, 3), (outside, 0, 0), dtype=np.int32)
    blurred = filtered(np.int32(ONE) * board.white, blur)
    target = np.rint(perceived(light, 1) * (LEVELS / 255)).astype(np.int32)
    cells[board.inside] = np.dstack([blurred, target, (roots[blurred] - target) ** 2])

    dot, radius, width = np.pad(blur, 1), SPAN // 2, board.state.shape[1]
    effects = [np.roll(dot, step, axis=(0, 1)) - dot for step in NEIGHBORS] + [dot, -dot]
    firsts = [(int(down >= 0), int(right >= 0)) for down, right in (*NEIGHBORS, (0, 0), (0, 0))]
    patches = [effect[y : y + SPAN, x : x + SPAN] for effect, (y, x) in zip(effects, firsts, strict=True)]
    corners = [(y - radius) * width + x - radius for y, x in firsts]
    return cells.ravel(), roots, np.array(patches), np.array(corners)


ENTRIES = [
    Method(
        "fidelity-search",
        "Fidelity search",
        Group.SEARCH,
        "A search that lowers the fidelity metric itself",
        fidelity_search,
        (PASSES, SEED),
        slow=True,
        tone_error=1,
    )
]
