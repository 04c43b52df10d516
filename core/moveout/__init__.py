"""Seismic velocity analysis.

The names in `__all__` are the supported interface. Submodules are internal, and may change.
"""

from typing import TYPE_CHECKING, Any

from moveout.errors import InputError

if TYPE_CHECKING:
    from moveout._api import open_survey, velocity_spectrum

__all__ = ["InputError", "open_survey", "velocity_spectrum"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that the command line starts without NumPy or Numba.
    if name in __all__:
        from moveout import _api

        return getattr(_api, name)
    raise AttributeError(f"module 'moveout' has no attribute {name!r}")
