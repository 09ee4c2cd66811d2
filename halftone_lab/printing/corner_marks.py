"""Finding the calibration sheet's corner marks in a photograph, and the perspective that they imply."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from scipy import ndimage

from halftone_lab.basics.arrays import Array
from halftone_lab.printing.calibration import MARK_SIDES, MARKS

_SEARCH_SIDES = (700, 1400, 2800)  # the larger searches are for a sheet that fills little of the picture
# Thresholds, as fractions of the brightness nearby. The second and third are for pale ink and for blur.
_DARKER_THAN = (0.5, 0.7, 0.3)
_MOST_CANDIDATES = 8


def placements(light: Array) -> Iterator[Array]:
    """Yield each possible position of the sheet in `light` as a matrix for `project`, likeliest first."""
    for factor in dict.fromkeys(max(1, round(max(light.shape) / side)) for side in _SEARCH_SIDES):
        height, width = (side // factor for side in light.shape)
        if min(height, width) < MARK_SIDES[0]:
            continue
        small = light[: height * factor, : width * factor].reshape(height, factor, width, factor).mean((1, 3))
        nearby = ndimage.grey_closing(ndimage.uniform_filter(small, 3), size=max(small.shape) // 12 + 1)
        for share in _DARKER_THAN:
            for four in combinations(_marks_in(small < share * nearby), 4):
                corners = (np.array(four) + 0.5) * factor - 0.5
                corners = corners[np.argsort(np.arctan2(*(corners - corners.mean(0)).T))]
                for way_round in corners, corners[::-1]:  # a front camera mirrors
                    yield from (_perspective(MARKS, np.roll(way_round, turn, 0)) for turn in range(4))


def project(matrix: Array, places: Array) -> Array:
    """Where `places` on the sheet, (..., 2), lie in the photograph."""
    scaled = places @ matrix[:, :2].T + matrix[:, 2]
    return scaled[..., :2] / scaled[..., 2:]


def _marks_in(dark: Array) -> list[Array]:
    """The centers of dark rings with a dark spot in the middle, largest first.

    The tests use ratios of areas and the distance between the two centers. Rotation does not change these,
    and perspective changes them only a little.
    """
    labels, _ = ndimage.label(dark)
    areas, found = np.bincount(labels.ravel()), []
    outer, hole, spot = np.square(MARK_SIDES)
    for label, box in enumerate(ndimage.find_objects(labels), 1):
        if areas[label] < 40:
            continue
        ring = labels[box] == label
        inside = ndimage.binary_fill_holes(ring) & ~ring
        held = np.bincount(labels[box][inside & dark[box]])
        if not held.any():
            continue
        whole = ring | inside
        center = np.argwhere(labels[box] == held.argmax()).mean(0)
        if (
            0.5 < inside.sum() / whole.sum() / (hole / outer) < 1.5
            and 0.4 < held.max() / whole.sum() / (spot / outer) < 2
            and np.hypot(*(center - np.argwhere(whole).mean(0))) < 0.1 * np.sqrt(whole.sum())
        ):
            found.append((whole.sum(), center + np.array([box[0].start, box[1].start])))
    return [center for _, center in sorted(found, key=lambda mark: -mark[0])[:_MOST_CANDIDATES]]


def _perspective(sources: Array, targets: Array) -> Array:
    """The 3×3 matrix that takes four points to four others."""
    rows = []
    for (y, x), (v, u) in zip(sources, targets, strict=True):
        rows += [[y, x, 1, 0, 0, 0, -v * y, -v * x], [0, 0, 0, y, x, 1, -u * y, -u * x]]
    return np.append(np.linalg.lstsq(np.array(rows), targets.ravel())[0], 1).reshape(3, 3)
