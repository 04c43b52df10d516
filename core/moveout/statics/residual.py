"""Surface-consistent residual statics, for traces whose velocities are known.

Stack power finds the delays to within a fraction of a period. Least squares then tells them from
structure and from residual moveout, which stack power alone takes for statics.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from moveout.data import Floats, Ints, Mask
from moveout.geometry.stations import Stations
from moveout.geometry.surface import smoothed
from moveout.runtime import scipy
from moveout.statics.aligning import TraceSpectra

_LARGEST = 1.6  # The greatest delay that a station can be given, in dominant periods.
_LAGS_A_PERIOD = 10
# The band's top in dominant frequencies, and the CMPs to each side in the pilot, sweep by sweep.
# Low frequencies come first, since they cannot skip a cycle.
_SWEEPS = (0.3, 6), (0.3, 6), (0.45, 4), (0.6, 4), (0.8, 4), (2.0, 3)
_HELD_OUT = 5  # One frequency in so many is kept out of the search, to judge it by.
_MIX = 3  # CMPs to each side in the pilot that the last lags are measured against.
# Knots: of the structure, so many CMPs apart; of the moveout, so many to a spread and in offset.
_KNOT_CMPS, _KNOTS_A_SPREAD, _OFFSET_KNOTS = 4, 3, 4
# In periods: the usual step in structure from knot to knot, and the usual residual moveout. They
# hold the stations at the line's ends.
_STRUCTURE_STEP, _MOVEOUT = 0.03, 0.3
# Neighbouring traces share their errors, so their lags count as this many times fewer.
_REDUNDANCY = 3
_OUTLIER = 4.0  # Typical misfits, at which a lag has half weight.


class Hills(NamedTuple):
    """For each trace, the `heights` (m) of its two ends over the datum together.

    The slowness that they were corrected with should be short by `change` ± `doubt`, in s/m.
    """

    heights: Floats
    change: float = 0.0
    doubt: float = 1e-12


@dataclass(frozen=True, eq=False)
class Residuals:
    """A delay (s) for each station, and the gathers' coherence without and with the change.

    The coherence is at frequencies that the search did not see, so noise cannot raise it.
    """

    delays: Floats
    before: float
    after: float
    slowness: float
    """What is to be added to the slowness of the hills, in s/m."""


def solve_residuals(
    spectra: TraceSpectra,
    stations: Stations,
    frequency: float,
    start: Floats | None = None,
    hills: Hills | None = None,
) -> Residuals:
    """`start` are delays that are already off the `spectra`, which end up without the new ones.

    `frequency` is the dominant one, in Hz.
    """
    ends, ratio = stations.of_trace[:, stations.live], spectra.hertz / frequency
    delays = np.zeros(len(stations)) if start is None else start.copy()
    held_out = np.arange(len(ratio)) // 2 % _HELD_OUT == _HELD_OUT // 2
    before = _coherence(spectra, held_out)
    steps = round(_LARGEST * _LAGS_A_PERIOD)
    lags = np.arange(-steps - 1, steps + 2) / (_LAGS_A_PERIOD * frequency)
    # A station with few traces needs more persuading to go far.
    prior = _LARGEST / frequency * np.sqrt(stations.folds / (stations.folds + 10))
    for top, mix in _SWEEPS:
        spectra.sweep(ends, delays, ~held_out / (1 + (ratio / top) ** 8), mix, lags, prior)
        if top < 1:  # Wrong velocities would bend the delays until they reached their limit.
            x = stations.distances
            drift = np.interp(x, *smoothed(x, delays, stations.spread))
            spectra.advance(-drift[ends].sum(axis=0))
            delays -= drift
    after = _coherence(spectra, held_out)
    hills, slowness = hills or Hills(np.zeros(ends.shape[1])), 0.0
    terms = _Terms(stations, spectra.cmps, 1 / frequency, hills)
    for _ in range(2):
        taken = delays[ends].sum(axis=0) + slowness * hills.heights
        delays, slowness = terms.solve(taken, delays.std(), *spectra.lags(_MIX))
        spectra.advance(delays[ends].sum(axis=0) + slowness * hills.heights - taken)
    return Residuals(delays, before, after, slowness)


def _coherence(spectra: TraceSpectra, frequencies: Mask) -> float:
    coherent, whole = spectra.energies()
    return float(coherent[frequencies].sum() / (whole[frequencies].sum() + 1e-30))


class _Terms:
    """A trace's time, after Wiggins, Larner and Wisecup: source + receiver + structure + moveout.

    Structure is linear between knots along the line. Moveout is bilinear in place and offset².
    A last term is in proportion to the hills.
    """

    def __init__(self, stations: Stations, cmps: Ints, period: float, hills: Hills) -> None:
        self._ends, self._period = stations.of_trace[:, stations.live], period
        source, receiver = stations.distances[self._ends]
        spreads, squared = (source + receiver) / 2 / stations.spread, (receiver - source) ** 2
        structure = _hats(cmps / _KNOT_CMPS)
        along = _hats(_KNOTS_A_SPREAD * (spreads - spreads.min()))
        across = _hats(squared / squared.max() * (_OFFSET_KNOTS - 1e-9))
        self._knots = len(stations) + np.arange(structure[0].max() + 1)
        first, row = self._knots[-1] + 1, _OFFSET_KNOTS + 1
        moveout = [first + row * a + b for a in along[0] for b in across[0]]
        last = np.full(len(cmps), np.max(moveout) + 1)
        columns = [*self._ends, *self._knots[structure[0]], *moveout, last]
        bilinear = (a * b for a in along[1] for b in across[1])
        values = [*np.ones(self._ends.shape), *structure[1], *bilinear, hills.heights * hills.doubt]
        self._columns, self._values = np.array(columns).T.copy(), np.array(values).T.copy()
        self._hills, self._stations = hills, len(stations)

    def solve(
        self, taken: Floats, size: float, lags: Floats, weights: Floats
    ) -> tuple[Floats, float]:
        """The delays d, and the hills' slowness, that minimise Σ w (time - terms)² + Σ d² / size².

        A time is what has been `taken` off its trace, and its lag. The prior alone decides the
        wavelengths of a spread and more, which cannot be told from structure or velocity.
        """
        least, count = 1e-3 * self._period, self._columns.max() + 1
        typical = max(1.5 * np.median(np.abs(lags[weights > 0])), least) if weights.any() else least
        weights = weights / (weights.mean() or 1) / (1 + (lags / (_OUTLIER * typical)) ** 2)
        root = np.sqrt(weights / (_REDUNDANCY * typical**2))
        starts = np.arange(len(lags) + 1) * self._columns.shape[1]
        entries = (self._values * root[:, None]).ravel(), self._columns.ravel(), starts
        design = scipy.sparse.csr_array(entries)
        transposed = design.T.tocsr()
        sizes = np.full(count, self._period)
        sizes[self._knots[-1] + 1 :] *= _MOVEOUT
        sizes[: self._stations], sizes[-1] = max(size, least), 1
        identity = scipy.sparse.eye_array(count, format="csr")
        steps = identity[self._knots[1:]] - identity[self._knots[:-1]]
        normal = transposed @ design + scipy.sparse.diags_array(sizes**-2.0)
        normal += steps.T @ steps / (_STRUCTURE_STEP * self._period) ** 2
        right = transposed @ (root * (taken + lags))
        right[-1] += self._hills.change / self._hills.doubt
        solved = scipy.sparse.linalg.spsolve(normal.tocsc(), right, "MMD_AT_PLUS_A")
        return solved[: self._stations], float(solved[-1] * self._hills.doubt)


def _hats(places: Floats) -> tuple[Ints, Floats]:
    """The two knots about each place, and their weights."""
    left = places.astype(np.int64)
    return np.array([left, left + 1]), np.array([left + 1 - places, places - left])
