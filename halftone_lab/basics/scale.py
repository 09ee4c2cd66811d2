"""Warn about an image that is not on the 0–255 scale. It would come out black, white or wrongly scored."""

from __future__ import annotations

import sys
import warnings

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.srgb import decode_srgb

_UNIT_PEAK = 1.5  # a filter can leave a 0–1 image above 1
_FAR_ABOVE_WHITE = 1000  # added noise and sharpening pass 255, but not by this much


def check_scale(**images: Array) -> None:
    """Give one warning if any of `images` looks like 0–1 or 16-bit data. The keywords name the arguments.

    Call it directly from the body of a public function. It does nothing if that function was called from
    inside the package: the whole picture has already been checked then, and a part of it may just be dark.
    """
    if sys._getframe(2).f_globals.get("__name__", "").startswith("halftone_lab."):
        return
    for name, tones in images.items():
        # Integers up to 1 count as a dark picture, unless they are the halftone of a brighter original.
        zero_and_one = name == "halftone" and tones.max() == 1 < images.get("original", tones).max()
        if zero_and_one or is_unit_scale(tones):
            problem = "is 0–1 but tones run 0–255; multiply by 255"
        elif tones.dtype != np.uint8 and tones.max() > (
            255 if tones.dtype == np.uint16 else _FAR_ABOVE_WHITE
        ):
            problem = f"reaches {tones.max():g} but tones run 0–255; divide 16-bit samples by 257"
        else:
            continue
        warnings.warn(f"{name} {problem}", stacklevel=3)
        return


def is_unit_scale(tones: Array) -> bool:
    """Whether `tones` look like a picture or a mask whose white is 1, and not like a dark picture.

    >>> is_unit_scale(np.array([0.0, 0.5, 1.0])), is_unit_scale(255 * (np.array([3, 12]) / 255) ** 2.2)
    (True, False)
    """
    if tones.dtype.kind != "f" or not 0 < tones.max() <= _UNIT_PEAK:
        return False
    values = np.unique(tones.flat[:: tones.size // 10_000 + 1]).astype(np.float64)
    values = np.append(values, tones.max())
    if np.isin(values, (0, 1)).all():
        return True
    # A dark picture can hold only certain values: the lowest tones of a 16-bit file, or the lowest tones of
    # an 8-bit file converted to linear light.
    steps = np.arange(32) / 255
    known = (np.arange(400) / 257, 255 * steps**2.2, 255 * decode_srgb(steps))
    return not any(np.isclose(values[:, None], dark, rtol=1e-6, atol=0).any(axis=1).all() for dark in known)
