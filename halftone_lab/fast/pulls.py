"""The "pull" form of error diffusion, which all the optimized loops use.

The plain loop pushes each error forward into a float64 copy of the image. In a tuned loop each pixel pulls
its shares from the errors behind it, so only a few rows of errors are kept. A pixel pulls the oldest error
first, the order in which the plain loop would have added them, and so every sum is rounded in the same way
and every dot is the same.
"""

from dataclasses import dataclass

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.gamma import Gamma, linear_table, to_linear

DEEPEST = 8  # the compiled wavefront supports kernels that reach at most this many rows down
# Any strides, writable or not, so that one compilation serves every image.
PLANE_TYPES = (
    "Array(u1, 2, 'A', readonly=True), Array(f8, 1, 'C', readonly=True), Array(f8, 2, 'A', readonly=True)"
)


@dataclass(frozen=True)
class Plane:
    """One channel's tones: `table[codes]` for a uint8 image, otherwise `tones`. The unused one is empty."""

    codes: Array
    table: Array
    tones: Array

    @classmethod
    def of(cls, image: Array, gamma: Gamma) -> "Plane":
        if image.dtype == np.uint8:
            return cls(image, linear_table(gamma), np.empty((0, 0)))
        tones = np.require(image, np.float64, "A") if gamma == 1 else to_linear(image, gamma)
        return cls(np.empty((0, 0), np.uint8), linear_table(gamma), tones)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.codes.shape if self.codes.size else self.tones.shape

    def arrays(self, part: tuple[slice, ...] = ()) -> tuple[Array, Array, Array]:
        """The first three arguments of a tuned loop, for all or part of the image."""
        return self.codes[part], self.table, self.tones[part]


@dataclass(frozen=True)
class Pulls:
    """A kernel seen from the receiving pixel: the rows up and columns back to each error, oldest first."""

    up: tuple[int, ...]
    back: tuple[int, ...]
    shares: tuple[float, ...]

    @classmethod
    def of(cls, taps: tuple[Array, Array, Array], shape: tuple[int, ...]) -> "Pulls":
        """Taps that cannot land inside an image of this shape are left out."""
        every = zip(*(part[::-1].tolist() for part in taps), strict=True)
        kept = [tap for tap in every if tap[0] < shape[0] and abs(tap[1]) < shape[1]]
        return cls(*zip(*kept, strict=True)) if kept else cls((), (), ())

    @property
    def depth(self) -> int:
        return max(self.up, default=0)

    @property
    def reach(self) -> int:
        return max(map(abs, self.back), default=0)

    def skew(self, lag: int = 2) -> int:
        """How many pixels a row must trail the row above, so that the errors it reads are `lag` steps old.

        A lag of 1 is enough, but compiled code would stall on reading what it has only just written.
        """
        return max([0, *(-((back - lag) // up) for up, back in zip(self.up, self.back, strict=True) if up)])
