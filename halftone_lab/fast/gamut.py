"""Clip colors to a gamut: find the nearest point of a convex polyhedron, for `LANES` points at a time.

If the nearest point lies within a face, that is the face whose plane the point is farthest above. So the
point is first projected onto that plane. If the projection is outside the polyhedron, the nearest point is on
an edge of one of the faces that the point is above.

Each point occupies one lane. Each inner loop does the same thing to every lane, so it compiles to vector
instructions. All values are stored at fixed offsets in one array, `work`, so that the compiler can prove that
they do not overlap.
"""

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.color import LUMINANCE
from halftone_lab.fast.jit import jit

SCALE = np.sqrt(LUMINANCE)  # turns a color into a point: see `methods.gamut`
LANES = 64
# The offset of each quantity in the work array: the point, the best answer so far, and that answer's score.
X, Y, Z, BEST_X, BEST_Y, BEST_Z, SCORE, WORK_SIZE = range(0, 8 * LANES, LANES)
ON_PLANE = 1e-9


@jit
def aligned(size: int) -> Array:
    """Return at least `size` zeros, aligned to a cache line so that no vector load spans two lines."""
    room = np.zeros(size + 8)
    return room[(64 - np.int64(room.ctypes.data) % 64) // 8 :]


@jit
def keep(work: Array, place: int, better: bool, value: float) -> None:
    """Store `value` if `better`. Adding 0 forces a store in both cases; masked stores are slow on AMD."""
    old = work[place] + 0.0
    work[place] = value if better else old


@jit
def _keep_best(work: Array, lane: int, better: bool, score: float, x: float, y: float, z: float) -> None:
    keep(work, SCORE + lane, better, score)
    keep(work, BEST_X + lane, better, x)
    keep(work, BEST_Y + lane, better, y)
    keep(work, BEST_Z + lane, better, z)


@jit
def clip_lanes(work: Array, above: Array, planes: Array, edges: Array, borders: Array) -> None:
    """Clip the colors at X, Y and Z to the gamut, and put the results at BEST_X, BEST_Y and BEST_Z.

    The input colors are overwritten. `above` is scratch space for two int64 per lane. The first has a bit for
    each face that the point is above. The second is a copy of the first if the point's nearest edge must
    still be found, and 0 otherwise.
    """
    for lane in range(LANES):
        work[BEST_X + lane] = work[X + lane] = work[X + lane] * SCALE[0]
        work[BEST_Y + lane] = work[Y + lane] = work[Y + lane] * SCALE[1]
        work[BEST_Z + lane] = work[Z + lane] = work[Z + lane] * SCALE[2]
        work[SCORE + lane] = ON_PLANE
        above[lane] = 0
    if _drop_onto_farthest_plane(work, above, planes):
        faces = _mark_outside(work, above, planes)
        for edge in range(len(edges)):
            if faces & borders[edge]:
                _try_edge(work, above, edges, edge, borders[edge])
    for lane in range(LANES):  # a shorter loop body would be unrolled instead of vectorized
        work[BEST_X + lane] *= 1 / SCALE[0]
        work[BEST_Y + lane] *= 1 / SCALE[1]
        work[BEST_Z + lane] *= 1 / SCALE[2]


@jit
def _drop_onto_farthest_plane(work: Array, above: Array, planes: Array) -> int:
    """Project each point onto the plane that it is farthest above.

    Return a bit mask of the faces that any point is above. It is 0 if every point is inside.
    """
    faces = 0
    for plane in range(len(planes)):
        nx, ny, nz, offset = planes[plane, 0], planes[plane, 1], planes[plane, 2], planes[plane, 3]
        count = 0
        for lane in range(LANES):
            count += nx * work[X + lane] + ny * work[Y + lane] + nz * work[Z + lane] + offset > 0
        if count == 0:
            continue
        bit = 1 << plane % 63
        faces |= bit
        for lane in range(LANES):
            x, y, z = work[X + lane], work[Y + lane], work[Z + lane]
            height = nx * x + ny * y + nz * z + offset
            above[lane] |= bit if height > 0 else 0
            better = height > work[SCORE + lane]
            _keep_best(work, lane, better, height, x - height * nx, y - height * ny, z - height * nz)
    return faces


@jit
def _mark_outside(work: Array, above: Array, planes: Array) -> int:
    """Mark the points whose projection is outside, and return a bit mask of the faces that they are above."""
    for lane in range(LANES):
        work[SCORE + lane] = 0.0
    for plane in range(len(planes)):
        nx, ny, nz, offset = planes[plane, 0], planes[plane, 1], planes[plane, 2], planes[plane, 3]
        for lane in range(LANES):
            height = nx * work[BEST_X + lane] + ny * work[BEST_Y + lane] + nz * work[BEST_Z + lane] + offset
            work[SCORE + lane] = max(work[SCORE + lane], height)
    faces = 0
    for lane in range(LANES):
        above[LANES + lane] = above[lane] & (-1 if work[SCORE + lane] > ON_PLANE else 0)
        faces |= above[LANES + lane]
        work[SCORE + lane] = np.inf
    return faces


@jit
def _try_edge(work: Array, above: Array, edges: Array, edge: int, borders: int) -> None:
    ax, ay, az = edges[edge, 0, 0], edges[edge, 0, 1], edges[edge, 0, 2]
    dx, dy, dz = edges[edge, 1, 0] - ax, edges[edge, 1, 1] - ay, edges[edge, 1, 2] - az
    per_length = 1 / (dx * dx + dy * dy + dz * dz)
    for lane in range(LANES):
        x, y, z = work[X + lane] - ax, work[Y + lane] - ay, work[Z + lane] - az
        along = min(max((x * dx + y * dy + z * dz) * per_length, 0.0), 1.0)
        x, y, z = x - along * dx, y - along * dy, z - along * dz
        distance = x * x + y * y + z * z
        better = (distance < work[SCORE + lane]) & (above[LANES + lane] & borders != 0)
        _keep_best(work, lane, better, distance, ax + along * dx, ay + along * dy, az + along * dz)


@jit
def clip_all(colors: Array, planes: Array, edges: Array, borders: Array) -> None:
    """Move `colors`, (N, 3), into the gamut."""
    work, above = aligned(WORK_SIZE), aligned(2 * LANES).view(np.int64)
    for first in range(0, len(colors), LANES):
        count = min(LANES, len(colors) - first)
        for lane in range(count):
            for axis in range(3):
                work[X + axis * LANES + lane] = colors[np.uintp(first + lane), axis]
        clip_lanes(work, above, planes, edges, borders)
        for lane in range(count):
            for axis in range(3):
                colors[np.uintp(first + lane), axis] = work[BEST_X + axis * LANES + lane]
