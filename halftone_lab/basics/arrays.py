"""Validation of the arguments of public functions: images, matrices, numbers, flags and choices."""

import math
import sys
import warnings
from collections.abc import Collection
from numbers import Integral, Real
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from halftone_lab.basics.types import Array

Seed: TypeAlias = "int | np.random.Generator | None"

MAX_PIXELS = 175_000_000  # of any image read or made; an A4 page at 1200 dpi has 140 million

# Filters leave values such as 255.00000000000003, which are still white.
_ROUNDING = 1e-3


def as_numbers(values: ArrayLike, name: str) -> Array:
    """Return `values` as a non-empty array of finite real numbers, without a copy where possible."""
    if values is None:
        raise ValueError(f"{name} is None; if a function made it, that function needs a return statement")
    if isinstance(values, str) or hasattr(values, "__fspath__"):
        raise ValueError(f"{name} is text, not an array; read a file with load_image first")
    try:
        array = np.asarray(values)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths; make it rectangular") from None
    if array.dtype.kind not in "buif":
        raise ValueError(f"{name} holds {array.dtype} values; pass an array of real numbers")
    if array.size == 0:
        raise ValueError(f"{name} is empty (shape {array.shape}); check the slice or file it came from")
    if array.dtype.kind == "f" and not np.isfinite(array).all():
        raise ValueError(f"{name} holds NaN or infinity; find their source or use np.nan_to_num")
    return array


def as_tones(values: ArrayLike, name: str = "image") -> Array:
    """Return an array of tones of any shape. Booleans become 0 and 255; Pillow images become arrays."""
    if hasattr(values, "getbands"):
        from halftone_lab.basics.appearance import pillow_tones

        values, notes = pillow_tones(values)
        for note in notes:
            warnings.warn(f"{name} {note}", stacklevel=4)
    array = as_numbers(values, name)
    return to_halftone(array) if array.dtype == bool else array


def as_image(image: ArrayLike, name: str = "image") -> Array:
    """Return `image` as an (H, W) or (H, W, 3) array. It may not be a copy, so never write to it."""
    array = as_tones(image, name)
    if array.ndim == 2 or (array.ndim == 3 and array.shape[2] == 3):
        return array
    fix = "reshape it"
    if array.ndim == 3 and array.shape[2] == 4:
        fix = "load_image puts a transparent picture on white, or drop the fourth channel with [..., :3]"
    raise ValueError(f"{name} has shape {array.shape} but must be (H, W) or (H, W, 3); {fix}")


def as_gray(image: ArrayLike, name: str = "image") -> Array:
    """Like `as_image`, for functions that accept only gray images, (H, W)."""
    array = as_image(image, name)
    if array.ndim != 2:
        raise ValueError(f"{name} is in color but must be gray, (H, W); pass one channel")
    return array


def as_rgb(image: ArrayLike, name: str = "image") -> Array:
    """Like `as_image`, for functions that accept only color images, (H, W, 3)."""
    array = as_image(image, name)
    if array.ndim != 3:
        raise ValueError(f"{name} is gray but must have three channels; use np.dstack([{name}] * 3)")
    return array


def as_pair(original: ArrayLike, halftone: ArrayLike) -> tuple[Array, Array]:
    """Return two images of one shape, ready to be compared."""
    first, second = as_image(original, "original"), as_image(halftone, "halftone")
    if first.shape != second.shape:
        raise ValueError(
            f"original has shape {first.shape} but halftone has {second.shape}; compare images of one size"
        )
    return first, second


def as_matrix(matrix: ArrayLike, name: str) -> Array:
    """Return a kernel or a threshold matrix as a two-dimensional float64 array."""
    array = as_numbers(matrix, name)
    if array.ndim != 2:
        raise ValueError(f"{name} has shape {array.shape} but must have rows and columns; reshape it")
    return array.astype(np.float64)


def in_range(tones: Array, name: str = "image") -> Array:
    """Return `tones` if they lie within 0–255, clipping rounding error away."""
    if tones.dtype == np.uint8:
        return tones
    low, high = float(tones.min()), float(tones.max())
    if low < -_ROUNDING or high > 255 + _ROUNDING:
        raise ValueError(f"{name} runs from {low:g} to {high:g} but tones run 0–255; rescale or clip it")
    return np.clip(tones, 0, 255) if low < 0 or high > 255 else tones


def as_number(value: object, name: str, low: float = -math.inf, high: float = math.inf) -> float:
    """Return a finite number between `low` and `high`, both included."""
    if isinstance(value, Integral) and abs(int(value)) > sys.float_info.max:
        raise ValueError(f"{name} is too large; it must be at most {sys.float_info.max:.1e}")
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise ValueError(f"{name} is {value!r} but must be a finite number")
    if not low <= float(value) <= high:
        limits = f"at least {low:g}" if high == math.inf else f"between {low:g} and {high:g}"
        raise ValueError(f"{name} is {value} but must be {limits}")
    return float(value)


def as_positive(value: object, name: str) -> float:
    """Return a finite number above zero."""
    number = as_number(value, name)
    if number <= 0:
        raise ValueError(f"{name} is {value} but must be above 0")
    return number


def as_integer(value: object, name: str, low: float = 1, high: float = math.inf) -> int:
    """Return a whole number between `low` and `high`, both included."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise ValueError(f"{name} is {value!r} but must be a whole number")
    as_number(value, name, low, high)
    return int(value)


def as_flag(value: object, name: str) -> bool:
    """Return True or False. A number or None is accepted, but a string is not: "false" would be true."""
    if value is not None and not isinstance(value, Real | np.bool_):
        raise ValueError(f"{name} is {value!r} but must be True or False, without quotes")
    return bool(value)


def check_pixels(height: float, width: float, cause: str) -> None:
    """Raise ValueError if an image of this size would exceed `MAX_PIXELS`. Call it before allocating.

    `cause` names the argument that is responsible, such as "size 16", and begins the error message.
    """
    if max(height, width) > MAX_PIXELS or height * width > MAX_PIXELS:
        raise ValueError(
            f"{cause} would make {min(width, 1e99):.6g}×{min(height, 1e99):.6g} pixels, and the limit is "
            f"{MAX_PIXELS // 10**6} megapixels; choose a smaller size"
        )


def as_choice(value: object, name: str, choices: Collection[str]) -> str:
    """Return `value` if it is one of `choices`."""
    if not isinstance(value, str) or value not in choices:
        raise ValueError(f"{name} {value!r} is not known; choose from {', '.join(choices)}")
    return value


def as_generator(seed: Seed) -> "np.random.Generator":
    """Return the random generator for a `seed` argument."""
    if seed is None or isinstance(seed, np.random.Generator):
        return np.random.default_rng(seed)
    return np.random.default_rng(as_integer(seed, "seed", 0))


def to_halftone(white: Array) -> NDArray[np.uint8]:
    """Turn a boolean array into a halftone: 255 where it is true, 0 elsewhere."""
    return np.multiply(white, np.uint8(255), dtype=np.uint8)
