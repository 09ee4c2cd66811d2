"""Colorant-based DBS: place cyan and magenta dots as one pattern, then decide which is which.

Cyan on magenta is blue, a dark dot that is easy to see, so the two inks overlap only where there is too
much ink to fit side by side. Yellow is so faint that it is halftoned by itself.
"""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import Array, Seed, as_generator, as_image, as_integer, in_range, to_halftone
from halftone_lab.fast.colorant import WINDOW, trade_rows
from halftone_lab.methods.entry import SEED, Group, Method
from halftone_lab.methods.eyes import DISTANCE, DPI, eye_correlation
from halftone_lab.methods.search import PASSES, TOTAL, VIEW, first_guess, holding_limit, search
from halftone_lab.methods.search_state import (
    ONE,
    filtered,
    new_search_state,
    run_passes,
    to_integers,
    to_units,
)


def plain_trades(is_cyan: Array, held: Array, c_pe: Array, c_pp: Array) -> None:
    """One textbook pass, which defines the right answer: each cyan dot makes its best trade with a magenta.

    `c_pe` is cyan's table minus magenta's. The pass updates it and the boolean `is_cyan` in place.
    """
    (height, width), r = is_cyan.shape, len(c_pp) // 2
    for y, x in np.argwhere(~held):
        # DBS's formula for a swap, once for each ink.
        trades = [
            (4 * (c_pp[r, r] - c_pp[r + v - y, r + u - x]) + 2 * (c_pe[v, u] - c_pe[y, x]), v, u)
            for v in range(max(0, y - WINDOW), min(height, y + WINDOW + 1))
            for u in range(max(0, x - WINDOW), min(width, x + WINDOW + 1))
            if is_cyan[y, x] and not is_cyan[v, u] and not held[v, u]
        ]
        if trades and min(trades)[0] < 0:
            for row, column in (y, x), min(trades)[1:]:
                patch = np.pad(c_pp, ((row, height - 1 - row), (column, width - 1 - column)))
                c_pe += (-2 if is_cyan[row, column] else 2) * patch[r:-r, r:-r]
                is_cyan[row, column] = not is_cyan[row, column]


def colorant_dbs(
    image: ArrayLike,
    *,
    eye: str = "gaussian",
    dpi: float = DPI,
    distance: float = DISTANCE,
    passes: int = 100,
    seed: Seed = 0,
) -> Array:
    """Search for one pattern of cyan and magenta dots, and then for which dot is which.

    The inks are 255 minus the channels. The pattern, and yellow, are placed as by `dbs`. The second search to
    read is `plain_trades`; a tuned one makes the same moves here.

    Parameters
    ----------
    image : (H, W, 3) array
        Tones from 0 to 255, taken as given.
    eye : {"gaussian", "nasanen", "kim-allebach"}
        The model of the eye's blur; see `eye_correlation`.
    dpi, distance : float
        Pixels an inch, and the viewing distance in inches. Their product sets the blur's width.
    passes : int
        The most passes to make. The search ends sooner, after a pass with no move.
    seed : int, numpy.random.Generator or None
        Varies the first halftones, and the first choice of inks.

    Returns
    -------
    halftone : uint8 array
        0 and 255, in the shape of `image`.

    References
    ----------
    Lee and Allebach, "Colorant-based direct binary search halftoning", Journal of Electronic Imaging 11(4),
    2002.

    Examples
    --------
    >>> dots = colorant_dbs(np.full((32, 32, 3), (160, 160, 255)))
    >>> np.unique(dots.reshape(-1, 3), axis=0).tolist()  # cyan, magenta and paper, but no blue
    [[0, 255, 255], [255, 0, 255], [255, 255, 255]]
    """
    light = in_range(as_image(image))
    if light.ndim != 3:
        raise ValueError('colorant-dbs needs a color image but this one is gray; use "dbs", or RGB')
    model, passes, rng = (
        eye_correlation(eye, dpi, distance),
        as_integer(passes, "passes", 0),
        as_generator(seed),
    )
    c_pp = to_integers(model, TOTAL)

    def place(amount: Array, name: str) -> Array:
        first = first_guess(amount, holding_limit(model), rng)
        return search(amount, *first, c_pp, passes, f"colorant-dbs, {name}")[0].white

    cyan, magenta, yellow = (ONE - to_units(light[..., channel]) for channel in range(3))
    # Where cyan and magenta add up to more than full coverage, they must overlap. There, cyan is alone
    # wherever there is no magenta, and the reverse.
    crowded = (cyan + magenta > ONE) & (light[..., :2].sum(axis=2, dtype=np.float64) < 255)
    lone_cyan, lone_magenta = np.where(crowded, ONE - magenta, cyan), np.where(crowded, ONE - cyan, magenta)
    dots = place(np.minimum(lone_cyan + lone_magenta, ONE), "dots")
    blue = crowded & ~dots

    is_cyan = share_out(dots, lone_cyan, lone_magenta, rng)
    # A trade turns one cyan dot magenta and one magenta dot cyan, so it depends only on the difference
    # between the two inks' errors.
    excess = np.int32(ONE) * is_cyan - np.int32(ONE) * (dots & ~is_cyan) - (cyan - magenta)
    is_cyan = trade(is_cyan, ~dots | (lone_cyan == 0) | (lone_magenta == 0), excess, c_pp, passes)
    return to_halftone(~np.dstack([is_cyan | blue, dots & ~is_cyan | blue, place(yellow, "yellow")]))


def share_out(dots: Array, cyan: Array, magenta: Array, rng: np.random.Generator) -> Array:
    """Return which of the `dots` are cyan: each with probability cyan / (cyan + magenta).

    Only one random number is used (systematic sampling). The probabilities are added up along the rows, and a
    dot is cyan if its probability takes the sum past a whole number. So neither ink gets more than its share
    by chance.
    """
    share = cyan[dots].astype(np.int64)
    chances = share * ONE // (share + magenta[dots])
    is_cyan = np.zeros_like(dots)
    is_cyan[dots] = np.diff((rng.integers(ONE) + np.cumsum(chances)) // ONE, prepend=0)
    return is_cyan


def trade(is_cyan: Array, held: Array, excess: Array, c_pp: Array, passes: int) -> Array:
    """Swap cyan and magenta dots while that lowers the sum of the two inks' errors; return the cyan ones.

    `excess` is the error of the cyan plane minus that of the magenta plane.
    """
    c_pp = np.pad(c_pp, max(0, WINDOW - len(c_pp) // 2))
    board = new_search_state(is_cyan, held, len(c_pp) // 2 + WINDOW)
    rows = partial(trade_rows, board.state, board.stale, board.padded(filtered(excess, c_pp)), c_pp)
    run_passes("colorant-dbs, inks", board, rows, passes, c_pp.size)
    return board.white


ENTRIES = [
    Method(
        "colorant-dbs",
        "Colorant-based search",
        Group.COLOR,
        "Direct binary search that keeps cyan and magenta dots apart",
        colorant_dbs,
        (*VIEW, PASSES, SEED),
        color=True,
        slow=True,
        tone_error=1.5,
    )
]
