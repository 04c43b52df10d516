"""What the trace headers say of the near surface: elevations, statics and water."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Survey, per_survey, scalar_factor
from moveout.geometry.stations import Stations, stations_of
from moveout.runtime import scipy
from moveout.settings import LengthUnit

NO_COORDINATES = "it has no coordinates of sources and receivers"
_HYDROPHONE = 11  # SEG-Y's trace identification code.
_STEEPEST = 0.3  # A zero that would make a steeper slope than this is a blank.
_GRID = 200  # Points to a spread, for smoothing.


@dataclass(frozen=True, eq=False)
class Topography:
    """Elevations in m. At each station: the `surface`, and the `depth` of a source below it.

    The floating datum is the surface smoothed over a spread. It has the elevation `floating` at the
    `distances` along the line. With `applied`, the traces already stand on that datum.
    """

    surface: Floats
    depth: Floats
    distances: Floats
    floating: Floats
    applied: bool = False

    def floating_at(self, distances: Floats) -> Floats:
        return np.interp(distances, self.distances, self.floating)


def smoothed(distances: Floats, values: Floats, length: float) -> tuple[Floats, Floats]:
    """Regular distances (m), and `values` there: their mean in a Hann window of that `length`."""
    step = max(length, np.ptp(distances) / 1000, 1e-3) / _GRID
    cells = np.rint((distances - distances.min()) / step).astype(np.int64)
    counts = np.bincount(cells)
    grid, known = distances.min() + step * np.arange(len(counts)), counts > 0
    even = np.interp(grid, grid[known], np.bincount(cells, values)[known] / counts[known])
    window = np.hanning(_GRID + 1)
    total, weight = (
        scipy.ndimage.convolve1d(each, window, mode="constant")
        for each in (even, np.ones_like(even))
    )
    return grid, total / weight


@per_survey
def topography_of(survey: Survey) -> Topography | str:
    """Or else why there is none, as a clause."""
    if not (stations := stations_of(survey)):
        return NO_COORDINATES
    if sign := marine_sign(survey):
        return f"it is a marine line ({sign})"
    surface = stations.mean(_lengths(survey, "selev", "gelev"))
    depth = stations.mean(_lengths(survey, "sdepth", "sdepth")) * stations.is_source
    if applied_statics(survey).any():
        if not (datum := stations.mean(_lengths(survey, "sdel", "gdel"))).any():
            return "its headers mark statics as applied, and name no datum"
        per_trace = _lengths(survey, "sdel", "gdel").mean(axis=0)[stations.live]
        grid = smoothed(stations.midpoints[stations.live], per_trace, stations.spread / 20)
        return Topography(surface if surface.any() else datum, depth, *grid, applied=True)
    if not surface.any():
        return "its elevations are all zero"
    if blanks := _blanks(stations, surface):
        return f"{blanks:,} of its {len(stations):,} stations have an elevation of zero"
    return Topography(surface, depth, *smoothed(stations.distances, surface, stations.spread))


def mean_elevation(survey: Survey) -> float | None:
    ground = topography_of(survey)
    return None if isinstance(ground, str) else float(ground.surface.mean())


def unapplied_relief(survey: Survey) -> float:
    """How far the elevations of the sources, or of the receivers, vary in m. Zeros are blanks."""
    if marine_sign(survey) or applied_statics(survey).any():
        return 0.0
    ends = _lengths(survey, "selev", "gelev")[:, survey.index.traces]
    return max((float(np.ptp(end[end != 0])) for end in ends if end.any()), default=0.0)


def marine_sign(survey: Survey) -> str:
    """What in the headers marks a marine line, if anything does."""
    live = survey.index.traces
    if np.median(np.abs(_lengths(survey, "swdep", "gwdep")[:, live]).max(axis=0)) > 0:
        return "its headers give water depths"
    if (_column(survey, "trid")[live] == _HYDROPHONE).all():
        return "its traces are from hydrophones"
    source, receiver = _lengths(survey, "selev", "gelev")[:, live]
    if not np.ptp(source) and source[0] <= 0 and not np.ptp(receiver) and -50 < receiver[0] < 0:
        return "its receivers are all at one depth below sea level"
    return ""


def applied_statics(survey: Survey) -> Floats:
    """For every trace, the total static that its header marks as applied, in s."""
    return _column(survey, "tstat") * _seconds(survey)


@per_survey
def header_statics(survey: Survey) -> Floats:
    """[end, trace]: the source's and receiver's statics that are not marked as applied, in s.

    A total that is the same on every trace is a bulk shift, and no sign that these are applied.
    """
    live, applied = survey.index.traces, _column(survey, "tstat")
    stated = np.array([_column(survey, "sstat"), _column(survey, "gstat")])
    total = stated.sum(axis=0)
    # Programs differ in the sign of the total, and each field is rounded.
    sign = -1 if np.dot(total[live], applied[live]) < 0 else 1
    left = total - sign * applied
    if not total[live].any() or (applied[live].any() and np.abs(left[live]).max() <= 1):
        return np.zeros_like(stated)
    if np.ptp(applied[live]):
        stated = stated - sign * applied / 2
    return np.asarray(stated * _seconds(survey))


def _blanks(stations: Stations, surface: Floats) -> int:
    """How many stations have a zero that the others show to be no elevation."""
    zero, x = surface == 0, stations.distances
    if not zero.any():
        return 0
    order = np.argsort(x[~zero])
    known_x, known = x[~zero][order], surface[~zero][order]
    nearest = np.searchsorted((known_x[:-1] + known_x[1:]) / 2, x[zero])
    usual = 3 * np.quantile(np.abs(np.diff(known, prepend=known[0])), 0.95)
    allowed = np.maximum(_STEEPEST * np.abs(known_x[nearest] - x[zero]), usual + 1)
    return int(zero.sum()) if (np.abs(known[nearest]) > allowed).any() else 0


def _column(survey: Survey, name: str) -> Floats:
    count = len(survey.coordinates.sources) if survey.coordinates else survey.index.traces.max() + 1
    return np.asarray(survey.columns.get(name, np.zeros(count)), np.float64)


def _lengths(survey: Survey, *names: str) -> Floats:
    scale = scalar_factor(_column(survey, "scalel")) * (survey.unit or LengthUnit.METRES).metres
    return np.asarray(np.array([_column(survey, name) for name in names]) * scale)


def _seconds(survey: Survey) -> Floats:
    return scalar_factor(_column(survey, "sctrh")) / 1000
