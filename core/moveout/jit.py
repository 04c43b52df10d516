"""The decorator that compiles a kernel, and the folder its machine code is kept in."""

import functools
import hashlib
import inspect
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import platformdirs

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use, to serial code that releases the GIL. Inputs must be finite."""
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = _cache_folder(Path(inspect.getfile(function)).parent, usual)
    try:
        compiled = numba.njit(nogil=True, cache=True, error_model="numpy", no_cfunc_wrapper=True)(
            function
        )
    finally:
        numba.config.CACHE_DIR = usual
    compiled._cache.load_overload = _forgiving(compiled._cache, compiled._cache.load_overload)
    compiled._cache.save_overload = _forgiving(compiled._cache, compiled._cache.save_overload)
    return cast(Function, compiled)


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
    core = Path(__file__).parent
    shared = [core / "simd.py", *sorted((core / "spectra" / "kernels").glob("*.py"))]
    for source in [*shared, *sorted(package.glob("*.py"))]:
        digest.update(source.read_bytes())
    root = Path(chosen) if chosen else platformdirs.user_cache_path("moveout", False) / "kernels"
    return str(root / digest.hexdigest()[:16])
