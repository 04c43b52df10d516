"""The line that a survey's CMPs lie along, and the bins on it. Lengths are in m."""

from dataclasses import replace

import numpy as np

from moveout.data import Coordinates, Floats, Ints, Positions, Survey, per_survey, significant
from moveout.errors import AmbiguousFileError
from moveout.geometry import binning
from moveout.geometry.centre_line import CentreLine, fitted_line, straight_line
from moveout.geometry.shots import PlacedShots
from moveout.settings import ReadOptions
from moveout.settings.geometry import LineGeometry

_ROUND_WITHIN = 0.015


def with_bins(shots: PlacedShots, geometry: LineGeometry, options: ReadOptions) -> LineGeometry:
    """With its centre line, bin size and first bin, of which it keeps any that it has.

    It gets no centre line if the stations are not on one.
    """
    places = shots.coordinates
    if geometry.centre_line:
        line = CentreLine(geometry.centre_line)
    elif found := fitted_line(places) or (options.as_2d and straight_line(places.midpoints)):
        line = CentreLine(_up_the_stations(found, shots).plain)
    else:
        return geometry
    size = geometry.bin_size or options.cdp_spacing or _bin_size(shots, line)
    first = geometry.first_bin
    if first is None:
        first = round(binning.first_bin(line.locate(places.midpoints).real, size), 9)
    return replace(geometry, centre_line=line.plain, bin_size=size, first_bin=first)


def bin_centres(geometry: LineGeometry, cdps: Ints) -> Positions:
    along = (geometry.first_bin or 0) + (cdps - 1) * (geometry.bin_size or 0.0)
    return CentreLine(geometry.centre_line).at(along)


def not_a_line() -> AmbiguousFileError:
    return AmbiguousFileError(
        "It has no CDP numbers, and its stations are not on one line, straight or crooked.",
        "For a 3-D survey, give --header inline=BYTE, --header crossline=BYTE and --inline, or the "
        "records of one line. --as-2d projects it all on a straight line.",
        option="not_a_line",
    )


def centre_line(survey: Survey) -> CentreLine:
    """That of its bins, or else one through its midpoints. It must have coordinates."""
    if (geometry := survey.options.geometry) and geometry.centre_line:
        return CentreLine(geometry.centre_line)
    if geometry and not geometry.from_headers:  # Its stations are on no line.
        assert survey.coordinates
        return straight_line(survey.coordinates.of(survey.index.traces).midpoints * survey.metres)
    return _line_of_numbered(survey.as_read or survey)


@per_survey
def _line_of_numbered(survey: Survey) -> CentreLine:
    assert survey.coordinates
    known, index = survey.coordinates.of(survey.index.traces), survey.index
    places = Coordinates(known.sources * survey.metres, known.receivers * survey.metres)
    line = fitted_line(places) or straight_line(places.midpoints)
    first, last = line.locate(places.midpoints[[0, -1]]).real
    return line.reversed() if last < first and len(index.cdps) > 1 else line


def cdps_at(survey: Survey, midpoints: Positions) -> Ints:
    """The CDP numbers that the survey's own would give these midpoints, beyond its ends too."""
    index, line = survey.index, centre_line(survey)
    along, wanted = line.locate(cmp_centres(survey)).real, line.locate(midpoints).real
    order = np.argsort(along)
    beyond = wanted - wanted.clip(along.min(), along.max())
    steps = (np.interp(wanted, along[order], index.cdps[order]) - index.cdps[0]) / index.step
    steps += beyond / (survey.cdp_spacing or np.inf)
    return np.asarray(index.cdps[0] + index.step * np.rint(steps).astype(np.int64))


@per_survey
def cmp_centres(survey: Survey) -> Positions:
    """Of each CMP: the middle of its bin, or else the mean of its midpoints."""
    assert survey.coordinates
    geometry, index = survey.options.geometry, survey.index
    if geometry and geometry.centre_line and len(index.cdps) > 1:
        return bin_centres(geometry, index.cdps)
    midpoints = survey.coordinates.midpoints * survey.metres
    return index.mean_by_cmp(midpoints.real) + 1j * index.mean_by_cmp(midpoints.imag)


def receiver_spacing(shots: PlacedShots) -> float:
    """On the ground, from channel to channel. Zero if no shot has two."""
    steps: Floats = np.abs(np.diff(shots.places.ends[1]))[np.diff(shots.records.shots) == 0]
    return float(np.median(steps[steps > 0])) if (steps > 0).any() else 0.0


def _bin_size(shots: PlacedShots, line: CentreLine) -> float:
    """On a crooked line the midpoints form no lattice, and it is half the receiver interval."""
    lattice = binning.bin_size(shots.coordinates) if line.is_straight else None
    if not (size := lattice or receiver_spacing(shots) / 2):
        cause = "The CMP spacing cannot be told from its stations."
        raise AmbiguousFileError(cause, "Give it with --cdp-spacing.", option="cdp_spacing")
    rounded = (significant(size, digits) for digits in range(1, 5))
    return lattice or next(each for each in rounded if abs(each / size - 1) < _ROUND_WITHIN)


def _up_the_stations(line: CentreLine, shots: PlacedShots) -> CentreLine:
    """So that CDP numbers rise with the receivers' station numbers, where there are any."""
    numbers = shots.places.stations[1, shots.kept]
    if np.isnan(numbers).any():
        return line
    ends = shots.coordinates.receivers[[numbers.argmin(), numbers.argmax()]]
    return line.reversed() if np.diff(line.locate(ends).real)[0] < 0 else line
