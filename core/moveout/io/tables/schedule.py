"""Firing schedules as tables: record, shot, source x and delay, and any amplitude and polarity."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from moveout.errors import InputError
from moveout.io.output import write_lines
from moveout.io.tables.headings import Column, absent_columns
from moveout.io.tables.table import Table, read_table
from moveout.io.tables.units import METRES, SECONDS
from moveout.io.text import bad_line, read_lines
from moveout.settings.read_options import Firing

_COLUMNS = {
    # These two come first, so that "shot amplitude" is not taken for the shot.
    "amplitude": Column("amplitudes?|ampl?|strength", required=False),
    "polarity": Column("polarity|polarities|pol|sign", required=False, text=True),
    "delay": Column("delays?|dither|tau|time|delay(s|ms)"),
    "source x": Column("x|sx|sourcex|sourcexm|position"),
    "record": Column("records?|rec|group|ffid|fldr"),
    "shot": Column("shots?|source|sp", unless="y"),
}
_SECONDS = SECONDS | {"delays": 1.0, "delayms": 0.001}
_METRES = METRES | {"sourcexm": 1.0}
_SURELY_SECONDS = 30
_WEAKEST, _STRONGEST = 0.01, 10
_POLARITIES = {
    r"\+?1([.,]0*)?|\+|n|normal|pos(itive)?": 1,
    r"[-\u2212\u2013](1([.,]0*)?)?|r|rev(ersed?)?|neg(ative)?|inverted": -1,
}


@dataclass(frozen=True)
class Schedule:
    """`lines` are those of its rows in the file."""

    path: Path
    rows: tuple[Firing, ...]
    lines: Sequence[int]
    warnings: Sequence[str] = ()

    @contextmanager
    def naming_rows(self) -> Iterator[None]:
        """Meanwhile a row that does not match is named by its line in this file."""
        try:
            yield
        except RowError as error:
            remedy = "Mend that row, or check the files."
            raise bad_line(self.path, self.lines[error.row], error.mismatch, remedy) from error


class RowError(InputError):
    """A row of a schedule, counted from 0, does not match the records."""

    def __init__(self, row: int, cause: str) -> None:
        super().__init__(f"Row {row + 1} of the schedule: {cause}", "Check the schedule.")
        self.row, self.mismatch = row, cause


def read_schedule(path: Path) -> Schedule:
    table = read_table(path, lines := read_lines(path), _COLUMNS)
    if table is None or not table.rows:
        remedy = "Give rows under the header record,shot,source_x_m,delay_s."
        raise InputError(
            absent_columns(lines, _COLUMNS) or "It holds no firing schedule.", remedy, path
        )
    seconds, metres = table.unit("delay", _SECONDS), table.unit("source x", _METRES)
    rows, seen, scale = [], dict[float, int](), _amplitude_scale(table, lines)
    filled = {name for _, cells in table.rows for name, text in cells.items() if text}
    for line, cells in table.rows:
        record, shot, x, delay = (
            table.number(line, cells[name], name)
            for name in ("record", "shot", "source x", "delay")
        )
        for name, number in (("record", record), ("shot", shot)):
            if number != int(number) or abs(number) >= 2**31:
                raise bad_line(path, line, f"{number:g} is not a {name} number.")
        if seen.setdefault(shot, line) != line:
            raise bad_line(path, line, f"shot {shot:.0f} is repeated from line {seen[shot]}.")
        if delay < 0:
            remedy = "Count delays from the start of the record."
            raise bad_line(path, line, f"shot {shot:.0f} has a negative delay, {delay:g}.", remedy)
        if seconds is None and delay > _SURELY_SECONDS:
            remedy = "Put the unit in the heading, as in delay_s or delay_ms."
            raise bad_line(path, line, f"a delay of {delay:g} could be in s or in ms.", remedy)
        if abs(x) > 1e9:
            raise bad_line(path, line, f"{x:g} is not a coordinate.")
        firing = int(record), int(shot), x * (metres or 1), delay * (seconds or 1)
        given = {name: cells[name] for name in filled}
        rows.append((*firing, _amplitude(table, line, given, scale)))
    notes = (
        [] if metres else ["It does not say whether x is in metres or feet; metres are assumed."]
    )
    return Schedule(path, shortened(rows), [line for line, _ in table.rows], notes)


def shortened(rows: Sequence[Firing]) -> tuple[Firing, ...]:
    """Rows with amplitudes, less those if all are 1."""
    return tuple(row[:4] for row in rows) if all(row[4] == 1 for row in rows) else tuple(rows)


def write_schedule(path: Path, rows: Sequence[Firing], inputs: Iterable[Path]) -> None:
    header = "record,shot,source_x_m,delay_s"
    if len(rows[0]) > 4:
        header += ",amplitude,polarity"
        rows = [(*row[:4], abs(row[4]), 1 if row[4] > 0 else -1) for row in rows]
    write_lines(path, [header, *(",".join(map(str, row)) for row in rows)], inputs)


def _amplitude_scale(table: Table, lines: Sequence[str]) -> str:
    """The unit of the amplitudes: "dB", "%", or none for plain factors."""
    words = table.words.get("amplitude", ())
    if "db" in words or ("d", "b") in pairwise(words):  # Headings are split at capitals.
        return "dB"
    # A heading's words leave out its signs. One at the start of a line marks a remark.
    above = lines[max(table.headers[0] - 1, 0) : table.rows[0][0] - 1]
    signed = re.search(r"(?i)(amp[a-z]*|strength)[ _]?[(\[]? ?(in )?%", " ".join(above))
    in_unit_row = any("%" in text.strip()[1:] and not re.search(r"\d", text) for text in above[1:])
    return "%" if signed or in_unit_row or {"percent", "pct"} & {*words} else ""


def _amplitude(table: Table, line: int, cells: Mapping[str, str], scale: str) -> float:
    """The row's amplitude times its polarity, each of which is 1 if its column is not given."""
    size, sign = 1.0, 1
    if (text := cells.get("amplitude")) is not None:
        size = table.number(line, text.removesuffix("%").strip(), "amplitude")
        if scale == "dB":
            size = 10 ** min(size / 20, 9)
        elif scale == "%" or text.endswith("%"):
            size /= 100
        if not _WEAKEST <= abs(size) <= _STRONGEST:
            cause = f"an amplitude of {size:g} is outside {_WEAKEST:g} to {_STRONGEST:g}."
            remedy = "Give it relative to a usual shot, or put % or dB in the heading."
            raise bad_line(table.path, line, cause, remedy)
    if (text := cells.get("polarity")) is not None:
        sign = next((s for word, s in _POLARITIES.items() if re.fullmatch(word, text.lower())), 0)
        if not sign:
            cause = f"“{text[:30]}” is not a polarity." if text else "the polarity is missing."
            raise bad_line(table.path, line, cause, "Give 1 or -1, or normal or reversed.")
        if size < 0:
            cause = "the amplitude has a sign, and there is a polarity too."
            raise bad_line(table.path, line, cause, "Give the sign in one column only.")
    return sign * size
