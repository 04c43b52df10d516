"""How values pass between Python and a kernel: as a row of 8-byte slots.

A number takes one slot, and so does an array, as the address of NumPy's object. An array that is
returned takes slots for its data, shape, strides and owner. A tuple takes those of its items.
`compiler` has the kernel's side.
"""

import ctypes
import math
import struct
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import Any

import numpy as np

from moveout.runtime.machine_code import Kind

NUMBER, ARRAY, TUPLE = "number", "array", "tuple"
NOTHING: Kind = (TUPLE, "None")

_CONTIGUOUS = 3  # NumPy's flags for C order and for Fortran's.
_FLOAT: Kind = (NUMBER, np.dtype(float).str)
_PLAIN = {float: _FLOAT, int: (NUMBER, np.dtype(np.int64).str), bool: (NUMBER, np.dtype(bool).str)}


def flatten(values: Iterable[Any], declared: Iterable[Any], slots: list[Any]) -> Kind:
    """Add `values` to `slots`, and give their kinds.

    Any number that is `declared` a float passes as one, so that 0 and 0.0 share machine code.
    """
    kinds: list[Kind] = []
    for value, annotation in zip(values, declared, strict=True):
        if isinstance(value, np.ndarray):
            kinds.append(_array_kind(value.dtype, value.ndim, value.flags.num & _CONTIGUOUS))
            slots.append(id(value))
        elif isinstance(value, tuple):
            name, fields = _declaration(type(value))
            kinds.append((TUPLE, name, *flatten(value, fields or [None] * len(value), slots)))
        elif value is None:
            kinds.append(NOTHING)
        elif annotation is float:
            kinds.append(_FLOAT)
            slots.append(float(value))
        else:
            kinds.append(_PLAIN.get(type(value)) or (NUMBER, value.dtype.str))
            slots.append(value.item() if isinstance(value, np.generic) else value)
    return tuple(kinds)


def slot_format(kinds: Iterable[Kind], owned: bool = False) -> str:
    """For `struct`. Arrays that a kernel returns are `owned`."""
    letters = ""
    for kind in kinds:
        if kind[0] == TUPLE:
            letters += slot_format(kind[2:], owned)
        elif kind[0] == ARRAY:
            letters += "q" * (2 + 2 * kind[2] if owned else 1)
        else:
            letters += "d" if np.dtype(kind[1]).kind == "f" else "q"
    return letters


def result_reader(kind: Kind, release: Callable[[int], None]) -> Callable[[Any], Any]:
    """Makes a kernel's result from its slots. Arrays are copied, and their owners released."""
    unpack = struct.Struct(slot_format([kind], owned=True)).unpack_from
    return lambda slots: _value(kind, iter(unpack(slots)), release)


def _value(kind: Kind, slots: Iterator[Any], release: Callable[[int], None]) -> Any:
    if kind[0] == TUPLE:
        return None if kind == NOTHING else tuple(_value(item, slots, release) for item in kind[2:])
    if kind[0] == NUMBER:
        return bool(next(slots)) if kind == _PLAIN[bool] else next(slots)
    dtype, address = np.dtype(kind[1]), next(slots)
    shape, strides = ([next(slots) for _ in range(kind[2])] for _ in range(2))
    memory = (ctypes.c_char * (math.prod(shape) * dtype.itemsize)).from_address(address)
    array = np.ndarray(shape, dtype, memoryview(memory), strides=strides).copy()
    release(next(slots))
    return array


@cache
def _array_kind(dtype: np.dtype[Any], dimensions: int, contiguous: int) -> Kind:
    return ARRAY, dtype.str, dimensions, "ACFC"[contiguous]


@cache
def _declaration(kind: type) -> tuple[str, tuple[Any, ...]]:
    if kind is tuple:
        return "", ()
    return f"{kind.__module__}:{kind.__name__}", tuple(kind.__annotations__.values())
