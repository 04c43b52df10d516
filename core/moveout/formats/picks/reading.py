"""Recognise a file of picks by its content."""

from pathlib import Path

from moveout.errors import InputError
from moveout.formats.picks.columns import parse_columns
from moveout.formats.picks.listing import Listing
from moveout.formats.picks.su import parse_su
from moveout.formats.text import read_lines


def read_listing(path: Path) -> Listing:
    lines = read_lines(path)
    for parse in (parse_su, parse_columns):
        if listing := parse(path, lines):
            if not listing.entries:
                raise InputError("It holds no picks.", "Choose another file.", path)
            return listing
    raise InputError(
        "It holds no picks in a known format.",
        "Give SU parameters, or columns under a header such as cdp,time_s,velocity_mps.",
        path,
    )
