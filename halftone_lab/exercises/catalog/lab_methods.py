"""The halftoning methods that the labs' experiments run, and the known ways to set each one up wrongly.

A method is a small record of settings. lab_experiments.py uses it as the reference solution for one entry of
the student's dict. To explain a wrong entry, it tries each of the method's `variants`.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.exercises import Finding
from halftone_lab.exercises.catalog.diffusion import diffuse_with_mistakes
from halftone_lab.exercises.catalog.ordered import bayer_index
from halftone_lab.exercises.from_results.measuring.thresholds import TIE

# A wrongly set up method, and what is wrong with it. The message continues 'In "Bayer 2", '.
Variant: TypeAlias = tuple["LabMethod", Finding]

GAMMA = 2.2
LINEARIZED = Finding(
    "linearized",
    "you halftone the image in linear light. Here the lab uses the encoded tones, as they are given.",
)
_LEVELS = (127, 108, 128, 127.5, 126)  # the thresholds that students confuse


@dataclass(frozen=True, eq=False, kw_only=True)
class LabMethod(ABC):
    """The settings that all methods share."""

    gamma: float = 1  # the power law that is applied to the tones first
    whole: bool = False  # the tones lose their fractions after the power law
    ties: bool = False  # a value equal to its threshold turns white

    def __call__(self, image: Array) -> Array:
        excess = self.excess(image)
        return 255.0 * (excess >= 0 if self.ties else excess > 0)

    def tones(self, image: Array) -> Array:
        """The tones that the method works on."""
        tones = image.astype(float) if self.gamma == 1 else 255 * (image / 255) ** self.gamma
        return np.floor(tones) if self.whole else tones

    @abstractmethod
    def excess(self, image: Array) -> Array:
        """How far each pixel is above its threshold, after any error has been added to it."""

    @abstractmethod
    def variants(self) -> Iterator[Variant]:
        """Yield the method with each known mistake in its own settings, the likeliest first."""

    @property
    @abstractmethod
    def advice(self) -> str:
        """What to check when no variant explains a wrong halftone."""

    @property
    def block(self) -> tuple[int, int]:
        """The shape of an image that is large enough to test all of the method's settings."""
        return (6, 5)

    def scan(self, shape: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        """The pixels in the order in which the method decides them."""
        return np.ndindex(shape)

    def tone_variants(self) -> Iterator[Variant]:
        """Yield the method with each known mistake in the tones that it is given."""
        if self.gamma == 1:
            yield replace(self, gamma=GAMMA), LINEARIZED
            message = "you raise the tones to the power 1/2.2. Use the tones as they are given."
            yield self._wrong("gamma", message, gamma=1 / GAMMA)
            return
        message = "you halftone the encoded tones. Dots mix as light, so convert the image to linear light."
        yield self._wrong("no-linearization", message, gamma=1)
        message = "you raise the tones to the power 1/2.2, which encodes. Linear light needs 2.2."
        yield self._wrong("gamma-inverted", message, gamma=1 / GAMMA)
        message = "gamma is undone more than once. Convert the image once, and reuse the result."
        for times in (2, 3, 4):
            yield self._wrong("gamma-twice", message, gamma=GAMMA**times)
        for gamma in (1.8, 2, 2.4):
            message = f"you go to linear light with a gamma of {gamma}. It should be {GAMMA}."
            yield self._wrong("gamma", message, gamma=gamma)
        message = "the linear tones are cut to whole numbers, as in an integer array. Keep their fractions."
        yield self._wrong("rounded", message, whole=True)

    def _wrong(self, cause: str, message: str, **settings: Any) -> Variant:
        return replace(self, **settings), Finding(cause, message)

    def _level_variants(self, right: float, levels: tuple[float, ...]) -> Iterator[Variant]:
        """Yield the method with the other rule for ties, and then with each of the other `levels`."""
        found, wanted = ("black", "white") if self.ties else ("white", "black")
        message = f"a tone of exactly {right} turns {found}. In this lab it should turn {wanted}."
        yield replace(self, ties=not self.ties), replace(TIE, message=message)
        for level in levels:
            if level != right:
                message = f"your threshold is {level}. This lab uses {right}."
                yield self._wrong("threshold", message, level=level)


@dataclass(frozen=True, eq=False)
class Threshold(LabMethod):
    level: float

    def excess(self, image: Array) -> Array:
        return self.tones(image) - self.level

    def variants(self) -> Iterator[Variant]:
        return self._level_variants(self.level, tuple(range(1, 255)))

    @property
    def advice(self) -> str:
        return f"It should be the image with a fixed threshold of {self.level}."


@dataclass(frozen=True, eq=False)
class Ordered(LabMethod):
    """Ordered dither with the thresholds `white * (index + half) / index.size`."""

    index: Array
    half: float = 0.5  # it is -0.5 for an index matrix that counts from 1
    white: float = 255

    def excess(self, image: Array) -> Array:
        rows, columns = np.indices(image.shape) % len(self.index)
        return self.tones(image) - self.white * (self.index[rows, columns] + self.half) / self.index.size

    def variants(self) -> Iterator[Variant]:
        side, first = len(self.index), int(self.index.min())
        for size in (2, 4, 8, 16, 32, 64):
            if self._is_bayer and size != side:
                message = f"you use the Bayer matrix of size {size}. It should have size {side}."
                yield self._wrong("matrix-size", message, index=bayer_index(size))
            elif not self._is_bayer:
                message = "you use the matrix from `bayer_index`. This lab gives an index matrix of its own."
                yield self._wrong("other-matrix", message, index=bayer_index(size), half=0.5)
        message = "you compare the tones with the index matrix itself. Turn it into thresholds first."
        yield self._wrong("index-for-thresholds", message, half=0, white=self.index.size)
        message = (
            f"your thresholds are for an index that counts from {1 - first}. Here it counts from {first}."
        )
        yield self._wrong("one-based", message, half=-self.half)
        message = "your thresholds are off by half a step. Each belongs in the middle of its step."
        yield self._wrong("missing-half", message, half=0)
        yield self._wrong("not-rescaled", "your thresholds run from 0 to 1, not from 0 to 255.", white=1)
        message = "your index matrix is transposed: its rows and columns are exchanged."
        yield self._wrong("transposed", message, index=self.index.T)
        if not self._is_bayer:  # the student types this matrix in
            for (row, column), right in np.ndenumerate(self.index):
                for typed in set(range(self.index.size + 4)) - {right}:
                    message = (
                        f"your index matrix has {typed} in row {row}, column {column}, counting from 0."
                        " Compare it with the lab's matrix."
                    )
                    yield self._wrong("other-matrix", message, index=_with(self.index, row, column, typed))

    @property
    def advice(self) -> str:
        if self._is_bayer:
            return f"It should be ordered dither with the thresholds of `bayer_index({len(self.index)})`."
        return "Compare your index matrix with the lab's, and turn it into thresholds before you dither."

    @property
    def block(self) -> tuple[int, int]:
        side = min(len(self.index), 12)  # part of a large matrix is enough to distinguish it from the others
        return (side, side)

    @property
    def _is_bayer(self) -> bool:
        return np.array_equal(self.index, bayer_index(len(self.index)))


@dataclass(frozen=True, eq=False)
class Diffusion(LabMethod):
    """Error diffusion with the weights `counts / divisor`. The current pixel is in the middle of row 0."""

    counts: Array
    divisor: float
    level: float = 127
    serpentine: bool = False

    def excess(self, image: Array) -> Array:
        tones, weights = self.tones(image), self.counts / self.divisor
        corrected = diffuse_with_mistakes(
            tones, weights, self.level, self.serpentine, ties=self.ties, undecided=True
        )
        return corrected - self.level

    def scan(self, shape: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        for row, column in np.ndindex(shape):
            yield row, shape[1] - 1 - column if self.serpentine and row % 2 else column

    def variants(self) -> Iterator[Variant]:
        if self.serpentine:
            message = "you scan every row from left to right. This lab uses a serpentine scan."
        else:
            message = "you use a serpentine scan. This lab scans every row from left to right."
        yield self._wrong("scan-order", message, serpentine=not self.serpentine)
        yield from self._level_variants(self.level, _LEVELS)

    @property
    def advice(self) -> str:
        return f"It should be error diffusion with a threshold of {self.level}."


@dataclass(frozen=True, eq=False)
class TypedDiffusion(Diffusion):
    """Error diffusion with a kernel that the student types in from a drawing."""

    def variants(self) -> Iterator[Variant]:
        yield from super().variants()
        cause, middle = "diffusion-weights", self.counts.shape[1] // 2
        message = "your weights are not divided by their sum. They should add up to 1."
        yield self._wrong(cause, message, divisor=1)
        for divisor in sorted({16, 32, 42, 48, *(self.divisor + step for step in range(-4, 5))}):
            if divisor != self.divisor:
                message = f"you divide the kernel by {divisor}. Divide it by the sum of its numbers."
                yield self._wrong(cause, message, divisor=divisor)
        message = "your kernel starts with a row of zeros. The current pixel belongs in its first row."
        yield self._wrong(cause, message, counts=np.pad(self.counts, [(len(self.counts) - 1, 0), (0, 0)]))
        if not np.array_equal(below := self.counts[1:], below[:, ::-1]):
            message = "the weights below the current pixel are in reverse order. Compare with the drawing."
            yield self._wrong(cause, message, counts=np.vstack([self.counts[:1], below[:, ::-1]]))
        for (row, column), right in np.ndenumerate(self.counts):
            if (row, column) <= (0, middle):
                continue
            for typed in set(range(10)) - {right}:
                counts = _with(self.counts, row, column, typed)
                message = (
                    f"your kernel has {typed} in row {row}, column {column}, counting from 0. Compare it"
                    " with the drawing."
                )
                for divisor in (self.divisor, counts.sum()):
                    yield self._wrong(cause, message, counts=counts, divisor=divisor)

    @property
    def advice(self) -> str:
        return (
            "Compare each weight and the divisor with the drawing of this kernel. The current pixel is in the"
            " middle of the first row, and the scan is serpentine."
        )


def _with(matrix: Array, row: int, column: int, value: int) -> Array:
    """A copy of `matrix` with one entry replaced."""
    changed = matrix.copy()
    changed[row, column] = value
    return changed
