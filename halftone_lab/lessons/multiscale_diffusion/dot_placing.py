"""Fitting a photograph to a pyramid, and running a student's `place_dot` over it in seconds."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from halftone_lab.basics.arrays import Array, as_gray, as_integer
from halftone_lab.basics.gamma import from_linear, to_linear
from halftone_lab.metrics.scales import pyramid

_BLOCK = 4  # the side of what the student's function is handed
_STAGE = 4 * _BLOCK  # and of the empty square that it stands in


def square(image: ArrayLike, side: int) -> Array:
    """The largest square in the middle of a gray picture, scaled to `side` pixels in linear light."""
    light, side = to_linear(as_gray(image)).astype(np.float32), as_integer(side, "side")
    length = min(light.shape)
    top, left = ((extent - length) // 2 for extent in light.shape)
    middle = Image.fromarray(light[top : top + length, left : left + length])
    return from_linear(np.asarray(middle.resize((side, side), Image.Resampling.BOX))).round().astype(np.uint8)


def place_dots(place_dot: Callable[[Array], tuple[Any, Any, Array]], owed: Array) -> Array:
    """The halftone that comes of calling `place_dot` until less than half a dot is owed.

    `owed` is a square, 0–1, whose side is a power of two from 16 up. The pyramid's upper levels are kept
    up to date here. They lead to a 4×4 block, which `place_dot` gets alone in an empty square, with the
    image's border where the block has it. So it chooses the same pixel, and spreads the same error, as it
    would if it were given everything.
    """
    side = len(owed)
    if np.shape(owed) != (side, side) or side < _STAGE or side & (side - 1):
        raise ValueError(f"owed has shape {np.shape(owed)} but must be a square of side 16, 32, 64 and so on")
    owed, halftone = np.array(owed, dtype=np.float64), np.zeros((side, side), dtype=np.uint8)
    sums = [level.tolist() for level in pyramid(owed)[2:]]
    # Where each row or column of blocks stands: at the start, one block in, or at the end.
    stands = [0, *[_BLOCK] * (side // _BLOCK - 2), _STAGE - _BLOCK]
    for _ in range(round(sums[-1][0][0])):
        i, j = _richest_block(sums)
        y, x = stands[i], stands[j]
        top, left = _BLOCK * i - y, _BLOCK * j - x
        stage = np.zeros((_STAGE, _STAGE))
        stage[y : y + _BLOCK, x : x + _BLOCK] = owed[top + y :, left + x :][:_BLOCK, :_BLOCK]
        row, column, after = place_dot(stage.copy())
        if not (y <= row < y + _BLOCK and x <= column < x + _BLOCK):
            raise ValueError("place_dot chose a pixel of a block that is owed nothing; run its check")
        halftone[top + row, left + column] = 255
        y, x = max(row - 1, 0), max(column - 1, 0)
        change = (after - stage)[y : row + 2, x : column + 2]
        owed[top + y : top + row + 2, left + x : left + column + 2] += change
        _add_up(sums, top + y, left + x, change.tolist())
    return halftone


def _richest_block(sums: list[list[list[float]]]) -> tuple[int, int]:
    i = j = 0
    for level in sums[-2::-1]:
        children = level[2 * i][2 * j : 2 * j + 2] + level[2 * i + 1][2 * j : 2 * j + 2]
        down, right = divmod(children.index(max(children)), 2)
        i, j = 2 * i + down, 2 * j + right
    return i, j


def _add_up(sums: list[list[list[float]]], top: int, left: int, change: list[list[float]]) -> None:
    """Add the change of a few pixels to every block above them."""
    blocks: dict[tuple[int, int], float] = {}
    for y, amounts in enumerate(change, top):
        for x, amount in enumerate(amounts, left):
            block = y // _BLOCK, x // _BLOCK
            blocks[block] = blocks.get(block, 0) + amount
    for (i, j), amount in blocks.items():
        for up, level in enumerate(sums):
            level[i >> up][j >> up] += amount
