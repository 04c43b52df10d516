"""Static shifts: from elevations or the headers, and from a table of stations."""

from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Self

import numpy as np

from moveout.data import Floats, Gather, Ints, Samples, StationStatics, Survey, per_survey
from moveout.geometry.stations import Stations, stations_of
from moveout.geometry.surface import Topography, header_statics, smoothed, topography_of
from moveout.preprocess.step import Step
from moveout.runtime import kernel
from moveout.settings import setting
from moveout.settings.units import METRES_PER_SECOND

_HALF = 4  # Samples to each side in the interpolator, a sinc under a Hann window.
SAME_STATION = 0.25
"""A row of a table is a station's if it lies within this share of the station interval."""


class FieldStatics(StrEnum):
    NONE = "none"
    ELEVATIONS = "elevations"
    HEADERS = "headers"
    HEADERS_ADDED = "headers-added"


@dataclass(frozen=True)
class Statics(Step):
    """Moves each trace up by the delays of its source and its receiver.

    From elevations, each end's delay is (surface - depth - floating datum at the midpoint) / v_r.
    So each CMP has a flat datum of its own, and the datum's curvature adds no moveout.
    """

    label, has_option = "Statics", False
    origin: FieldStatics = setting(
        "field statics",
        choices={
            FieldStatics.NONE: "None",
            FieldStatics.ELEVATIONS: "Elevations",
            FieldStatics.HEADERS: "Headers, as delays",
            FieldStatics.HEADERS_ADDED: "Headers, as corrections",
        },
        label="From",
        default=FieldStatics.NONE,
    )
    """What comes before the residual statics. Delays are subtracted, and corrections added."""
    replacement_velocity: float = setting(
        "replacement velocity", METRES_PER_SECOND, (50, 25_000), label="Replacement", default=2000.0
    )
    """The velocity between the surface and the datum."""
    floating: bool = False
    """Whether the smooth part of the headers' or the table's statics is left in the traces."""
    table: StationStatics = field(default_factory=StationStatics)
    """Added to the others: the residual statics that were found, or the user's own table."""

    def apply(self, gather: Gather) -> Gather:
        shifts = trace_delays(gather.survey, self)[:, gather.traces].sum(axis=0) / gather.time.step
        return gather.with_samples(*shifted(gather.samples, gather.live, shifts))

    def scaled(self, factor: float) -> Self:
        return replace(super().scaled(factor), table=self.table.scaled(factor))

    @property
    def has_residuals(self) -> bool:
        return bool(self.table.column("residual").any())

    @property
    def has_datum(self) -> bool:
        """Whether the table says what elevations it moves the stations to."""
        return bool(self.table) and self.table.rows[0].datum is not None

    def __str__(self) -> str:
        given = {FieldStatics.NONE: "", FieldStatics.ELEVATIONS: "elevation"}.get(
            self.origin, "header"
        )
        if self.table.column("elevation").any():
            given = f"{given} and tabled" if given else "tabled"
        kinds = " and ".join(filter(None, [given, "residual" * self.has_residuals]))
        return f"{kinds} statics" if kinds else ""


@per_survey
def trace_delays(survey: Survey, statics: Statics) -> Floats:
    """[end, trace]: what is taken off every trace for its source and for its receiver, in s."""
    stations, ground = stations_of(survey), topography_of(survey)
    signs = {FieldStatics.HEADERS: 1, FieldStatics.HEADERS_ADDED: -1}
    delays = header_statics(survey) * signs.get(statics.origin, 0)
    if stations is None:
        return np.asarray(delays - statics.floating * delays[:, survey.index.traces].mean())
    elevation, residual, datum = at_stations(stations, statics.table)
    delays = delays + elevation[stations.of_trace]
    if statics.floating:
        delays -= smooth_part(stations, delays.sum(axis=0)) / 2
    if isinstance(ground, Topography) and not ground.applied:
        if statics.origin == FieldStatics.ELEVATIONS:
            datum = ground.surface - ground.depth
        heights = np.nan_to_num(datum[stations.of_trace] - ground.floating_at(stations.midpoints))
        delays += heights / statics.replacement_velocity
    return np.asarray(delays + residual[stations.of_trace])


def at_stations(stations: Stations, table: StationStatics) -> Floats:
    """The table's elevation delay, residual delay and datum at each. With no row: 0, 0 and NaN."""
    values = np.zeros((3, len(stations)))
    values[2] = np.nan
    if table:
        places = table.column("x") + 1j * table.column("y")
        rows, misses = stations.nearest(places, table.column("is_source") > 0)
        found = misses <= SAME_STATION * stations.spacing
        for row, name in zip(values, ("elevation", "residual", "datum"), strict=True):
            row[found] = table.column(name)[rows[found]]
    return values


def smooth_part(stations: Stations, delays: Floats) -> Floats:
    """Of a delay for every trace: its mean over a spread's length of midpoints."""
    x, live = stations.midpoints, stations.live
    return np.interp(x, *smoothed(x[live], delays[live], stations.spread))


def shifted(samples: Samples, live: Ints, shifts: Floats) -> tuple[Samples, Ints]:
    """out[trace, k] = in[trace, k + shift], with the live spans that this leaves."""
    size = samples.shape[1]
    shifts = shifts.clip(-size, size)
    whole = np.floor(shifts + 1e-4).astype(np.int64)
    lags = np.arange(1 - _HALF, _HALF + 1) - (shifts - whole)[:, None]
    weights = np.sinc(lags) * np.cos(np.pi / 2 * lags / (_HALF + 0.75)) ** 2
    weights /= weights.sum(axis=1, keepdims=True)
    spans = (live - np.rint(shifts).astype(np.int64)[:, None]).clip(0, size)
    spans[spans[:, 0] >= spans[:, 1]] = 0
    out = np.zeros(samples.shape, np.float32)
    _interpolate(np.ascontiguousarray(samples, np.float32), whole, weights.astype("f4"), spans, out)
    return out, spans


@kernel
def _interpolate(traces: Samples, whole: Ints, weights: Samples, spans: Ints, out: Samples) -> None:
    for i in range(len(traces)):
        for tap in range(2 * _HALF):
            lag, weight = whole[i] + tap + 1 - _HALF, weights[i, tap]
            first, stop = max(spans[i, 0], -lag), min(spans[i, 1], traces.shape[1] - lag)
            if first < stop and abs(weight) > 1e-6:
                source, target = traces[i, first + lag : stop + lag], out[i, first:stop]
                for k in range(len(target)):
                    target[k] += weight * source[k]


STEP = Statics
