"""Velocity functions as text, one module a format. A module offers a `PickFormat` called FORMAT."""

from moveout.io.picks.listing import PickFormat
from moveout.runtime.registry import collect

PICK_FORMATS: dict[str, PickFormat] = collect(
    __name__,
    "FORMAT",
    "su",
    "handvel",
    "velf",
    "vfunc",
    "vfunc2",
    "keywords",
    "csv",
    "text",
    "rows",
)
"""By name, in the order that they are tried on a file: those with keywords first."""

WRITTEN_FORMATS = {name: kind for name, kind in PICK_FORMATS.items() if kind.write}
