"""Shots as the checks and the window see them, and the edits that mend their faults."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from moveout.data import Floats, Positions, Survey, per_survey
from moveout.data.shots import Shot, ShotFault, ShotFlag
from moveout.geometry.line_bins import centre_line, receiver_spacing
from moveout.geometry.shots import PlacedShots, geometry_of, placed_shots
from moveout.geometry.station_keys import TableColumns
from moveout.settings.geometry import LineGeometry, ShotEdit

_SNAP = 0.3  # Of the receiver interval: a source moved this near to a station is put on it.


@per_survey
def shots_of(survey: Survey) -> list[Shot]:
    """Every shot, mended and not stacked, even if it is left out. Empty if none has a place."""
    if not (placed := placed_shots(survey)):
        return []
    records, places = placed.records, placed.places
    known = np.isfinite(places.ends.sum(axis=0))
    stations, of_trace = np.unique(np.nan_to_num(places.ends), return_inverse=True)
    located = centre_line(survey).locate(stations)[of_trace.reshape(places.ends.shape)]
    offsets = np.copysign(np.abs(np.diff(places.ends, axis=0)), np.diff(located.real, axis=0))[0]
    shots = []
    for n in range(len(records)):
        rows = records.starts[n] + np.flatnonzero(known[records.rows(n)])
        first = rows[0] if len(rows) else records.starts[n]
        where = complex(located[0, first]), located[1, rows], offsets[rows]
        heights = float(places.elevations[0, first]), places.elevations[1, rows]
        shots.append(Shot(n, records.name(n), records.traces[rows], *where, *heights))
    return shots


def mended(survey: Survey, flags: Iterable[ShotFlag]) -> LineGeometry:
    """The survey's geometry, with these faults put right."""
    geometry = geometry_of(survey)
    for flag in flags:
        edit = geometry.edit_of(flag.shot)
        if flag.fault == ShotFault.REVERSED:
            edit = replace(edit, reversed=not edit.reversed)
        elif flag.fault == ShotFault.TRIGGER:
            edit = replace(edit, shift=round(edit.shift + flag.amount, 9))
        else:
            edit = moved(survey, edit, distance_moved(survey, flag.shot) + flag.amount)
        geometry = geometry.with_edit(edit)
    return geometry


def distance_moved(survey: Survey, shot: int) -> float:
    """How far along the line its source is from where it was assigned, in m."""
    if not (placed := placed_shots(survey)) or not geometry_of(survey).edit_of(shot).source:
        return 0.0
    row = placed.records.starts[shot]
    ends = np.array([placed.assigned.ends[0, row], placed.places.ends[0, row]])
    return float(np.diff(centre_line(survey).locate(ends).real)[0])


def moved(survey: Survey, edit: ShotEdit, distance: float, snap: bool = True) -> ShotEdit:
    """With the source `distance` m along the line from where it was assigned.

    It follows the receivers' track and the ground, and keeps its distance to the side of them.
    """
    placed, line = placed_shots(survey), centre_line(survey)
    assert placed
    places, row = placed.assigned, placed.records.starts[edit.shot]
    known = np.flatnonzero(np.isfinite(places.ends[1]))
    track, first = np.unique(places.ends[1, known], return_index=True)
    located, start = line.locate(track), line.locate(places.ends[0, row : row + 1])[0].real
    order, along = np.argsort(located.real), start + np.array([0, distance])
    aside = np.interp(along, located.real[order], (track - line.at(located.real))[order])
    ground = np.interp(along, located.real[order], places.elevations[1, known[first]][order])
    source = places.ends[0, row] + np.diff(line.at(along) + aside)[0]
    elevation = places.elevations[0, row] + ground[1] - ground[0]
    stations, heights = _stations(placed, geometry_of(survey))
    misses, reach = np.abs(stations - source), _SNAP * receiver_spacing(placed)
    if snap and misses.min() <= reach:
        source, elevation = stations[misses.argmin()], heights[misses.argmin()]
    if abs(source - places.ends[0, row]) < 1e-3:
        return replace(edit, source=None)
    x, y, z = (round(float(value), 6) for value in (source.real, source.imag, elevation))
    return replace(edit, source=(x, y, z))


def _stations(placed: PlacedShots, geometry: LineGeometry) -> tuple[Positions, Floats]:
    """Every surveyed place, whether or not a record names it, with its elevation."""
    places = placed.assigned
    points, heights = [places.ends.ravel()], [places.elevations.ravel()]
    if geometry.sources:
        table = TableColumns(geometry.sources, geometry.sources.unit or places.unit)
        points.append(table.places)
        heights.append(table.lengths("elevation") if places.elevations.any() else table.numbers * 0)
    all_points, all_heights = np.concatenate(points), np.concatenate(heights)
    known = np.isfinite(all_points) & np.isfinite(all_heights)
    return all_points[known], all_heights[known]
