"""Horizons from the rows of a table, whatever its headings."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from moveout.data import FlatDatum, Horizon
from moveout.errors import InputError
from moveout.io.tables.headings import HEADER_WITHIN, Column, absent_columns
from moveout.io.tables.measured import (
    TIMES,
    name_in,
    named_table,
    nearest_cdp,
    no_unit,
    two_way_times,
    value_in,
)
from moveout.io.tables.table import Table
from moveout.io.tables.units import METRES, SPEEDS
from moveout.io.text import bad_line, read_lines

# With a long number it is a row, whose horizon has such a word in its name.
_NOT_CDP = r"x|y|easting|northing|\d{3,}"
_TIMES = {**TIMES, "Z": Column("z", unless="|".join([*METRES, "sigma"]), group="time")}
_COLUMNS = {
    "CDP": Column("cdps?|cmps?|cdpno", unless=_NOT_CDP, group="CDP"),
    "trace": Column("traces?|trc|tracen[or]|trcn[or]", unless=_NOT_CDP, group="CDP"),
    **_TIMES,
    "line": Column("line|linename", False, text=True),
    "horizon": Column("horizons?|reflector|surface", False, group="name", blank=True, text=True),
    "name": Column("name", False, group="name", blank=True, text=True),
    "migrated": Column("migrated", False, text=True),
    "datum": Column("datum", False),
    "replacement velocity": Column("replacement", False),
}
_MIGRATED = {r"1([.,]0*)?|true|yes|y": True, r"0([.,]0*)?|false|no|n": False}
_REMEDY = (
    "Give rows under the header cdp,time_s. From OpendTect, export the horizon in time, with a "
    "header."
)


@dataclass(frozen=True)
class HorizonFile:
    """Its times are from the flat `datum`, if it names one."""

    horizons: list[Horizon]
    datum: FlatDatum | None
    warnings: list[str]


@dataclass
class _Rows:
    """Each value is kept with the first line that gives it."""

    times: dict[int, tuple[float, int]] = field(default_factory=dict)
    migrated: dict[bool, int] = field(default_factory=dict)


def read_horizons(path: Path) -> HorizonFile:
    lines = _names_apart(read_lines(path))
    if (table := named_table(path, lines, _COLUMNS)) is None:
        cause = absent_columns(lines, _COLUMNS) or "It has no header that names a CDP and a time."
        raise InputError(cause, _REMEDY, path)
    _check_one_line(table)
    datum, warnings = _datum(table), list[str]()
    times = _times(table, datum is not None, warnings)
    column = "CDP" if "CDP" in table.words else "trace"
    names = "horizon" if "horizon" in table.words else "name"
    name, found, fractional = _name_in_remarks(lines) or path.stem, dict[str, _Rows](), 0
    for (line, cells), time in zip(table.rows, times, strict=True):
        if not any(cells.values()):
            continue
        rows = found.setdefault(name := name_in(cells, names) or name, _Rows())
        if time is None:
            continue
        if (number := value_in(table, line, cells, column)) is None:
            raise bad_line(path, line, f"the {column} is missing.")
        fractional = fractional or line * (number % 1 != 0)
        first, above = rows.times.setdefault(cdp := nearest_cdp(number), (time, line))
        if first != time:
            cause = (
                f"{name[:30]} has two times at CDP {cdp}: {time:g} s here, and {first:g} s on "
                f"line {above}."
            )
            remedy = "Delete one, or tell the horizons apart in a column headed horizon."
            raise bad_line(path, line, cause, remedy)
        if text := cells.get("migrated"):
            rows.migrated.setdefault(_is_migrated(path, line, text), line)
        if len(rows.migrated) > 1:
            cause = f"{name[:30]} is both migrated and not: see line {min(rows.migrated.values())}."
            raise bad_line(path, line, cause, "Write 1 on all its rows, or 0.")
    if fractional:
        warnings.append(f"CDPs such as that on line {fractional} are rounded to whole numbers.")
    warnings += [f"{n} has no times, and is left out." for n, r in found.items() if not r.times]
    horizons = [
        Horizon(name, migrated=True in rows.migrated).through(
            list(rows.times), [time for time, _ in rows.times.values()]
        )
        for name, rows in found.items()
        if rows.times
    ]
    return HorizonFile(horizons, datum, warnings)


def _names_apart(lines: list[str]) -> list[str]:
    """OpendTect may write no space between the quoted names of the horizon and the line."""
    if not any(re.match(r'# ("|1: ?)Horizon Name', text) for text in lines[:HEADER_WITHIN]):
        return lines
    return [re.sub(r'^( *"[^"]+")(?=")', r"\1 ", text) for text in lines]


def _name_in_remarks(lines: Sequence[str]) -> str:
    found = (re.match(r"(?i)# *horizon *:([^\t]*)", text) for text in lines[:HEADER_WITHIN])
    return next((match[1].strip(' ,;"') for match in found if match), "")


def _check_one_line(table: Table) -> None:
    first = ""
    for line, cells in table.rows:
        name = name_in(cells, "line")
        if name and name.casefold() != (first := first or name).casefold():
            cause = f"it is on seismic line {name[:30]}, and the rows above are on {first[:30]}."
            raise bad_line(table.path, line, cause, "Export one seismic line to each file.")


def _times(table: Table, has_datum: bool, warnings: list[str]) -> list[float | None]:
    times = two_way_times(table, next(name for name in _TIMES if name in table.words))
    if not (known := [time for time in times if time is not None]):
        raise InputError("It holds no times.", _REMEDY, table.path)
    if has_datum or min(known) >= 0:  # A reflector may rise above a flat datum.
        return times
    if max(known) > 0:
        line = table.rows[times.index(min(known))][0]
        remedy = "Mend it, or leave it blank if the horizon has a gap there."
        raise bad_line(table.path, line, f"the time {min(known):g} s is negative.", remedy)
    warnings.append("Its times are all negative, and are taken to be written as elevations are.")
    return [time and -time for time in times]


def _is_migrated(path: Path, line: int, text: str) -> bool:
    for words, meaning in _MIGRATED.items():
        if re.fullmatch(words, text.lower()):
            return meaning
    cause = f"“{text[:30]}” does not say whether it is migrated."
    raise bad_line(path, line, cause, "Write 1 or 0.")


def _datum(table: Table) -> FlatDatum | None:
    names = "datum", "replacement velocity"
    found: dict[FlatDatum, int] = {}
    for line, cells in table.rows:
        elevation, velocity = (value_in(table, line, cells, name) for name in names)
        if elevation is None and velocity is None:
            continue
        if elevation is None or velocity is None or velocity <= 0:
            remedy = "Give both datum_m and a replacement_mps above zero, or neither."
            raise bad_line(table.path, line, "its datum cannot be used.", remedy)
        found.setdefault(FlatDatum(elevation, velocity), line)
        if len(found) > 1:
            cause = f"its datum is not the one on line {min(found.values())}."
            raise bad_line(table.path, line, cause, "Give every row the same one.")
    if not found:
        return None
    if (metres := table.unit(names[0], METRES)) is None:
        raise no_unit(table, names[0], "datum_m or datum_ft")
    if (speed := table.unit(names[1], SPEEDS)) is None:
        raise no_unit(table, names[1], "replacement_mps or replacement_ftps")
    (datum,) = found
    return FlatDatum(datum.elevation * metres, datum.velocity * speed)
