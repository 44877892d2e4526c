"""Eight numbers that compiled code treats as one: the objectives' unit of work.

A compiler vectorises a loop only when it chooses to, and gives up on short loops and on
``math.exp``. Arithmetic on `Lanes` is vector arithmetic by construction: LLVM maps it to one
AVX-512 register, two of AVX2 or four of NEON. Floats mix freely with lanes.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from pvrepro._numba.kernel import bare_view

WIDTH = 8

Lanes = Any  # for annotations: the type exists only in compiled code

_FLOATS = ir.VectorType(ir.DoubleType(), WIDTH)
_INTEGERS = ir.VectorType(ir.IntType(64), WIDTH)
_FUSE = ("contract",)  # a product may fuse with a sum; nothing is reordered


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _FLOATS)


_LANES = _LanesType()


def _vector(builder: Any, scalars: list[Any]) -> Any:
    vector = ir.Constant(_FLOATS, ir.Undefined)
    for lane, scalar in enumerate(scalars):
        vector = builder.insert_element(vector, scalar, cgutils.int32_t(lane))
    return vector


def _lanewise(emit: Callable[..., Any]) -> Callable[..., Any]:
    """Make a code generator that hands ``emit`` its arguments as vectors."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vectors = [
            value
            if kind == _LANES
            else _vector(builder, [context.cast(builder, value, kind, types.float64)] * WIDTH)
            for value, kind in zip(arguments, signature.args, strict=True)
        ]
        return emit(builder, *vectors)

    return generate


def _define(operation: Callable[..., Any], instruction: str) -> None:
    @type_callable(operation)
    def _(context: Any) -> Any:
        return lambda left, right: _LANES if _LANES in (left, right) else None

    generate = _lanewise(lambda builder, a, b: getattr(builder, instruction)(a, b, flags=_FUSE))
    for operands in (_LANES, _LANES), (_LANES, types.Number), (types.Number, _LANES):
        lower_builtin(operation, *operands)(generate)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")


@intrinsic
def spread(typing: Any, value: Any) -> Any:
    """Put one float in every lane."""
    return _LANES(value), _lanewise(lambda builder, vector: vector)


@intrinsic
def where_less(typing: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """Take ``then`` in the lanes where left < right, and ``otherwise`` elsewhere, NaN included."""
    return _LANES(left, right, then, otherwise), _lanewise(
        lambda builder, a, b, c, d: builder.select(builder.fcmp_ordered("<", a, b), c, d)
    )


@intrinsic
def multiply_add(typing: Any, left: Any, right: Any, addend: Any) -> Any:
    """Return left * right + addend in one instruction, even if the product is used elsewhere."""

    def emit(builder: Any, *vectors: Any) -> Any:
        kind = ir.FunctionType(_FLOATS, [_FLOATS] * 3)
        function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.fmuladd.v{WIDTH}f64")
        return builder.call(function, vectors)

    return _LANES(left, right, addend), _lanewise(emit)


@intrinsic
def rounded_square(typing: Any, value: Any) -> Any:
    """Return value * value, which is never fused with a sum, as that of floats never is."""
    return _LANES(value), _lanewise(lambda builder, vector: builder.fmul(vector, vector))


@intrinsic
def any_less(typing: Any, left: Any, right: Any) -> Any:
    """Say whether left < right in any lane."""

    def emit(builder: Any, a: Any, b: Any) -> Any:
        mask = builder.bitcast(builder.fcmp_ordered("<", a, b), ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", mask, mask.type(0))

    return types.boolean(left, right), _lanewise(emit)


@intrinsic
def total(typing: Any, value: Any) -> Any:
    """Add up the lanes, in pairs and always in the same order."""

    def emit(builder: Any, vector: Any) -> Any:
        while (half := vector.type.count // 2) > 0:
            picks = ir.VectorType(ir.IntType(32), half)
            low, high = (picks(list(range(first, first + half))) for first in (0, half))
            vector = builder.fadd(*(builder.shuffle_vector(vector, vector, p) for p in (low, high)))
        return builder.extract_element(vector, cgutils.int32_t(0))

    return types.float64(value), _lanewise(emit)


@intrinsic
def low_bits_as_exponent(typing: Any, value: Any) -> Any:
    """Make the floats whose exponent fields are the lowest bits of ``value``."""

    def emit(builder: Any, vector: Any) -> Any:
        shifted = builder.shl(builder.bitcast(vector, _INTEGERS), _INTEGERS([52] * WIDTH))
        return builder.bitcast(shifted, _FLOATS)

    return _LANES(value), _lanewise(emit)


@intrinsic
def high_bits(typing: Any, value: Any) -> Any:
    """Read the upper 32 bits of each float as a whole number."""

    def emit(builder: Any, vector: Any) -> Any:
        shifted = builder.lshr(builder.bitcast(vector, _INTEGERS), _INTEGERS([32] * WIDTH))
        return builder.sitofp(builder.trunc(shifted, ir.VectorType(ir.IntType(32), WIDTH)), _FLOATS)

    return _LANES(value), _lanewise(emit)


def _slot(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(data, _FLOATS.as_pointer()), [arguments[1]])


@intrinsic
def load(typing: Any, array: Any, slot: Any) -> Any:
    """Read the ``slot``-th group of `WIDTH` floats of a contiguous array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_slot(context, builder, signature, arguments), align=8)

    return _LANES(array, types.intp), generate


@intrinsic
def store(typing: Any, array: Any, slot: Any, value: Any) -> Any:
    """Write the ``slot``-th group of `WIDTH` floats of a contiguous array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _slot(context, builder, signature, arguments), align=8)
        return context.get_dummy_value()

    return types.none(array, types.intp, _LANES), generate


@intrinsic
def column(typing: Any, matrix: Any, first: Any, last: Any, index: Any) -> Any:
    """Read rows ``first`` to ``last`` of a matrix's column. Spare lanes repeat the last row."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(matrix)(context, builder, arguments[0])
        first, last, index = arguments[1:]
        scalars = []
        for lane in range(WIDTH):
            row = builder.add(first, first.type(lane))
            row = builder.select(builder.icmp_signed("<", row, last), row, last)
            pointer = cgutils.get_item_pointer(context, builder, matrix, array, [row, index])
            scalars.append(builder.load(pointer))
        return _vector(builder, scalars)

    return _LANES(matrix, types.intp, types.intp, types.intp), generate


@intrinsic
def stack_slots(typing: Any, count: Any) -> Any:
    """Return a flat array with room for ``count`` lanes. It lasts until the caller returns."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        room = builder.alloca(_FLOATS, size=arguments[0])
        data = builder.bitcast(room, ir.DoubleType().as_pointer())
        return bare_view(context, builder, data, [builder.mul(arguments[0], cgutils.intp_t(WIDTH))])

    return types.float64[::1](types.intp), generate


@intrinsic
def stack_zeros(typing: Any, rows: Any, columns: Any) -> Any:
    """Return a small matrix of zeros. It lasts until the caller returns."""

    def generate(context: Any, builder: Any, signature: Any, shape: Any) -> Any:
        count = builder.mul(*shape)
        data = builder.alloca(ir.DoubleType(), size=count)
        cgutils.memset(builder, data, builder.mul(count, cgutils.intp_t(8)), 0)
        return bare_view(context, builder, data, list(shape))

    return types.float64[:, ::1](types.intp, types.intp), generate
