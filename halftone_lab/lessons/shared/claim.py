"""Claims: the statements that a lesson makes about its pictures, each with a function that checks it.

An instructor may replace the photographs, which can make a statement in a lesson false. So
`halftone-lab release` checks each claim on the course's own pictures, and warns about those that fail. The
claims of a lesson such as `04_error_diffusion` are in `lessons/error_diffusion/claims.py`.
"""

import importlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from halftone_lab.basics.arrays import Array
from halftone_lab.files.bundled import PACKAGE
from halftone_lab.files.samples import course_sample
from halftone_lab.methods.registry import halftone
from halftone_lab.metrics.perceptual import fidelity


class LessonPictures:
    """The sample pictures of a course folder, or the bundled ones, and their halftones. All are cached."""

    def __init__(self, course: Path | None = None) -> None:
        self._course = course
        self._made: dict[str, Array] = {}

    def sample(self, name: str = "photo", size: int | None = 384) -> Array:
        """Return what `hl.sample(name, size=size)` gives in the course."""
        return self._once((name, size), lambda: course_sample(self._course, name, size))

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
class Claim:
    """A fact that a lesson relies on, and the test of it."""

    fact: str
    holds: Callable[[LessonPictures], object]


def claim(fact: str) -> Callable[[Callable[[LessonPictures], object]], Claim]:
    """A decorator that turns a predicate into a `Claim`.

    Students can read `fact`, so it must not say which of the lesson's questions it relates to.
    """
    return lambda holds: Claim(fact, holds)


def claims_of(lesson: str) -> dict[str, Claim]:
    """Return the claims of a lesson such as "04_error_diffusion", by name. A custom lesson has none."""
    topic = lesson.partition("_")[2]
    if not topic.isidentifier() or not (PACKAGE / "lessons" / topic / "claims.py").is_file():
        return {}
    found = vars(importlib.import_module(f"halftone_lab.lessons.{topic}.claims"))
    return {name: value for name, value in found.items() if isinstance(value, Claim)}


def broken_claims(lessons: Iterable[str], course: Path | None = None) -> list[tuple[str, str]]:
    """Return (lesson, fact) for each claim that fails, or cannot be checked, on the pictures of `course`."""
    pictures, broken = LessonPictures(course), []
    for lesson in lessons:
        for stated in claims_of(lesson).values():
            try:
                if not stated.holds(pictures):
                    broken.append((lesson, stated.fact))
            except (ValueError, ArithmeticError, IndexError) as error:  # a tiny or a flat picture
                broken.append((lesson, f"{stated.fact} (It could not be tried: {error})"))
    return broken
