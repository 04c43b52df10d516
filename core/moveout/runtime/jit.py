"""The decorator that makes a function a kernel. Numba is loaded only when one is first called."""

from collections.abc import Callable
from functools import partial
from threading import Event, RLock
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

LANES = 16
"""The float32 values in one of `moveout.runtime.simd`'s vectors."""

compiling = Event()
"""Is set while a kernel that is not in the cache is being compiled."""

_making = RLock()


class LazyFunction:
    """Stands for a function of Numba's, which `make` gives from the source in `module`."""

    def __init__(self, module: str, make: Callable[[], Any]) -> None:
        self.module, self._make, self._made = module, make, None

    @property
    def made(self) -> Any:
        if self._made is None:
            with _making:
                self._made = self._made or self._make()
        return self._made

    def __call__(self, *arguments: Any) -> Any:
        return self.made(*arguments)


def kernel(function: Function) -> Function:
    """Compile on first use, to serial code that releases the GIL. Inputs must be finite."""
    return cast(Function, LazyFunction(function.__module__, partial(_dispatcher, function)))


def _dispatcher(function: Callable[..., Any]) -> Any:
    from moveout.runtime.compiler import cached_dispatcher

    return cached_dispatcher(function)
