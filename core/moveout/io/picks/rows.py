"""One function a row: the CDP, and then its pairs of time and velocity."""

import re
from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path

from moveout.io.picks.cards import REMARKS
from moveout.io.picks.listing import PickFormat, PickListing, PickRow
from moveout.io.text import number_in


def parse_rows(path: Path, lines: Sequence[str]) -> PickListing | None:
    """Five plain columns look the same, but repeat their CDPs and have no rising times."""
    entries, cdps = list[PickRow](), set[float]()
    for line, text in enumerate(lines, 1):
        if not text.strip() or text.lstrip().startswith(REMARKS):
            continue
        found = [number_in(word) for word in re.findall(r"[^\s,;]+", text)]
        if None in found or len(found) < 5 or len(found) % 2 == 0:
            return None
        cdp, *values = (number or 0.0 for number in found)
        if cdp in cdps or any(later <= time for time, later in pairwise(values[::2])):
            return None
        cdps.add(cdp)
        entries += [
            PickRow(line, cdp, t, v) for t, v in zip(values[::2], values[1::2], strict=True)
        ]
    note = "It has no header, so each row is taken as a CDP with its pairs of time and velocity."
    return PickListing(path, entries, notes=[note]) if entries else None


FORMAT = PickFormat("Rows of pairs", ".txt", parse_rows)
