"""Elevations and statics along the line, made ready to draw."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Ints, Mask, Survey
from moveout.geometry.stations import stations_of
from moveout.geometry.surface import NO_COORDINATES, Topography, topography_of
from moveout.preprocess import Statics
from moveout.preprocess.statics import at_stations, trace_delays


@dataclass(frozen=True, eq=False)
class StationProfile:
    """At each station: its distance (m) along the line, and its `field` and `residual` delays (s).

    `ground` is a clause if there is no topography. The CMPs `cdps` lie at `midpoints`.
    """

    distances: Floats
    is_source: Mask
    field: Floats
    residual: Floats
    ground: Topography | str
    cdps: Ints
    midpoints: Floats


def station_profile(survey: Survey, statics: Statics | None) -> StationProfile | str:
    """Or else why there is none, as a clause."""
    if not (stations := stations_of(survey)):
        return NO_COORDINATES
    statics = statics or Statics()
    residual = at_stations(stations, statics.table)[1]
    field = (stations.mean(trace_delays(survey, statics)) - residual).round(7)
    midpoints = np.asarray(survey.index.mean_by_cmp(stations.midpoints))
    return StationProfile(
        stations.distances,
        stations.is_source,
        field,
        residual,
        topography_of(survey),
        survey.cdps,
        midpoints,
    )
