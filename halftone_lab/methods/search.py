"""Direct binary search (DBS): change a halftone dot by dot for as long as the eye's error falls.

With p the eye's blur and e = halftone − original (zero outside the image), the error is Σ (p ∗ e)².
Two tables give the effect of a move without blurring anything again: c_pp, the autocorrelation of p,
and c_pe = c_pp ∗ e.
"""

from __future__ import annotations

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from halftone_lab.basics.arrays import (
    Array,
    Seed,
    as_choice,
    as_flag,
    as_generator,
    as_gray,
    as_integer,
    as_number,
    in_range,
    to_halftone,
)
from halftone_lab.fast.search import NEIGHBORS, search_rows
from halftone_lab.methods.diffusion import error_diffusion
from halftone_lab.methods.entry import SEED, Group, Method, Option
from halftone_lab.methods.eyes import DISTANCE, DPI, EYES, clipping_limit, eye_correlation
from halftone_lab.methods.printer import WIDEST
from halftone_lab.methods.printer_search import compensated, search_printed
from halftone_lab.methods.search_state import (
    ONE,
    SearchState,
    filtered,
    new_search_state,
    run_passes,
    to_integers,
    to_units,
)
from halftone_lab.methods.void_cluster import void_and_cluster

STARTS = ("void-and-cluster", "floyd-steinberg", "white-noise")
TOTAL = 2**26  # c_pp is rounded to integers with about this sum, so that c_pe fits in 32 bits
_MASK_SIZE = 128


def plain_pass(white: Array, held: Array, c_pe: Array, c_pp: Array) -> list[float]:
    """One textbook pass, which defines the right answer. Returns the change in error of each move made.

    It updates the boolean halftone `white` and the table `c_pe`, of the same shape, in place.
    """
    (height, width), r = white.shape, len(c_pp) // 2
    changes = []
    for y, x in np.argwhere(~held):
        a = -1 if white[y, x] else 1
        best, pixels = c_pp[r, r] + 2 * a * c_pe[y, x], [(y, x)]
        for down, right in NEIGHBORS:
            n = (y + down, x + right)
            if 0 <= n[0] < height and 0 <= n[1] < width and not held[n] and white[n] != white[y, x]:
                swap = 2 * (c_pp[r, r] - c_pp[r + down, r + right]) + 2 * a * (c_pe[y, x] - c_pe[n])
                if swap < best:
                    best, pixels = swap, [(y, x), n]
        if best < 0:
            changes.append(best)
            for row, column in pixels:
                patch = np.zeros((height + 2 * r, width + 2 * r), dtype=c_pp.dtype)
                patch[row : row + 2 * r + 1, column : column + 2 * r + 1] = c_pp
                c_pe += (-1 if white[row, column] else 1) * patch[r:-r, r:-r]
                white[row, column] = not white[row, column]
    return changes


def dbs(
    image: ArrayLike,
    *,
    eye: str = "gaussian",
    dpi: float = DPI,
    distance: float = DISTANCE,
    start: str = STARTS[0],
    hold: bool = True,
    passes: int = 100,
    seed: Seed = 0,
    diameter: float = 0,
) -> Array:
    """Toggle and swap dots for as long as the error that the eye sees falls.

    This is direct binary search. The pass to read is `plain_pass`; a tuned one makes the same moves here.

    Parameters
    ----------
    image : (H, W) array
        Tones from 0 to 255, taken as given.
    eye : {"gaussian", "nasanen", "kim-allebach"}
        The model of the eye's blur; see `eye_correlation`.
    dpi, distance : float
        Pixels an inch, and the viewing distance in inches. Their product sets the blur's width.
    start : {"void-and-cluster", "floyd-steinberg", "white-noise"}
        The halftone that the search improves.
    hold : bool
        Keep the dots of shadows and highlights, which the search would remove; see `first_guess`.
    passes : int
        The most passes to make. The search ends sooner, after a pass with no move.
    seed : int, numpy.random.Generator or None
        Varies the first halftone.
    diameter : float
        Of a printed dot, in pixels, up to 3. The eye is then shown what `simulate_print` makes of the
        halftone, so the search allows for ink that spreads. 0 is ideal square dots.

    Returns
    -------
    halftone : uint8 array
        0 and 255, in the shape of `image`.

    References
    ----------
    Analoui and Allebach, "Model-based halftoning using direct binary search", Proc. SPIE 1666, 1992.

    Examples
    --------
    >>> shadow = np.full((128, 128), 3)
    >>> round(float(dbs(shadow).mean())), round(float(dbs(shadow, hold=False).mean()))
    (3, 0)
    """
    tones, c_pp = to_units(in_range(as_gray(image))), eye_correlation(eye, dpi, distance)
    as_choice(start, "start", STARTS)
    limit, rng = holding_limit(c_pp) if as_flag(hold, "hold") else 0, as_generator(seed)
    passes, c_pp = as_integer(passes, "passes", 0), to_integers(c_pp, TOTAL)
    if diameter := as_number(diameter, "diameter", 0, WIDEST):
        guess = first_guess(compensated(tones, diameter), limit, rng, start)
        return to_halftone(search_printed(tones, *guess, c_pp, passes, diameter))
    board, _ = search(tones, *first_guess(tones, limit, rng, start), c_pp, passes)
    return to_halftone(board.white)


def holding_limit(c_pp: Array) -> float:
    """How near to black or white, 0–1, a gray must be to have its dots held.

    Up to about twice the clipping limit, the search still removes dots, though not all of them.
    """
    return min(2 * clipping_limit(c_pp), 0.5)


def first_guess(
    tones: Array, limit: float, rng: np.random.Generator, start: str = STARTS[0]
) -> tuple[Array, Array]:
    """Return where the first halftone of `tones`, 0 to `ONE`, is white, and which pixels to hold.

    Grays within `limit`, 0–1, of black or white are screened with a blue-noise mask and held as they
    are, because the search would remove their sparse dots.
    After "Clipping-free halftoning and multitoning using the direct binary search", IEICE Trans.
    Fundamentals E92-A(4), 2009.
    """
    screened = tones > blue_thresholds(tones.shape, rng)
    edge = round(limit * ONE)
    held = (tones < edge) | (tones > ONE - edge)
    if start == "floyd-steinberg":
        white = error_diffusion(tones * (255 / ONE), threshold=127.5) > 0
    elif start == "white-noise":
        white = tones > rng.integers(ONE, size=tones.shape, dtype=np.int32)
    else:
        return screened, held
    return np.where(held, screened, white), held


def blue_thresholds(shape: tuple[int, ...], rng: np.random.Generator) -> Array:
    """Thresholds between 0 and `ONE` for a whole image: a void-and-cluster mask, shifted at random."""
    index = np.roll(void_and_cluster(_MASK_SIZE), rng.integers(_MASK_SIZE, size=2), axis=(0, 1))
    tile = ((2 * index + 1) * ONE // (2 * index.size)).astype(np.int32)
    return np.tile(tile, [side // _MASK_SIZE + 1 for side in shape])[: shape[0], : shape[1]]


def search(
    tones: Array, white: Array, held: Array, c_pp: Array, passes: int, name: str = "dbs"
) -> tuple[SearchState, Array]:
    """Improve the boolean halftone `white`, and return its `SearchState` and c_pe.

    `tones` and `c_pp` must be integers.
    """
    board = new_search_state(white, held, len(c_pp) // 2)
    c_pe = board.padded(filtered(np.int32(ONE) * white - tones, c_pp))
    run_passes(name, board, partial(search_rows, board.state, board.stale, c_pe, c_pp), passes, c_pp.size)
    return board, c_pe


VIEW = (
    Option("eye", "gaussian", "Model of the eye's blur", choices=tuple(EYES)),
    Option("dpi", DPI, "Pixels an inch on the page", span=(50, 1200)),
    Option("distance", DISTANCE, "Viewing distance in inches", span=(4, 20)),
)
PASSES = Option("passes", 100, "Stop after this many passes, even if moves remain", span=(0, 100))

ENTRIES = [
    Method(
        "dbs",
        "Direct binary search",
        Group.SEARCH,
        "Direct binary search under a model of the eye",
        dbs,
        (
            *VIEW,
            Option("start", STARTS[0], "The halftone that the search begins from", choices=STARTS),
            Option("hold", True, "Keep the dots of shadows and highlights"),
            PASSES,
            SEED,
            Option(
                "diameter", 0.0, "Width of a printed dot in pixels, or 0 for ideal squares", span=(0, 2.5)
            ),
        ),
        slow=True,
        tone_error=1.5,
    )
]
