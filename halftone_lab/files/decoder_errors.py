"""The exception, the size limits and the warnings that all the image decoders share."""

from typing import Any

import numpy as np

from halftone_lab.basics.arrays import MAX_PIXELS, Array


class PictureError(OSError, ValueError):
    """A file cannot be read as a picture. A decoder's message has no subject: the file's name is prefixed."""


def check_size(height: int, width: int, channels: int = 1) -> None:
    """Refuse a picture from the size in its header, before any memory is spent on it."""
    if height < 1 or width < 1:
        raise PictureError(f"is {width}×{height} pixels, which is empty; export it again")
    if height * width > MAX_PIXELS:
        raise too_large(f"{width}×{height} pixels")
    if channels > 8:
        raise PictureError(f"has {channels} channels; export it as gray or RGB")


def too_large(size: str) -> PictureError:
    """The error for a picture beyond `MAX_PIXELS`."""
    return PictureError(
        f"is too large ({size}); the limit is {MAX_PIXELS // 10**6} megapixels, so crop it or scale it down"
    )


def several(count: int, parts: str, chosen: str = "the first") -> tuple[str, ...]:
    """A tuple with the warning that only one of `count` pages or frames was read, if there are several."""
    return (f"has {count} {parts}; {chosen} was read",) if count > 1 else ()


def stated_dpi(pair: Any, unit: float = 1) -> tuple[float, float] | None:
    """A file's dots per inch, if they make sense. `unit` is how many of the file's units make an inch."""
    try:
        across, down = (float(value) * unit for value in pair)
    except (TypeError, ValueError, ZeroDivisionError):
        return None
    if not (1 < across <= 100_000 and 1 < down <= 100_000):
        return None
    # A file that stores a whole number of dots per meter turns 300 dpi into 299.9994, so round it back.
    across, down = (round(dpi) if abs(dpi - round(dpi)) < 0.02 else dpi for dpi in (across, down))
    return across, down


def find_scale(values: Array, *, usual: int) -> tuple[float, tuple[str, ...]]:
    """Guess which value is white in a file that does not say, and return it with a tuple of warnings.

    There is a warning if the guess is not the `usual` value, and another if some values will be clipped.
    """
    low, high = float(values.min()), float(values.max())
    if not np.isfinite([low, high]).all():
        raise PictureError("holds NaN or infinity; replace them (np.nan_to_num) and save it again")
    if values.dtype.kind == "f":
        full = 1 if high <= 2 else 255
        fits = -full / 4 <= low and high <= 2 * full  # filters overshoot, and a viewer clips
    else:
        full = 255 if high <= 255 else 65535
        fits = low >= 0 and high <= full
    if not fits:
        raise PictureError(
            f"holds values from {low:g} to {high:g}, which fit no scale of tones; "
            "rescale them to 0–255 and save it again"
        )
    notes = []
    if full != usual and high > 0:
        notes.append(f"holds values from {low:g} to {high:g}; {full} was taken as white")
    if low < -full * 1e-5 or high > full * (1 + 1e-5):
        notes.append(f"holds values outside 0–{full}; they were clipped")
    return full, tuple(notes)
