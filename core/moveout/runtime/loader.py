"""Link machine code into this process. That takes LLVM, but not Numba, which is slow to load."""

import ctypes
import pickle
import struct
from collections.abc import Callable
from functools import cache
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from threading import Lock
from typing import Any

from llvmlite import binding as llvm

from moveout.runtime.arguments import result_reader, slot_format
from moveout.runtime.machine_code import ENTRY, MachineCode
from moveout.runtime.processor import processor

# Numba's two libraries of C functions, with the prefix that kernels know each one's by.
_C_LIBRARIES = {"numba._helperlib": "numba_", "numba.core.runtime._nrt_python": "NRT_"}
_linking = Lock()
_engines: list[Any] = []  # Each owns the memory of its code.


class _Error(ctypes.Structure):
    """Numba's record of an exception."""

    _fields_ = (("pickled", ctypes.c_void_p), ("size", ctypes.c_int))


def target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    place = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(processor(), opt=3, reloc=place, jit=True)


def load(code: MachineCode) -> Callable[[list[Any]], Any]:
    """A function of the slots that `flatten` fills. The GIL is released while it runs."""
    with _linking:
        # An engine each, so that the private symbols of two kernels cannot meet.
        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        _engines.append(engine)
        release = _supply(code.symbols)
        engine.add_object_file(llvm.ObjectFileRef.from_data(code.code))
        engine.finalize_object()
        address = engine.get_function_address(ENTRY)
    run = ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_void_p] * 3)(address)
    arguments = struct.Struct(slot_format(code.variant.kinds))
    count = max(arguments.size // 8, len(slot_format([code.result], owned=True)))
    block_type, read = ctypes.c_int64 * (count + 2), result_reader(code.result, release)

    def call(slots: list[Any]) -> Any:
        block = block_type()
        arguments.pack_into(block, 0, *slots)
        start = ctypes.addressof(block)
        if run(start + 8 * count, start + 8 * count + 8, start):
            error = _Error.from_address(block[-1])
            kind, details, *_ = pickle.loads(ctypes.string_at(error.pickled, error.size))
            raise kind(*(details or ()))
        return read(block)

    return call


def _supply(symbols: tuple[str, ...]) -> Callable[[int], None]:
    """Tell LLVM where these are, since it aborts for want of one. Gives Numba's `free`."""
    known = _c_functions()
    for name in symbols:
        if address := known.get(name):
            llvm.add_symbol(name, address)
        elif not llvm.address_of_symbol(name):
            import_module("numba.core.registry").cpu_target.target_context.refresh()
            if not llvm.address_of_symbol(name):
                raise ImportError(f"A kernel calls {name}, which this Numba does not have.")
    release = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(known["NRT_MemInfo_release"])
    return lambda owner: release(owner) if owner else None


@cache
def _c_functions() -> dict[str, int]:
    """Their addresses by name. The libraries are loaded without the package about them."""
    package, found = find_spec("numba"), {}
    assert package
    for module, prefix in _C_LIBRARIES.items():
        folder = Path(str(package.origin)).parent.joinpath(*module.split(".")[1:-1])
        spec = PathFinder.find_spec(module, [str(folder)])
        library = module_from_spec(spec) if spec else import_module(module)
        for name, address in library.c_helpers.items():
            found[name] = found[prefix + name] = address
    return found
