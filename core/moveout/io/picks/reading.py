"""Recognise a file of picks by its content."""

from dataclasses import replace
from pathlib import Path

from moveout.errors import InputError
from moveout.io.picks import PICK_FORMATS
from moveout.io.picks.listing import PickListing, stated_units
from moveout.io.picks.velocity_segy import read_velocity_section
from moveout.io.text import NotTextError, read_lines
from moveout.runtime import Progress, silent
from moveout.settings import ReadOptions


def read_listing(
    path: Path, options: ReadOptions | None = None, progress: Progress = silent
) -> PickListing:
    """`options` choose the line of a 3-D file, and say how to read a velocity section."""
    options, listing = options or ReadOptions(), None
    try:
        lines = read_lines(path)
    except NotTextError:
        listing = read_velocity_section(path, options, progress)
    else:
        listing = next(
            filter(None, (kind.parse(path, lines) for kind in PICK_FORMATS.values())), None
        )
        if listing and not listing.metres:
            listing = replace(listing, metres=stated_units(lines)[1])
    if listing is None:
        raise InputError(
            "It holds no picks in a known format.",
            "Give SU parameters, HANDVEL, VELF, VFUNC, or columns under a header such as "
            "cdp,time_s,velocity_mps.",
            path,
        )
    if not listing.entries:
        raise InputError("It holds no picks.", "Choose another file.", path)
    return listing.on_line(options.inline, options.crossline)
