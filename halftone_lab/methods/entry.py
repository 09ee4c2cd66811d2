"""The `Method` and `Option` records that describe a method to the registry and generate its help text."""

import inspect
import re
from collections.abc import Callable
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from typing import Any

from halftone_lab.basics.arrays import Array
from halftone_lab.methods.kernels import KERNELS


class Group(StrEnum):
    """The headings under which menus and tables list the methods, in their order."""

    THRESHOLD = "Threshold and noise"
    ORDERED = "Ordered dither and screens"
    DIFFUSION = "Error diffusion"
    ADAPTIVE = "Adaptive diffusion"
    UNSCANNED = "Diffusion without a raster"
    SEARCH = "Search"
    COLOR = "Color and palettes"


@dataclass(frozen=True)
class Option:
    """A keyword option of a method, with what a slider or menu needs to offer it.

    `choices` and `span` are the useful values. The method itself decides what is valid.
    """

    name: str
    default: Any
    help: str
    choices: tuple[Any, ...] = ()
    span: tuple[float, float] | None = None


@dataclass(frozen=True)
class Method:
    """One entry of the registry: a function, its options and what it promises."""

    name: str  # as `halftone` and the command line take it
    title: str  # as a menu or a table shows it
    group: Group
    summary: str
    function: Callable[..., Array]  # called as function(image, **options), with every option given
    options: tuple[Option, ...] = ()
    color: bool = False  # takes the three channels together; otherwise it is given one at a time
    takes_gamma: bool = False  # is given the encoded image and gamma=; otherwise linear light
    slow: bool = False  # a search, too slow to follow a slider on a whole photograph
    enlarges: bool = False  # the halftone is a whole multiple of the image's size
    binary: bool = True  # with its default options, each channel holds only 0 and 255
    keeps_extremes: bool = True  # black stays black and white stays white
    tone_error: float | None = None  # how far the mean of a flat 64×64 gray may move; None promises nothing
    definition: Callable[..., Array] | None = None  # the function to read, if `function` is a tuned one
    note: str = ""  # added to its help text, to distinguish it from other methods with the same function

    def __post_init__(self) -> None:
        object.__setattr__(self, "__doc__", _describe(self))  # for help(METHODS[name])


_DESCRIPTION = """{method.summary}.

{explanation}

The function to read is ``{source.__module__}.{source.__name__}``.

Parameters
----------
{parameters}

Returns
-------
halftone : uint8 array
    {values}, {size}.
{references}
Examples
--------
>>> import halftone_lab as hl
>>> original = hl.sample("{sample}", size=64)
>>> halftone = hl.halftone(original, "{method.name}"{setting})
"""


def _describe(method: Method) -> str:
    """A method's own docstring, from its options and from the docstring of the function that defines it."""
    source = method.definition or method.function
    source = source.func if isinstance(source, partial) else source
    text = inspect.getdoc(source) or ""
    references = re.search(r"\nReferences\n-+\n.*?\n(?=\nExamples)", text, re.DOTALL)
    parameters = ["image : array\n    Tones from 0 to 255, as `halftone` takes them."]
    for option in method.options:
        useful = f" Try {', '.join(map(repr, option.choices))}." if option.choices else ""
        useful += f" Try {option.span[0]:g} to {option.span[1]:g}." if option.span else ""
        kind = type(option.default).__name__
        parameters.append(f"{option.name} : {kind}, default {option.default!r}\n    {option.help}.{useful}")
    return _DESCRIPTION.format(
        method=method,
        explanation="\n\n".join(filter(None, [text.partition("\n\nParameters\n")[0], method.note])),
        source=source,
        parameters="\n".join(parameters),
        values="0 and 255" if method.binary else "The palette's colors",
        size="a whole multiple of the image's size" if method.enlarges else "of the image's size",
        references=references[0] if references else "",
        sample="color-photo" if method.color else "photo",
        setting="".join(f", {option.name}={option.default!r}" for option in method.options[:1]).replace(
            "'", '"'
        ),
    )


SEED = Option("seed", 0, "Seed of the random numbers", span=(0, 99))
SERPENTINE = Option("serpentine", False, "Run every other row from right to left")
STRENGTH = Option("strength", 1.0, "Share of the error that is passed on", span=(0, 1))
KERNEL = Option("kernel", "floyd-steinberg", "Who gets which share of the error", choices=tuple(KERNELS))
