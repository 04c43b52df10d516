"""SciPy, with each part imported when it is first used. All at once they take two seconds."""

import importlib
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
    import scipy
else:
    scipy = _Parts()

__all__ = ["scipy"]
