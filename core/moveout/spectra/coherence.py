"""Gathers after moveout, and the sums over them that every coherence measure starts from.

Kernels check nothing. In them each lane of a vector is one time sample.
"""

from typing import NamedTuple

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.runtime import kernel
from moveout.runtime.jit import LANES
from moveout.runtime.simd import aligned_zeros, if_less, load, splat, store, whole_vectors

# Samples are scaled to a peak of 1, so a window with less energy than this is empty.
EMPTY = 1e-30
# One or two traces are coherent whatever they hold.
_MIN_FOLD = 2

STACK, ENERGY, MOMENT, FOLD, _TERM = range(5)
"""The rows of `FlatGathers.by_column`: Σa, Σa², Σφa and the live fold M, over the traces."""
SEMBLANCE_ROW, POWER, WINDOW_ENERGY, TAPER, FOLD_ENERGY = range(5)
"""The rows of `FlatGathers.by_window`: S, Σ(Σa)², ΣΣa², the low-fold taper, and Σ M Σa²."""


class FlatGathers(NamedTuple):
    """A few gathers after moveout: one for each trial velocity, or for each migrated midpoint.

    `padded[gather, trace, column]` has `margin` zeros before the first sample, and room for whole
    vectors after the last. Traces are in order of distance, and zero outside their
    `spans[gather, trace]`, which are the first live column and one past the last. `trend` is
    φ = (x / x_max)² of each trace. `sum_gather` fills `by_column` and `by_window`.
    """

    padded: Samples
    spans: Ints
    by_column: Samples
    by_window: Samples
    trend: Floats
    size: int
    window: int
    margin: int
    first: int
    """The column at which the first sample's window starts."""

    @classmethod
    def empty(cls, count: int, trend: Floats, size: int, window: int) -> "FlatGathers":
        """Room for `count` gathers of `size` samples, with windows of `window` samples."""
        margin, length = whole_vectors(window // 2 + 2 * LANES), whole_vectors(size)
        # An odd number of cache lines a row keeps a column from crowding into one cache set.
        columns = (whole_vectors(margin + length + 2 * window + 3 * LANES) // LANES | 1) * LANES
        padded = aligned_zeros(count * len(trend) * columns).reshape(count, -1, columns)
        spans = np.full((count, len(trend), 2), margin, np.int64)
        by_column, by_window = (np.zeros((count, 5, n), np.float32) for n in (columns, length))
        first = margin - window // 2
        return cls(padded, spans, by_column, by_window, trend, size, window, margin, first)

    def select(self, part: slice) -> "FlatGathers":
        arrays = self.padded[part], self.spans[part], self.by_column[part], self.by_window[part]
        return FlatGathers(*arrays, self.trend, self.size, self.window, self.margin, self.first)

    @property
    def samples(self) -> Samples:
        """[gather, trace, time]"""
        return self.padded[:, :, self.margin : self.margin + self.size]

    @property
    def semblance(self) -> Samples:
        """[gather, time]"""
        return self.by_window[:, SEMBLANCE_ROW, : self.size]

    @property
    def taper(self) -> Samples:
        """[gather, time]: falls from 1 to 0 where too few traces are live to show coherence."""
        return self.by_window[:, TAPER, : self.size]

    def new_output(self) -> Samples:
        """[gather, time], in whole vectors for a kernel to fill."""
        return np.empty_like(self.by_window[:, 0], order="C")


def offset_trend(distances: Floats) -> Floats:
    return np.asarray((distances / (distances.max(initial=0) or 1)) ** 2)


@kernel
def sum_gather(flat: FlatGathers, n: int) -> None:
    """Fill in the sums of gather `n`, and Neidell and Taner's semblance.

        S = Σ_k (Σ_i a[i, k])² / Σ_k (M_k Σ_i a[i, k]²)

    k runs over a window, and i over the M_k live traces. S is tapered to zero at low fold.
    """
    panel, by_column, by_window = flat.padded[n], flat.by_column[n], flat.by_window[n]
    first, window = flat.first, flat.window
    stack, energy, term = by_column[STACK], by_column[ENERGY], by_column[_TERM]
    total, fold_energy = by_window[WINDOW_ENERGY], by_window[FOLD_ENERGY]
    fold = sum_over_live(np.ones(len(panel)), flat.spans[n], len(term))
    _sum_traces(panel, flat.trend, stack, energy, by_column[MOMENT])
    sum_windows(energy, first, window, total)
    for k in range(len(term)):
        by_column[FOLD, k] = fold[k]
        term[k] = fold[k] * energy[k]
    sum_windows(term, first, window, fold_energy)
    fold_taper(fold_energy, total, len(panel), by_window[TAPER])
    for k in range(len(term)):
        term[k] = stack[k] * stack[k]
    sum_windows(term, first, window, by_window[POWER])
    scaled_ratio(by_window[POWER], fold_energy, by_window[TAPER], by_window[SEMBLANCE_ROW])


@kernel
def sum_over_live(values: Floats, spans: Ints, columns: int) -> Floats:
    """For each column, the sum of one value a trace over the traces that are live there."""
    total = np.zeros(columns)
    for i in range(len(values)):
        total[spans[i, 0]] += values[i]
        total[spans[i, 1]] -= values[i]
    running = 0.0
    for k in range(columns):
        running += total[k]
        total[k] = running
    return total


@kernel
def _sum_traces(
    panel: Samples, trend: Floats, stack: Samples, energy: Samples, moment: Samples
) -> None:
    """Σa, Σa² and Σφa of each column, where φ is `trend`."""
    for k in range(0, panel.shape[1], LANES):
        total = squared = weighted = splat(0)
        for i in range(len(panel)):
            a = load(panel, (i, k))
            total += a
            squared += a * a
            weighted += a * splat(trend[i])
        store(stack, k, total)
        store(energy, k, squared)
        store(moment, k, weighted)


@kernel
def sum_windows(values: Samples, first: int, window: int, out: Samples) -> None:
    """out[k] = Σ values[first + k : first + k + window].

    Summed afresh each time: a running sum would leave a strong event's rounding in weak ones.
    """
    for k in range(0, len(out), LANES):
        total = splat(0)
        for lag in range(window):
            total += load(values, first + k + lag)
        store(out, k, total)


@kernel
def fold_taper(fold_energy: Samples, energy: Samples, traces: int, out: Samples) -> None:
    """0 to 1 as a window's energy-weighted fold goes from 2 to `full_fold` (Moveout's own rule)."""
    full_fold = max(3.0, min(traces / 2, 8.0), traces / 6)
    zero, one = splat(0), splat(1)
    for k in range(0, len(out), LANES):
        total = load(energy, k)
        rise = (load(fold_energy, k) / total - splat(_MIN_FOLD)) / splat(full_fold - _MIN_FOLD)
        rise = if_less(rise, splat(1e-5), zero, if_less(rise, one, rise, one))
        store(out, k, if_less(total, splat(EMPTY), zero, rise))


@kernel
def scaled_ratio(part: Samples, whole: Samples, scale: Samples, out: Samples) -> None:
    """out = scale · part / whole, with the quotient clipped to [0, 1]."""
    zero, one = splat(0), splat(1)
    for k in range(0, len(out), LANES):
        quotient = load(part, k) / (load(whole, k) + splat(EMPTY))
        quotient = if_less(quotient, zero, zero, if_less(quotient, one, quotient, one))
        store(out, k, quotient * load(scale, k))
