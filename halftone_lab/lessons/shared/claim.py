"""Claims: the statements that a lesson makes about its pictures, each with a function that checks it.

An instructor may replace the photographs, which can make a statement in a lesson false. So
`halftone-lab release` tries each claim on the course's own pictures. If a claim fails, the warning names the
cell that makes the statement and gives the measured numbers. The claims of a lesson such as
`04_error_diffusion` are in `lessons/error_diffusion/claims.py`.
"""

import importlib
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array
from halftone_lab.basics.color import rgb_to_ycbcr
from halftone_lab.files.bundled import PACKAGE
from halftone_lab.files.samples import YCBCR, chosen_file, course_sample
from halftone_lab.methods.registry import halftone
from halftone_lab.metrics.perceptual import fidelity


class LessonPictures:
    """The sample pictures of a course folder, or the bundled ones, and their halftones. All are cached.

    `own_size` holds the (sample name, size) pairs for which the edition shows the picture at its own size.
    """

    def __init__(self, course: Path | None = None, own_size: Iterable[tuple[str, int | None]] = ()) -> None:
        self._course = course
        self._own_size = set(own_size)
        self._made: dict[str, Array] = {}

    def sample(self, name: str = "photo", size: int | None = 384) -> Array:
        """Return what `hl.sample(name, size=size)` gives in the course, or the picture at its own size."""
        if (name, size) in self._own_size:
            size = None
        return self._once((name, size), lambda: course_sample(self._course, name, size))

    def ycbcr(self) -> Array:
        """Return the YCbCr picture that lesson 05 loads from a file."""
        chosen = chosen_file(self._course, YCBCR)
        return np.load(chosen) if chosen else rgb_to_ycbcr(self.sample("color", 216))

    def halftone(self, method: str, name: str = "photo", side: int | None = 384, **options: Any) -> Array:
        """Return `hl.halftone(self.sample(name, side), method, **options)`."""
        return self._once(
            (method, name, side, options), lambda: halftone(self.sample(name, side), method, **options)
        )

    def fidelity(self, method: str, name: str = "photo", side: int | None = 384, **options: Any) -> float:
        """Return the fidelity of that halftone to its sample."""
        return fidelity(self.sample(name, side), self.halftone(method, name, side, **options))

    def _once(self, key: object, make: Callable[[], Array]) -> Array:
        if repr(key) not in self._made:
            self._made[repr(key)] = make()
        return self._made[repr(key)]


@dataclass(frozen=True)
class Measured:
    """Whether a claim holds, and the numbers that decided it.

    `values` maps a label to a number. They are printed in order, each label before its number, so a label may
    rely on the one before it. A label should not end in a digit.
    """

    holds: bool
    values: Mapping[str, float]


@dataclass(frozen=True)
class Claim:
    """A fact that a lesson relies on, the ids of the cells that state it, and the function that tests it."""

    fact: str
    cells: tuple[str, ...]
    measure: Callable[[LessonPictures], Measured]


@dataclass(frozen=True)
class FailedClaim:
    """A claim that is false for a course's pictures, or that could not be measured on them."""

    cell: str  # the first of the claim's cells that is in the edition
    fact: str
    measured: dict[str, float]
    error: str = ""  # why it could not be measured, in which case `measured` is empty

    def numbers(self) -> str:
        """Return the measurements as one line of text.

        >>> FailedClaim("compare", "A beats B.", {"A's fidelity": 13.42, "B's": 13.18}).numbers()
        "A's fidelity 13.4, B's 13.2"
        """
        return ", ".join(f"{label} {_rounded(value)}" for label, value in self.measured.items())


def _rounded(value: float) -> str:
    """Format `value` to three significant digits, or as a whole number if it has more before the point."""
    return f"{value:.0f}" if abs(value) >= 100 else f"{value:.3g}"


def claim(fact: str, *cells: str) -> Callable[[Callable[[LessonPictures], Measured]], Claim]:
    """A decorator that turns a measuring function into a `Claim`.

    `cells` are the ids of the cells whose text states the fact, or whose model answer relies on it. Students
    can read `fact`, so it should not be worded as the answer to a question.
    """
    return lambda measure: Claim(fact, cells, measure)


def claims_of(topic: str) -> dict[str, Claim]:
    """Return the claims of a package in `lessons/`, such as "error_diffusion", by name.

    An unknown topic, such as that of an instructor's own lesson, has none.
    """
    if not topic.isidentifier() or not (PACKAGE / "lessons" / topic / "claims.py").is_file():
        return {}
    found = vars(importlib.import_module(f"halftone_lab.lessons.{topic}.claims"))
    return {name: value for name, value in found.items() if isinstance(value, Claim)}


def failed_claims(topic: str, cell_ids: Collection[str], pictures: LessonPictures) -> list[FailedClaim]:
    """Return the claims of `topic` that are false for `pictures`, or that cannot be measured on them.

    A claim is tried only if at least one of its cells is in `cell_ids`.
    """
    failed = []
    for stated in claims_of(topic).values():
        present = [cell for cell in stated.cells if cell in cell_ids]
        if not present:
            continue
        try:
            with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # from a flat picture
                measured = stated.measure(pictures)
        except (ValueError, ArithmeticError, IndexError) as error:  # a tiny or a flat picture
            failed.append(FailedClaim(present[0], stated.fact, {}, str(error) or type(error).__name__))
            continue
        if not measured.holds:
            values = {label: float(value) for label, value in measured.values.items()}
            failed.append(FailedClaim(present[0], stated.fact, values))
    return failed
