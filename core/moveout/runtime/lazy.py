"""What is made when first used: properties, and SciPy's parts, which together take two seconds."""

import functools
import importlib
from contextlib import nullcontext
from threading import RLock
from typing import TYPE_CHECKING

# Its parts import each other, so two threads must not start on them at once.
_importing = RLock()


class _Parts:
    def __getattr__(self, name: str) -> object:
        with _importing:
            part = importlib.import_module(f"scipy.{name}")
            for inner in ("linalg", "csgraph") if name == "sparse" else ():
                importlib.import_module(f"scipy.sparse.{inner}")
        setattr(self, name, part)
        return part


if TYPE_CHECKING:
    from functools import cached_property

    import scipy
else:
    scipy = _Parts()

    def cached_property(function: object) -> object:
        """As in Python 3.12. In 3.11, all instances share one lock, on which threads can hang."""
        made = functools.cached_property(function)
        made.lock = nullcontext()
        return made


__all__ = ["cached_property", "scipy"]
