"""The places that a line's sources and receivers stand at."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Ints, Mask, Positions, Survey, per_survey
from moveout.geometry.line_bins import centre_line
from moveout.runtime import scipy
from moveout.settings import LengthUnit

_SAME_PLACE = 0.01  # m
_CROOKED = 0.1  # Width over length. On a narrower line, the principal axis is short by under 2 %.


@dataclass(frozen=True, eq=False)
class Stations:
    """All source stations and then all receiver stations, each in order along the line.

    `places` are x + iy, and `distances` are along the line, in m. `of_trace[end, trace]` is the
    station of the source (0) and of the receiver (1), for every trace of the file. `live` are the
    line's own traces.
    """

    places: Positions
    distances: Floats
    is_source: Mask
    of_trace: Ints
    live: Ints

    def __len__(self) -> int:
        return len(self.places)

    @property
    def folds(self) -> Ints:
        return np.bincount(self.of_trace[:, self.live].ravel(), minlength=len(self))

    @property
    def midpoints(self) -> Floats:
        """Of every trace, as a distance along the line."""
        return np.asarray(self.distances[self.of_trace].mean(axis=0))

    @property
    def spread(self) -> float:
        """The length of the spread, in m: twice the longest offset, or once if it has one side."""
        source, receiver = self.distances[self.of_trace[:, self.live]]
        return float(np.ptp(np.r_[0, np.quantile(receiver - source, [0.01, 0.99])]))

    def mean(self, values: Floats) -> Floats:
        """At each station, of `values[end, trace]`."""
        ends = self.of_trace[:, self.live].ravel()
        return np.bincount(ends, values[:, self.live].ravel(), len(self)) / self.folds

    def nearest(self, places: Positions, is_source: Mask) -> tuple[Ints, Floats]:
        """For each station, the nearest of the `places` of its own kind, and how far that is."""
        rows, misses = np.zeros(len(self), np.int64), np.full(len(self), np.inf)
        for kind in (True, False):
            mine, theirs = self.is_source == kind, np.flatnonzero(is_source == kind)
            if len(theirs):
                tree = scipy.spatial.KDTree(np.c_[places.real, places.imag][theirs])
                misses[mine], found = tree.query(np.c_[self.places.real, self.places.imag][mine])
                rows[mine] = theirs[found]
        return rows, misses

    @property
    def spacing(self) -> float:
        """Between receiver stations, in m."""
        steps = np.abs(np.diff(self.places[~self.is_source]))
        return float(np.median(steps)) if len(steps) else 1.0


@per_survey
def stations_of(survey: Survey) -> Stations | None:
    """None if the survey has no coordinates of sources and receivers."""
    if not (known := survey.coordinates):
        return None
    live, metres = survey.index.traces, (survey.unit or LengthUnit.METRES).metres
    ends = np.array([known.sources[live], known.receivers[live]]) * metres
    if not (ends[0] - ends[1]).any():
        return None
    centred = ends - ends.mean()
    direction = np.exp(0.5j * np.angle((centred**2).sum()))  # The principal axis.
    along = (centred / direction).real
    if np.ptp((centred / direction).imag) > _CROOKED * np.ptp(along):
        points, of_end = np.unique(ends, return_inverse=True)
        along = centre_line(survey).locate(points).real[of_end.reshape(ends.shape)]
    cdps = survey.index.place_of(live)[0]
    along *= -1 if np.dot(along.mean(axis=0), cdps - cdps.mean()) < 0 else 1
    along -= along.min()
    of_trace, chosen = np.zeros((2, len(known.sources)), np.int64), list[Ints]()
    for end in range(2):
        rounded = (ends[end] / _SAME_PLACE).round()
        _, first, numbers = np.unique(rounded, return_index=True, return_inverse=True)
        order = np.argsort(along[end, first], kind="stable")
        of_trace[end, live] = np.argsort(order)[numbers] + sum(map(len, chosen))
        chosen.append(first[order] + end * len(live))
    both = np.concatenate(chosen)
    return Stations(ends.ravel()[both], along.ravel()[both], both < len(live), of_trace, live)
