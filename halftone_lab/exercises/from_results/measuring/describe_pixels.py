"""Phrases that describe a set of pixels or a shift, for use in the messages of findings."""

from collections.abc import Sequence

import numpy as np

from halftone_lab.basics.arrays import Array


def name_pixels(mask: Array, whole_name: str = "image") -> str:
    """Describe the true pixels of `mask` as whole edges, as whole rows and columns, or by their positions.

    >>> name_pixels(np.array([[1, 1, 1], [0, 0, 1], [0, 0, 1]], dtype=bool))
    'the first row and the last column'
    """
    row, column = np.indices(mask.shape)
    edges = {
        "the first row": row == 0,
        "the last row": row == row.max(),
        "the first column": column == 0,
        "the last column": column == column.max(),
    }
    whole = {name: edge for name, edge in edges.items() if mask[edge].all()}
    if whole and np.array_equal(mask, np.any(list(whole.values()), axis=0)):
        owner = "" if whole_name == "image" else f" of the {whole_name}"
        return ("the whole border" if len(whole) == 4 else listed(list(whole))) + owner
    image = f"a {mask.shape[0]}×{mask.shape[1]} {whole_name}"
    lines = {"row": np.asarray(mask.all(axis=1)), "column": np.asarray(mask.all(axis=0))}
    if np.array_equal(mask, lines["row"][:, np.newaxis] | lines["column"]):
        named = [
            f"{kind}{'s' * (int(full.sum()) > 1)} {', '.join(map(str, np.flatnonzero(full)))}"
            for kind, full in lines.items()
            if full.any()
        ]
        return f"{listed(named)} of {image}"
    pixels = [f"({r}, {c})" for r, c in np.argwhere(mask)]
    more = [f"{len(pixels) - 3} more"] * (len(pixels) > 3)
    return f"pixel{'s' * (len(pixels) > 1)} {listed(pixels[:3] + more)} of {image}"


def movement(down: int, right: int) -> str:
    """Describe a shift in words.

    >>> movement(2, -1)
    '2 down and 1 left'
    """
    steps = ((down, "down" if down > 0 else "up"), (right, "right" if right > 0 else "left"))
    return " and ".join(f"{abs(count)} {way}" for count, way in steps if count)


def listed(words: Sequence[str]) -> str:
    """Join words into a list such as "a, b and c"."""
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))
