"""Write picks in any text format."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

import numpy as np

from moveout.data import PickSet
from moveout.errors import InputError
from moveout.io.output import write_lines
from moveout.io.picks import WRITTEN_FORMATS
from moveout.io.picks.csv import csv_lines
from moveout.runtime import warn
from moveout.settings import LengthUnit


def write_picks(
    path: Path,
    picks: PickSet,
    name: str,
    unit: LengthUnit,
    inputs: Iterable[Path] = (),
    sigmas: Iterable[float] = (),
) -> None:
    """In the format of that `name`, with velocities in `unit` a second. CSV has `sigmas` too."""
    kind = WRITTEN_FORMATS[name]
    if not picks.cdps:
        raise InputError("There are no picks to write.", "Make or import some first.", path)
    for cdp in picks.cdps:
        if not np.diff(np.rint(picks[cdp].times / kind.time_step)).all():
            raise InputError(
                f"CDP {cdp} has two picks too close in time for {name.upper()}.",
                "Delete one of them, or choose a finer format.",
                path,
            )
    write = (
        partial(csv_lines, sigmas=(s / unit.metres for s in sigmas))
        if name == "csv"
        else kind.write
    )
    assert write
    write_lines(path, write(picks.scaled(1 / unit.metres), unit), inputs)
    if picks.has_eta and not kind.has_eta:
        warn(path, f"{name.upper()} has no place for η, so that is left out. CSV keeps it.")
