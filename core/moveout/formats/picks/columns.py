"""Picks as CSV or column text."""

import csv
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from moveout.formats.output import whole_file
from moveout.formats.picks.listing import Entry, Listing
from moveout.formats.table import Column, read_table
from moveout.picking.function import Pick
from moveout.picking.pick_set import PickSet

_DERIVED = "sigma|std|err|error|width|int|interval|dix|x|y|min|max"
_COLUMNS = {
    "CDP": Column("cdps?|cmps?|(cdp|cmp)(no|num|number|id)", False, "x|y"),
    "time": Column("times?|t|t0|twt|twtt|tnmo|timems", unless=_DERIVED),
    "velocity": Column("velocity|velocities|vel|v|vnmo|vrms|vstack|vstk|rms", unless=_DERIVED),
    "η": Column("eta|η", False, _DERIVED),
    "mark": Column("automatic|auto", False),
}
_SECONDS = {"s|secs?|seconds?": 1.0, "ms|msecs?|milliseconds?|timems": 0.001}
_METRES = {
    "m|mps|m/s(ec)?|met(re|er)s(/s)?": 1.0,
    "ft|fps|ftps|f(t|eet)?/s(ec)?|feet": 0.3048,
    "km|kmps|km/s(ec)?": 1000.0,
}


def parse_columns(path: Path, lines: Sequence[str]) -> Listing | None:
    if (table := read_table(path, lines, _COLUMNS)) is None:
        return None
    entries = [
        Entry(
            line,
            table.number(line, row["CDP"], "CDP") if "CDP" in row else None,
            table.number(line, row["time"], "time"),
            table.number(line, row["velocity"], "velocity"),
            table.number(line, row.get("η") or "0", "η"),
            row.get("mark", "").lower() in ("1", "1.0", "true", "yes", "y"),
        )
        for line, row in table.rows
    ]
    seconds, metres = _unit(table.words["time"], _SECONDS), _unit(table.words["velocity"], _METRES)
    return Listing(path, entries, seconds, metres)


def write_pick_csv(
    path: Path,
    picks: PickSet,
    sigmas: Mapping[tuple[int, Pick], float],
    inputs: Iterable[Path] = (),
) -> None:
    """A standard error that is not known is left blank."""
    with (
        whole_file(path, inputs) as scratch,
        scratch.open("w", encoding="utf-8", newline="") as file,
    ):
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["cdp", "time_s", "velocity_mps", "sigma_mps", "eta", "automatic"])
        for cdp in picks.cdps:
            for pick in picks[cdp]:
                sigma = sigmas.get((cdp, pick), math.nan)
                place = cdp, round(pick.time, 6), round(pick.velocity, 3)
                error = round(sigma, 3) if math.isfinite(sigma) else ""
                writer.writerow([*place, error, round(pick.eta, 4), int(pick.automatic)])


def _unit(words: Sequence[str], sizes: Mapping[str, float]) -> float | None:
    stated = (size for names, size in sizes.items() for word in words if re.fullmatch(names, word))
    return next(stated, None)
