"""Crop a photograph to a square for a pyramid, and run a student's `place_dot` over it in a few seconds."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from PIL import Image

from halftone_lab.basics.arrays import Array, as_gray, as_integer
from halftone_lab.basics.gamma import from_linear, to_linear
from halftone_lab.metrics.scales import pyramid

_BLOCK = 4  # the side of the block of pixels that the student's function is given
_STAGE = 4 * _BLOCK  # the side of the square of zeros that the block is placed in


def square(image: ArrayLike, side: int) -> Array:
    """The largest square in the middle of a gray picture, scaled to `side` pixels in linear light."""
    light, side = to_linear(as_gray(image)).astype(np.float32), as_integer(side, "side")
    length = min(light.shape)
    top, left = ((extent - length) // 2 for extent in light.shape)
    middle = Image.fromarray(light[top : top + length, left : left + length])
    return from_linear(np.asarray(middle.resize((side, side), Image.Resampling.BOX))).round().astype(np.uint8)


def place_dots(place_dot: Callable[[Array], tuple[Any, Any, Array]], owed: Array) -> Array:
    """Call `place_dot` until less than half a dot is owed, and return the halftone.

    `owed` is a square, 0–1, whose side is a power of two from 16 up. For speed, this function keeps the
    pyramid's upper levels up to date itself, and follows them down to a 4×4 block. `place_dot` is given only
    that block, in a 16×16 square of zeros. A block at the image's border is placed at the same border of the
    square. So `place_dot` chooses the same pixel, and spreads the same error, as it would on the whole image.
    """
    side = len(owed)
    if np.shape(owed) != (side, side) or side < _STAGE or side & (side - 1):
        raise ValueError(f"owed has shape {np.shape(owed)} but must be a square of side 16, 32, 64 and so on")
    owed, halftone = np.array(owed, dtype=np.float64), np.zeros((side, side), dtype=np.uint8)
    sums = [level.tolist() for level in pyramid(owed)[2:]]
    # The offset in the square for each row or column of blocks. Only the first and last touch its border.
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
