"""How an exercise describes itself to `check`. docs/instructor/exercises.md is the guide."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from halftone_lab.exercises.findings import SLIP, Finding

Function: TypeAlias = Callable[..., Any]


class Probe:
    """The arguments of one call. `blame` is reported if only probes that carry a blame fail."""

    def __init__(self, *arguments: Any, blame: Finding | None = None) -> None:
        self.arguments, self.blame = arguments, blame


class Mistake:
    """A known wrong answer: a function of its own, or the reference with these keyword `options`.

    Mistakes given as options are also recognized two at once.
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
    """Another right answer, given like a `Mistake`. It passes, with `note` unless that is empty."""

    def __init__(self, note: str, function: Function | None = None, /, **options: Any) -> None:
        self.note, self.function, self.options = note, function, options


@dataclass(frozen=True)
class Constant:
    """A numeric keyword option of the reference, to be fitted to a wrong answer.

    `message` may use {found} and {expected}. With `tries`, only those values are tried: give it for a
    whole number, or when the result jumps as the constant changes.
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


@dataclass(frozen=True)
class Exercise:
    """Everything that `check` knows about one exercise."""

    name: str
    reference: Function  # its positional parameters are the student's; keyword-only ones are for variants
    probes: Callable[[np.random.Generator], Iterable[Probe]]
    hint: str  # shown when nothing explains a wrong answer
    order: float = 99  # 4.2 is the second exercise of lesson 04; the library's earlier ones may be used
    mistakes: Sequence[Mistake] = ()
    constants: Sequence[Constant] = ()
    conventions: Sequence[Convention] = ()
    measure: Callable[[Function], Iterable[Finding]] | None = None  # experiments on a wrong answer
    verify: Callable[[Function, np.random.Generator], Iterable[Finding]] | None = None  # on every answer
    forbidden: Sequence[str] = ()  # patterns for the "module.function" that would do the student's work
    parts: Sequence[str] = ()  # what to call the members of a tuple or list that is returned
    tidy: Function | None = None  # puts a returned value in standard form before it is compared
    accept: Callable[[tuple[Any, ...], Any], bool] | None = None  # (arguments, result): also right?
    rtol: float = 2e-5  # of the largest expected magnitude; float32 arithmetic stays within it
    atol: float = 1e-6
    random: bool = False  # equal arguments may give different results
    may_change_input: bool = False
    images: Sequence[str] = ("image", "original", "halftone", "rgb", "ycbcr")  # may be cropped for examples
    seconds: float = 3  # of processor time, for one call
    allowed: Sequence[str] = ()  # names of the library's functions that may be called all the same
    stages: Callable[..., Iterable[tuple[str, Any]]] | None = None  # (words, value) on the way to the result

    def __post_init__(self) -> None:
        """A misspelled option would otherwise never match, and nobody would know."""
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

    def default(self, option: str) -> Any:
        """The right value of one of the reference's keyword options."""
        return inspect.signature(self.reference).parameters[option].default
