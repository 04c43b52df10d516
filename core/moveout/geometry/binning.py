"""CDP numbers from the coordinates, for a straight line. Lengths are in the file's unit."""

import numpy as np

from moveout.data import Coordinates, Floats, Ints, significant
from moveout.geometry.offsets import bearing

_FFT_SIZE = 1 << 21  # Fine enough in wavenumber to fix the spacing over a long line.
_CELLS_PER_INTERVAL = 64  # Histogram cells in a receiver interval, far finer than any bin.
_SPACINGS = 0.55, 0.12  # The range searched, in receiver intervals: about a half to an eighth.
_MIN_FIT = 0.4  # A lower peak is taken for scatter, and not for a lattice.
_STEP_TOLERANCE = 0.3  # Receiver steps this far from the median are gaps, and not the interval.


def bin_numbers(coordinates: Coordinates, size: float) -> Ints:
    """Each trace's bin, from 1 and eastward, with bins centred on the midpoints' circular mean."""
    along = _along(coordinates)
    return bins_along(along, size, first_bin(along, size))


def first_bin(along: Floats, size: float) -> float:
    """The middle of the first bin that holds any of these midpoints."""
    centre = np.angle(np.exp(2j * np.pi * along / size).sum()) / (2 * np.pi)
    return float(size * (centre + np.floor(along.min() / size - centre + 0.5)))


def bins_along(along: Floats, size: float, first: float) -> Ints:
    return np.asarray(np.floor(((along - first) / size).clip(-(2**30), 2**30) + 1.5), np.int64)


def bin_size(coordinates: Coordinates) -> float | None:
    """The largest spacing d at which the midpoints x cluster: a peak of |mean exp(2πi x / d)|.

    Failing that, it is the shot interval, kept within a quarter to half of the receiver interval.
    The rule is Moveout's own.
    """
    along, interval = _along(coordinates), receiver_interval(coordinates)
    if not interval:
        return None
    cell = interval / _CELLS_PER_INTERVAL
    shots = np.abs(np.diff(np.unique(coordinates.sources)))
    shot_interval = np.median(shots) if len(shots) else np.inf
    fallback = float(np.clip(shot_interval, interval / 4, interval / 2))
    if along.max() > cell * _FFT_SIZE / 4:
        return fallback
    # The spectrum of the midpoints' histogram is 1 wherever they all fall on a lattice.
    counts = np.bincount(np.rint(along / cell).astype(np.int64))
    fit = np.abs(np.fft.rfft(counts, _FFT_SIZE)) / len(along)
    first, last = (round(_FFT_SIZE * cell / (part * interval)) for part in _SPACINGS)
    good = np.flatnonzero(fit[first:last] > _MIN_FIT)
    if not len(good):
        return fallback
    start = first + int(good[0])
    peak = start + int(fit[start : round(1.2 * start)].argmax())
    spacing = _FFT_SIZE * cell / peak
    # The roundest number that drifts by less than a twentieth of a bin along the line.
    rounded = (significant(spacing, digits) for digits in range(1, 10))
    return next(size for size in rounded if abs(size / spacing - 1) * along.max() <= spacing / 20)


def scatter(coordinates: Coordinates) -> float:
    """The width across the line of the band that holds nine in ten midpoints."""
    midpoints = coordinates.midpoints
    return float(np.ptp(np.quantile((midpoints / bearing(midpoints)).imag, [0.05, 0.95])))


def _along(coordinates: Coordinates) -> Floats:
    along = (coordinates.midpoints / bearing(coordinates.midpoints)).real
    return np.asarray(along - along.min())


def receiver_interval(coordinates: Coordinates) -> float:
    sources, receivers = coordinates.sources, coordinates.receivers
    along = (receivers / bearing(coordinates.midpoints)).real
    order = np.lexsort((along, sources.imag, sources.real))
    steps = np.diff(along[order])[np.diff(sources[order]) == 0]
    if not steps.any():  # No shot has two receivers.
        steps = np.diff(np.unique(np.abs(receivers - sources).round(1)))
    if not len(steps := steps[steps > 0]):
        return 0.0
    median = np.quantile(steps, 0.5, method="lower")
    return float(steps[np.abs(steps / median - 1) < _STEP_TOLERANCE].mean())
