"""Picks in columns under a header, whatever their delimiter. They are written as CSV."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from moveout.data import PickSet
from moveout.io.picks.listing import PickFormat, PickListing, PickRow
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


def parse_columns(path: Path, lines: Sequence[str], header: str = "") -> PickListing | None:
    table = read_table(path, lines, _COLUMNS, header)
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


def csv_lines(picks: PickSet, unit: LengthUnit, sigmas: Iterable[float] = ()) -> Iterator[str]:
    """`sigmas` are in order of CDP and time. A standard error that is not known is left blank."""
    yield f"cdp,time_s,velocity_{unit}ps,sigma_{unit}ps,eta,automatic"
    errors = iter(sigmas)
    for cdp, time, velocity, eta, automatic in picks.to_plain():
        sigma = next(errors, math.nan)
        error = round(sigma, 3) if math.isfinite(sigma) else ""
        cells = cdp, round(time, 6), round(velocity, 3), error, round(eta, 4), int(automatic)
        yield ",".join(map(str, cells))


FORMAT = PickFormat("CSV", ".csv", parse_columns, csv_lines, has_eta=True)
