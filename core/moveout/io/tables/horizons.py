"""Tables of horizons: Moveout's CSV, others like it, and OpendTect's 2-D horizon columns."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from moveout.data import FlatDatum, Floats, Horizon, Positions
from moveout.errors import InputError
from moveout.io.output import write_lines
from moveout.io.tables.horizon_rows import HorizonFile, read_horizons

__all__ = ["FORMATS", "HorizonColumns", "HorizonFile", "read_horizons", "write_horizons"]

FORMATS = "csv", "opendtect"
_HEADER = "cdp,time_s,depth_m,sigma_m,sigma_x_m"
_FIRST_NAME = "Horizon 1"
_UNDEFINED = "1e30"  # OpendTect's.


@dataclass(frozen=True, eq=False)
class HorizonColumns:
    """Lengths in m at each of the horizon's CDPs, NaN where unknown. `places` are x + iy."""

    horizon: Horizon
    depth: Floats
    sigma: Floats
    sigma_x: Floats
    places: Positions | None


def write_horizons(
    path: Path,
    tracks: Sequence[HorizonColumns],
    format: str,
    line_name: str,
    datum: FlatDatum | None,
    inputs: Iterable[Path],
) -> None:
    """OpendTect's columns have `line_name`, but no room for depths or the `datum`."""
    if format not in FORMATS:
        raise InputError(f"“{format}” is no format of horizons.", "Choose csv or opendtect.", path)
    lines = _csv(tracks, datum) if format == "csv" else _opendtect(tracks, line_name)
    write_lines(path, lines, inputs)


def _csv(tracks: Sequence[HorizonColumns], datum: FlatDatum | None) -> Iterator[str]:
    named = len(tracks) > 1 or any(track.horizon.name != _FIRST_NAME for track in tracks)
    migrated = any(track.horizon.migrated for track in tracks)
    more = ",horizon" * named + ",migrated" * migrated + ",datum_m,replacement_mps" * bool(datum)
    yield _HEADER + more
    for track in tracks:
        horizon, name = track.horizon, " ".join(track.horizon.name.split())
        if re.search('[,;|"]', name):
            name = '"' + name.replace('"', '""') + '"'
        tail = [name] * named + [str(int(horizon.migrated))] * migrated
        tail += [f"{value:z.10g}" for value in datum or ()]
        columns = horizon.cdps, horizon.times, track.depth, track.sigma, track.sigma_x
        for cdp, time, *lengths in zip(*columns, strict=True):
            yield ",".join([str(cdp), f"{time:z.6f}", *(_length(v, "") for v in lengths), *tail])


def _opendtect(tracks: Sequence[HorizonColumns], line_name: str) -> Iterator[str]:
    """In the order of its import's fields. That for several horizons has their names first."""
    several = len(tracks) > 1
    yield "# " + '"Horizon Name" ' * several + '"Line name" "X" "Y" "TraceNr" "Z (ms)"'
    for track in tracks:
        horizon = track.horizon
        names = [horizon.name] * several + [line_name]
        head = ['"' + " ".join(name.replace('"', "'").split()) + '"' for name in names]
        unknown = [complex(math.nan, math.nan)] * len(horizon.cdps)
        places = unknown if track.places is None else track.places.tolist()
        for cdp, time, place in zip(horizon.cdps, horizon.times, places, strict=True):
            x, y = _length(place.real, _UNDEFINED), _length(place.imag, _UNDEFINED)
            yield " ".join([*head, x, y, str(cdp), f"{1000 * time:z.3f}"])


def _length(value: float, unknown: str) -> str:
    return f"{value:z.3f}" if math.isfinite(value) else unknown
