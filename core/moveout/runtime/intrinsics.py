"""The operations of `moveout.runtime.simd`, as LLVM instructions."""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from moveout.runtime.jit import LANES
from moveout.runtime.processor import AVX2, AVX512, processor

_HALF = LANES // 2
_FLOAT = ir.FloatType()
_INT = ir.IntType(32)
_FLOATS = ir.VectorType(_FLOAT, LANES)


class _Vector(types.Type):
    def __init__(self) -> None:
        super().__init__(name=f"float32x{LANES}")


_VECTOR = _Vector()


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Any) -> None:
        super().__init__(manager, vector, _FLOATS)


def _is_float_array(array: Any) -> bool:
    return isinstance(array, types.Array) and array.dtype == types.float32 and array.layout == "C"


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """The address of `array[index]`, which are the first two arguments."""
    array_type, index_type = signature.args[:2]
    if isinstance(index_type, types.BaseTuple):
        pairs = list(zip(cgutils.unpack_tuple(builder, arguments[1]), index_type, strict=True))
    else:
        pairs = [(arguments[1], index_type)]
    indices = [context.cast(builder, value, kind, types.intp) for value, kind in pairs]
    array = context.make_array(array_type)(context, builder, arguments[0])
    return cgutils.get_item_pointer(context, builder, array_type, array, indices)


def _read(builder: Any, address: Any, vector: Any) -> Any:
    return builder.load(builder.bitcast(address, vector.as_pointer()), align=4, typ=vector)


def _shuffle(builder: Any, left: Any, right: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(left, right, ir.Constant(ir.VectorType(_INT, len(lanes)), lanes))


def _repeat(builder: Any, value: Any, count: int) -> Any:
    empty = ir.Constant(ir.VectorType(value.type, count), ir.Undefined)
    return _shuffle(builder, builder.insert_element(empty, value, _INT(0)), empty, [0] * count)


def _call(builder: Any, name: str, *arguments: Any) -> Any:
    """An LLVM intrinsic whose result is of the type of its first argument."""
    kind = ir.FunctionType(arguments[0].type, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def _permute(builder: Any, source: Any, lanes: Any) -> Any:
    """source[lanes], for a whole vector with AVX-512, and else for half of one."""
    # LLVM does not find these instructions from the portable form below.
    if processor() == AVX512:
        return _call(builder, "llvm.x86.avx512.permvar.sf.512", source, lanes)
    if processor() == AVX2:
        return _call(builder, "llvm.x86.avx2.permps", source, lanes)
    result = source
    for lane in map(_INT, range(_HALF)):
        value = builder.extract_element(source, builder.extract_element(lanes, lane))
        result = builder.insert_element(result, value, lane)
    return result


@intrinsic
def load(_typing: Any, array: Any, index: Any) -> Any:
    """The vector that starts at `array[index]`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _read(builder, _address(context, builder, signature, arguments), _FLOATS)

    return (_VECTOR(array, index), emit) if _is_float_array(array) else None


@intrinsic
def every_other(_typing: Any, array: Any, index: Any) -> Any:
    """Every second value of the two vectors that start at `array[index]`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        both = _read(builder, address, ir.VectorType(_FLOAT, 2 * LANES))
        return _shuffle(builder, both, both, list(range(0, 2 * LANES, 2)))

    return (_VECTOR(array, index), emit) if _is_float_array(array) else None


@intrinsic
def store(_typing: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write `vector` from `array[index]` on."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        builder.store(arguments[2], builder.bitcast(address, _FLOATS.as_pointer()), align=4)
        return context.get_dummy_value()

    return (types.void(array, index, _VECTOR), emit) if _is_float_array(array) else None


@intrinsic
def splat(_typing: Any, number: Any) -> Any:
    """`number` in every lane."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return _repeat(builder, context.cast(builder, arguments[0], number, types.float32), LANES)

    return _VECTOR(number), emit


@intrinsic
def ramp(_typing: Any) -> Any:
    """0, 1, 2, ... across the lanes."""
    return _VECTOR(), lambda *_: ir.Constant(_FLOATS, [float(lane) for lane in range(LANES)])


@intrinsic
def sqrt(_typing: Any, vector: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return _call(builder, f"llvm.sqrt.v{LANES}f32", *arguments)

    return _VECTOR(_VECTOR), emit


@intrinsic
def if_less(_typing: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    """`then` in the lanes where `left < right`, and `otherwise` in the rest."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.select(builder.fcmp_ordered("<", *arguments[:2]), *arguments[2:])

    return _VECTOR(_VECTOR, _VECTOR, _VECTOR, _VECTOR), emit


@intrinsic
def interpolate(_typing: Any, array: Any, index: Any, positions: Any) -> Any:
    """Linear interpolation of the samples from `array[index]` on, at `positions`.

    Positions must not be negative, and must rise by 0 to 1 from lane to lane. n lanes then fall
    among n + 1 adjacent samples, so two loads and two permutes replace 2n look-ups.
    """
    width = LANES if processor() == AVX512 else _HALF
    floats, ints = ir.VectorType(_FLOAT, width), ir.VectorType(_INT, width)

    def part(builder: Any, samples: Any, where: Any) -> Any:
        whole = builder.fptosi(where, ints)
        first = builder.extract_element(whole, _INT(0))
        base = _repeat(builder, first, width)
        # Rounding can put the last lane one sample too far on.
        lanes, last = builder.sub(whole, base), ir.Constant(ints, [width - 1] * width)
        lanes = builder.select(builder.icmp_unsigned("<", lanes, last), lanes, last)
        fraction = builder.fsub(where, builder.sitofp(builder.add(base, lanes), floats))
        start = builder.gep(samples, [first], source_etype=_FLOAT)
        before, after = (
            _permute(builder, _read(builder, address, floats), lanes)
            for address in (start, builder.gep(start, [_INT(1)], source_etype=_FLOAT))
        )
        rise = builder.fmul(fraction, builder.fsub(after, before), flags=["contract"])
        return builder.fadd(before, rise, flags=["contract"])

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        samples, where = _address(context, builder, signature, arguments), arguments[2]
        if width == LANES:
            return part(builder, samples, where)
        lanes = list(range(LANES))
        low = part(builder, samples, _shuffle(builder, where, where, lanes[:_HALF]))
        high = part(builder, samples, _shuffle(builder, where, where, lanes[_HALF:]))
        return _shuffle(builder, low, high, lanes)

    return (_VECTOR(array, index, _VECTOR), emit) if _is_float_array(array) else None


def _define(operation: Callable[..., Any], instruction: str) -> None:
    @type_callable(operation)
    def between_vectors(_context: Any) -> Any:
        return lambda left, right: _VECTOR if left == right == _VECTOR else None

    @lower_builtin(operation, _Vector, _Vector)
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return getattr(builder, instruction)(*arguments, flags=["contract"])


for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), _instruction)
    _define(getattr(operator, f"i{_name}"), _instruction)
