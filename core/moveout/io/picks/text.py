"""Picks as plain columns. Those with a header are read as `csv`, and the rest here."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from moveout.data import PickSet
from moveout.io.picks.csv import parse_columns
from moveout.io.picks.listing import PickFormat, PickListing
from moveout.io.text import bad_line
from moveout.settings import LengthUnit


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
    if (listing := parse_columns(path, lines, delimiter.join(names))) is None:
        return None
    for above, below in pairwise(listing.entries):
        if above.cdp == below.cdp and below.time <= above.time:
            cause = f"with no header, the columns are taken as {', '.join(names)}, but time falls."
            raise bad_line(path, below.line, cause, "Add a header that names the columns.")
    note = f"It has no header, so its columns are taken as {', '.join(names)}."
    return replace(listing, notes=[note])


def column_lines(picks: PickSet, unit: LengthUnit) -> Iterator[str]:
    eta = picks.has_eta
    yield f"{'cdp':>11} {'time_s':>11} {f'velocity_{unit}ps':>14}" + f" {'eta':>8}" * eta
    for cdp in picks.cdps:
        for pick in picks[cdp]:
            yield f"{cdp:11} {pick.time:11.6f} {pick.velocity:14.4f}" + f" {pick.eta:8.4f}" * eta


def _is_heading(line: str) -> bool:
    """Columns under a header that is not understood might be anything."""
    return bool(line.strip()) and not line.lstrip().startswith(("#", "*", "!", "%", "//"))


FORMAT = PickFormat("Column text", ".txt", parse_bare_columns, column_lines, has_eta=True)
