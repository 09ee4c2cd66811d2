"""Two things that numba lacks: arithmetic on 32 numbers at once, and counters that threads can share.

Each function is a numba intrinsic: it emits a few instructions for LLVM, the compiler that numba uses, and
can be called only from compiled code. LLVM maps the 32 lanes onto the processor's vector instructions
(AVX-512, AVX2, SSE2 or NEON), and each lane rounds exactly as a Python float does. Arrays must be flat and
contiguous, and indices are not checked.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.extending import models, register_model

LANES = 32

intrinsic: Callable[..., Callable[..., Any]] = extending.intrinsic  # callers leave out the first argument

_VECTOR = ir.VectorType(ir.DoubleType(), LANES)
_INT32 = ir.IntType(32)


class _Lanes(types.Type):
    """The numba type of a vector of `LANES` float64 values, which is kept in registers."""


_lanes = _Lanes("HalftoneLanes")


@register_model(_Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The address of array[index], for an intrinsic whose first two arguments are the array and the index."""
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(array.data, [arguments[1]])


def _spread(builder: Any, number: Any) -> Any:
    """The same number in every lane."""
    first = builder.insert_element(_VECTOR(None), number, _INT32(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INT32, LANES)(None))


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """``array[index : index + LANES]``"""

    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        return builder.load(builder.bitcast(address, _VECTOR.as_pointer()), align=8)

    return _lanes(array, types.intp), write


@intrinsic
def store(typing: Any, array: Any, index: Any, values: Any) -> Any:
    """``array[index : index + LANES] = values``"""

    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature, arguments)
        builder.store(arguments[2], builder.bitcast(address, _VECTOR.as_pointer()), align=8)

    return types.none(array, types.intp, _lanes), write


@intrinsic
def add_share(typing: Any, values: Any, errors: Any, share: Any) -> Any:
    """``values + errors * share``, rounded twice as in Python, never fused."""

    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, errors, share = arguments
        return builder.fadd(values, builder.fmul(errors, _spread(builder, share)))

    return _lanes(_lanes, _lanes, types.float64), write


@intrinsic
def quantize(typing: Any, values: Any, threshold: Any, tones: Any) -> Any:
    """Return the dots, one bit a lane, and the errors. A lane whose tone is NaN has no error."""

    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        values, threshold, tones = arguments
        white = builder.fcmp_ordered(">", values, _spread(builder, threshold))
        errors = builder.select(white, builder.fsub(values, _VECTOR([255.0] * LANES)), values)
        errors = builder.select(builder.fcmp_ordered("ord", tones, tones), errors, _VECTOR(None))
        return context.make_tuple(builder, signature.return_type, [builder.bitcast(white, _INT32), errors])

    return types.Tuple([types.uint32, _lanes])(_lanes, types.float64, _lanes), write


@intrinsic
def claim(typing: Any, counters: Any, index: Any) -> Any:
    """Atomically return ``counters[index]`` and add 1 to it, so that no two threads get the same number."""

    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        return builder.atomic_rmw("add", address, ir.IntType(64)(1), "monotonic")

    return types.int64(counters, types.intp), write


@intrinsic
def publish(typing: Any, counters: Any, index: Any, value: Any) -> Any:
    """``counters[index] = value``, as a release store.

    A thread that reads the value with `observe` also sees everything that this thread wrote before it.

    ARM processors, unlike x86, would otherwise be free to deliver the writes in another order.
    """

    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store_atomic(arguments[2], _address(context, builder, signature, arguments), "release", 8)

    return types.none(counters, types.intp, types.int64), write


@intrinsic
def observe(typing: Any, counters: Any, index: Any) -> Any:
    """``counters[index]``, as an acquire load: it is read from memory each time, and pairs with `publish`."""

    def write(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_address(context, builder, signature, arguments), "acquire", 8)

    return types.int64(counters, types.intp), write
