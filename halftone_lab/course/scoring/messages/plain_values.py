"""Convert whatever a student's function returns to plain data, and rebuild a harmless value from that data.

The rebuilt value keeps all that the checker looks at. Numbers, text, arrays and the usual containers come
back as they were. Any other object, such as a Pillow image, comes back as a stand-in that has the name of its
type, and its numbers or members.
"""

import math
from collections.abc import Iterable, Mapping, Set, ValuesView
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from halftone_lab.basics.arrays import Array

_KINDS = "buifcSU"  # of the arrays whose bytes are plain data: numbers and text
_CONTAINERS = {"tuple": tuple, "list": list, "set": set, "frozenset": frozenset}
# The checker rejects a larger array for its size alone, so only its shape is sent.
_MOST_ELEMENTS = 12_000_000
_MOST_MEMBERS = 10_000  # that are taken from an iterator, which may be endless


def to_plain(value: Any, attached: bytearray) -> Any:
    """Return JSON data for `value`. The bytes of its arrays are added to `attached`."""
    if isinstance(value, np.generic) and value.dtype.kind in _KINDS:
        return ["scalar", _array(np.asarray(value), attached)]
    if value is None or isinstance(value, bool | float | str):
        return value
    if isinstance(value, int):
        return ["int", hex(value)]  # JSON refuses very long decimal numbers
    if isinstance(value, complex):
        return ["complex", value.real, value.imag]
    if isinstance(value, range):
        fits = len(value) <= _MOST_ELEMENTS
        return ["range", value.start, value.stop, value.step] if fits else ["huge", [len(value)]]
    if isinstance(value, np.ndarray):
        return _array(np.asarray(value), attached)
    if isinstance(value, Mapping):
        return ["dict", [to_plain(item, attached) for item in value.items()]]
    if isinstance(value, ValuesView):
        return ["values", [to_plain(member, attached) for member in value]]
    if isinstance(value, tuple | list | Set):
        kind = next((name for name, container in _CONTAINERS.items() if isinstance(value, container)), "set")
        return [kind, [to_plain(member, attached) for member in value]]
    return _other(value, attached)


def _array(array: Array, attached: bytearray) -> Any:
    if array.size > _MOST_ELEMENTS:
        return ["huge", array.shape]
    if array.dtype.kind not in _KINDS:
        members = array.flat if array.dtype == object else [None] * array.size
        return ["objects", array.shape, [to_plain(member, attached) for member in members]]
    start = len(attached)
    attached += array.tobytes()
    return ["array", array.shape, array.dtype.str, start]


def _other(value: Any, attached: bytearray) -> Any:
    numbers = members = None
    with suppress(OverflowError, TypeError, ValueError):
        array = np.asarray(value)
        numbers = _array(array.astype(float) if array.dtype == object else array, attached)
    if isinstance(value, Iterable) and (numbers is None or array.dtype.kind == "U"):
        with suppress(Exception):
            members = to_plain(list(islice(value, _MOST_MEMBERS)), attached)
    return ["other", type(value).__name__, callable(value), numbers, members]


def from_plain(data: Any, attached: bytes) -> Any:
    """Rebuild a value from the data of `to_plain`. Any other data raises an ordinary exception."""
    match data:
        case None | bool() | float() | str():
            return data
        case ["int", digits]:
            return int(digits, 16)
        case ["complex", real, imaginary]:
            return complex(real, imaginary)
        case ["range", start, stop, step] if len(range(start, stop, step)) <= _MOST_ELEMENTS:
            return range(start, stop, step)
        case ["scalar", array]:
            return from_plain(array, attached)[()]
        case ["array", shape, str(dtype), start] if np.dtype(dtype).kind in _KINDS:
            return np.frombuffer(attached, dtype, math.prod(map(int, shape)), start).reshape(shape).copy()
        case ["huge", shape]:
            return np.broadcast_to(np.nan, shape)
        case ["objects", shape, members]:
            return np.fromiter((from_plain(each, attached) for each in members), object).reshape(shape)
        case ["dict", items]:
            return dict(from_plain(item, attached) for item in items)
        case ["tuple" | "list" | "set" | "frozenset" as kind, members]:
            return _CONTAINERS[kind](from_plain(member, attached) for member in members)
        case ["values", members]:
            return {n: from_plain(member, attached) for n, member in enumerate(members)}.values()
        case ["other", str(name), is_function, numbers, members]:
            return _stand_in(name, is_function, from_plain(numbers, attached), from_plain(members, attached))
    raise ValueError("this is not the data of a plain value")


def _stand_in(name: str, is_function: bool, numbers: Array | None, members: list[Any] | None) -> Any:
    """Return an object of a new type called `name`, which converts to `numbers` and yields `members`."""
    methods: dict[str, Any] = {}
    if is_function:
        methods["__call__"] = lambda _: None
    if numbers is not None:
        methods["__array__"] = lambda _, dtype=None, copy=None: np.asarray(numbers, dtype)
        methods["__float__"] = lambda _: float(numbers)
    if members is not None:
        methods["__iter__"] = lambda _: iter(members)
    return type(name[:100], (), methods)()
