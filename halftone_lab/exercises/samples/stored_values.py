"""Convert arguments and results to JSON data and back, keeping their exact types and values.

None, booleans, numbers and strings are stored as they are. Any other value is a list that begins with the
name of its kind. Pickle is not used, because it could carry code.
"""

import base64
import hashlib
import json
import zlib
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

_COLLECTIONS = {kind.__name__: kind for kind in (tuple, list, set, frozenset)}
_INTERVALS = {kind.__name__: kind for kind in (range, slice)}


class Unstorable(TypeError):
    """A value is not plain data. The message is the name of its type."""


def _compressed(content: bytes) -> str:
    return base64.b64encode(zlib.compress(content)).decode("ascii")


def encode(value: Any, pack: Callable[[bytes], str] = _compressed) -> Any:
    """The JSON data for `value`. `pack` turns the bytes of an array into text."""
    kind = type(value)
    if value is None or kind in (bool, int, float, str):
        return value
    if kind in _COLLECTIONS.values():
        members = [encode(member, pack) for member in value]
        return [kind.__name__, *(members if kind in (tuple, list) else sorted(members, key=repr))]
    if kind is dict:
        return ["dict", *(encode(item, pack) for item in value.items())]
    if kind in _INTERVALS.values():
        return [kind.__name__, *(encode(end, pack) for end in (value.start, value.stop, value.step))]
    if kind is complex:
        return ["complex", value.real, value.imag]
    if kind is bytes:
        return ["bytes", pack(value)]
    if kind is np.random.Generator:
        return ["generator", encode(value.bit_generator.state, pack)]
    if isinstance(value, np.generic):
        return ["scalar", encode(np.asarray(value), pack)]
    if kind is np.ndarray and value.dtype.kind in "buifcSU":
        order = "F" if np.isfortran(value) else "C"
        return ["array", value.dtype.str, list(value.shape), order, pack(value.tobytes(order))]
    raise Unstorable(f"array of {value.dtype}" if kind is np.ndarray else kind.__name__)


def decode(stored: Any) -> Any:
    """The value that `encode` turned into `stored`."""
    match stored:
        case ["array", dtype, shape, order, text]:
            return np.ndarray(shape, dtype, bytearray(decode(["bytes", text])), order=order)
        case ["bytes", text]:
            return zlib.decompress(base64.b64decode(text))
        case ["scalar", array]:
            return decode(array)[()]
        case ["complex", real, imaginary]:
            return complex(real, imaginary)
        case ["generator", state]:
            state = decode(state)
            bits = getattr(np.random, state["bit_generator"])()
            bits.state = state
            return np.random.Generator(bits)
        case ["dict", *items]:
            return dict(map(decode, items))
        case ["range" | "slice" as kind, *ends]:
            return _INTERVALS[kind](*map(decode, ends))
        case [kind, *members]:
            return _COLLECTIONS[kind](map(decode, members))
    return stored


def fingerprint(arguments: Sequence[Any]) -> str | None:
    """Text that is equal for equal arguments of equal types, or None if they cannot be stored."""
    try:
        return json.dumps(encode(tuple(arguments), lambda content: hashlib.sha256(content).hexdigest()))
    except Unstorable:
        return None
