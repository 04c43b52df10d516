"""Picks as plain columns. Those with a header are read as `csv`, and the rest here."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from moveout.errors import AmbiguousFileError
from moveout.io.picks.csv import cdp_titles, parse_columns
from moveout.io.picks.listing import PickExport, PickFormat, PickListing
from moveout.io.picks.remarks import mentioned_types
from moveout.io.tables.headings import REMARKS
from moveout.io.tables.table import delimiter_of
from moveout.settings.pick_options import Domain

_NAME_THEM = "Add a header that names the columns, or name them with --pick-columns."


def parse_bare_columns(path: Path, lines: Sequence[str]) -> PickListing | None:
    """With no header, the columns must be time and velocity, perhaps after the CDP."""
    first = next((n for n, line in enumerate(lines) if re.match(r"\s*[-+.]?\d", line)), None)
    if first is None or any(map(_is_heading, lines[:first])):
        return None
    delimiter = delimiter_of(lines[first])
    count = len([cell for cell in lines[first].strip().split(delimiter) if cell.strip()])
    if count not in (2, 3):
        return None
    if count == 3 and cdp_titles(lines):
        cause = "It has no header, and three columns under each CDP."
        raise AmbiguousFileError(cause, _NAME_THEM, path, "pick_columns")
    names = ["CDP", "time", "velocity"][-count:]
    rows = [text if n >= first or cdp_titles([text]) else "" for n, text in enumerate(lines)]
    if (listing := parse_columns(path, rows, delimiter.join(names))) is None:
        return None
    taken, entries = f"its columns are taken as {', '.join(names)}", listing.entries
    for above, below in pairwise(entries):
        # A title between them may start another line.
        if above.cdp == below.cdp and below.time < above.time and below.line == above.line + 1:
            cause = f"Line {below.line}: with no header, {taken}, but time falls."
            raise AmbiguousFileError(cause, _NAME_THEM, path, "pick_columns")
    if count == 3 and len({row.cdp for row in entries}) == len(entries) > 2:
        cause = "It has no header, and its first column could be CDPs of one pick each, or times."
        raise AmbiguousFileError(cause, _NAME_THEM, path, "pick_columns")
    return replace(listing, notes=[f"It has no header, so {taken}."], domains=tuple(Domain))


def column_lines(export: PickExport) -> Iterator[str]:
    picks, unit, eta = export.picks, export.unit, export.picks.has_eta
    yield f"{'cdp':>11} {'time_s':>11} {f'velocity_{unit}ps':>14}" + f" {'eta':>8}" * eta
    for cdp in picks.cdps:
        for pick in picks[cdp]:
            yield f"{cdp:11} {pick.time:11.6f} {pick.velocity:14.4f}" + f" {pick.eta:8.4f}" * eta


def _is_heading(line: str) -> bool:
    """Columns under a header that is not understood might be anything."""
    is_remark = line.lstrip().startswith(REMARKS)
    # A title is understood if it says what the velocities are, and lists no columns.
    is_title = (
        mentioned_types([line])
        and "velocit" in line.lower()
        and not re.search(r"\b(cdp|cmp|sp|trace)\b", line, re.IGNORECASE)
    )
    return bool(line.strip()) and not (is_remark or is_title or cdp_titles([line]))


FORMAT = PickFormat("Column text", ".txt", parse_bare_columns, column_lines, has_eta=True)
