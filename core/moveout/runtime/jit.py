"""The decorator that makes a function a kernel. It is compiled once, and its machine code kept."""

from collections import defaultdict
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from threading import Lock
from typing import Any, TypeVar, cast

from moveout.runtime import compile_jobs
from moveout.runtime.machine_code import Compilable, Kind, MachineCode, Variant, user_folder

Function = TypeVar("Function", bound=Callable[..., Any])

LANES = 16
"""The float32 values in one of `moveout.runtime.simd`'s vectors."""


class Kernel(Compilable):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function.__module__, function.__name__, function.__code__.co_names)
        self.function, self.substitute = function, cast(Callable[..., Any] | None, None)
        names = function.__code__.co_varnames[: function.__code__.co_argcount]
        self._declared = [function.__annotations__.get(name) for name in names]
        self._loaded: dict[Kind, Callable[[list[Any]], Any]] = {}
        self._loading = defaultdict[Kind, Lock](Lock)

    def __call__(self, *arguments: Any) -> Any:
        from moveout.runtime.arguments import flatten  # It loads NumPy, which --help can spare.

        slots: list[Any] = []
        kinds = flatten(arguments, self._declared, slots)
        if kinds not in self._loaded:
            wait = not (self.substitute and compile_jobs.is_hurried())
            self._load(kinds, wait)
            if self.substitute and kinds not in self._loaded:
                return self.substitute(*arguments)
        return self._loaded[kinds](slots)

    def _load(self, kinds: Kind, wait: bool) -> None:
        from moveout.runtime.loader import load

        variant = Variant(self.module, self.name, kinds)
        lock: AbstractContextManager[Any] = self._loading[kinds] if wait else nullcontext()
        with lock:
            if kinds in self._loaded:
                return
            if not (code := MachineCode.find(variant)) and wait:
                code = compile_jobs.compiled(variant)
                code.save(user_folder())
            if code:
                self._loaded[kinds] = load(code)


def kernel(function: Function) -> Function:
    """Compile on first use, to serial code that releases the GIL.

    It takes finite numbers, arrays, tuples of them and None, by position. To be called from
    Python, it must be at the top of its module under its own name.
    """
    return cast(Function, Kernel(function))


def substitute_for(compiled: Callable[..., Any]) -> Callable[[Function], Function]:
    """Mark the same in NumPy, which serves the window until that kernel has been compiled."""

    def register(function: Function) -> Function:
        cast(Kernel, compiled).substitute = function
        return function

    return register
