"""The classes with which an author defines an exercise: its solution, test inputs and known mistakes.

Every step of a check reads this definition. docs/instructor/exercises.md is the guide for authors.
"""

import inspect
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from halftone_lab.exercises.findings import SLIP, Finding

Function: TypeAlias = Callable[..., Any]


class Probe:
    """One test input: the arguments for one call of the student's function.

    Give a probe that tests a special case a `blame`, which is a finding that describes the case. If every
    probe that fails has a `blame`, the first of these findings can be reported as the cause.
    """

    def __init__(self, *arguments: Any, blame: Finding | None = None) -> None:
        self.arguments, self.blame = arguments, blame


class Mistake:
    """A known wrong answer, with the `cause`, `message` and `credit` of the finding that reports it.

    Give either a `function` that makes the mistake, or keyword `options` with which the reference solution
    makes it. Two mistakes that are given as options are also recognized when an answer makes both.
    """

    def __init__(
        self,
        cause: str,
        message: str,
        function: Function | None = None,
        /,
        credit: float = SLIP,
        **options: Any,
    ) -> None:
        if function is None and not options:
            raise ValueError(f"mistake {cause!r} needs a function, or keyword options for the reference")
        self.finding, self.function, self.options = Finding(cause, message, credit), function, options


class Convention:
    """Another right answer, given as a `function` or as keyword `options` for the reference solution.

    A student's function that matches it passes, and `note` is shown unless it is empty.
    """

    def __init__(self, note: str, function: Function | None = None, /, **options: Any) -> None:
        self.note, self.function, self.options = note, function, options


@dataclass(frozen=True)
class Constant:
    """A numeric keyword `option` of the reference solution, whose value a student may get wrong.

    The checker searches for a value with which the reference reproduces the student's results. `message` may
    use {found} for that value and {expected} for the right one. If `tries` is given, only the values in it
    are tried. Give it for a whole number, or when the result jumps as the constant changes.
    """

    option: str
    cause: str
    message: str
    tries: Sequence[float] = ()

    def __post_init__(self) -> None:
        try:
            self.message.format(found="", expected="")
        except (LookupError, ValueError):
            raise ValueError(
                f"the message for {self.option!r} may use only {{found}} and {{expected}}"
            ) from None


class NoSample(LookupError):
    """The students' copy of an exercise was asked for a result that was not recorded.

    A step of a check that makes up an input must do without the result when it gets this error.
    """


@dataclass(frozen=True)
class Samples:
    """Marks the students' copy of an instructor's exercise, whose reference looks up recorded results."""

    spare: Sequence[Probe]  # a second draw of the probes, with which a repair is confirmed
    # Any of "tidy" and "accept" that the real exercise has and this copy lacks. Without them, a result that
    # differs from the reference's may still be right.
    withheld: tuple[str, ...]
    verified: bool  # whether the real exercise has `verify` tests


@dataclass(frozen=True)
class Exercise:
    """Everything that `check` knows about one exercise."""

    name: str
    # The reference solution. Its positional parameters are the ones that the student's function takes. Its
    # keyword-only parameters switch on mistakes and conventions.
    reference: Function
    probes: Callable[[np.random.Generator], Iterable[Probe]]
    hint: str  # shown when nothing explains a wrong answer
    # The position in the course: 4.2 is the second exercise of lesson 04. An answer may call the library's
    # versions of earlier exercises.
    order: float = 99
    mistakes: Sequence[Mistake] = ()
    constants: Sequence[Constant] = ()
    conventions: Sequence[Convention] = ()
    # Experiments that are run on a wrong answer, to find out what it does.
    measure: Callable[[Function], Iterable[Finding]] | None = None
    # Further tests, such as statistical ones, which an answer must also pass. They are run if the answer
    # passes the probes. With `random`, they are run even if its values are wrong.
    verify: Callable[[Function, np.random.Generator], Iterable[Finding]] | None = None
    # "module.function" patterns for library functions that would do the student's work.
    forbidden: Sequence[str] = ()
    parts: Sequence[str] = ()  # the names that messages use for the members of a returned tuple or list
    tidy: Function | None = None  # puts a returned value in standard form before it is compared
    # Called as accept(arguments, result) for a result that differs from the reference's. It returns True if
    # that result is right too.
    accept: Callable[[tuple[Any, ...], Any], bool] | None = None
    rtol: float = 2e-5  # relative to the largest expected magnitude; float32 arithmetic stays within it
    atol: float = 1e-6
    random: bool = False  # equal arguments may give different results
    may_change_input: bool = False
    # The parameters that are images, which may be cropped or replaced to make a small example.
    images: Sequence[str] = ("image", "original", "halftone", "rgb", "ycbcr")
    seconds: float = 3  # the limit on processor time for one call
    allowed: Sequence[str] = ()  # library functions that may be called even if a pattern forbids them
    # Called with a probe's arguments, it yields (description, value) for each intermediate step of a right
    # answer. The search for the faulty line looks for these values.
    stages: Callable[..., Iterable[tuple[str, Any]]] | None = None

    def __post_init__(self) -> None:
        """Reject an option that the reference does not have. A misspelled one would silently never match."""
        accepted = inspect.signature(self.reference).parameters
        if any(parameter.kind is parameter.VAR_KEYWORD for parameter in accepted.values()):
            return
        listed: list[Mistake | Convention] = [*self.mistakes, *self.conventions]
        variants = [variant for variant in listed if variant.function is None]
        for option in (*(o for v in variants for o in v.options), *(c.option for c in self.constants)):
            if option not in accepted:
                raise ValueError(
                    f"the reference of {self.name!r} has no keyword {option!r}; add it or correct it"
                )

    @cached_property
    def parameters(self) -> tuple[str, ...]:
        """The names of the student's parameters."""
        listed = inspect.signature(self.reference).parameters.values()
        return tuple(p.name for p in listed if p.kind in (p.POSITIONAL_ONLY, p.POSITIONAL_OR_KEYWORD))

    @cached_property
    def samples(self) -> Samples | None:
        """Set only for the students' copy of an exercise. samples/load.py attaches it to the reference."""
        samples = getattr(self.reference, "samples", None)
        return samples if isinstance(samples, Samples) else None

    def generator(self, seed: int) -> np.random.Generator:
        """The random generator from which a check with this `seed` draws the probes."""
        return np.random.default_rng([seed % 2**64, zlib.crc32(self.name.encode())])

    def draw_samples(self) -> tuple[list[Probe], list[Probe]]:
        """The probes whose results a release gives to students: the first two draws with seed 0."""
        rng = self.generator(0)
        return list(self.probes(rng)), list(self.probes(rng))

    def default(self, option: str) -> Any:
        """The right value of one of the reference's keyword options."""
        return inspect.signature(self.reference).parameters[option].default
