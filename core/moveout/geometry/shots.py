"""A survey's shot records at their places, with what the user has mended."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.data import Coordinates, Floats, Ints, Mask, Samples, Survey, per_survey
from moveout.data.shifting import shifted
from moveout.geometry.places import Places, spread_places, stated_places
from moveout.geometry.records import Records, records_of
from moveout.geometry.repeats import RepeatedShots, repeated_shots
from moveout.geometry.table_places import table_places
from moveout.runtime import cached_property
from moveout.settings.geometry import LineGeometry, Repeats, ShotEdit


@dataclass(frozen=True, eq=False)
class PlacedShots:
    """`assigned` are the places before the `edits`. `as_read` is what the files gave."""

    as_read: Survey
    records: Records
    assigned: Places
    edits: tuple[ShotEdit, ...]
    choice: Repeats

    @cached_property
    def places(self) -> Places:
        before = self.assigned
        ends, elevations = before.ends.copy(), before.elevations.copy()
        stations = before.stations.copy()
        for edit in self.edits:
            rows = self.records.rows(edit.shot)
            if edit.source:
                ends[0, rows], elevations[0, rows] = complex(*edit.source[:2]), edit.source[2]
                stations[0, rows] = self._station_at(ends[0, rows.start])
            for values in (ends, elevations, stations) if edit.reversed else ():
                values[1, rows] = self._mirrored(edit.shot, values[1, rows])
        return replace(before, ends=ends, elevations=elevations, stations=stations)

    @cached_property
    def kept(self) -> Mask:
        """The rows that have a place, and that the user has not left out."""
        unwanted = [edit.shot for edit in self.edits if edit.left_out]
        return np.isfinite(self.places.ends).all(axis=0) & ~np.isin(self.records.shots, unwanted)

    @cached_property
    def repeats(self) -> RepeatedShots:
        return repeated_shots(self.records, self.places.ends, self.kept, self.choice, self.read)

    @property
    def coordinates(self) -> Coordinates:
        """Of the rows that are kept, in m."""
        return Coordinates(*self.places.ends[:, self.kept])

    def read(self, traces: Ints) -> Samples:
        """Before any stacking of repeats."""
        samples, (shifts, signs) = self.as_read.read_traces(traces), self._changes
        shots = self.records.shot_of[traces]
        samples[signs[shots] < 0] *= -1
        if (late := shifts[shots] != 0).any():
            samples[late] = shifted(samples[late], shifts[shots[late]], samples.shape[1])
        return samples

    @cached_property
    def _changes(self) -> Floats:
        """Each shot's shift in samples, and its sign. The last is for traces of no shot."""
        changes = np.tile([[0.0], [1.0]], len(self.records) + 1)
        for edit in self.edits:
            changes[:, edit.shot] = edit.shift / self.as_read.time.step, -1 if edit.negated else 1
        return np.asarray(np.nan_to_num(changes))

    def _mirrored(self, shot: int, values: NDArray[Any]) -> NDArray[Any]:
        """Each channel takes the value of its opposite. A dead one's follows from the nearest."""
        channels = self.records.channels[self.records.rows(shot)]
        if len(channels) < 2:
            return values
        opposite = self.records.channel_ranges[shot].sum() - channels
        after = np.searchsorted(channels, opposite).clip(1, len(channels) - 1)
        part = (channels[after] - opposite) / (channels[after] - channels[after - 1])
        between = values[after] + part * (values[after - 1] - values[after])
        exact = np.where(part == 0, values[after], values[after - 1])
        return np.asarray(np.where((part == 0) | (part == 1), exact, between))

    def _station_at(self, place: complex) -> float:
        here = np.abs(self.assigned.ends - place) < 0.01
        return float(next(iter(self.assigned.stations[here]), np.nan))


def geometry_of(survey: Survey) -> LineGeometry:
    """That of its options, or else the one that changes nothing."""
    return survey.options.geometry or LineGeometry(repeats=Repeats.KEEP)


def placed_shots(survey: Survey, geometry: LineGeometry | None = None) -> PlacedShots | None:
    """Under this `geometry`, or its own. None if nothing says where the shots were."""
    geometry = replace((geometry or geometry_of(survey)).unbinned, crossline_limit=None)
    return _placed(survey.as_read or survey, geometry)


@per_survey
def _placed(as_read: Survey, geometry: LineGeometry) -> PlacedShots | None:
    records = records_of(as_read)
    places = _assigned(as_read, replace(geometry, edits=(), repeats=Repeats.KEEP))
    edits = tuple(edit for edit in geometry.edits if 0 <= edit.shot < len(records))
    shots = PlacedShots(as_read, records, places, edits, geometry.repeats)
    return shots if places.has_spread or not geometry.from_headers else None


@per_survey
def _assigned(as_read: Survey, geometry: LineGeometry) -> Places:
    records = records_of(as_read)
    if geometry.spread:
        places = spread_places(records, geometry, as_read.unit)
    else:
        places = stated_places(as_read, records, as_written=geometry.has_tables)
    return table_places(records, places, geometry) if geometry.has_tables else places
