"""Tables of wells: their checkshots and their tops."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from moveout.data import Top, Well
from moveout.errors import InputError
from moveout.io.tables.table import Table
from moveout.io.tables.well_rows import (
    BELOW_SEA,
    HEADER,
    WellRow,
    depth_column,
    place_size,
    table_warnings,
    well_rows,
    well_table,
    without_totals,
)
from moveout.io.text import bad_line, read_lines

_SLOWEST, _FASTEST = 50.0, 12_000.0  # m/s: wide enough to catch only a wrong unit.
_ONE_DATUM = "Count times and depths from one level, or give their levels as srd_m and kb_m."


class _Pair(NamedTuple):
    time: float
    depth: float
    line: int


def read_well_table(path: Path) -> tuple[list[Well], list[str]]:
    """Its wells in the order in which they first appear, and warnings."""
    lines, warnings = read_lines(path), list[str]()
    table = without_totals(well_table(path, lines), warnings)
    rows = well_rows(table)
    if not any(map(_is_whole, rows)):
        raise InputError("It holds no checkshots or tops.", f"Give rows under {HEADER}.", path)
    warnings += table_warnings(table, lines)
    if depth_column(table) in BELOW_SEA:
        rows = _downward(rows, warnings)
    elif row := next((row for row in rows if (row.depth or 0) < 0), None):
        remedy = "Count depths downward. If these are elevations, head their column TVDSS."
        raise bad_line(path, row.line, f"the depth {row.depth:g} m is negative.", remedy)
    if partial := [
        row.line
        for row in rows
        if not _is_whole(row) and (row.top or row.time is not None or row.depth is not None)
    ]:
        more = f", with {len(partial) - 1} more like it" * (len(partial) > 1)
        warnings.append(f"Line {partial[0]} lacks a depth or a time, and is left out{more}.")
    wells = []
    for own in _by_well(rows):
        if (well := _well(table, own)).checkshots or well.tops:
            wells.append(well)
        else:
            warnings.append(f"Well {well.name} has no checkshots or tops, and is left out.")
    if not wells:
        raise InputError("It has no checkshot below the datum.", "Add deeper rows.", path)
    return wells, warnings


def _is_whole(row: WellRow) -> bool:
    return row.depth is not None and (row.time is not None or bool(row.top))


def _by_well(rows: Sequence[WellRow]) -> list[list[WellRow]]:
    wells: dict[str, list[WellRow]] = {}
    for row in rows:
        wells.setdefault(row.well.casefold(), []).append(row)
    return list(wells.values())


def _downward(rows: list[WellRow], warnings: list[str]) -> list[WellRow]:
    """Some write TVDSS as a depth, and others as an elevation."""
    depths, trend = [row.depth for row in rows if row.depth is not None], 0.0
    if min(depths) < 0 or any("SRD" in row.facts for row in rows):
        for own in _by_well(rows):
            timed = sorted((r.time, r.depth) for r in own if r.time is not None and r.depth)
            trend += timed[-1][1] - timed[0][1] if timed else 0
    is_elevation = (trend or max(depths, key=abs)) < 0
    if not trend and min(depths) < 0 < max(depths):
        sign = "negative" if is_elevation else "positive"
        warnings.append(f"Its TVDSS has both signs, and is taken to be {sign} below sea level.")
    if not is_elevation:
        return rows
    return [replace(row, depth=-row.depth) if row.depth else row for row in rows]


def _facts(path: Path, rows: Sequence[WellRow]) -> dict[str, float]:
    first: dict[str, WellRow] = {}
    for row in rows:
        for name, value in row.facts.items():
            if value != (other := first.setdefault(name, row)).facts[name]:
                fault = "is at two places" if name in ("CDP", "x", "y") else "has two datums"
                cause = (
                    f"well {row.well[:30]} {fault}: its {name} is {value:.10g} here, and "
                    f"{other.facts[name]:.10g} on line {other.line}."
                )
                remedy = "Give it on the well's first row only, or give each well its own name."
                raise bad_line(path, row.line, cause, remedy)
    return {name: row.facts[name] for name, row in first.items()}


def _well(table: Table, rows: Sequence[WellRow]) -> Well:
    facts, column = _facts(table.path, rows), depth_column(table)
    levels = ["KB", "datum", "SRD"]
    levels.sort(key=lambda name: name.lower() not in " ".join(table.words[column]))
    level = 0.0 if column in BELOW_SEA else next((facts[n] for n in levels if n in facts), None)
    # Times start at the seismic reference datum, so depths are counted from there too.
    datum = facts.get("SRD", level)
    shift = (datum or 0.0) - (level or 0.0)
    shots, timed, tops = list[_Pair](), list[_Pair](), list[Top]()
    for row in rows:
        if row.depth is None:
            continue
        depth = round(row.depth + shift, 6)
        if row.top:
            tops.append(Top(row.top, depth, row.time))
        if row.time is not None:
            (timed if row.top else shots).append(_Pair(row.time, depth, row.line))
    _rising(table.path, timed)  # Apart, as a top's time may be from the seismic, and mis-tie.
    return Well(
        rows[0].well,
        int(facts["CDP"]) if "CDP" in facts else None,
        (facts["x"], facts.get("y", 0.0)) if "x" in facts else None,
        "x" in facts and place_size(table) is not None,
        datum,
        _rising(table.path, shots),
        tuple(sorted(dict.fromkeys(tops), key=lambda top: top.depth)),
    )


def _rising(path: Path, given: Sequence[_Pair]) -> tuple[tuple[float, float], ...]:
    """In order, without repeats or the datum itself."""
    distinct = {pair[:2]: pair for pair in reversed(given)}
    pairs = sorted(pair for pair in distinct.values() if pair.time or abs(pair.depth) > 0.05)
    for above, pair in pairwise(pairs):
        if pair.time == above.time or pair.depth <= above.depth:
            fault = "depth falls with time" + ", or stays the same" * (pair.depth == above.depth)
            cause = (
                f"{'one time has two depths' if pair.time == above.time else fault}: it is "
                f"{pair.depth:g} m at {pair.time:g} s, and {above.depth:g} m at {above.time:g} s "
                f"on line {above.line}."
            )
            raise bad_line(path, pair.line, cause, "Mend or delete one of those lines.")
    if pairs and ((first := pairs[0]).time == 0 or first.depth <= 0):
        cause = f"the depth is {first.depth:g} m at {first.time:g} s, but both must start at zero."
        raise bad_line(path, first.line, cause, _ONE_DATUM)
    if pairs and not _SLOWEST <= (speed := 2 * (last := pairs[-1]).depth / last.time) <= _FASTEST:
        cause = f"{last.depth:g} m at {last.time:g} s is an average velocity of {speed:.4g} m/s."
        raise bad_line(path, last.line, cause, "Check the values, and the headings' units.")
    return tuple((pair.time, pair.depth) for pair in pairs)
