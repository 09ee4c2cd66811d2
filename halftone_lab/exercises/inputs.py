"""Images from which an exercise builds its probes, the test inputs that are drawn at the start of a check."""

from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array, to_halftone

# Square, wide, tall, one row, one column and one pixel.
SHAPES = ((2, 2), (4, 4), (3, 5), (7, 4), (1, 6), (5, 1), (1, 1), (11, 14))


def tones(rng: np.random.Generator, shape: tuple[int, ...], dtype: Any = np.uint8) -> Array:
    """A random image. With a float `dtype`, no tone is near a whole number, so it cannot tie with one."""
    whole = np.issubdtype(dtype, np.integer)
    image = rng.integers(0, 256 if whole else 255, shape)
    return (image if whole else image + rng.choice([0.2, 0.3, 0.4, 0.6, 0.7, 0.8], shape)).astype(dtype)


def dots(rng: np.random.Generator, shape: tuple[int, ...], dtype: Any = np.uint8) -> Array:
    """A random halftone, half of it white."""
    count = int(np.prod(shape))
    return to_halftone(rng.permutation(count) < count / 2).reshape(shape).astype(dtype)


def ramp() -> Array:
    """Every uint8 tone once, in 8 rows of 32."""
    return np.arange(256, dtype=np.uint8).reshape(8, 32)
