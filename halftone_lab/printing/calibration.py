"""The layout of the calibration sheet, and the function that draws it."""

from __future__ import annotations

from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array, as_integer
from halftone_lab.methods.registry import halftone

# Lengths are in hundredths of the sheet's width, and positions are (row, column). This layout must not
# change, because sheets printed with an earlier release must still be readable.
SIZE = (150, 100)
MARKS = np.array([(11, 11), (11, 89), (139, 89), (139, 11)])  # their centers, clockwise
MARK_SIDES = (14, 10, 6)  # a black square, a white one inside it, and a black one inside that
PITCH, PATCH = 12, 8  # from one patch to the next, and a patch's side; the rest is bare paper
CENTERS = np.array([(27 + PITCH * row, 14 + PITCH * column) for row, column in np.ndindex(9, 7)])
COVERAGES = np.linspace(0, 1, 21)
# Each coverage appears three times, far apart, so that the median ignores one shadow or streak. The order has
# no rotational or mirror symmetry, so it shows the orientation of a photograph.
STEPS = np.concatenate(
    [(stride * np.arange(21) + first) % 21 for stride, first in ((8, 3), (5, 11), (13, 7))]
)


def calibration_sheet(method: str = "floyd-steinberg", *, width: int = 1800, **options: Any) -> Array:
    """Make a halftone of tone patches, to print and then give to `measure_print`.

    It asks for ink coverages of 0, 0.05, … 1, three times each, between four corner marks.

    Parameters
    ----------
    method : str
        The method that halftones the patches. Dot gain depends on it, so name the one that you print with.
    width : int
        The width in printer dots, from 300 to 7200. The default is six inches at 300 dpi.
    **options
        The method's options, as for `halftone`.

    Returns
    -------
    sheet : (1.5 × width, width) ndarray of uint8
        Ink is 0 and paper 255. Print it dot for dot; ``halftone-lab calibrate`` writes a PDF that does.

    Examples
    --------
    >>> calibration_sheet("bayer", width=500, size=8).shape
    (750, 500)
    """
    unit = as_integer(width, "width", 300, 7200) / SIZE[1]
    sheet = np.full((round(SIZE[0] * unit), width), 255, dtype=np.uint8)

    def square(center: Array, side: int) -> tuple[slice, ...]:
        return tuple(slice(round((at - side / 2) * unit), round((at + side / 2) * unit)) for at in center)

    # Each patch is cut from the bottom of a taller gray area, where error diffusion has settled.
    side = int(PATCH * unit) + 1
    grays = [np.full((side + 64, side + 32), 255 * (1 - coverage)) for coverage in COVERAGES]
    dots = [halftone(gray, method, gamma=1, **options) for gray in grays]
    if any(each.ndim != 2 or not np.isin(each, (0, 255)).all() for each in dots):
        raise ValueError(f"method {method!r} gave more than black and white; choose one for a single ink")
    for center, step in zip(CENTERS, STEPS, strict=True):
        patch = sheet[square(center, PATCH)]
        patch[:] = dots[step][-len(patch) - 8 : -8, 16 : 16 + patch.shape[1]]
    for center in MARKS:
        for mark_side, tone in zip(MARK_SIDES, (0, 255, 0), strict=True):
            sheet[square(center, mark_side)] = tone
    return sheet
