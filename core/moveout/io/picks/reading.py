"""Recognise a file of velocities by its content, and read it as picks."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from moveout.data import FlatDatum, Pick, PickSet, VelocityFunction
from moveout.errors import AmbiguousFileError, InputError
from moveout.io.picks import PICK_FORMATS
from moveout.io.picks.csv import missing_columns, parse_named_columns
from moveout.io.picks.lines import one_line
from moveout.io.picks.listing import PickListing, PickRow
from moveout.io.picks.meaning import PLAUSIBLE, Meaning, settle
from moveout.io.picks.remarks import line_title, mentioned_types
from moveout.io.picks.velocity_segy import read_velocity_section
from moveout.io.seismic.text_header import text_header
from moveout.io.text import NotTextError, bad_line, read_lines
from moveout.runtime import Progress, silent
from moveout.settings import LengthUnit, ReadOptions
from moveout.settings.pick_options import PickOptions, VelocityType

_PLAUSIBLE_SECONDS = 0.003, 100  # For the last pick of a function.
_MAX_TITLES = 200
_MAX_IMAGINARY = 0.2  # Of the Dix intervals. With more, the velocities are hardly RMS ones.


@dataclass(frozen=True)
class PickFile:
    """RMS velocities against two-way time, with what the file was taken to hold."""

    picks: PickSet
    meaning: Meaning
    notes: Sequence[str]
    datum: FlatDatum | None = None


def read_pick_file(
    path: Path,
    given: PickOptions | None = None,
    reading: ReadOptions | None = None,
    unit: LengthUnit = LengthUnit.METRES,
    cdp: int | None = None,
    progress: Progress = silent,
) -> PickFile:
    """`reading` chooses the line of a 3-D file, and says how to read a velocity section.

    `unit` and `cdp` serve where neither the file nor the user gives one.
    """
    given, reading = given or PickOptions(), reading or ReadOptions()
    try:
        lines = read_lines(path)
    except NotTextError:
        picks, meaning = read_velocity_section(path, given, reading, unit, progress)
        return PickFile(picks, meaning, meaning.notes, FlatDatum.named_in(text_header(path)))
    found = {n: title for n, text in enumerate(lines, 1) if (title := line_title(text))}
    whole = _listing(
        path, [found[n][1] if n in found else s for n, s in enumerate(lines, 1)], given
    )
    chosen = given.pick_line or (str(reading.line) if reading.line else None)
    listing = one_line(whole, {n: name for n, (name, _) in found.items()}, chosen, reading)
    meaning = settle(listing, _titles(lines, whole, listing), given, unit)
    notes = [*listing.notes, *meaning.notes]
    if cdp is None and listing.entries[0].cdp is None:
        notes.append("It names no CDP, so its function is put at CDP 1. Give --cdp.")
    picks = _pick_set(_after_time_zero(listing, notes), meaning, 1 if cdp is None else cdp)
    if not (given.pick_type or listing.kind) and meaning.kind == VelocityType.RMS:
        squares = [np.diff(picks[at].velocities ** 2 * picks[at].times) for at in picks.cdps]
        if (np.concatenate(squares) <= 0).sum() > _MAX_IMAGINARY * sum(map(len, squares)):
            notes.append(
                "Many of its intervals are impossible. If it is not RMS, give --pick-type."
            )
    return PickFile(picks, meaning, notes, whole.datum)


def first_lines(path: Path) -> str:
    """For the user to judge a file by: its start, or a section's text header."""
    with suppress(InputError, OSError):
        try:
            return "\n".join(line[:200] for line in read_lines(path)[:_MAX_TITLES])
        except NotTextError:
            return text_header(path)
    return ""


def _titles(lines: Sequence[str], whole: PickListing, chosen: PickListing) -> list[str]:
    """The words that describe the rows that are `chosen` from the `whole` file."""
    rows, skipped = {row.line for row in whole.entries}, {*whole.headers}
    first, last = chosen.entries[0].line, chosen.entries[-1].line

    def between(start: int, stop: int) -> list[str]:
        texts = (lines[n - 1] for n in range(start + 1, stop) if n not in rows and n not in skipped)
        return [*dict.fromkeys(filter(re.compile("[A-Za-z]{3}").search, texts))][:_MAX_TITLES]

    head = between(0, min(rows))
    own = between(max((n for n in rows if n < first), default=first), first)
    if mentioned_types(own):
        head = [text for text in head if not mentioned_types([text])]
    titles = [*head, *own, *chosen.remarks]
    # Among or below the rows, another kind of velocity only casts doubt.
    later = between(first, len(lines) + 1 if last == max(rows) else last)
    later = [text for text in later if len(mentioned_types([text])) == 1]
    doubt = mentioned_types(later) - mentioned_types(titles) - {VelocityType.RMS}
    return [*titles, *later, "RMS velocities"] if doubt else titles


def _listing(path: Path, lines: Sequence[str], given: PickOptions) -> PickListing:
    named = given.pick_columns and parse_named_columns(path, lines, given.pick_columns)
    found = (kind.parse(path, lines) for kind in PICK_FORMATS.values())
    if not (listing := named or next(filter(None, found), None)):
        raise AmbiguousFileError(
            f"It holds no picks in a known format. {missing_columns(lines)}".strip(),
            "Give SU parameters, HANDVEL, VELF, VFUNC, or columns under a header such as "
            "cdp,time_s,velocity_mps. Other columns can be named with --pick-columns.",
            path,
            "pick_columns",
        )
    if not listing.entries:
        raise InputError("It holds no picks.", "Choose another file.", path)
    return listing


def _after_time_zero(listing: PickListing, notes: list[str]) -> PickListing:
    rows = listing.entries
    if max(row.time for row in rows) <= 0 < -min(row.time for row in rows):
        notes.append("Its times or depths are all negative, and are taken as counted upward.")
        return replace(listing, entries=[row._replace(time=abs(row.time)) for row in rows])
    # Only at the start of a function. Elsewhere a negative time is an error.
    kept, begun, later = [], set(), {row.cdp for row in rows if row.time >= 0}
    for row in rows:
        if row.time >= 0 or row.cdp in begun or row.cdp not in later:
            kept.append(row)
            begun.add(row.cdp)
    if len(kept) < len(rows):
        notes.append(f"Picks before time zero are left out: {len(rows) - len(kept)}.")
    return replace(listing, entries=kept)


def _pick_set(listing: PickListing, meaning: Meaning, cdp: int) -> PickSet:
    path, found = listing.path, defaultdict[int, dict[float, PickRow]](dict)
    for row in listing.entries:
        at = cdp if row.cdp is None else row.cdp
        if at != int(at) or abs(at) >= 2**31:
            raise bad_line(path, row.line, f"{at:g} is not a CDP number.")
        if not PLAUSIBLE[0] <= row.velocity * meaning.metres <= PLAUSIBLE[1]:
            remedy = "Give m/s or ft/s with no thousands separator, and delete rows with no value."
            raise bad_line(path, row.line, f"{row.velocity:g} is not a seismic velocity.", remedy)
        try:
            Pick(row.time, row.velocity, row.eta)
        except InputError as error:
            raise bad_line(path, row.line, error.cause, error.remedy) from None
        first = found[int(at)].setdefault(row.time, row)
        # Blocky layers are drawn with two rows at each boundary, of which the first is the upper.
        blocky = meaning.kind == VelocityType.INTERVAL and first.line + 1 == row.line
        if first[2:6] != row[2:6] and not blocky:
            raise bad_line(path, row.line, f"CDP {at:g} already has another pick at {row.time:g}.")
    return PickSet({at: _function(at, rows, meaning) for at, rows in found.items()})


def _function(cdp: int, by_time: dict[float, PickRow], meaning: Meaning) -> VelocityFunction:
    rows = [by_time[time] for time in sorted(by_time)]
    times, velocities = meaning.convert(*np.array([row[2:4] for row in rows], np.float64).T)
    if times[-1] and not _PLAUSIBLE_SECONDS[0] <= times[-1] <= _PLAUSIBLE_SECONDS[1]:
        raise AmbiguousFileError(
            f"The last pick of CDP {cdp} would be at {times[-1]:g} s.",
            "Give the unit of its times with --pick-times. It must be the same throughout.",
            meaning.path,
            "pick_times",
        )
    picks = zip(times.tolist(), velocities.tolist(), rows, strict=True)
    return VelocityFunction(Pick(round(t, 9), v, row.eta, row.automatic) for t, v, row in picks)
