"""Compile a kernel: Numba makes LLVM's code of it, and LLVM optimises that once, as a whole."""

import warnings
from collections.abc import Iterator
from functools import cache
from importlib import import_module
from itertools import count
from typing import Any

import numba
import numpy as np
from llvmlite import binding as llvm
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import intrinsic, register_jitable, typeof_impl
from numba.np.arrayobj import populate_array
from numba.np.numpy_support import as_dtype

from moveout.runtime.arguments import ARRAY, NOTHING, NUMBER, TUPLE
from moveout.runtime.jit import Kernel
from moveout.runtime.loader import target_machine
from moveout.runtime.machine_code import ENTRY, Compilable, Kind, MachineCode, Variant

_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}


def compile_variant(variant: Variant) -> MachineCode:
    module, result = optimised(variant)
    called = (each.name for each in module.functions if each.is_declaration)
    symbols = tuple(name for name in called if not name.startswith("llvm."))
    return MachineCode(variant, result, symbols, target_machine().emit_object(module))


def optimised(variant: Variant) -> tuple[Any, Kind]:
    """LLVM's module, which offers ENTRY alone, and the kind of the kernel's result."""
    called, results = getattr(import_module(variant.module), variant.name), list[Kind]()
    read, write = _reader(variant.kinds), _writer(results)

    def entry(slots: int) -> None:
        write(slots, called(*read(slots)))

    with warnings.catch_warnings(action="ignore", category=numba.NumbaPendingDeprecationWarning):
        compiled = numba.njit((types.intp,), **_OPTIONS)(entry).overloads[types.intp,]
    module = llvm.parse_assembly(compiled.library.get_llvm_str())
    for value in (*module.functions, *module.global_variables):
        if value.name == compiled.fndesc.mangled_name:
            value.name = ENTRY
        elif not value.is_declaration and not value.name.startswith("llvm."):
            value.linkage = "internal"
    # Reference counts can be pruned only once calls are inlined, and they bar a loop's vectors.
    for level in (1, 3):
        tuning = llvm.create_pipeline_tuning_options(speed_level=level)
        tuning.loop_vectorization = tuning.loop_unrolling = level == 3
        builder = llvm.create_pass_builder(target_machine(), tuning)
        passes = builder.getModulePassManager()
        passes.add_refprune_pass()
        passes.run(module, builder)
    return module, results[-1]


@cache
def _jitable(called: Compilable) -> Any:
    if isinstance(called, Kernel):
        return register_jitable(**_OPTIONS)(called.function)
    return getattr(import_module("moveout.runtime.intrinsics"), called.name)


@typeof_impl.register(Compilable)
def _type_of(called: Compilable, _context: object) -> Any:
    """Lets one kernel call another, or an intrinsic."""
    made, typing = _jitable(called), cpu_target.typing_context
    typing.refresh()
    return typing.resolve_value_type(made)


def _reader(kinds: Kind) -> Any:
    """An intrinsic that makes the arguments from their slots."""
    whole = _numba_type((TUPLE, "", *kinds))

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        slots = _slots(builder, arguments[0])

        def take(kind: Any, source: Iterator[Any] = slots) -> Any:
            model = context.get_value_type(kind)
            return builder.load(builder.bitcast(next(source), model.as_pointer()), typ=model)

        def value(kind: Any) -> Any:
            if isinstance(kind, types.BaseTuple):
                return context.make_tuple(builder, kind, [value(item) for item in kind])
            if kind == types.none:
                return context.get_dummy_value()
            if not isinstance(kind, types.Array):
                return context.cast(builder, take(_slot_type(kind)), _slot_type(kind), kind)
            # NumPy's C interface fixes these fields: data, dimensions, shape and strides.
            fields = _slots(builder, take(types.intp), object.__basicsize__)
            data, _ = take(types.CPointer(kind.dtype), fields), next(fields)
            rows = [_slots(builder, take(types.intp, fields)) for _ in range(2)]
            shape, strides = ([take(types.intp, row) for _ in range(kind.ndim)] for row in rows)
            array = context.make_array(kind)(context, builder)
            size = as_dtype(kind.dtype).itemsize
            populate_array(array, data, shape, strides, size, meminfo=None)
            return array._getvalue()

        return value(whole)

    return intrinsic(lambda _typing, slots: (whole(slots), emit))


def _writer(results: list[Kind]) -> Any:
    """An intrinsic that puts a result into slots. Its kind is added to `results`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        slots = _slots(builder, arguments[0])

        def put(*values: Any) -> None:
            for value in values:
                builder.store(value, builder.bitcast(next(slots), value.type.as_pointer()))

        def write(kind: Any, value: Any) -> Kind:
            if kind == types.none:
                return NOTHING
            if isinstance(kind, types.BaseTuple):
                return TUPLE, "", *map(write, kind, cgutils.unpack_tuple(builder, value))
            if not isinstance(kind, types.Array):
                put(context.cast(builder, value, kind, _slot_type(kind)))
                return NUMBER, as_dtype(kind).str
            if kind.layout == "A":
                raise TypeError("A kernel can return only contiguous arrays.")
            array = context.make_array(kind)(context, builder, value)
            context.nrt.incref(builder, kind, value)
            shape, strides = (
                cgutils.unpack_tuple(builder, v) for v in (array.shape, array.strides)
            )
            put(array.data, *shape, *strides, array.meminfo)
            return ARRAY, as_dtype(kind.dtype).str, kind.ndim, kind.layout

        results.append(write(signature.args[1], arguments[1]))
        return context.get_dummy_value()

    return intrinsic(lambda _typing, slots, result: (types.void(slots, result), emit))


def _slots(builder: Any, start: Any, skipped: int = 0) -> Iterator[Any]:
    for offset in count(skipped, 8):
        yield builder.inttoptr(builder.add(start, start.type(offset)), cgutils.voidptr_t)


def _slot_type(number: Any) -> Any:
    return types.float64 if isinstance(number, types.Float) else types.int64


def _numba_type(kind: Kind) -> Any:
    if kind == NOTHING:
        return types.none
    if kind[0] == TUPLE:
        module, _, name = kind[1].partition(":")
        named = getattr(import_module(module), name) if name else None
        return types.BaseTuple.from_types([_numba_type(item) for item in kind[2:]], named)
    number = numba.from_dtype(np.dtype(kind[1]))
    return types.Array(number, *kind[2:]) if kind[0] == ARRAY else number
