"""Write picks in any text format."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path

import numpy as np

from moveout.data import PickSet
from moveout.errors import InputError
from moveout.io.output import write_lines
from moveout.io.picks.columns import column_lines, csv_lines
from moveout.io.picks.handvel import handvel_lines
from moveout.io.picks.su import su_lines
from moveout.io.picks.velf import velf_lines
from moveout.io.picks.vfunc import vfunc_lines
from moveout.settings import LengthUnit

# With the finest step of time that each can hold, in s.
_FORMATS: dict[str, tuple[Callable[[PickSet, LengthUnit], Iterator[str]], float]] = {
    "csv": (csv_lines, 1e-6),
    "text": (column_lines, 1e-6),
    "su": (su_lines, 1e-6),
    "handvel": (handvel_lines, 1e-4),
    "velf": (velf_lines, 1e-3),
    "vfunc": (vfunc_lines, 1e-5),
}


def write_picks(
    path: Path, picks: PickSet, kind: str, unit: LengthUnit, inputs: Iterable[Path] = ()
) -> list[str]:
    """Velocities are written in `unit` a second. Returns the warnings."""
    lines, step = _FORMATS[kind]
    if not picks.cdps:
        raise InputError("There are no picks to write.", "Make or import some first.", path)
    for cdp in picks.cdps:
        if not np.diff(np.rint(picks[cdp].times / step)).all():
            raise InputError(
                f"CDP {cdp} has two picks too close in time for {kind.upper()}.",
                "Delete one of them, or choose a finer format.",
                path,
            )
    write_lines(path, lines(picks.mapped(lambda f: f.scaled(1 / unit.metres)), unit), inputs)
    if kind not in ("csv", "text") and any(picks[cdp].has_eta for cdp in picks.cdps):
        return [f"{kind.upper()} has no place for η, so that is left out. CSV keeps it."]
    return []
