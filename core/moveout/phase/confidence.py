"""Two tests of a phase estimate: that the data hold phase information, and that they bear it out.

Both are Moveout's own, and each gives a value from 0 to 1 at the nodes of a `KurtosisGrid`.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.data import Floats, Positions, Samples
from moveout.phase.kurtosis import KurtosisGrid
from moveout.phase.rotation import wrapped
from moveout.phase.settings import Estimator
from moveout.runtime import scipy

# Kurtosis's range over angle, in Gaussian data's standard errors, for no and full confidence.
_CONTRAST_RAMP = 4.0, 9.0
_ERROR_RAMP = 12.0, 26.0  # The likely error, in degrees, for full and no confidence.
_MIN_REDUNDANCY = 0.04  # A narrow band hardly scatters in theory, but the ends of a window do.
_LAGS = 60  # Of autocorrelations: past a wavelet's length, they only add cost.
_MAX_BLOCKS = 512  # Every block is compared with every other.
_OVERLAP = 2 * np.sqrt(np.pi)  # Gaussian blocks one σ apart: this many make an independent one.
_OWN_BLOCKS = 4.5  # Those nearer than this share a block's wavelet, and so cannot vouch for it.
_NEAR, _BROAD = 0.7, 5.0  # In smoothing lengths: the reach of a node's vote, and of the scatter.
_DRIFT = 4.0  # Degrees that the phase may change unseen, for each smoothing length from an event.
_TINY = 1e-60


def contrast(
    kurtosis: Samples,
    x: Samples,
    h: Samples,
    live: Samples,
    grid: KurtosisGrid,
    estimator: Estimator,
) -> Floats:
    """Kurtosis's range over angle, against the standard error sqrt(24 / N) of Gaussian data."""
    sigma = np.sqrt(24 / _independent_samples(x, h, live, grid, estimator))
    return np.asarray(np.interp(np.ptp(kurtosis, axis=2) / sigma, _CONTRAST_RAMP, [0, 1]))


@dataclass(frozen=True, eq=False)
class Vote:
    """The angle that the events near each node [column, row] give, and its error, in degrees."""

    degrees: Floats
    error: Floats

    @classmethod
    def of(cls, x: Samples, h: Samples, grid: KurtosisGrid, period: float) -> "Vote":
        """From `x[trace, time]` and its Hilbert transform. The dominant `period` is in samples.

        With z = x + i h, Σ y⁴ over a whole wavelet is a constant plus Re(b exp(-2 i φ)) / 2, where
        b = Σ |z|² z². So each block of about a wavelet votes for φ = arg(b) / 2 with weight |b|,
        and a node takes arg(Σ w b) / 2, for weights w that fall with distance. Its variance is

            Σ w² |b|² s² / (4 |Σ w b|²)

        in independent blocks, where s is the chord from b / |b| to the direction that the blocks
        of other wavelets give. Traces are pooled first, so a layer counts once, however long.
        """
        size = x.shape[1]
        step = min(max(period, size / _MAX_BLOCKS), size)
        times = np.arange(step / 2, size, step)
        blocks = _block_sums(x, h, grid, times, step)
        sizes, apart = np.abs(blocks) + _TINY, np.abs(times[:, None] - times)

        # The long tail lets events vouch for each other across silence.
        others = blocks @ ((apart > _OWN_BLOCKS * step) / (1 + (apart / grid.down) ** 2) ** 2)
        scatter = np.abs(blocks / sizes - others / (np.abs(others) + _TINY)) ** 2
        # A few blocks may agree by chance, so half of the scatter is that of a broad window. It is
        # weighted by energy, so that weaker events have a say.
        broad, energies = _falling(apart / (_BROAD * grid.down)), np.sqrt(sizes)
        scatter = (scatter + (energies * scatter) @ broad / (energies @ broad)) / 2

        lengths = np.abs(times[:, None] - grid.centres(x.shape)[1]) / grid.down
        weights = _falling(lengths / _NEAR)
        total = blocks @ weights
        spread = np.sqrt(_OVERLAP * (sizes**2 * scatter) @ weights**2) / (np.abs(total) + _TINY)
        drift = _DRIFT * (sizes @ (weights * lengths)) / (sizes @ weights)
        return cls(np.degrees(np.angle(total)) / 2, np.hypot(np.degrees(spread) / 2, drift))

    def likely_error(self, degrees: Floats) -> Floats:
        """Of an estimate at the same nodes: its distance from the vote, with the vote's error."""
        return np.asarray(np.hypot(wrapped(degrees - self.degrees), self.error))


def agreement(error: Floats | Samples) -> Floats:
    """From 1 for an `error` of a few degrees, to 0."""
    return np.asarray(np.interp(error, _ERROR_RAMP, [1, 0]))


def trace_redundancy(x: Samples) -> float:
    """How many traces hold as much about kurtosis as one independent trace does."""
    return float(1 + 2 * (_correlation(x[:, :: x.shape[1] // 200 + 1]).real ** 4).sum())


def _falling(distances: Floats) -> Floats:
    return np.asarray(np.exp(-np.minimum(distances, 100)))


def _block_sums(
    x: Samples, h: Samples, grid: KurtosisGrid, times: Floats, width: float
) -> Positions:
    """Σ |z|² z² as [column, block], in Gaussian windows at `times`, and smoothed along the line."""
    lags = np.float32((np.arange(x.shape[1])[:, None] - times) / width)
    windows = np.exp(-0.5 * np.minimum(lags**2, 36)) * (np.abs(lags) < 6)
    xx, hh, starts = x * x, h * h, np.arange(0, len(x), grid.columns)
    parts = xx * xx - hh * hh, 2 * (xx + hh) * x * h
    sums = np.array([np.add.reduceat(part, starts) @ windows for part in parts], np.float64)
    if length := grid.across / grid.columns:
        reach = min(round(8 * length), len(starts))
        taper = _falling(np.abs(np.arange(-reach, reach + 1)) / length)
        sums = scipy.ndimage.convolve1d(sums, taper, 1, mode="constant")
    return np.asarray(sums[0] + 1j * sums[1])


def _independent_samples(
    x: Samples, h: Samples, live: Samples, grid: KurtosisGrid, estimator: Estimator
) -> float:
    """N at a node: the samples smoothed, over about 1 + 2 Σ r⁴ for their autocorrelation r."""

    def span(length: float, extent: float) -> float:
        return extent if estimator == Estimator.CONSTANT else min(4 * length, extent)

    some = slice(None, None, len(x) // 40 + 1)
    down = _correlation((x[some] + 1j * h[some]).T)
    floor = _MIN_REDUNDANCY * (1 + 2 * (down.real**4).sum())
    redundancy = max(1 + 2 * (down**3 * down.conj()).real.sum(), floor)
    count = span(grid.down, live.sum() / max(live.any(axis=1).sum(), 1)) / redundancy
    if grid.across:
        count *= max(span(grid.across, len(x)) * np.pi / 4 / trace_redundancy(x), 1)
    return float(max(count, 1))


def _correlation(rows: NDArray[Any]) -> Positions:
    """Between rows, at lags from 1."""
    lags = np.arange(1, min(len(rows), _LAGS))
    products = np.array([np.vdot(rows[lag:], rows[:-lag]) for lag in lags], np.complex128)
    return np.asarray(products / (np.vdot(rows, rows).real + 1e-30) / (1 - lags / len(rows)))
