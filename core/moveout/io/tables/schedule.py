"""Firing schedules as tables: record, shot, source x and delay."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from moveout.errors import InputError
from moveout.io.output import write_lines
from moveout.io.tables.headings import Column, absent_columns
from moveout.io.tables.table import read_table
from moveout.io.tables.units import METRES, SECONDS
from moveout.io.text import bad_line, read_lines
from moveout.settings.read_options import Firing

_COLUMNS = {
    "delay": Column("delays?|dither|tau|time|delay(s|ms)"),
    "source x": Column("x|sx|sourcex|sourcexm|position"),
    "record": Column("records?|rec|group|ffid|fldr"),
    "shot": Column("shots?|source|sp", unless="y"),
}
_SECONDS = SECONDS | {"delays": 1.0, "delayms": 0.001}
_METRES = METRES | {"sourcexm": 1.0}
_SURELY_SECONDS = 30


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
    rows, seen = [], dict[float, int]()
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
        rows.append((int(record), int(shot), x * (metres or 1), delay * (seconds or 1)))
    notes = (
        [] if metres else ["It does not say whether x is in metres or feet; metres are assumed."]
    )
    return Schedule(path, tuple(rows), [line for line, _ in table.rows], notes)


def write_schedule(path: Path, rows: Sequence[Firing], inputs: Iterable[Path]) -> None:
    lines = (",".join(map(str, row)) for row in rows)
    write_lines(path, ["record,shot,source_x_m,delay_s", *lines], inputs)
