"""The rows of a table of wells, in metres and two-way seconds, whatever its headings."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from moveout.errors import InputError
from moveout.io.tables.headings import Column, absent_columns
from moveout.io.tables.measured import (
    TIMES,
    is_blank,
    name_in,
    named_table,
    nearest_cdp,
    no_unit,
    two_way_times,
    value_in,
)
from moveout.io.tables.station_units import size_named
from moveout.io.tables.table import Table
from moveout.io.text import bad_line

HEADER = "well,cdp,time_s,depth_m"
DEEPEST = 20_000.0  # m
_OTHER = "base|bottom|water|total|interval|thickness|sigma|error|err|uncertainty|source|shot"
_ANY_DEPTH = "tvd|depths?|z"
_SEA = "ss|subsea|b?msl|sea"
# A well that is called MD-1 is no heading.
_MD = Column("md|mdkb|mdrt|measured|ahd", unless=rf"{_OTHER}|\d+", group="depth")
_DEPTHS = {
    "TVDSS": Column("tvdss|sstvd|tvdmsl|subsea", unless=_OTHER, group="depth"),
    "depth below sea level": Column(_ANY_DEPTH, also=_SEA, unless=_OTHER, group="depth"),
    "TVD": Column("tvd(r?kb|rt|s?r?d)?|vertical", unless=_OTHER, group="depth"),
    "depth": Column("depths?|dept|depth(m|ft|km)", unless=f"{_OTHER}|{_MD.names}", group="depth"),
    "MD": _MD,
    "top's depth": Column("tops?", also="m|met(re|er)s|ft|feet", unless=_OTHER, group="depth"),
}
BELOW_SEA = "TVDSS", "depth below sea level"
_LEVELS = {
    "KB": Column("r?kb|ekb|kelly", False, blank=True),
    "SRD": Column("srd", False, blank=True),
    "datum": Column("datum", False, unless="name|type|geodetic", blank=True),
}
_TOP = Column("tops?|markers?|formations?|fm|horizons?", unless="type|age", text=True, may_end=True)
_WELL = Column("", False, unless="type|status", group="well", blank=True, text=True)
_NAMES = {
    "well": replace(_WELL, names="wells?|wellname|wellbore|borehole|hole"),
    "well's number": replace(_WELL, names="uwi|api"),
    "name": replace(_WELL, names="name"),
}
_TOTALS = "(?i)((grand )?totals?|sum|mean|average):?"
_PLACES = {
    "x": Column("x|easting|east|utmx", False, unless="offset|line", blank=True),
    "y": Column("y|northing|north|utmy", False, unless="offset", blank=True),
    "CDP": Column("cdps?|cmps?", False, group="CDP", blank=True),
    "trace": Column("trace", False, group="CDP", blank=True),
}


@dataclass(frozen=True)
class WellRow:
    """`facts` hold for its whole well: the CDP, the place, and the levels KB, SRD and datum."""

    line: int
    well: str
    top: str
    time: float | None
    depth: float | None
    facts: Mapping[str, float]


def well_table(path: Path, lines: Sequence[str]) -> Table:
    """One word is too little to tell a header from a title, so the depth needs a companion."""
    for timed in (True, False):
        times = {name: replace(column, required=timed) for name, column in TIMES.items()}
        top = replace(_TOP, required=not timed)
        columns = {**times, **_DEPTHS, **_LEVELS, **_PLACES, "top": top, **_NAMES}
        if table := named_table(path, lines, columns):
            return table
    remedy = f"Give checkshots under the header {HEADER}, or tops under well,cdp,top,depth_m."
    if named_table(path, lines, {**_DEPTHS, "well": replace(_NAMES["well"], required=True)}):
        raise InputError("It has depths, but no column of times or of tops.", remedy, path)
    cause = absent_columns(lines, {**TIMES, **_DEPTHS, **_PLACES, **_NAMES})
    raise InputError(cause or "It has no header that names a depth.", remedy, path)


def without_totals(table: Table, warnings: list[str]) -> Table:
    """A spreadsheet's last row of sums would pass for a well."""
    line, cells = table.rows[-1] if len(table.rows) > 1 else (0, {})
    if not any(re.fullmatch(_TOTALS, cells.get(name, "")) for name in _NAMES):
        return table
    warnings.append(f"Line {line} is taken for a row of totals, and is left out.")
    return replace(table, rows=table.rows[:-1], others=table.others[:-1])


def depth_column(table: Table) -> str:
    return next(name for name in _DEPTHS if name in table.words)


def place_size(table: Table) -> float | None:
    return size_named([*table.words.get("x", ()), *table.words.get("y", ())])


def well_rows(table: Table) -> list[WellRow]:
    if "y" in table.words and "x" not in table.words:
        raise InputError("It has a column for y, but none for x.", "Add one.", table.path)
    clock = next((name for name in TIMES if name in table.words), None)
    times = two_way_times(table, clock) if clock else [None] * len(table.rows)
    down, names = depth_column(table), next((n for n in _NAMES if n in table.words), "")
    sizes = {name: _metres(table, name) for name in (down, *_LEVELS) if name in table.words}
    for name in {"x", "y"} & table.words.keys():
        sizes[name] = size_named(table.words[name]) or place_size(table) or 1.0
    rows, well = [], "" if any(cells.get(names) for _, cells in table.rows) else table.path.stem
    for (line, cells), time in zip(table.rows, times, strict=True):
        if not any(cells.values()):
            continue
        if not (well := name_in(cells, names) or well):
            raise bad_line(table.path, line, "it names no well.", "Write the well's name there.")
        facts = {
            name: round(value * size, 6)
            for name, size in sizes.items()
            if (value := value_in(table, line, cells, name)) is not None
        }
        for name in (down, *_LEVELS):
            if abs(facts.get(name, 0)) > DEEPEST:
                cause = f"the {name} of {facts[name]:g} m is beyond any well."
                raise bad_line(table.path, line, cause, "Check the value, and the heading's unit.")
        if "y" in cells and ("x" in facts) != ("y" in facts):
            raise bad_line(table.path, line, "it has only one of x and y.", "Give both.")
        if (cdp := value_in(table, line, cells, "CDP" if "CDP" in cells else "trace")) is not None:
            facts["CDP"] = nearest_cdp(cdp)
        if time is not None and time < 0:
            remedy = "Count times down from the datum, as positive numbers."
            raise bad_line(table.path, line, f"the time {time:g} s is negative.", remedy)
        top = "" if is_blank(cells.get("top", "")) else name_in(cells, "top")
        rows.append(WellRow(line, well, top, time, facts.pop(down, None), facts))
    return rows


def table_warnings(table: Table, lines: Sequence[str]) -> list[str]:
    warnings = []
    if depth_column(table) == "MD":
        warnings.append("Its depths are measured along the hole, which is taken to be vertical.")
    has_degrees = any(re.search(r"\blat(itude)?\b", heading) for heading in table.others[0])
    if has_degrees and not _PLACES.keys() & table.words.keys():
        warnings.append("Latitudes and longitudes are not read. Give the CDP, or x and y.")
    below = range(table.headers[0], len(lines))
    if line := next((n + 1 for n in below if re.match(r"#\d[^,;\t]*[,;\t]", lines[n])), None):
        warnings.append(f"Line {line} is taken for a remark. If # starts a name, put it in quotes.")
    return warnings


def _metres(table: Table, column: str) -> float:
    if size := size_named(word.removeprefix("depth") for word in table.words[column]):
        return size
    if not any(cells[column] for _, cells in table.rows):
        return 1.0
    stem = column.lower() if column.isalpha() else "depth"
    raise no_unit(table, column, f"{stem}_m or {stem}_ft")
