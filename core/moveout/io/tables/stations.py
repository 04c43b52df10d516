"""Tables of station, x, y and elevation, and observers' logs that have those columns."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from moveout.errors import InputError
from moveout.io.tables import sps
from moveout.io.tables.station_columns import find_columns
from moveout.io.tables.station_degrees import angle, check_not_degrees, origin_of, projected
from moveout.io.tables.station_labels import split_label, wanted_rows
from moveout.io.tables.station_rows import FARTHEST, distinct, line_number
from moveout.io.tables.station_units import table_lengths, units_as_headings
from moveout.io.tables.table import Table
from moveout.io.text import bad_line, number_in, read_lines
from moveout.settings.stations import Station, StationTable

_BLANK = re.compile(r"(?i)|-+|[–—?]|n/?a|#n/a|nan|null|none")
_NO_VALUE = re.compile(r"-(999(\.25)?|9{4,}([.,]9+)?)([.,]?0*)")


def read_stations(path: Path, sources: bool, beside: Path | None = None) -> StationTable:
    """The sources or else the receivers of a table.

    Latitudes and longitudes go on the plane that touches the nearest whole degree. Two tables of
    one line may be nearest to different ones, so with `beside` it is the plane of that table.
    """
    if sps.is_sps(lines := read_lines(path)):
        return sps.parse_points(path, lines, sources)
    found = find_columns(path, lines, sources)
    table, notes = units_as_headings(_with_places(found.table)), list(found.notes)
    if not table.rows:
        raise InputError("It holds no stations.", "Choose another file.", path)
    lengths = table_lengths(table, lines, found.geographic)
    rows = [table.rows[place] for place in wanted_rows(table, sources, notes)]
    stations = [
        _station(table, line, {"station": str(count), **cells}, lengths.scales, found.geographic)
        for count, (line, cells) in enumerate(rows, 1)
    ]
    if len(stations) > 2 and len({each.index for each in stations}) == len(stations):
        stations = [replace(each, index=1) for each in stations]  # It only counts the rows.
    if unset := [line for line, cells in rows if _NO_VALUE.fullmatch(cells.get("elevation", ""))]:
        notes.append(f"Elevations such as that on line {unset[0]} are taken to mean none.")
    if found.geographic:
        origin = _origin_beside(beside, not sources) if beside else None
        stations = projected(path, stations, origin_of(table) if origin is None else origin, notes)
    else:
        check_not_degrees(table, stations, lengths.unit is not None, notes)
    warnings = (*notes, *lengths.notes)
    return StationTable(path.name, distinct(path, stations), lengths.unit, lengths.row, warnings)


def _with_places(table: Table) -> Table:
    """Without the rows that only other columns fill, as below the shorter of two lists."""
    kept = [n for n, (_, cells) in enumerate(table.rows) if any(cells.values())]
    return replace(
        table, rows=[table.rows[n] for n in kept], others=[table.others[n] for n in kept]
    )


def _origin_beside(path: Path, sources: bool) -> complex | None:
    with suppress(InputError):  # Its faults are told when it is read itself.
        found = find_columns(path, read_lines(path), sources)
        if found.geographic and (table := _with_places(found.table)).rows:
            return origin_of(table)
    return None


def _station(
    table: Table, line: int, cells: Mapping[str, str], scales: Mapping[str, float], angles: bool
) -> Station:
    def length(name: str) -> float:
        value = table.number(line, cells.get(name, "0"), name) * scales[name]
        if abs(value) > FARTHEST:
            raise bad_line(table.path, line, f"the {name} “{cells[name][:30]}” is too large.")
        return value

    def given(name: str) -> bool:
        return not _BLANK.fullmatch(cells.get(name, ""))

    def height(name: str) -> float | None:
        return length(name) if given(name) and not _NO_VALUE.fullmatch(cells[name]) else None

    def numbered(name: str) -> float | None:
        return _label_number(table, line, cells[name], name) if given(name) else None

    number = _label_number(table, line, cells["station"], "station")
    x, y = (angle(table, line, cells, name) if angles else length(name) for name in "xy")
    if (index := numbered("index") or 1) % 1:
        raise bad_line(table.path, line, f"the index {index:g} is not a whole number.")
    return Station(
        line,
        number,
        x,
        y,
        height("elevation"),
        height("depth"),
        line_number(cells.get("line", "")),
        int(index),
        _record(table, line, cells["record"]) if given("record") else None,
        numbered("first receiver"),
    )


def _label_number(table: Table, line: int, label: str, what: str) -> float:
    text = split_label(label)[1]
    if re.fullmatch(r"-?[0-9]+[.,][0-9]{1,2}", text):
        text = text.replace(",", ".")
    elif text != label and number_in(text) is None:
        text = label  # So that the message quotes all of it.
    if abs(number := table.number(line, text, what)) > FARTHEST:
        raise bad_line(table.path, line, f"the {what} “{label[:30]}” is too large.")
    return number


def _record(table: Table, line: int, text: str) -> float:
    """A number, or the last one in a file's name."""
    stem = re.fullmatch(r"(.+)\.[A-Za-z]\w{1,4}", text)
    digits: Sequence[str] = re.findall("[0-9]+", stem[1]) if stem else ()
    return _label_number(table, line, digits[-1] if digits else text, "record")
