"""What holds for the rows of any table of stations, SPS or not."""

import re
import zlib
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from moveout.io.text import bad_line, number_in
from moveout.settings.stations import Station

FARTHEST = 1e9
"""No coordinate or station number is larger."""


def line_number(name: str) -> float | None:
    """A line's name as a number that is the same in every file.

    For a name such as "NW-12" it is the last digits, and a fraction that stands for the whole name.
    """
    if not name:
        return None
    if (number := number_in(name)) is not None and abs(number) <= FARTHEST:
        return number
    digits = re.findall("[0-9]+", name) or ["0"]
    fraction = (zlib.crc32(name.upper().encode(errors="replace")) | 1) / 2**32
    return int(digits[-1][-6:]) + fraction


def distinct(path: Path, stations: Iterable[Station]) -> tuple[Station, ...]:
    """Without rows that repeat another. One that contradicts another is refused."""
    seen: dict[object, Station] = {}
    for each in stations:
        first = seen.setdefault((each.line, each.number, each.index, each.record), each)
        if first is not each and replace(each, row=first.row) != first:
            cause = f"station {each.number:.10g} is also on line {first.row}, with other values."
            raise bad_line(path, each.row, cause, "Renumber or delete one of them.")
    return tuple(seen.values())
