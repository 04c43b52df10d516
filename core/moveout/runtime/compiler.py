"""Hand a kernel to Numba, with the folder that its machine code is kept in."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import event
from numba.core.registry import cpu_target
from numba.extending import typeof_impl

from moveout.runtime.jit import LazyFunction, compiling


def _type_of(called: LazyFunction, _context: object) -> Any:
    """Lets one kernel call another, or an intrinsic."""
    made, types = called.made, cpu_target.typing_context
    types.refresh()
    return types.resolve_value_type(made)


class _CompileListener(event.Listener):
    """Numba holds its own lock while it compiles, so its events only nest."""

    depth = 0

    def on_start(self, _event: object) -> None:
        self.depth += 1
        compiling.set()

    def on_end(self, _event: object) -> None:
        self.depth -= 1
        if not self.depth:
            compiling.clear()


typeof_impl.register(LazyFunction, _type_of)
event.register("numba:compile", _CompileListener())
_njit = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)


def cached_dispatcher(function: Callable[..., Any]) -> Any:
    # A frozen program's code has relative paths, which would tie the cache to the working folder.
    source = str(_source_of(function.__module__))
    function.__code__ = function.__code__.replace(co_filename=source)
    compiled = _njit(function)
    usual = numba.config.CACHE_DIR
    root = Path(usual) if usual else platformdirs.user_cache_path("moveout", False) / "kernels"
    numba.config.CACHE_DIR = str(root / _digest(function.__module__)[:16])
    try:
        compiled.enable_caching()
        _forgive_cache_faults(compiled._cache)
    except (RuntimeError, AttributeError):
        # There is no folder to write to, or Numba's private `_cache` has changed. The kernel is
        # then compiled at each launch.
        compiled = _njit(function)
    finally:
        numba.config.CACHE_DIR = usual
    return compiled


def _forgive_cache_faults(stored: Any) -> None:
    """A damaged cache or a full disk costs a compilation, where Numba would fail every call."""
    flush = stored.flush

    def attempt(use: Callable[..., Any], *arguments: Any, **keywords: Any) -> Any:
        try:
            return use(*arguments, **keywords)
        except Exception:  # Unpickling damage can raise anything.
            with suppress(Exception):
                flush()
            return None

    stored.load_overload = partial(attempt, stored.load_overload)
    stored.save_overload = partial(attempt, stored.save_overload)


@cache
def _digest(module: str) -> str:
    """Of a module's source, and of the kernels and constants that it imports.

    Numba notices a change to a kernel's own file, but not to those.
    """
    digest = hashlib.sha256(_source_of(module).read_bytes())
    for name, value in sorted(vars(import_module(module)).items()):
        if isinstance(value, LazyFunction) and value.module != module:
            digest.update(_digest(value.module).encode())
        elif isinstance(value, int | float):
            digest.update(f"{name}={value}".encode())
    return digest.hexdigest()


def _source_of(module: str) -> Path:
    return Path(str(import_module(module).__file__)).with_suffix(".py")
