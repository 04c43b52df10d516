"""The operations of `moveout.runtime.simd`, as LLVM instructions."""

import operator
from collections.abc import Callable
from itertools import product
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from moveout.runtime.jit import LANES
from moveout.runtime.processor import AVX2, AVX512, processor

_HALF = LANES // 2
_FLOAT = ir.FloatType()
_INT, _LONG = ir.IntType(32), ir.IntType(64)
_FLOATS = ir.VectorType(_FLOAT, LANES)
_SHORTS = ir.VectorType(ir.IntType(16), LANES)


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


def _read(builder: Any, address: Any, vector: Any, align: int = 4) -> Any:
    return builder.load(builder.bitcast(address, vector.as_pointer()), align=align, typ=vector)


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
    """The vector that starts at `array[index]`. The array may also be of int16."""
    is_short = array == types.Array(types.int16, array.ndim, "C")

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        if is_short:
            return builder.sitofp(_read(builder, address, _SHORTS, align=2), _FLOATS)
        return _read(builder, address, _FLOATS)

    return (_VECTOR(array, index), emit) if is_short or _is_float_array(array) else None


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
def lane_sum(_typing: Any, vector: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        rest = arguments[0]
        while (count := rest.type.count) > 1:
            halves = (list(range(count // 2)), list(range(count // 2, count)))
            rest = builder.fadd(*(_shuffle(builder, rest, rest, lanes) for lanes in halves))
        return builder.fpext(builder.extract_element(rest, _INT(0)), ir.DoubleType())

    return types.float64(_VECTOR), emit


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


def _by_registers(builder: Any, positions: Any, emit: Callable[[Any, Any, Any], Any]) -> Any:
    """Join `emit(positions, first sample, samples from that)` of each register's worth of lanes."""
    width = LANES if processor() == AVX512 else _HALF
    lanes, ints, parts = list(range(LANES)), ir.VectorType(_INT, width), []
    for start in range(0, LANES, width):
        where = _shuffle(builder, positions, positions, lanes[start : start + width])
        whole = builder.fptosi(where, ints)
        first = builder.extract_element(whole, _INT(0))
        steps = builder.sub(whole, _repeat(builder, first, width))
        # Rounding can put the last lane one sample too far on.
        last = ir.Constant(ints, [width - 1] * width)
        steps = builder.select(builder.icmp_unsigned("<", steps, last), steps, last)
        parts.append(emit(where, first, steps))
    return parts[0] if width == LANES else _shuffle(builder, parts[0], parts[1], lanes)


@intrinsic
def sample_before(_typing: Any, array: Any, index: Any, positions: Any) -> Any:
    """The sample at or before each of `positions`, which count from `array[index]`.

    Positions must not be negative, and must rise by 0 to 1 from lane to lane. n lanes then fall
    among n adjacent samples, so a load and a permute replace n look-ups.
    """

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        samples = _address(context, builder, signature, arguments)

        def look_up(where: Any, first: Any, steps: Any) -> Any:
            start = builder.gep(samples, [first], source_etype=_FLOAT)
            return _permute(builder, _read(builder, start, where.type), steps)

        return _by_registers(builder, arguments[2], look_up)

    return (_VECTOR(array, index, _VECTOR), emit) if _is_float_array(array) else None


@intrinsic
def fraction(_typing: Any, positions: Any) -> Any:
    """How far each position lies past its `sample_before`."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        def past(where: Any, first: Any, steps: Any) -> Any:
            whole = builder.add(_repeat(builder, first, where.type.count), steps)
            return builder.fsub(where, builder.sitofp(whole, where.type))

        return _by_registers(builder, arguments[0], past)

    return _VECTOR(_VECTOR), emit


@intrinsic
def transpose(
    _typing: Any, source: Any, starts: Any, at: Any, target: Any, first: Any, step: Any
) -> Any:
    """target.flat[first + c · step + r] = source.flat[starts[at + r] + c], for LANES of each."""
    half = ir.VectorType(_FLOAT, _HALF)
    # Each round pairs rows so far apart, and is one instruction an output with AVX.
    rounds = {
        1: ([0, 8, 1, 9, 4, 12, 5, 13], [2, 10, 3, 11, 6, 14, 7, 15]),
        2: ([0, 1, 8, 9, 4, 5, 12, 13], [2, 3, 10, 11, 6, 7, 14, 15]),
        4: ([0, 1, 2, 3, 8, 9, 10, 11], [4, 5, 6, 7, 12, 13, 14, 15]),
    }

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        def start_of(n: int) -> Any:
            return context.make_array(signature.args[n])(context, builder, values[n]).data

        def moved(address: Any, by: Any, kind: Any = _FLOAT) -> Any:
            return builder.gep(
                address, [_LONG(by) if isinstance(by, int) else by], source_etype=kind
            )

        table, corner = moved(start_of(1), values[2], _LONG), moved(start_of(3), values[4])
        for top, left in product((0, _HALF), repeat=2):
            places = (builder.load(moved(table, top + r, _LONG), typ=_LONG) for r in range(_HALF))
            rows = [_read(builder, moved(moved(start_of(0), p), left), half) for p in places]
            for apart, masks in rounds.items():
                pairs = [(rows[r & ~apart], rows[r | apart]) for r in range(_HALF)]
                rows = [
                    _shuffle(builder, *pair, masks[r // apart % 2]) for r, pair in enumerate(pairs)
                ]
            for column, row in zip((0, 2, 1, 3, 4, 6, 5, 7), rows, strict=True):
                address = moved(moved(corner, builder.mul(values[5], _LONG(left + column))), top)
                builder.store(row, builder.bitcast(address, half.as_pointer()), align=4)
        return context.get_dummy_value()

    if _is_float_array(source) and _is_float_array(target) and starts.dtype == types.int64:
        return types.void(source, starts, types.int64, target, types.int64, types.int64), emit
    return None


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
