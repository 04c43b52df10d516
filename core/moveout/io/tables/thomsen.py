"""Thomsen's ε or δ from a depth table, or from a depth section."""

from pathlib import Path

import numpy as np

from moveout.data import Ints, Thomsen
from moveout.data.anisotropy import RANGE_REMEDY, range_error
from moveout.errors import InputError
from moveout.io.seismic.depth_section import read_depth_section
from moveout.io.tables.headings import Column, absent_columns
from moveout.io.tables.table import Table, read_table
from moveout.io.tables.units import METRES
from moveout.io.text import NotTextError, bad_line, read_lines
from moveout.settings import ReadOptions

_NAMES = {"epsilon": "epsilon|eps|e|ε", "delta": "delta|del|d|δ"}
_DEPTH = Column("depths?|z|tvd|depth(m|ft|km)")
# Far finer than a model's knots, and small enough to keep in a project.
_MAX_COLUMNS, _MAX_DEPTHS = 150, 150


def read_thomsen(path: Path, name: str, cdps: Ints) -> tuple[Thomsen, list[str]]:
    """`name` is "epsilon" or "delta", for the line with these `cdps`. Also returns warnings."""
    try:
        return _from_table(path, name, read_lines(path))
    except NotTextError:
        return _from_section(path, name, cdps)


def _from_table(path: Path, name: str, lines: list[str]) -> tuple[Thomsen, list[str]]:
    columns = {"depth": _DEPTH, name: Column(f"{_NAMES[name]}|values?")}
    table = read_table(path, lines, columns) or _without_header(path, lines, columns)
    if table is None or not table.rows:
        remedy = f"Give rows under the header depth_m,{name}."
        cause = absent_columns(lines, columns) or f"It holds no table of {name} against depth."
        raise InputError(cause, remedy, path)
    metres, found = table.unit("depth", METRES), dict[float, float]()
    for line, cells in table.rows:
        depth, value = (table.number(line, cells[column], column) for column in columns)
        if cause := range_error(name, np.array([value])):
            raise bad_line(path, line, cause, RANGE_REMEDY)
        if not 0 <= (depth := depth * (metres or 1)) <= 1e5:
            raise bad_line(path, line, f"{depth:g} m is not a depth.", "Count it down from zero.")
        if depth in found:  # The top of one layer, at the base of another.
            depth += 0.01
        if found.setdefault(depth, value) != value:
            raise bad_line(path, line, "that depth is given three times.")
    if metres is None and 0 < max(found) < 20:
        remedy = "Put the unit in the heading, as in depth_m or depth_km."
        raise InputError(f"Its depths end at {max(found):g}, which may be km.", remedy, path)
    depths, values = zip(*sorted(found.items()), strict=True)
    notes = ["It does not say whether depths are in metres or feet; metres are assumed."]
    return Thomsen((values,), depths, source=path.name), [] if metres else notes


def _without_header(path: Path, lines: list[str], columns: dict[str, Column]) -> Table | None:
    """Two columns of numbers, and nothing but remarks above them."""
    first = next((line.strip() for line in lines if line.strip()[:1] not in "#*!%"), "")
    if not first[:1].isdigit():
        return None
    delimiter = next((mark for mark in "\t;|," if mark in first), " ")
    return read_table(path, lines, columns, delimiter.join(columns))


def _from_section(path: Path, name: str, line: Ints) -> tuple[Thomsen, list[str]]:
    section = read_depth_section(path, ReadOptions())
    cdps, notes = section.survey.cdps, list(section.warnings)
    if cause := range_error(name, section.samples):
        raise InputError(f"In places, {cause}", RANGE_REMEDY, path)
    span = f"Its CDPs run from {cdps[0]} to {cdps[-1]}, and the line's from {line[0]} to {line[-1]}"
    if len(cdps) > 1 and (cdps[-1] < line[0] or cdps[0] > line[-1]):
        raise InputError(f"{span}.", "Number its traces as the line's CDPs.", path)
    if len(cdps) > 1 and (cdps[0] > line[0] or cdps[-1] < line[-1]):
        notes.append(f"{span}, so its edge goes on.")
    values, places = section.samples.astype(float), [cdps.astype(float), section.depth.values]
    for axis, most in enumerate((_MAX_COLUMNS, _MAX_DEPTHS)):
        starts = np.arange(0, values.shape[axis], values.shape[axis] // most + 1)
        counts = np.diff(starts, append=values.shape[axis])
        values = np.add.reduceat(values, starts, axis) / np.expand_dims(counts, 1 - axis)
        places[axis] = np.add.reduceat(places[axis], starts) / counts
    rows = tuple(map(tuple, values.round(4).tolist()))
    return Thomsen(rows, tuple(places[1].tolist()), tuple(places[0].tolist()), path.name), notes
