"""What tables of wells and of horizons share: travel times, names, and values that are absent."""

import math
import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from moveout.errors import InputError
from moveout.io.tables.headings import Column
from moveout.io.tables.station_rows import FARTHEST
from moveout.io.tables.table import Table, read_table
from moveout.io.tables.units import SECONDS
from moveout.io.text import bad_line

_OTHER_TIME = "interval|int|delta|sigma|error|err|uncertainty|date|static|shift|correction"
TIMES = {
    "two-way time": Column("twtt?|twoway", unless=_OTHER_TIME, group="time"),
    "one-way time": Column("owtt?|oneway", unless=_OTHER_TIME, group="time"),
    "time": Column("t|t0|times?|traveltime|time[mu]s", unless=_OTHER_TIME, group="time"),
}
_LATEST = 60.0  # s
_BLANK = re.compile(r"(?i)|-+|[–—?]|n/?a|#n/a|nan|null|none|undef(ined)?")
_NULLS = {-999.0, -999.25, -999.99, -9999.0, -9999.25, -9999.99, -99999.0, -999999.0}
_QUOTED_MARK = re.compile(r'^"(?=(?:[#*!%]|//)[^"]*".*\d)')
_SHIELD = "\u2060"


def is_null(value: float) -> bool:
    """Whether it is one of the numbers that programs write where they have no value."""
    return value in _NULLS or abs(value) >= 1e29


def named_table(path: Path, lines: Sequence[str], columns: Mapping[str, Column]) -> Table | None:
    """A table whose rows may start with a name. In quotes, one such as "#1" is no remark."""
    shielded = [_QUOTED_MARK.sub(f'"{_SHIELD}', text) for text in lines]
    table = read_table(path, shielded, columns)
    if table and table.rows and not lines[table.rows[-1][0] - 1].strip():
        above = table.rows[-2][0] if len(table.rows) > 1 else table.headers[0]
        line = next((n for n in range(above, len(lines)) if '"' in lines[n]), above) + 1
        raise bad_line(path, line, "it has a quotation mark that is never closed.")
    return table


def name_in(cells: Mapping[str, str], column: str) -> str:
    return " ".join(cells.get(column, "").replace(_SHIELD, "").split())


def is_blank(text: str) -> bool:
    return bool(_BLANK.fullmatch(text))


def value_in(table: Table, line: int, cells: Mapping[str, str], column: str) -> float | None:
    if is_blank(text := cells.get(column, "")):
        return None
    if is_null(value := table.number(line, text, column)):
        return None
    if abs(value) > FARTHEST:
        raise bad_line(table.path, line, f"the {column} “{text[:30]}” is too large.")
    return value


def nearest_cdp(number: float) -> int:
    return math.floor(number + 0.5)


def no_unit(table: Table, column: str, examples: str) -> InputError:
    remedy = f"Find out which it is, and put it in the heading, as in {examples}."
    return InputError(f"The {column} has no unit.", remedy, table.path)


def two_way_times(table: Table, column: str) -> list[float | None]:
    """In s, for each row."""
    if (size := table.unit(column, SECONDS)) is None:
        raise no_unit(table, column, "time_s or time_ms")
    size *= 2 if column == "one-way time" else 1
    times: list[float | None] = []
    for line, cells in table.rows:
        value = value_in(table, line, cells, column)
        if value is not None and abs(value * size) > _LATEST:
            cause = f"{value * size:g} s is too long for a two-way time."
            raise bad_line(table.path, line, cause, "Check the value, and the heading's unit.")
        times.append(None if value is None else round(value * size, 9))
    return times
