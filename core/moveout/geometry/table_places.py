"""Where each trace was shot and recorded, by the surveyor's tables or by SPS."""

import numpy as np

from moveout.data import Floats, Ints, Positions
from moveout.errors import AmbiguousFileError, InputError
from moveout.geometry.places import ENDS, Places
from moveout.geometry.records import Records
from moveout.geometry.relations import related_rows
from moveout.geometry.station_keys import StationFinder, TableColumns
from moveout.settings import LengthUnit
from moveout.settings.geometry import LineGeometry, StationKey

_UNIT_TOLERANCE = 0.03
_FAR = 20  # Spread lengths. No shot is that far from its nearest receiver.
_TAKEN_BY = {
    StationKey.ORDER: ("order of the shots", "order of the channels"),
    StationKey.NUMBER: ("record number", "channel number"),
}


def table_places(records: Records, stated: Places, geometry: LineGeometry) -> Places:
    """`stated` are the records' own places, or a spread's, by which their rows are found."""
    given = [each for each in (geometry.sources, geometry.receivers) if each]
    fallback = geometry.table_units or next((t.unit for t in given if t.unit), None) or stated.unit
    tables = [TableColumns(each, each.unit or fallback) for each in (given[0], given[-1])]
    notes = [f"{each.path.name}: {text}" for each in given for text in each.warnings]
    if geometry.relations:
        rows, more = related_rows(records, geometry.relations, *tables)
    else:
        rows, more = _found_rows(records, stated, geometry, tables)
    notes += more
    known = np.isfinite(rows).all(axis=0)
    notes += [_unit_note(each, stated.unit, geometry) for each in tables]

    def values(table: TableColumns, end: int, column: Floats) -> Floats:
        """Blanks are filled from the stations on either side."""
        filled = np.flatnonzero(np.isfinite(column))
        at = np.nan_to_num(rows[end])
        return np.interp(at, filled, column[filled]) if len(filled) else np.full(len(at), np.nan)

    def both(name: str) -> Floats:
        return np.array([values(t, end, t.lengths(name)) for end, t in enumerate(tables)])

    ends = np.where(known, both("x") + 1j * both("y"), np.nan)
    stations = np.array([values(t, end, t.numbers) for end, t in enumerate(tables)])
    elevations = both("elevation")
    for table in tables:
        if 0 < (blanks := np.isnan(table.column("elevation")).sum()) < len(table.numbers):
            notes.append(f"{table.table.path.name}: Blank elevations are interpolated: {blanks}.")
    if np.isnan(elevations[0]).all() and not np.isnan(elevations[1]).all():
        elevations[0] = _nearest_elevations(ends[0], tables[1])
    elevations = np.zeros_like(elevations) if np.isnan(elevations).any() else elevations
    depths = np.nan_to_num(both("depth")[0])
    notes = [*dict.fromkeys(filter(None, notes))]
    places = Places(ends, elevations, depths, stations, tables[1].unit, (*notes,))
    _check_together(records, places, tables)
    if not (geometry.table_units or geometry.spread):
        _check_unit(records, stated, places, tables[1])
    return places


def _found_rows(
    records: Records, stated: Places, geometry: LineGeometry, tables: list[TableColumns]
) -> tuple[Floats, list[str]]:
    # A spread's form gives station numbers as they are typed, whatever the records' unit.
    size = 1.0 if geometry.spread else (stated.unit or tables[1].unit or LengthUnit.METRES).metres
    shared = not (geometry.sources and geometry.receivers)
    sources, receivers = (
        StationFinder(end, table, records, stated, size, shared) for end, table in enumerate(tables)
    )
    for table in tables:
        _check_one_line(table)
    keys, notes = [geometry.source_key, geometry.receiver_key], []
    logged = None if keys[0] else _logged_rows(sources)
    firsts = tables[0].column("first_receiver")
    found: list[Floats | None] = [logged, None]
    if logged is not None and not keys[1] and np.isfinite(firsts).all():
        start = receivers.numbered(firsts[logged.astype(np.int64)])
        found[1] = rows = start + records.channel_places
        if (lost := ~(rows < len(tables[1].numbers))).any():
            raise receivers.lacking("stations that far along", lost)
    # Receivers have the most locations, so they show best what a location means.
    for finder in (receivers, sources):
        end = finder.end
        if found[end] is None:
            if not end and keys[1] in (StationKey.LOCATION, StationKey.POSITION):
                keys[0] = keys[0] or (keys[1] if finder.fits(keys[1]) else None)
            given = keys[end]
            found[end], keys[end] = finder.rows(given)
            if not given and (by := _TAKEN_BY.get(keys[end] or StationKey.STATION)):
                notes.append(
                    f"{finder.table.table.path.name}: The records name no {ENDS[end]} stations, "
                    f"so its rows are taken by the {by[end]} (see --{ENDS[end]}-key)."
                )
    return np.array(found, np.float64), notes


def _logged_rows(finder: StationFinder) -> Floats | None:
    """Where the table is an observer's log, with a row for each record."""
    logged, records = finder.table.column("record"), finder.records
    if np.isnan(logged).all():
        return None
    row_of = {number: row for row, number in enumerate(logged.tolist())}
    tried = [
        (np.array([row_of.get(n, np.nan) for n in numbers.tolist()])[records.shots], numbers)
        for numbers in (records.numbers, records.file_numbers)
    ]
    rows, numbers = min(tried, key=lambda each: np.isnan(each[0]).sum())
    if (lost := np.isnan(rows)).any():
        raise finder.lacking(f"record {numbers[records.shots[lost][0]]:.0f}", lost)
    return rows


def _check_one_line(table: TableColumns) -> None:
    twice = np.flatnonzero((np.diff(table.numbers) == 0) & (np.diff(table.places) != 0))
    if len(twice) and np.isnan(table.column("record")).all():
        first, second = table.column("row")[twice[0] : twice[0] + 2]
        raise InputError(
            f"Lines {first:.0f} and {second:.0f} give station {table.numbers[twice[0]]:.10g} "
            "two places.",
            "Keep the rows of one survey line, or give SPS with its relation file.",
            table.table.path,
        )


def _nearest_elevations(places: Positions, table: TableColumns) -> Floats:
    heights = table.lengths("elevation")
    known, (points, point) = np.isfinite(heights), np.unique(places, return_inverse=True)
    nearest = [np.nan_to_num(np.abs(table.places[known] - at)).argmin() for at in points]
    return np.asarray(heights[known][nearest][point])


def _unit_note(table: TableColumns, own: LengthUnit | None, geometry: LineGeometry) -> str:
    stated, name = table.table.unit, f"{table.table.path.name}, line {table.table.unit_row}"
    if stated and own and stated != own and not geometry.spread:
        return (
            f"{name}: It is in {stated.plural} and the records are in {own.plural}, so it is "
            "converted. If its unit is wrong, mend that line."
        )
    if not stated and table.unit and not geometry.table_units:
        return (
            f"{name}: It states no length unit, so {table.unit.plural} are assumed. For another, "
            "give --table-units."
        )
    return ""


def _adjacent(records: Records) -> Ints:
    return np.flatnonzero(np.diff(records.shots) == 0)


def _check_unit(records: Records, stated: Places, places: Places, table: TableColumns) -> None:
    """The receivers' spacing shows a table in feet beside records in metres, or the reverse."""
    rows = _adjacent(records)
    own, tabled = (np.abs(np.diff(each.ends[1]))[rows] for each in (stated, places))
    if table.table.unit or not (stated.unit and (known := (own > 0) & (tabled > 0)).any()):
        return
    other = next(unit for unit in LengthUnit if unit != table.unit)
    spacing, size = float(np.median(tabled[known])), (table.unit or stated.unit).metres
    usual = float(np.median(own[known]))
    if abs(spacing / size * other.metres / usual - 1) < _UNIT_TOLERANCE:
        raise AmbiguousFileError(
            f"Line {table.column('row')[1]:.0f}: its stations are {spacing / size:.4g} apart, and "
            f"the records have them {usual / stated.unit.metres:.4g} {stated.unit} apart, so it "
            f"seems to be in {other.plural}.",
            f"Give --table-units {other}, or put the unit in its heading, as in x_{other}.",
            table.table.path,
            "table_units",
        )


def _check_together(records: Records, places: Places, tables: list[TableColumns]) -> None:
    distances = np.abs(places.ends[1] - places.ends[0])
    nearest = np.fmin.reduceat(distances, records.starts[:-1])
    receivers = tables[1].places
    length = np.hypot(np.ptp(receivers.real), np.ptp(receivers.imag))
    if length and (far := np.flatnonzero(nearest > _FAR * length)).size:
        station = places.stations[0, records.starts[far[0]]]
        row = tables[0].column("row")[np.abs(tables[0].numbers - station).argmin()]
        raise InputError(
            f"Line {row:.0f}: source {station:.10g} is {nearest[far[0]]:,.0f} m from its nearest "
            "receiver.",
            "Give sources and receivers in the same coordinates and unit, with x before y.",
            tables[0].table.path,
        )
