"""Tables of statics: one row for each source or receiver station."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from moveout.data import StationRow, StationStatics
from moveout.errors import InputError
from moveout.io.output import write_lines
from moveout.io.tables.headings import Column, absent_columns
from moveout.io.tables.table import Table, read_table
from moveout.io.tables.units import METRES, SECONDS, SPEEDS
from moveout.io.text import bad_line, read_lines

_HEADER = "kind,x_m,y_m,elevation_s,residual_s"
_TIME_UNITS = "|".join(SECONDS)
_COLUMNS = {
    "kind": Column("kind|type|role", text=True),
    "x": Column("x|easting"),
    "y": Column("y|northing", False),
    "replacement velocity": Column("replacement|vr|vrep", False),
    "residual delay": Column("residuals?|resid", False),
    "elevation delay": Column(
        "elevation|elev|field|datum", False, also=f"{_TIME_UNITS}|statics?|delays?"
    ),
    "delay": Column("delays?|statics?|total|shift|time", False, unless="uphole|corrections?"),
    "datum": Column("datum", False),
}
_KINDS = {"s|src|sources?|shots?|sp|vp": True, "r|g|rec|rcv|receivers?|geophones?": False}
_LONGEST = 10.0  # s


@dataclass(frozen=True)
class StaticsFile:
    table: StationStatics
    replacement_velocity: float | None
    states_unit: bool
    """Whether its coordinates have a unit. Otherwise they are as they stand."""


def read_statics(path: Path) -> StaticsFile:
    table = read_table(path, lines := read_lines(path), _COLUMNS)
    delays = [name for name in _COLUMNS if table and "delay" in name and name in table.words]
    if table is None or not table.rows or not delays:
        cause = absent_columns(lines, _COLUMNS) or "It holds no statics."
        raise InputError(cause, f"Give rows under the header {_HEADER}.", path)
    if "elevation delay" in delays:  # Any other is then their total.
        delays = [name for name in delays if name != "delay"]
    elif len(delays) > 1 and "total" in table.words["delay"]:
        delays = ["delay"]
    metres, rows, seen = table.unit("x", METRES), [], dict[object, int]()
    sizes = {name: _seconds(table, name) for name in delays}
    for line, cells in table.rows:
        kind = next(
            (k for words, k in _KINDS.items() if re.fullmatch(words, cells["kind"].lower())), None
        )
        if kind is None:
            remedy = "Write source or receiver."
            raise bad_line(path, line, f"“{cells['kind'][:30]}” is not a kind of station.", remedy)
        x, y = (table.number(line, cells.get(n, "0"), n) * (metres or 1) for n in "xy")
        if max(abs(x), abs(y)) > 1e9:
            raise bad_line(path, line, f"{max(x, y, key=abs):g} is not a coordinate.")
        if seen.setdefault((kind, x, y), line) != line:
            raise bad_line(path, line, f"its station is repeated from line {seen[kind, x, y]}.")
        found = {name: table.number(line, cells[name], name) * size for name, size in sizes.items()}
        if (largest := max(map(abs, found.values()))) > _LONGEST:
            raise bad_line(path, line, f"{largest:g} s is no static.", "Check the heading's unit.")
        residual = found.pop("residual delay", 0.0)
        datum = _optional(
            table, line, cells, "datum", table.unit("datum", METRES) if "datum" in cells else 1
        )
        rows.append(StationRow(kind, x, y, sum(found.values()), residual, datum))
    line, cells = table.rows[0]
    name = "replacement velocity"
    velocity = _optional(table, line, cells, name, table.unit(name, SPEEDS) if name in cells else 1)
    if not velocity or velocity < 0 or any(row.datum is None for row in rows):
        rows, velocity = [row._replace(datum=None) for row in rows], None
    return StaticsFile(StationStatics(tuple(rows)), velocity, metres is not None)


def write_statics(
    path: Path, table: StationStatics, velocity: float, inputs: Iterable[Path]
) -> None:
    lines = [f"{_HEADER},datum_m,replacement_mps" if table.rows[0].datum is not None else _HEADER]
    for row in table.rows:
        numbers = round(row.x, 3), round(row.y, 3), f"{row.elevation:z.6f}", f"{row.residual:z.6f}"
        more = () if row.datum is None else (round(row.datum, 3), f"{velocity:.10g}")
        lines.append(
            ",".join(map(str, ("source" if row.is_source else "receiver", *numbers, *more)))
        )
    write_lines(path, lines, inputs)


def _seconds(table: Table, name: str) -> float:
    if (size := table.unit(name, SECONDS)) is None:
        remedy = "Put it in the heading, as in residual_s or residual_ms."
        raise InputError(f"The {name} has no unit, and could be in s or in ms.", remedy, table.path)
    return size


def _optional(
    table: Table, line: int, cells: Mapping[str, str], name: str, size: float | None
) -> float | None:
    """None if there is no such cell, or its heading has no unit."""
    return table.number(line, cells[name], name) * size if size and cells.get(name) else None
