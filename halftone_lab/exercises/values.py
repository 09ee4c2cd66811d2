"""Convert returned values to a standard form, and compare them within a tolerance.

A check passes both the student's and the reference's results through here, so that it does not matter whether
a function returns uint8 or floats, a list or a tuple. A standard value is a float64 array (a number is an
array with no dimensions), a string, a frozenset, or a tuple or dict of standard values.
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from copy import deepcopy
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array

_LARGEST = 10_000_000  # a returned array may have this many elements, plus 100 times the expected number


class WrongType(Exception):
    """A returned value is not the kind of thing that was asked for."""


def standard(value: Any) -> Any:
    """The standard form of what a reference returned."""
    if isinstance(value, str):
        return value
    if isinstance(value, Set):
        return frozenset(value)
    if isinstance(value, Mapping):
        return {key: standard(part) for key, part in value.items()}
    if isinstance(value, tuple | list):
        return tuple(standard(part) for part in value)
    return np.array(value, dtype=np.float64)


def conform(value: Any, model: Any) -> Any:
    """Convert a student's `value` to standard form, as the same kind of value as the expected `model`.

    Raises `WrongType` if that is not possible. The shape and the length may still differ from the model's.
    """
    if isinstance(model, np.ndarray):
        numbers = _numbers(value, model)
        return numbers.reshape(()) if model.ndim == 0 and numbers.size == 1 else numbers
    if isinstance(model, str) and isinstance(value, str):
        return str(value)
    if isinstance(model, frozenset) and isinstance(value, Set | Sequence):
        return frozenset(value)
    if isinstance(model, dict) and isinstance(value, Mapping):
        if set(value) != set(model):
            raise WrongType(f"a dict with the keys {list(value)} where the keys should be {list(model)}")
        return {key: conform(value[key], part) for key, part in model.items()}
    if isinstance(model, tuple):
        members = list(value.values()) if isinstance(value, Mapping) else value
        if isinstance(members, tuple | list) or (isinstance(members, np.ndarray) and members.ndim):
            if not model:
                return standard(list(members))
            return tuple(conform(part, model[min(n, len(model) - 1)]) for n, part in enumerate(members))
    raise WrongType(f"{describe(value)} where {describe(model)} is needed")


def _numbers(value: Any, model: Array) -> Array:
    try:
        array = np.asarray(value)
        if array.size > _LARGEST + 100 * model.size:  # too large even to copy
            raise WrongType(f"{describe(array)} where {describe(model)} is needed")
        if array.dtype.kind == "c" and np.allclose(array.imag, 0, atol=1e-6):
            array = array.real
        if array.dtype.kind in "buif" or (array.dtype == object and all(x is not None for x in array.flat)):
            return np.array(array, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    raise WrongType(f"{describe(value)} where {describe(model)} is needed")


def describe(value: Any) -> str:
    """Describe the type of a value for a message, as in "an array of shape (2, 3)"."""
    if value is None:
        return "None"
    if isinstance(value, str):
        return "text"
    if isinstance(value, complex) or (isinstance(value, np.ndarray) and value.dtype.kind == "c"):
        return "complex numbers"
    if isinstance(value, int | float | np.number) or (isinstance(value, np.ndarray) and value.ndim == 0):
        return "a single number"
    if isinstance(value, np.ndarray):
        return f"an array of shape {value.shape}"
    if isinstance(value, tuple | list):
        return f"a sequence of {len(value)} value{'s' * (len(value) != 1)}"
    return "a function" if callable(value) else f"a value of type {type(value).__name__}"


def leaves(value: Any, names: Sequence[str] = (), label: str = "") -> Iterator[tuple[str, Any]]:
    """Yield (label, leaf) for every array, string and set inside a standard value.

    `names` are the labels for the members of a tuple. A value that is itself a leaf has the label "".
    """
    if isinstance(value, dict):
        for key, part in value.items():
            yield from leaves(part, (), f"{label or 'result'}[{key!r}]")
    elif isinstance(value, tuple):
        for n, part in enumerate(value):
            yield from leaves(part, (), names[n] if n < len(names) else f"{label or 'result'}[{n}]")
    else:
        yield label, value


def outline(value: Any) -> list[tuple[str, Any]]:
    """The label and shape of each leaf. Two values with equal outlines can be compared element by element."""
    return [(label, getattr(leaf, "shape", None)) for label, leaf in leaves(value)]


def differences(actual: Array, expected: Array, rtol: float, atol: float) -> Array:
    """A mask of the elements at which two arrays of the same shape differ.

    The tolerance is `atol` plus `rtol` times the largest finite magnitude in `expected`. NaN equals NaN.
    """
    slack = atol + rtol * np.abs(expected).max(initial=0, where=np.isfinite(expected))
    with np.errstate(invalid="ignore"):
        close = (np.abs(actual - expected) <= slack) | (actual == expected)
    return ~(close | (np.isnan(actual) & np.isnan(expected)))


def agree(actual: Any, expected: Any, rtol: float = 0, atol: float = 0) -> bool:
    """Whether two standard values are the same, within the tolerance."""
    return outline(actual) == outline(expected) and all(
        not differences(ours, theirs, rtol, atol).any() if isinstance(theirs, np.ndarray) else ours == theirs
        for (_, ours), (_, theirs) in zip(leaves(actual), leaves(expected), strict=True)
    )


def flatten(value: Any) -> Array:
    """All the numbers in a standard value, as a one-dimensional array."""
    return np.concatenate([[], *(leaf.ravel() for _, leaf in leaves(value) if isinstance(leaf, np.ndarray))])


def copied(arguments: Sequence[Any]) -> list[Any]:
    """Copies of the arguments, so that a function cannot modify the originals."""
    return [
        value.copy(order="K") if isinstance(value, np.ndarray) else deepcopy(value) for value in arguments
    ]


def number(value: float) -> str:
    """Format a number for a message, with five significant digits or as a large whole number."""
    return f"{value + 0.0:.0f}" if 1e4 <= abs(value) < 1e9 else f"{value + 0.0:.5g}"
