"""CDP numbers from the coordinates, for a straight line. Lengths are in the file's unit."""

import numpy as np

from moveout.data import Coordinates, Floats, Ints, significant
from moveout.geometry.offsets import bearing

_CELLS, _ON_LATTICE = 1 << 21, 0.4


def bin_numbers(coordinates: Coordinates, size: float) -> Ints:
    """From 1, eastward, with the bins centred where the midpoints cluster."""
    along = _along(coordinates) / size
    centre = np.angle(np.exp(2j * np.pi * along).sum()) / (2 * np.pi)
    numbers = np.floor((along - centre).clip(max=2**30) + 0.5).astype(np.int64)
    return np.asarray(numbers - numbers.min() + 1)


def bin_size(coordinates: Coordinates) -> float | None:
    """The spacing at which midpoints cluster, or half the receiver interval, or the shots'."""
    along, interval = _along(coordinates), _receiver_interval(coordinates)
    if not interval:
        return None
    cell = interval / 64
    shots = np.abs(np.diff(np.unique(coordinates.sources)))
    usual = float(np.clip(np.median(shots) if len(shots) else np.inf, interval / 4, interval / 2))
    if along.max() > cell * _CELLS / 4:
        return usual
    # The spectrum of the midpoints' histogram is 1 wherever they all fall on a lattice.
    counts = np.bincount(np.rint(along / cell).astype(np.int64))
    fit = np.abs(np.fft.rfft(counts, _CELLS)) / len(along)
    first, last = (round(_CELLS * cell / (share * interval)) for share in (0.55, 0.12))
    good = np.flatnonzero(fit[first:last] > _ON_LATTICE)
    if not len(good):
        return usual
    start = first + int(good[0])
    peak = start + int(fit[start : round(1.2 * start)].argmax())
    found = _CELLS * cell / peak
    # The roundest number that drifts by less than a twentieth of a bin along the line.
    rounded = (significant(found, digits) for digits in range(1, 10))
    return next(size for size in rounded if abs(size / found - 1) * along.max() <= found / 20)


def scatter(coordinates: Coordinates) -> float:
    """How wide the band is that most midpoints lie in."""
    midpoints = coordinates.midpoints
    return float(np.ptp(np.quantile((midpoints / bearing(midpoints)).imag, [0.05, 0.95])))


def _along(coordinates: Coordinates) -> Floats:
    along = (coordinates.midpoints / bearing(coordinates.midpoints)).real
    return np.asarray(along - along.min())


def _receiver_interval(coordinates: Coordinates) -> float:
    sources, receivers = coordinates.sources, coordinates.receivers
    along = (receivers / bearing(coordinates.midpoints)).real
    order = np.lexsort((along, sources.imag, sources.real))
    steps = np.diff(along[order])[np.diff(sources[order]) == 0]
    if not steps.any():  # No shot has two receivers.
        steps = np.diff(np.unique(np.abs(receivers - sources).round(1)))
    if not len(steps := steps[steps > 0]):
        return 0.0
    usual = np.quantile(steps, 0.5, method="lower")
    return float(steps[np.abs(steps / usual - 1) < 0.3].mean())
