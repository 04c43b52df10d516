"""A survey with the geometry of its options: places, offsets, CMPs, and stacked repeats."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.data import (
    CmpIndex,
    Coordinates,
    Floats,
    HeaderColumns,
    Ints,
    Mask,
    Positions,
    Survey,
    scalar_factor,
)
from moveout.data.survey import FileOrder
from moveout.errors import AmbiguousFileError, InputError
from moveout.geometry.binning import bins_along
from moveout.geometry.centre_line import CentreLine, straight_line
from moveout.geometry.line_bins import cdps_at, centre_line, not_a_line, with_bins
from moveout.geometry.records import records_of
from moveout.geometry.repeats import stacked
from moveout.geometry.shots import PlacedShots, placed_shots
from moveout.settings import LengthUnit, ReadOptions
from moveout.settings.geometry import LineGeometry

ONE_SHOT = (
    "This is a single shot, so its traces are scanned as one gather. That assumes flat layers: "
    "dip makes the velocities wrong, and their errors do not show it."
)
DEAD = 2
"""SEG-Y's trace identification code."""

_ABOUT_SAMPLES = "dt", "delay", "trace_code"
_ABOUT_NUMBERS = "cdp", "crooked", "cdp_spacing"
_ABOUT_PLACES = re.compile("offset|coordinate|CMP|CDP", re.IGNORECASE)
_UNDER_ELEVATION_SCALAR = "sdel", "gdel", "swdep", "gwdep"
_MIN_UNLIKE = 3  # So many shots at one place, all different, are headers that were never set.


def needs_geometry(as_read: Survey) -> bool:
    """Whether it is shot records, or a crooked line to bin. Others serve as their headers stand."""
    crooked = any(each.option == "crooked" for each in as_read.ambiguities)
    return bool(as_read.is_field_format or as_read.files or crooked)


def with_geometry(as_read: Survey, options: ReadOptions) -> Survey:
    """Its options gain the bins that were found. Its `columns` are in its own length unit."""
    geometry = options.geometry or LineGeometry()
    survey = replace(as_read, options=replace(options, geometry=geometry), as_read=as_read)
    if geometry.first_sample is not None:
        survey = replace(survey, time=replace(survey.time, start=geometry.first_sample))
    if not (shots := placed_shots(as_read, geometry)):
        return survey
    if not shots.kept.any():
        raise InputError("Every shot is left out.", "Keep at least one.", as_read.path)
    asked = [each for each in as_read.ambiguities if _still_matters(each, geometry)]
    if numbered := _keeps_numbers(as_read, geometry):
        cdps, offsets, across = _numbered(shots, geometry)
    else:
        geometry = with_bins(shots, geometry, options)
        cdps, offsets, across = _binned(shots, geometry)
        asked += [not_a_line()] * (not geometry.centre_line)
    used = shots.repeats.used
    inside = used & (np.abs(across) <= (geometry.crossline_limit or np.inf))
    if not inside.any():
        cause = f"No midpoint lies within {geometry.crossline_limit:g} m of the line."
        raise InputError(cause, "Give a larger --crossline-limit.", as_read.path)
    records, unit = shots.records, shots.places.unit
    index = CmpIndex(records.traces[inside], cdps[inside], offsets[inside])
    metres = (unit or LengthUnit.METRES).metres
    columns = _columns(shots, cdps, offsets, used & ~inside, metres)
    dropped = np.isin(records.order, records.traces[~used])
    dropped |= ~np.isin(records.shot_of[records.order], records.shots[used])
    order, known = records.order[~dropped], as_read.coordinates
    sources, receivers = (columns[f"{end}x"] + 1j * columns[f"{end}y"] for end in "sg")
    projection = known.projection if known and geometry.from_headers else None
    spacing = as_read.cdp_spacing if numbered else (geometry.bin_size or 0) * index.step
    notes = [text for text in as_read.warnings if numbered or not _ABOUT_PLACES.search(text)]
    notes += [*shots.places.warnings, *_repeat_notes(shots)]
    notes += _bin_notes(geometry, numbered, across[used], int((used & ~inside).sum()))
    asked += _never_moved(shots, geometry)
    for ambiguity in asked:
        ambiguity.path = as_read.path
    return replace(
        survey,
        options=replace(options, geometry=geometry),
        index=index,
        unit=unit,
        cdp_spacing=options.cdp_spacing or spacing or None,
        warnings=tuple(notes),
        read_traces=partial(stacked, shots.read, shots.repeats.summed, as_read.columns.get("nvs")),
        coordinates=Coordinates(sources, receivers, projection),
        line=FileOrder(order, columns["cdp"][order]),
        ambiguities=tuple(asked),
        columns=columns,
    )


def as_one_gather(survey: Survey) -> Survey:
    """A single shot has one trace a CMP, and so moveout only as a whole. Others are unchanged."""
    index, places = survey.index, survey.coordinates
    binned = survey.options.geometry and survey.options.geometry.centre_line
    if len(np.unique(np.abs(index.offsets))) < 2 or (index.has_moveout and not binned):
        return survey
    if (
        places
        and (np.abs(places.sources[index.traces] - places.sources[index.traces[0]]) > 0).any()
    ):
        return survey
    if not places and (
        len(records_of(survey)) > 1 or len(np.unique(index.offsets)) < len(index.offsets)
    ):
        return survey
    middle = np.full(len(index.traces), index.cdps[len(index.cdps) // 2])
    notes = [text for text in survey.warnings if not text.startswith("The CMPs are")]
    return replace(
        survey,
        index=CmpIndex(index.traces, middle, index.offsets),
        warnings=(ONE_SHOT, *notes),
        as_read=survey.as_read or survey,
    )


def _still_matters(ambiguity: AmbiguousFileError, geometry: LineGeometry) -> bool:
    if geometry.from_headers:
        return ambiguity.option not in _ABOUT_NUMBERS
    return ambiguity.option in _ABOUT_SAMPLES


def _keeps_numbers(as_read: Survey, geometry: LineGeometry) -> bool:
    doubted = any(each.option in _ABOUT_NUMBERS for each in as_read.ambiguities)
    rebinned = geometry.centre_line or geometry.bin_size or not geometry.from_headers
    return len(as_read.cdps) > 1 and not (doubted or rebinned)


def _numbered(shots: PlacedShots, geometry: LineGeometry) -> tuple[Ints, Floats, Floats]:
    """Each row's CDP, offset and crossline distance. The first two change only with a mend."""
    as_read, ends = shots.as_read, shots.places.ends
    cdps, offsets = as_read.index.place_of(shots.records.traces)
    if (moved := (ends != shots.assigned.ends).any(axis=0)).any():
        cdps[moved] = cdps_at(as_read, ends[:, moved].mean(axis=0))
        signed, before = (_offsets(e, centre_line(as_read)) for e in (ends, shots.assigned.ends))
        if (offsets < 0).any():  # In the file's own sense.
            offsets[moved] = signed[moved] * (-1 if np.dot(before, offsets) < 0 else 1)
        else:
            offsets[moved] = np.abs(signed[moved])
    if geometry.crossline_limit is None:
        return cdps, offsets, np.zeros(len(cdps))
    return cdps, offsets, centre_line(as_read).locate(ends.mean(axis=0)).imag


def _binned(shots: PlacedShots, geometry: LineGeometry) -> tuple[Ints, Floats, Floats]:
    """As `_numbered`. With no centre line, every CDP is zero."""
    ends = np.where(shots.kept, shots.places.ends, shots.coordinates.sources[0])
    if not geometry.centre_line:
        offsets = _offsets(ends, straight_line(shots.coordinates.midpoints))
        return np.zeros(len(offsets), np.int64), offsets, np.zeros(len(offsets))
    line = CentreLine(geometry.centre_line)
    middles = line.locate(ends.mean(axis=0))
    cdps = bins_along(middles.real, geometry.bin_size or 1, geometry.first_bin or 0)
    return cdps, _offsets(ends, line), middles.imag


def _offsets(ends: Positions, line: CentreLine) -> Floats:
    """The distance on the ground, positive where the receiver is farther along the line."""
    stations, of_trace = np.unique(ends, return_inverse=True)
    source, receiver = line.locate(stations).real[of_trace.reshape(ends.shape)]
    return np.asarray(np.abs(ends[1] - ends[0]).round(6) * np.where(receiver < source, -1, 1))


def _columns(
    shots: PlacedShots, cdps: Ints, offsets: Floats, outside: Mask, metres: float
) -> HeaderColumns:
    """For every trace of the files, with scalars of 1."""
    records, places, old = shots.records, shots.places, shots.as_read.columns
    size = len(next(iter(old.values()), records.shot_of))
    blank, ends = np.zeros(size, np.int64), np.nan_to_num(places.ends)
    lengths = {"offset": offsets, "sdepth": places.depths}
    for end, at, elevations in zip("sg", ends, places.elevations, strict=True):
        lengths |= {f"{end}x": at.real, f"{end}y": at.imag, f"{end}elev": elevations}
    scale = scalar_factor(old.get("scalel", blank))
    columns: dict[str, NDArray[Any]]
    columns = {name: old.get(name, blank) * scale for name in _UNDER_ELEVATION_SCALAR}
    columns |= {name: old.get(name, blank).copy() for name in ("fldr", "tracf", "trid", "nvs")}
    columns |= {"cdp": blank.copy(), "ep": blank.copy(), "scalco": blank + 1, "scalel": blank + 1}
    for name, values in lengths.items():
        columns[name] = np.zeros(size)
        columns[name][records.traces] = values / metres
    stations = np.nan_to_num(places.stations[0]).clip(-(2**31), 2**31 - 1)
    for name, numbers in ("cdp", cdps), ("tracf", records.channels), ("ep", stations):
        columns[name][records.traces] = numbers
    columns["fldr"][records.order] = records.numbers[records.shot_of[records.order]]
    columns["trid"][records.traces[outside]] = DEAD
    for first, group in shots.repeats.summed.items():
        columns["nvs"][first] = columns["nvs"][group].clip(1).sum()
    return {**old, **columns}


def _repeat_notes(shots: PlacedShots) -> list[str]:
    repeats, name, notes = shots.repeats, shots.records.name, []
    for shot, other in [*repeats.into.items()][:1]:
        verb = "stacked with" if repeats.summed else "passed over for"
        notes.append(
            f"Repeated shots: {len(repeats.into):,}, such as {name(shot)}, which is {verb} "
            f"{name(other)} (see --repeats)."
        )
    for shot, other in [*repeats.unlike.items()][:1]:
        notes.append(
            f"Shots that have another's stations but do not look like it are not stacked: "
            f"{len(repeats.unlike):,}, such as {name(shot)} and {name(other)}. Check their "
            "stations, trigger and polarity (see --repeats)."
        )
    return notes


def _bin_notes(geometry: LineGeometry, numbered: bool, across: Floats, outside: int) -> list[str]:
    notes = []
    if geometry.centre_line and not numbered:
        how = f"in bins of {geometry.bin_size:.4g} m"
        if len(geometry.centre_line) > 2:
            how += f" along a smooth line, from which they lie up to {np.abs(across).max():.3g} m"
        notes.append(f"The CMPs are numbered by midpoint, {how} (see --cdp-spacing).")
    return notes + [f"Traces beyond the crossline limit are left out: {outside:,}."] * bool(outside)


def _never_moved(shots: PlacedShots, geometry: LineGeometry) -> list[AmbiguousFileError]:
    unlike = len(shots.repeats.unlike)
    if not geometry.from_headers or unlike + 1 < _MIN_UNLIKE:
        return []
    if len(np.unique(shots.coordinates.sources)) > 1:
        return []
    cause = f"Its headers put every shot at one place, but {unlike + 1:,} of them look different."
    remedy = "Give their geometry with 'moveout geometry', or --repeats keep if that is true."
    return [AmbiguousFileError(cause, remedy, option="geometry")]
