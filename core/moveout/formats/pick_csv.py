"""Picks as CSV."""

import csv
from collections.abc import Iterable
from pathlib import Path

from moveout.formats.output import whole_file
from moveout.picking.pick_set import PickSet


def write_pick_csv(path: Path, picks: PickSet, inputs: Iterable[Path] = ()) -> None:
    with (
        whole_file(path, inputs) as scratch,
        scratch.open("w", encoding="utf-8", newline="") as file,
    ):
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["cdp", "time_s", "velocity_mps"])
        for cdp in picks.cdps:
            writer.writerows((cdp, round(p.time, 6), round(p.velocity, 3)) for p in picks[cdp])
