"""Writing a color as a mixture of at most four nearby colors of a palette.

A Delaunay triangulation cuts the gamut into tetrahedra (or triangles, or segments) with palette colors at
their corners. A point's barycentric coordinates in its cell are the shares of the mixture.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.color import luminance
from halftone_lab.methods.gamut import SCALE, Gamut

Mixer = Callable[[Array], tuple[Array, Array]]


def mixer(gamut: Gamut) -> Mixer:
    """Return a function from colors in `gamut`, (N, 3), to the members of their mixtures and their shares.

    Members are indices into the palette, ordered from the brightest color to the darkest.

    >>> from halftone_lab.methods.gamut import gamut_of
    >>> members, shares = mixer(gamut_of(np.array([[0] * 3, [200] * 3])))(np.full((1, 3), 50))
    >>> members.tolist(), shares.round(2).tolist()
    ([[1, 0]], [[0.25, 0.75]])
    """
    locate = _on_line(gamut) if len(gamut.axes) == 1 else _in_cells(gamut)
    darkness = _darkness(gamut)

    def mix(light: Array) -> tuple[Array, Array]:
        members, shares = locate(light * SCALE)
        order = np.argsort(darkness[members], axis=1)
        return np.take_along_axis(members, order, axis=1), np.take_along_axis(shares, order, axis=1)

    return mix


def _on_line(gamut: Gamut) -> Mixer:
    along = gamut.colors * SCALE @ gamut.axes[0]
    order, stops = np.argsort(along), np.sort(along)

    def locate(points: Array) -> tuple[Array, Array]:
        place = np.interp(points @ gamut.axes[0], stops, np.arange(len(stops)))
        below = np.minimum(place.astype(np.intp), len(stops) - 2)
        share = place - below
        return np.column_stack([order[below], order[below + 1]]), np.column_stack([1 - share, share])

    return locate


def _darkness(gamut: Gamut) -> Array:
    return np.argsort(np.argsort(-luminance(gamut.colors).round(9), kind="stable"))


def _triangulation(gamut: Gamut) -> tuple[Any, Array, Array]:
    """Return SciPy's triangulation, and the origin and matrix that convert a point to its coordinates."""
    from scipy.spatial import Delaunay

    # A box can be cut into tetrahedra in many ways. Shortening the gray axis a little settles the tie in
    # favor of cuts along it, so that grays are mixed from grays.
    onto_axes = (np.eye(3) - 0.01 * np.outer(SCALE, SCALE)) @ gamut.axes.T
    corners = gamut.colors * SCALE
    center = corners.mean(axis=0)
    return Delaunay((corners - center) @ onto_axes), center, onto_axes


def _in_cells(gamut: Gamut) -> Mixer:
    from scipy.spatial import KDTree

    (cells, center, onto_axes), corners = _triangulation(gamut), gamut.colors * SCALE

    def locate(points: Array) -> tuple[Array, Array]:
        # Many points lie on the surface. Move them slightly inward, so that rounding leaves none outside.
        coordinates = (points - center) @ onto_axes * (1 - 1e-9)
        cell = cells.find_simplex(coordinates, tol=1e-6)
        members, transform = cells.simplices[cell], cells.transform[cell]
        shares = np.einsum("nij,nj->ni", transform[:, :-1], coordinates - transform[:, -1])
        shares = np.column_stack([shares, 1 - shares.sum(axis=1)])
        if (lost := cell < 0).any():  # in a sliver too thin to solve for: take the nearest color
            members[lost] = KDTree(corners).query(points[lost])[1][:, np.newaxis]
            shares[lost] = 1 / shares.shape[1]
        return members, shares

    return locate


def cell_tables(gamut: Gamut) -> tuple[Array, Array, Array] | None:
    """The same mixtures as tables for the tuned loop, or None if a cell is too thin for it to be trusted.

    The three tables have an entry for each cell and each of its four members, brightest first. They hold the
    member's share as weights of (r, g, b, 1), its palette index, and the neighboring cell across the opposite
    face. A cell with fewer than four members is padded with members whose share is 0.
    """
    if len(gamut.axes) == 1:
        center, onto_axes = np.zeros(3), gamut.axes.T
        order = np.argsort(gamut.colors * SCALE @ gamut.axes[0])
        members = np.column_stack([order[:-1], order[1:]])
        beyond = (np.arange(len(members))[:, np.newaxis] + [1, -1]).clip(0, len(members) - 1)
    else:
        cells, center, onto_axes = _triangulation(gamut)
        members, own = cells.simplices, np.arange(len(cells.simplices))[:, np.newaxis]
        beyond = np.where(cells.neighbors < 0, own, cells.neighbors)
    order = np.argsort(_darkness(gamut)[members], axis=1)
    members, beyond = np.take_along_axis(members, order, axis=1), np.take_along_axis(beyond, order, axis=1)
    coordinates = np.eye(4, len(gamut.axes) + 1)  # from (r, g, b, 1) to the cells' coordinates and 1
    coordinates[:3, :-1], coordinates[3, :-1] = SCALE[:, np.newaxis] * onto_axes, -center @ onto_axes
    coordinates[:, -1] = 0, 0, 0, 1
    corners = np.column_stack([gamut.colors, np.ones(len(gamut.colors))])[members] @ coordinates
    if np.linalg.cond(corners).max() > 1e7:
        return None
    maps, spare = (coordinates @ np.linalg.inv(corners)).swapaxes(1, 2), (0, 4 - members.shape[1])
    members, beyond = (
        np.pad(part, ((0, 0), spare), "edge").astype(np.int64, order="C") for part in (members, beyond)
    )
    return np.ascontiguousarray(np.pad(maps, ((0, 0), spare, (0, 0)))), members, beyond
