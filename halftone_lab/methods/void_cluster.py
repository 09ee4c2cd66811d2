"""Void-and-cluster: an index matrix whose dots are evenly spread, in no lattice, at every gray level."""

from __future__ import annotations

from decimal import Context
from functools import lru_cache

import numpy as np

from halftone_lab.basics.arrays import Array, Seed, as_generator, as_integer
from halftone_lab.basics.progress import progress
from halftone_lab.fast import void_cluster as loops
from halftone_lab.methods.entry import SEED, Group, Method, Option
from halftone_lab.methods.ordered import ordered_dither, threshold_matrix

VARIANCE = 2.25  # σ = 1.5 pixels
_LARGEST = 1024
_REACH = 32  # twice the distance between the dots of the faintest 8-bit gray
_CHUNK = 4096  # dots per call to compiled code, which Ctrl+C cannot interrupt


def plain_void_and_cluster(size: int, dots: Array) -> Array:
    """The textbook method, which defines the right answer. It starts from `dots`, flat positions."""
    lone, middle = np.zeros((size, size), dtype=np.int64), min(size // 2, _REACH)
    lone[: 2 * middle + 1, : 2 * middle + 1] = bell(size)
    pattern, density, index = np.zeros((3, size * size), dtype=np.int64)

    def toggle(pixel: int) -> int:
        cast = np.roll(lone, (pixel // size - middle, pixel % size - middle), axis=(0, 1)).ravel()
        density[:] += -cast if pattern[pixel] else cast
        pattern[pixel] ^= 1
        return pixel

    def tightest_cluster() -> int:
        return np.flatnonzero(pattern == 1)[density[pattern == 1].argmax()]

    def largest_void() -> int:
        return np.flatnonzero(pattern == 0)[density[pattern == 0].argmin()]

    for dot in dots:
        toggle(dot)
    while density[cluster := toggle(tightest_cluster())] > density[largest_void()]:
        toggle(largest_void())
    toggle(cluster)
    relaxed = pattern.copy(), density.copy()
    for rank in reversed(range(len(dots))):
        index[toggle(tightest_cluster())] = rank
    pattern[:], density[:] = relaxed
    for rank in range(len(dots), size * size):
        index[toggle(largest_void())] = rank
    return index.reshape(size, size)


def void_and_cluster(size: int, *, seed: Seed = 0) -> Array:
    """Return a blue-noise index matrix that tiles with no seam.

    A tenth of the pixels get a dot at random, and the most crowded dot moves to the emptiest place until
    it stays put. From that pattern, removing the most crowded dots gives the lower ranks, and filling
    the emptiest places the higher ones. The form to read is `plain_void_and_cluster`, at the top of
    ``halftone_lab.methods.void_cluster``; a tuned one gives the same ranks here.

    Parameters
    ----------
    size : int
        The side of the matrix, up to 1024.
    seed : int, numpy.random.Generator or None
        Chooses the first dots. A number gives the same matrix on every machine.

    Returns
    -------
    index : (size, size) int64 array
        Each number from 0 to size² − 1, once, for `threshold_matrix`.

    References
    ----------
    Ulichney, "The void-and-cluster method for dither array generation", Proc. SPIE 1913, 1993.

    Examples
    --------
    >>> index = void_and_cluster(16)
    >>> sorted(index.ravel()) == list(range(256))
    True
    """
    size = as_integer(size, "size", 1, _LARGEST)
    # NumPy keeps the raw stream the same from release to release, which it does not promise of `choice`.
    return _index(size, int(as_generator(seed).bit_generator.random_raw())).copy()


def bell(size: int) -> Array:
    """The density that one dot adds around itself on a tile of side `size`, with the dot in the middle.

    It is in whole numbers, so that adding and removing dots is exact. Past 12 pixels the Gaussian is too
    small even for 64 bits; a faint tail takes over there, which keeps the sparsest dots apart.
    """
    span = min(size, 2 * _REACH + 1)
    squared = ((np.indices((span, span)) - span // 2) ** 2).sum(axis=0)
    exact = Context(prec=30)  # unlike math.exp, it gives the same digits on every machine
    heights = {
        r2: int(exact.multiply(exact.exp(exact.divide(-2 * r2, int(4 * VARIANCE))), 2**56))
        + 2**24 // (1 + r2) ** 2
        for r2 in set(squared.ravel().tolist())
    }
    return np.array([[heights[r2] for r2 in row] for row in squared.tolist()], dtype=np.int64)


def first_dots(size: int, key: int) -> Array:
    """The flat positions of the random tenth that the method starts from."""
    shuffled = np.argsort(np.random.PCG64(key).random_raw(size * size), kind="stable")
    return shuffled[: max(1, size * size // 10)]


@lru_cache(maxsize=16)
def _index(size: int, key: int) -> Array:
    density, index = np.zeros((size, size), dtype=np.int64), np.empty(size * size, dtype=np.int64)
    weights, dots = bell(size), first_dots(size, key)
    weights[len(weights) // 2, len(weights) // 2] += loops.TAKEN
    voids, clusters = loops.new_floors(size * size), loops.new_floors(size * size)
    with progress("void-and-cluster", size * size, "dot") as bar:
        loops.stamp(density, weights, dots, loops.VOID)
        while not loops.relax(density, voids, clusters, weights, _CHUNK // 8):
            bar.update(0)
        lower, higher = np.arange(len(dots))[::-1].copy(), np.arange(len(dots), size * size)
        for sign, floors, ranks in (loops.CLUSTER, clusters, lower), (loops.VOID, voids, higher):
            tile = density.copy()
            for chunk in np.split(ranks, range(_CHUNK, len(ranks), _CHUNK)):
                loops.rank(tile, floors, weights, sign, chunk, index)
                bar.update(len(chunk))
    return index.reshape(size, size)


def _screen(image: Array, size: int, seed: Seed) -> Array:
    return ordered_dither(image, threshold_matrix(void_and_cluster(size, seed=seed)))


ENTRIES = [
    Method(
        "void-and-cluster",
        "Void-and-cluster",
        Group.ORDERED,
        "Ordered dither with a blue-noise mask",
        _screen,
        (Option("size", 64, "Side of the tile", choices=(16, 32, 64, 128, 256)), SEED),
        definition=void_and_cluster,
        tone_error=0.1,
    )
]
