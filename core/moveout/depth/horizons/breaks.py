"""Faults that a track has crossed unawares.

A fault is a step in time, or a change of wavelet if it has brought another event into line.
Several traces on either side of a gap show these where a single one does not.
"""

import numpy as np

from moveout.data import Floats, Ints
from moveout.depth.horizons.following import NARROW, WIDE

_COMPARED, _CLOSE = 6, 2  # Traces on either side of a gap: to measure a change, and to place it.
# The most change: outright, for each unit of noise over signal, and over the track's median.
_CHANGE, _BY_NOISE, _BY_GEOLOGY = 0.12, 0.22, 3.0
_SWELL = 0.8  # The weight of a change in amplitude.
_ABRUPT = 0.7  # A fault makes at least this share of its change between the closest traces.
_THROW = 0.42  # Periods.


def unbroken(rows: Ints, periods: Floats, windows: Floats, row: int) -> slice:
    """The part round `row` of a track that crosses no fault.

    The track is at `rows` and at times of so many `periods`, with wavelets windows[trace, point].
    """
    squares = windows**2
    units, heights = windows / np.sqrt(squares @ WIDE)[:, None], np.sqrt(squares @ NARROW**2)
    change, noise = _change(units, heights, _COMPARED)
    close, close_noise = _change(units, heights, _CLOSE)
    limit = _CHANGE + _BY_NOISE * noise + _BY_GEOLOGY * np.median(np.abs(change))
    # Tuning and focusing change a wavelet as much as a fault does, but by degrees.
    abrupt = ((close + close_noise) / _ABRUPT / change.clip(1e-6)).clip(0, 1)
    doubt = np.maximum(abrupt**2 * change / limit, _throws(rows, periods) / _THROW)
    padded = np.pad(doubt, _COMPARED // 2)
    worst = np.lib.stride_tricks.sliding_window_view(padded, _COMPARED + 1).max(axis=1)
    breaks = 1 + np.flatnonzero((doubt > 1) & (doubt == worst))
    behind = rows[breaks] <= row
    return slice(breaks[behind].max(initial=0), breaks[~behind].min(initial=len(rows)))


def sums(values: Floats, first: Ints, last: Ints) -> Floats:
    """Σ values[first:last] along the first axis, for each pair of limits."""
    running = np.zeros((len(values) + 1, *values.shape[1:]))
    np.cumsum(values, axis=0, out=running[1:])
    return np.asarray(running[last] - running[first])


def _sides(values: Floats, count: int) -> tuple[Floats, Floats]:
    """[gap, ...]: the means of values[trace, ...] over `count` traces before it, and after."""
    gaps = np.arange(1, len(values))
    limits = np.array([gaps - count, gaps, gaps + count]).clip(0, len(values))
    means = sums(values, limits[:2], limits[1:]).T / np.diff(limits, axis=0).T
    return means.T[0], means.T[1]


def _counts(traces: int, count: int) -> tuple[Ints, Ints]:
    """[gap]: how many traces those means are of."""
    before = np.arange(1, traces).clip(max=count)
    return before, before[::-1]


def _change(units: Floats, heights: Floats, count: int) -> tuple[Floats, Floats]:
    """[gap]: 1 - r + w log²(h₁ / h₀) between its two sides, and their noise over signal.

    r is the correlation of the wavelets units[trace, point], and h is their mean rms. r comes
    from products of different traces alone, to which noise adds nothing.
    """
    (before, after), (m, n) = _sides(units, count), _counts(len(units), count)
    left = (m * (before**2 @ WIDE) - 1) / (m - 1).clip(1)
    right = (n * (after**2 @ WIDE) - 1) / (n - 1).clip(1)
    left, right = np.where(m > 1, left, right).clip(0.05), np.where(n > 1, right, left).clip(0.05)
    alike = (before * after) @ WIDE / np.sqrt(left * right)
    swell = np.log(np.divide(*_sides(heights, count))) ** 2
    return 1 - alike + _SWELL * swell, (1 / np.minimum(left, right) - 1) * (1 / m + 1 / n)


def _throws(rows: Ints, times: Floats) -> Floats:
    """[gap]: the step between two parallel lines, fitted to `times` on either side of it."""
    x, (m, n) = rows.astype(np.float64), _counts(len(rows), _COMPARED)
    before, after = _sides(np.column_stack([x, times, x * x, x * times]), _COMPARED)
    (x0, t0, xx0, xt0), (x1, t1, xx1, xt1) = before.T, after.T
    spread = m * (xx0 - x0**2) + n * (xx1 - x1**2)
    dips = (m * (xt0 - x0 * t0) + n * (xt1 - x1 * t1)) / spread
    return np.asarray(np.abs(t1 - t0 - dips * (x1 - x0)))
