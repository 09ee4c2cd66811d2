"""Void-and-cluster's two searches, tuned so that a dot costs about the same on a tile of any size.

`density` is as in `methods.void_cluster`, plus `TAKEN` at each dot. The largest void is then its minimum and
the tightest cluster its maximum, so both are the minimum of `sign` × density. The pixels are divided into
runs in raster order, and a binary tree holds a "floor" for each run: a lower bound on its values. Only the
run with the lowest floor is searched. If its minimum is above the floor, the floor is raised and the search
repeats.

Adding a dot only raises the density, and removing one only lowers it. So while dots are being ranked, the
floors remain valid lower bounds without being updated.
"""

import numpy as np
from numpy import uintp

from halftone_lab.basics.arrays import Array
from halftone_lab.fast.jit import flat, jit, jit_or

VOID, CLUSTER = 1, -1  # the sign for each search, which is also the change made there: +1 adds a dot
TAKEN = 2**61  # more than the density that all the dots together can add to one pixel
_RUN = 64
_UNKNOWN, _NOBODY = -(2**62), 2**62


def new_floors(pixels: int) -> Array:
    """Return a tree in which every floor is still unknown.

    Node n has the children 2n and 2n + 1. The leaves, one for each run, are the second half of the array.
    """
    runs = -(-pixels // _RUN)
    depth = (runs - 1).bit_length()
    first_runs = np.concatenate([[0], *(np.arange(2**level) << depth - level for level in range(depth + 1))])
    return np.where(first_runs < runs, np.int64(_UNKNOWN), np.int64(_NOBODY))  # some nodes have no run below


@jit
def _refresh(values: Array, floors: Array, sign: int, run: int) -> int:
    """Set a run's floor to the minimum of its pixels, update the tree, and return that minimum."""
    lowest = _NOBODY
    for pixel in range(run * _RUN, min((run + 1) * _RUN, len(values))):
        value = values[uintp(pixel)]
        lowest = min(lowest, value if sign > 0 else -value)
    node, floor = len(floors) // 2 + run, lowest
    while node and floors[uintp(node)] != floor:
        floors[uintp(node)] = floor
        node, floor = node >> 1, min(floor, floors[uintp(node ^ 1)])
    return lowest


@jit
def _find(values: Array, floors: Array, sign: int) -> int:
    """The flat position of the largest void or the tightest cluster. In a tie, the first position wins."""
    while True:
        node = 1
        while 2 * node < len(floors):
            node = 2 * node + (floors[uintp(2 * node + 1)] < floors[uintp(2 * node)])
        run, floor = node - len(floors) // 2, floors[node]
        if _refresh(values, floors, sign, run) == floor:
            pixel = run * _RUN
            while sign * values[uintp(pixel)] != floor:
                pixel += 1
            return pixel


@jit
def stamp(density: Array, bell: Array, pixels: Array, sign: int) -> None:
    """Add or remove the dots at some flat positions."""
    for pixel in pixels:
        _stamp(density, bell, pixel, sign)


def _stamp_slices(density: Array, bell: Array, pixel: int, sign: int) -> None:
    rows, columns = (
        (np.arange(len(bell)) + at - len(bell) // 2) % len(density) for at in divmod(pixel, len(density))
    )
    np.asarray(density)[rows[:, np.newaxis], columns] += np.multiply(bell, sign)


@jit_or(_stamp_slices)
def _stamp(density: Array, bell: Array, pixel: int, sign: int) -> None:
    size, span = len(density), len(bell)
    y, left = (pixel // size - span // 2) % size, (pixel % size - span // 2) % size
    unwrapped = min(span, size - left)
    for i in range(span):
        for first, last, shift in (0, unwrapped, left), (unwrapped, span, -unwrapped):
            for j in range(first, last):
                height = bell[uintp(i), uintp(j)]
                density[uintp(y), uintp(j + shift)] += height if sign > 0 else -height
        y = y + 1 if y + 1 < size else 0


@jit
def _refresh_around(density: Array, floors: Array, sign: int, pixel: int, span: int) -> None:
    """Recompute the floors of the runs that were changed by adding or removing the dot at `pixel`."""
    size, values = len(density), flat(density)
    left = (pixel % size - span // 2) % size
    for i in range(span):
        row = (pixel // size - span // 2 + i) % size * size
        for first, last in (left, min(left + span, size)), (0, left + span - size):
            for run in range((row + first) // _RUN, (row + last - 1) // _RUN + 1 if first < last else 0):
                _refresh(values, floors, sign, run)


@jit
def relax(density: Array, voids: Array, clusters: Array, bell: Array, moves: int) -> bool:
    """Move the dot in the tightest cluster to the largest void, up to `moves` times.

    Return True if the pattern has converged, which is when a removed dot would go back to the same place.
    """
    values = flat(density)
    add, remove = int(VOID), int(CLUSTER)  # numba would compile each helper again for each constant
    for _ in range(moves):
        cluster = _find(values, clusters, remove)
        _stamp(density, bell, cluster, remove)
        _refresh_around(density, voids, add, cluster, len(bell))
        void = _find(values, voids, add)
        if values[void] == values[cluster]:
            _stamp(density, bell, cluster, add)
            return True
        _stamp(density, bell, void, add)
        _refresh_around(density, clusters, remove, void, len(bell))
    return False


@jit
def rank(density: Array, floors: Array, bell: Array, sign: int, ranks: Array, index: Array) -> None:
    """Fill largest voids or remove tightest clusters, writing `ranks` into the flat `index`."""
    values = flat(density)
    for number in ranks:
        pixel = _find(values, floors, sign)
        _stamp(density, bell, pixel, sign)
        index[pixel] = number
