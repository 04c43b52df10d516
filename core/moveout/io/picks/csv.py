"""Picks in columns under a header, whatever their delimiter. They are written as CSV."""

import math
import re
from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

from moveout.data import FlatDatum
from moveout.errors import InputError
from moveout.io.picks.listing import PickExport, PickFormat, PickListing, PickRow
from moveout.io.picks.remarks import TYPE_WORDS
from moveout.io.tables.headings import Column, absent_columns
from moveout.io.tables.table import Table, delimiter_of, read_table
from moveout.io.tables.units import METRES, SECONDS, SPEEDS
from moveout.io.text import bad_line
from moveout.settings.pick_options import Domain, VelocityType

_RMS, _INTERVAL, _AVERAGE = (
    f"(v|vel)?({words})(vel)?" for words in (TYPE_WORDS[kind] for kind in TYPE_WORDS)
)
_DERIVED = "sigma|std|err|error|width|x|y|min|max|delta|thickness"
_NOT_TIME = f"{_DERIVED}|samples?|{_INTERVAL}|{_AVERAGE}"
_TIME, _DEPTH = "times?|t|t0|twt|twtt|tnmo|time[mu]s", "depths?|z|tvd|tvdss|depth(m|ft|km)"
_ONE_WAY, _SPEED = "oneway|owt|owtt|t1w", "velocity|velocities|vel|velo|v|vp"
_NAMED = "(v|vel)({0})|({0})vel"
# Of those in a group, the first that a table has is taken.
_COLUMNS = {
    "CDP": Column("cdps?|cmps?|ensemble|(cdp|cmp)(no|num|number|id)", False, "x|y", blank=True),
    "inline": Column("inline|iline|il", False, blank=True),
    "crossline": Column("crossline|xline|xl", False, blank=True),
    "line": Column(
        "(2d)?line(name|no|num|number|id)?|profile|survey", False, "x|y", blank=True, text=True
    ),
    "trace": Column("traces?|trc|(trace|trc)nr", False, "x|y|count|fold", blank=True),
    "datum": Column("datum", False, f"{_TIME}|{_DEPTH}|{_SPEED}", "m|ft", text=True),
    "replacement": Column("replacement", False, text=True),
    "time": Column(_TIME, unless=f"{_NOT_TIME}|{_ONE_WAY}|top", group="time"),
    "one-way time": Column(_ONE_WAY, unless=f"{_NOT_TIME}|top", group="time"),
    "depth": Column(_DEPTH, unless=f"{_NOT_TIME}|top|water", group="time"),
    "top time": Column(f"{_TIME}|{_ONE_WAY}", also="top", group="time"),
    "top depth": Column(_DEPTH, also="top", group="time"),
    "velocity": Column(
        f"{_SPEED}|rms|{_NAMED.format(TYPE_WORDS[VelocityType.RMS])}",
        unless=f"{_DERIVED}|{_INTERVAL}|{_AVERAGE}",
        group="velocity",
    ),
    **{
        f"{kind} velocity": Column(
            f"{_SPEED}|dix|{_NAMED.format(TYPE_WORDS[kind])}", True, _DERIVED, words, "velocity"
        )
        for kind, words in ((VelocityType.INTERVAL, _INTERVAL), (VelocityType.AVERAGE, _AVERAGE))
    },
    "η": Column("eta|η", False, _DERIVED),
    "mark": Column("automatic|auto", False, text=True),
}
_KEYS = "CDP", "inline", "crossline", "line"
_CDP_TITLE = re.compile(
    r"\W*(?:cdp|cmp)[ _]?(?:number|no\.?|#)?\s*[:=,;]?\s*(-?\d+)(?:\.0*)?"
    r"(?:\W*|[\s,;]+(?!.*(?:time|vel|way|depth)|(?:to|and)\b)\W*[a-z].*)",
    re.I,
)


def parse_columns(path: Path, lines: Sequence[str], header: str = "") -> PickListing | None:
    """A title such as "CDP 105" serves the rows below it, if no column gives their CDP."""
    titles = cdp_titles(lines)
    rest = ["" if line in titles else text for line, text in enumerate(lines, 1)]
    table = read_table(path, rest, _COLUMNS, header)
    return _listing(table, titles) if table else None


def parse_named_columns(path: Path, lines: Sequence[str], names: str) -> PickListing | None:
    """With these `names`, joined by commas, in place of whatever stands above the first row."""
    titles, numbers = cdp_titles(lines), r"(?<![\w.])\d[\d.]*(?!\w)"
    rows = (
        n
        for n, text in enumerate(lines)
        if len(re.findall(numbers, text)) > 1 and not re.match(r"\s*[#*!%/]", text)
        if n + 1 not in titles and not re.search(r"=|[a-z]{2} [a-z]{2}", text, re.IGNORECASE)
    )
    if (first := next(rows, None)) is None:
        return None
    rest = [text if n >= first or n + 1 in titles else "" for n, text in enumerate(lines)]
    cells = ["_".join(name.split()) or "skip" for name in names.split(",")]
    if listing := parse_columns(path, rest, delimiter_of(lines[first]).join(cells)):
        return listing
    remedy = "Give --pick-columns as in cdp,skip,time_ms,vrms."
    raise InputError(f"“{names}” names no time or depth, or no velocity.", remedy, path)


def cdp_titles(lines: Sequence[str]) -> dict[int, float]:
    """By their line, counted from 1."""
    found = ((line, _CDP_TITLE.fullmatch(text)) for line, text in enumerate(lines, 1))
    return {line: float(match[1]) for line, match in found if match}


def missing_columns(lines: Sequence[str]) -> str:
    return absent_columns(lines, _COLUMNS)


def _listing(table: Table, titles: dict[int, float]) -> PickListing:
    place = "crossline" if "inline" in table.words and "crossline" in table.words else "CDP"
    if place not in table.words:
        place = next(
            (name for name in ("crossline", "inline", "trace") if name in table.words), place
        )
    down, speed = (
        next(name for name in table.words if _COLUMNS[name].group == group)
        for group in ("time", "velocity")
    )
    rows, starts = _carried_down(table, place, down), sorted(titles)
    # A column that counts the rows is not one of seismic lines.
    has_lines = len({row.get("line") for _, row in rows}) < len(rows)

    def cdp_of(line: int, row: dict[str, str]) -> float | None:
        if place in row:
            return table.number(line, row[place], place)
        if titles and line < starts[0]:
            raise bad_line(table.path, line, "it comes before the first CDP.")
        return titles[starts[bisect(starts, line) - 1]] if titles else None

    entries = [
        PickRow(
            line,
            cdp_of(line, row),
            table.number(line, row[down], down),
            table.number(line, row[speed], speed),
            table.number(line, row.get("η") or "0", "η"),
            row.get("mark", "").lower() in ("1", "1.0", "true", "yes", "y"),
            table.number(line, row["inline"], "inline")
            if "inline" in row and place != "inline"
            else None,
            row.get("line", "") * has_lines,
        )
        for line, row in rows
    ]
    _refuse_mixing(table, entries)
    return PickListing(
        table.path,
        entries,
        table.unit(down, SECONDS),
        table.unit(speed, SPEEDS) or table.unit(speed, METRES),
        kind=_kind(table, speed, down),
        domains=_domains(table, down),
        depth_metres=table.unit(down, METRES),
        headers=table.headers,
        remarks=_cell_remarks(table),
        datum=_datum(table),
    )


def _datum(table: Table) -> FlatDatum | None:
    """The one that Moveout's own two columns name."""
    if not {"datum", "replacement"} <= table.words.keys() or not table.rows:
        return None
    sizes = {"datum": table.unit("datum", METRES), "replacement": table.unit("replacement", SPEEDS)}
    found = {
        FlatDatum(
            *(table.number(line, row[name], name) * (size or 1) for name, size in sizes.items())
        ): line
        for line, row in reversed(table.rows)
    }
    if len(found) > 1 or min(datum.velocity for datum in found) <= 0:
        remedy = "Give every row one datum, and one replacement velocity above zero."
        raise bad_line(table.path, max(found.values()), "its datum cannot be used.", remedy)
    return next(iter(found))


def _cell_remarks(table: Table) -> list[str]:
    named = (name for name in next(iter(table.others), ()) if re.search("type|kind|unit", name))
    return [*{f"{name}: {row.get(name)}" for name in named for row in table.others}]


def _kind(table: Table, speed: str, down: str) -> VelocityType | None:
    if speed == "interval velocity":
        top, base = down.startswith("top"), {"base", "bottom"} & {*table.words[down]}
        side = VelocityType.INTERVAL_BELOW if top else VelocityType.INTERVAL_ABOVE
        return side if top or base else VelocityType.INTERVAL
    if speed == "average velocity":
        return VelocityType.AVERAGE
    named = any(re.fullmatch(_RMS, word) for word in table.words[speed])
    return VelocityType.RMS if named or "interval velocity" in table.passed_over else None


def _domains(table: Table, down: str) -> list[Domain]:
    """The likeliest is first."""
    words = table.words[down]
    if any(re.fullmatch(_ONE_WAY, word) for word in words):
        return [Domain.ONE_WAY]
    if down.endswith("depth") and not table.unit(down, SECONDS):
        plain = "z" not in words or table.unit(down, METRES)
        return [Domain.DEPTH] if plain else [Domain.DEPTH, Domain.TWO_WAY]
    two_way = {"twt", "twtt", "twoway", "tnmo", "t0"} & {
        *words
    } or "one-way time" in table.passed_over
    return [Domain.TWO_WAY] if two_way else [Domain.TWO_WAY, Domain.ONE_WAY]


def _carried_down(table: Table, place: str, down: str) -> list[tuple[int, dict[str, str]]]:
    """Listings may give the CDP only on each function's first row. Others have lost a cell."""
    rows = [(line, dict(row)) for line, row in table.rows]
    keys = [row.get(place, "?") for _, row in rows]
    listing = keys.count("") > sum(a == b != "" for a, b in pairwise(keys))
    for (above, previous), (line, row) in pairwise(rows):
        if row.get(place) == "" and listing:
            if table.number(line, row[down], down) < table.number(above, previous[down], down):
                raise bad_line(
                    table.path, line, "it has no CDP, and does not follow the row above."
                )
            row[place] = previous[place]
        row |= {name: previous[name] for name in _KEYS if name != place and row.get(name) == ""}
    return rows


def _refuse_mixing(table: Table, entries: Sequence[PickRow]) -> None:
    """A column that changes just where a CDP's times start again tells functions apart."""

    def key(row: tuple[PickRow, object]) -> tuple[str, float, float]:
        return row[0].profile, row[0].inline or 0, row[0].cdp or 0

    rows = sorted(zip(entries, table.others, strict=True), key=key)
    pairs = [(a, b) for a, b in pairwise(rows) if key(a) == key(b)]
    falls = [b[0].time <= a[0].time for a, b in pairs]
    for name in table.others[0] if any(falls) and not all(falls) else ():
        if falls == [a[1].get(name) != b[1].get(name) for a, b in pairs]:
            raise bad_line(
                table.path, pairs[falls.index(True)][1][0].line,
                f"another function starts, and only the column “{name}” tells it from the last.",
                "If that column holds CDPs, name it cdp. If it holds lines, name it line.",
            )  # fmt: skip


def csv_lines(export: PickExport) -> Iterator[str]:
    """A standard error that is not known is left blank."""
    picks, unit, errors = export.picks, export.unit, iter(export.sigmas)
    datum = [round(value / unit.metres, 3) for value in export.datum or ()]
    more = f",datum_{unit},replacement_{unit}ps" * bool(datum)
    yield f"cdp,time_s,velocity_{unit}ps,sigma_{unit}ps,eta,automatic{more}"
    for cdp, time, velocity, eta, automatic in picks.to_plain():
        sigma = next(errors, math.nan)
        error = round(sigma, 3) if math.isfinite(sigma) else ""
        cells = cdp, round(time, 6), round(velocity, 3), error, round(eta, 4), int(automatic)
        yield ",".join(map(str, (*cells, *datum)))


FORMAT = PickFormat("CSV", ".csv", parse_columns, csv_lines, has_eta=True, has_datum=True)
