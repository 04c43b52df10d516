"""Read a file of picks for a command, and say whatever had to be assumed."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from moveout.cli import report
from moveout.data import PickSet
from moveout.io.picks.reading import read_listing
from moveout.settings import LengthUnit, ReadOptions


def read_pick_file(
    path: Path, arguments: Namespace, reading: ReadOptions, usual: LengthUnit, cdp: int | None
) -> PickSet:
    """`usual` and `cdp` serve where neither the file nor the options say."""
    with report.progress_line("Reading picks") as progress:
        listing = read_listing(path, reading, progress)
    notes, given = [*listing.notes], arguments.pick_units and LengthUnit(arguments.pick_units)
    if arguments.pick_times:
        listing = replace(listing, seconds={"s": 1.0, "ms": 0.001}[arguments.pick_times])
    if given and listing.metres not in (None, given.metres):
        notes.append(f"It states its own velocity unit, which is used in place of {given}/s.")
    if listing.metres is None and not given:
        notes.append(
            f"It does not say whether its velocities are in metres or feet, so {usual}/s is "
            "assumed. Give --pick-units m or ft."
        )
    if cdp is None and listing.entries[0].cdp is None:
        notes.append("It names no CDP, so its function is put at CDP 1. Give --cdp.")
    picks = listing.pick_set(given or usual, 1 if cdp is None else cdp)
    for note in notes:
        report.warn(path, note)
    return picks
