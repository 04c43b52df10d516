"""Write picks in any text format."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np

from moveout.errors import InputError
from moveout.io.output import write_lines
from moveout.io.picks import WRITTEN_FORMATS
from moveout.io.picks.listing import PickExport
from moveout.runtime import warn

_MOST_ROUNDING = 0.01  # Of a time. More shows in the interval velocities.


def write_picks(path: Path, export: PickExport, name: str, inputs: Iterable[Path] = ()) -> None:
    """In the format of that `name`. `export` is in m/s here, and is converted to its unit."""
    kind, picks, metres = WRITTEN_FORMATS[name], export.picks, export.unit.metres
    if not picks.cdps:
        raise InputError("There are no picks to write.", "Make or import some first.", path)
    for cdp in picks.cdps:
        if not np.diff(np.rint(picks[cdp].times / kind.time_step)).all():
            raise InputError(
                f"CDP {cdp} has two picks too close in time for {name.upper()}.",
                "Delete one of them, or choose a finer format.",
                path,
            )
    sigmas = [sigma / metres for sigma in export.sigmas]
    assert kind.write
    write_lines(
        path, kind.write(replace(export, picks=picks.scaled(1 / metres), sigmas=sigmas)), inputs
    )
    times = np.concatenate([picks[cdp].times for cdp in picks.cdps])
    moved = np.abs(np.rint(times / kind.time_step) * kind.time_step - times)
    if (worst := (moved / times.clip(kind.time_step)).max()) > _MOST_ROUNDING:
        warn(
            path,
            f"{name.upper()} rounds times to {1000 * kind.time_step:g} ms, which moves these picks "
            f"by up to {worst:.1%}. CSV keeps them.",
        )
    if picks.has_eta and not kind.has_eta:
        warn(path, f"{name.upper()} has no place for η, so that is left out. CSV keeps it.")
    if export.datum and not kind.has_datum:
        warn(path, f"{name.upper()} cannot say that its datum is {export.datum}. CSV can.")
