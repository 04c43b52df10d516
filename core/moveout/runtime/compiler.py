"""Hand a kernel to Numba, with the folder that its machine code is kept in."""

import functools
import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core.registry import cpu_target
from numba.extending import typeof_impl

from moveout.runtime.jit import Deferred, compiling


def _type_of(called: Deferred, _context: object) -> Any:
    """Lets one kernel call another, or an intrinsic."""
    made, types = called.made, cpu_target.typing_context
    types.refresh()
    return types.resolve_value_type(made)


typeof_impl.register(Deferred, _type_of)


def cached_dispatcher(function: Callable[..., Any]) -> Any:
    # A frozen program's code has relative paths, which would tie the cache to the working folder.
    source = Path(function.__globals__["__file__"]).with_suffix(".py")
    function.__code__ = function.__code__.replace(co_filename=str(source))
    compiled = numba.njit(nogil=True, error_model="numpy", no_cfunc_wrapper=True)(function)
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(source.parent, usual)
    try:
        with suppress(RuntimeError):  # There is no folder to write to.
            compiled.enable_caching()
    finally:
        numba.config.CACHE_DIR = usual
    compiled._cache.load_overload = _forgiving(compiled._cache, compiled._cache.load_overload)
    compiled._cache.save_overload = _forgiving(compiled._cache, compiled._cache.save_overload)
    compiled._compiler.compile = _announcing(compiled._compiler.compile)
    return compiled


def _announcing(compile_now: Callable[..., Any]) -> Callable[..., Any]:
    def announced(*arguments: Any) -> Any:
        # Numba holds its own lock here, so calls only nest.
        inner = compiling.is_set()
        compiling.set()
        try:
            return compile_now(*arguments)
        finally:
            if not inner:
                compiling.clear()

    return announced


def _forgiving(cache: Any, use: Callable[..., Any]) -> Callable[..., Any]:
    """A damaged cache or a full disk costs a compilation, where Numba would fail every call."""

    def attempt(*arguments: Any) -> Any:
        try:
            return use(*arguments)
        except Exception:  # Unpickling damage can raise anything.
            with suppress(OSError):
                cache.flush()
            return None

    return attempt


@functools.cache
def _cache_folder(package: Path, chosen: str) -> str:
    # Numba notices a change to a kernel's own file, but not to the kernels that it calls.
    digest = hashlib.sha256()
    core = Path(__file__).parents[1]
    shared = sorted(
        [*core.glob("runtime/*.py"), *core.glob("nmo/*.py"), *core.glob("spectra/kernels/*.py")]
    )
    for source in [*shared, *sorted(package.glob("*.py"))]:
        digest.update(source.read_bytes())
    root = Path(chosen) if chosen else platformdirs.user_cache_path("moveout", False) / "kernels"
    return str(root / digest.hexdigest()[:16])
