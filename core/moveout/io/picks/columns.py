"""Picks as CSV or column text."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from moveout.data import Pick, PickSet
from moveout.io.picks.listing import PickListing, PickRow
from moveout.io.tables.table import Column, Table, read_table
from moveout.io.text import bad_line
from moveout.settings import LengthUnit

_DERIVED = "sigma|std|err|error|width|int|interval|dix|x|y|min|max|average|avg"
_COLUMNS = {
    "CDP": Column("cdps?|cmps?|ensemble|(cdp|cmp)(no|num|number|id)", False, "x|y"),
    "inline": Column("inline|iline|il", False),
    "crossline": Column("crossline|xline|xl", False),
    "time": Column("times?|t|t0|twt|twtt|tnmo|timems", unless=f"{_DERIVED}|one|owt|samples?"),
    "velocity": Column("velocity|velocities|vel|v|vnmo|vrms|vstack|vstk|rms", unless=_DERIVED),
    "η": Column("eta|η", False, _DERIVED),
    "mark": Column("automatic|auto", False),
}
_SECONDS = {"s|secs?|seconds?": 1.0, "ms|msecs?|milliseconds?|timems": 0.001}
_METRES = {
    "m|mps|m/s(ec(ond)?)?|met(re|er)s(/s(ec(ond)?)?)?": 1.0,
    "ft|fps|ftps|f(t|eet)?/s(ec(ond)?)?|feet": 0.3048,
    "km|kmps|km/s(ec)?": 1000.0,
}


def parse_columns(path: Path, lines: Sequence[str]) -> PickListing | None:
    table = read_table(path, lines, _COLUMNS)
    return _listing(table) if table else None


def _listing(table: Table) -> PickListing:
    place = "crossline" if "inline" in table.words and "crossline" in table.words else "CDP"
    if place not in table.words:
        place = next((name for name in ("crossline", "inline") if name in table.words), place)
    entries = [
        PickRow(
            line,
            table.number(line, row[place], place) if place in row else None,
            table.number(line, row["time"], "time"),
            table.number(line, row["velocity"], "velocity"),
            table.number(line, row.get("η") or "0", "η"),
            row.get("mark", "").lower() in ("1", "1.0", "true", "yes", "y"),
            table.number(line, row["inline"], "inline")
            if "inline" in row and place != "inline"
            else None,
        )
        for line, row in table.rows
    ]
    _refuse_mixing(table, entries)
    seconds, metres = table.unit("time", _SECONDS), table.unit("velocity", _METRES)
    return PickListing(table.path, entries, seconds, metres)


def _refuse_mixing(table: Table, entries: Sequence[PickRow]) -> None:
    """A column that changes just where a CDP's times start again tells functions apart."""
    rows = sorted(
        zip(entries, table.others, strict=True),
        key=lambda row: (row[0].inline or 0, row[0].cdp or 0),
    )
    pairs = [
        (a, b) for a, b in pairwise(rows) if (a[0].cdp, a[0].inline) == (b[0].cdp, b[0].inline)
    ]
    falls = [b[0].time <= a[0].time for a, b in pairs]
    for name in table.others[0] if any(falls) and not all(falls) else ():
        if falls == [a[1].get(name) != b[1].get(name) for a, b in pairs]:
            raise bad_line(
                table.path, pairs[falls.index(True)][1][0].line,
                f"another function starts, and only the column “{name}” tells it from the last.",
                "If that column holds CDPs, name it cdp. If it holds lines, keep one line.",
            )  # fmt: skip


def parse_bare_columns(path: Path, lines: Sequence[str]) -> PickListing | None:
    """With no header, the columns must be time and velocity, perhaps after the CDP."""
    first = next((n for n, line in enumerate(lines) if re.match(r"\s*[-+.]?\d", line)), None)
    if first is None or any(_is_heading(line) for line in lines[:first]):
        return None
    delimiter = next((each for each in "\t;|" if each in lines[first]), None)
    delimiter = delimiter or ("," if re.search(r",\s|^\s*\S+,\S+\s*$", lines[first]) else " ")
    count = len([cell for cell in lines[first].strip().split(delimiter) if cell.strip()])
    if count not in (2, 3):
        return None
    names = ["CDP", "time", "velocity"][-count:]
    table = read_table(path, lines, _COLUMNS, delimiter.join(names))
    if table is None:
        return None
    listing = _listing(table)
    for above, below in pairwise(listing.entries):
        if above.cdp == below.cdp and below.time <= above.time:
            cause = f"with no header, the columns are taken as {', '.join(names)}, but time falls."
            raise bad_line(path, below.line, cause, "Add a header that names the columns.")
    note = f"It has no header, so its columns are taken as {', '.join(names)}."
    return replace(listing, notes=[note])


def csv_lines(
    picks: PickSet, unit: LengthUnit, sigmas: Mapping[tuple[int, Pick], float] | None = None
) -> Iterator[str]:
    """A standard error that is not known is left blank."""
    yield f"cdp,time_s,velocity_{unit}ps,sigma_{unit}ps,eta,automatic"
    for cdp in picks.cdps:
        for pick in picks[cdp]:
            sigma = (sigmas or {}).get((cdp, pick), math.nan)
            place = cdp, round(pick.time, 6), round(pick.velocity, 3)
            error = round(sigma, 3) if math.isfinite(sigma) else ""
            yield ",".join(map(str, [*place, error, round(pick.eta, 4), int(pick.automatic)]))


def column_lines(picks: PickSet, unit: LengthUnit) -> Iterator[str]:
    eta = any(picks[cdp].has_eta for cdp in picks.cdps)
    yield f"{'cdp':>11} {'time_s':>11} {f'velocity_{unit}ps':>14}" + f" {'eta':>8}" * eta
    for cdp in picks.cdps:
        for pick in picks[cdp]:
            yield f"{cdp:11} {pick.time:11.6f} {pick.velocity:14.4f}" + f" {pick.eta:8.4f}" * eta


def _is_heading(line: str) -> bool:
    """Columns under a header that is not understood might be anything."""
    return bool(line.strip()) and not line.lstrip().startswith(("#", "*", "!", "%", "//"))
