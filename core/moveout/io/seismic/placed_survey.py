"""A survey with its geometry applied, and trace headers that say the same."""

from dataclasses import replace
from functools import partial

import numpy as np

from moveout.data import Coordinates, Floats, Ints, Survey, TraceHeaders
from moveout.geometry.applying import needs_geometry, with_geometry
from moveout.geometry.line_bins import bin_centres
from moveout.geometry.shots import geometry_of
from moveout.io.seismic.segy_writer import coordinate_scalar, delay_fields, set_coordinates
from moveout.settings import LengthUnit, ReadOptions

_MILLIMETRES = -1000
_LENGTHS = "selev", "gelev", "sdepth", "sdel", "gdel", "swdep", "gwdep"


def placed_survey(survey: Survey, options: ReadOptions) -> Survey:
    """`survey` as its files gave it, with the geometry of `options`, if it has or needs any."""
    as_read = survey.as_read or survey
    if options.section or options.schedule or not (options.geometry or needs_geometry(as_read)):
        return replace(as_read, options=options)
    placed = with_geometry(as_read, options)
    return replace(placed, read_headers=partial(placed_headers, placed, unit=placed.unit))


def placed_headers(survey: Survey, traces: Ints, unit: LengthUnit | None) -> TraceHeaders:
    """The files' own headers, under the survey's numbers and places, with lengths in `unit`."""
    assert survey.as_read
    geometry = geometry_of(survey)
    headers, columns = survey.as_read.read_headers(traces), survey.columns
    if geometry.first_sample is not None:
        headers["delrt"], headers["sctrh"] = delay_fields(geometry.first_sample)
    if columns is survey.as_read.columns or not (known := survey.coordinates):
        return headers
    size = (unit or LengthUnit.METRES).metres
    factor = survey.metres / size
    for name in ("fldr", "tracf", "ep", "cdp"):
        headers[name] = columns[name][traces]
    headers["trid"] = np.where(columns["trid"][traces] == 0, 1, columns["trid"][traces])
    headers["nvs"] = np.where(columns["nvs"][traces] > 0, columns["nvs"][traces], headers["nvs"])
    headers["offset"], headers["scalel"] = _whole(columns["offset"][traces] * factor), _MILLIMETRES
    for name in _LENGTHS:
        headers[name] = _whole(columns[name][traces] * factor * -_MILLIMETRES)
    projection = known.projection and replace(known.projection, metres=size)
    places = Coordinates(
        known.sources[traces] * factor, known.receivers[traces] * factor, projection
    )
    middles = bin_centres(geometry, headers["cdp"]) / size if geometry.centre_line else None
    set_coordinates(headers, _scalar(survey, factor), places, middles)
    return headers


def _scalar(survey: Survey, factor: float) -> int:
    """One for the whole line. Millimetres if they fit, since a bin may be an eighth of a metre."""
    assert survey.coordinates
    some = survey.coordinates.of(survey.index.traces[:: len(survey.index.traces) // 100 + 1])
    return coordinate_scalar(2 * factor * some.sources, 2 * factor * some.receivers, finest=-1000)


def _whole(values: Floats) -> Floats:
    return np.asarray(np.rint(values).clip(-(2**31), 2**31 - 1))
