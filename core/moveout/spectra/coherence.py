"""Gathers after moveout, and the sums over them that every coherence measure starts from.

Kernels check nothing. In them each lane of a vector is one time sample.
"""

from typing import Any, NamedTuple

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.runtime import kernel
from moveout.runtime.jit import LANES
from moveout.runtime.simd import if_less, lane_sum, load, splat, store, whole_vectors, zeros

# Samples are scaled to a peak of 1, so a window with less energy than this is empty.
EMPTY = 1e-30
# One or two traces are coherent whatever they hold.
_MIN_FOLD = 2

STACK, ENERGY, FOLD = range(3)
"""The rows of `FlatGathers.by_column`: Σa, Σa² and the live fold M, over the traces."""
SEMBLANCE_ROW, POWER, WINDOW_ENERGY, TAPER, FOLD_ENERGY = range(5)
"""The rows of `FlatGathers.by_window`: S, Σ(Σa)², ΣΣa², the low-fold taper, and Σ M Σa²."""


class FlatGathers(NamedTuple):
    """A few gathers after moveout: one for each trial velocity, or for each migrated midpoint.

    `padded[gather, trace, column]` has `margin` zeros before the first sample, and room for whole
    vectors after the last. Traces are in order of distance, and zero outside their
    `spans[gather, trace]`, which are the first live column and one past the last. `trend` is
    φ = (x / x_max)² of each trace. `sum_gathers` fills `by_column` and `by_window`.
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
    def empty(
        cls, count: int, trend: Floats, size: int, window: int, panels: bool = True
    ) -> "FlatGathers":
        """Room for `count` gathers of `size` samples, or without `panels`, for their sums alone."""
        margin, length = whole_vectors(window // 2 + 2 * LANES), whole_vectors(size)
        # An odd number of cache lines a row keeps a column from crowding into one cache set.
        columns = (whole_vectors(margin + length + 2 * window + 3 * LANES) // LANES | 1) * LANES
        padded = zeros(count, len(trend), columns) if panels else zeros(1, 1, columns)
        spans = np.full((count, len(trend), 2), margin, np.int64)
        by_column, by_window = zeros(count, 3, columns), zeros(count, 5, length)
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

    @property
    def stack(self) -> Samples:
        """[gather, time]: the mean of the live traces."""
        sums = self.by_column[:, :, self.margin : self.margin + self.size]
        return np.asarray(sums[:, STACK] / np.maximum(sums[:, FOLD], 1))

    def new_output(self) -> Samples:
        """[gather, time], in whole vectors for a kernel to fill."""
        return np.empty_like(self.by_window[:, 0], order="C")


def offset_trend(distances: Floats) -> Floats:
    return np.asarray((distances / (distances.max(initial=0) or 1)) ** 2)


def sum_gathers(flat: FlatGathers) -> None:
    """Fill in the sums of gathers whose traces and spans are in place."""
    sum_traces(flat.padded, flat.by_column)
    finish_sums(flat)


@kernel
def sum_traces(panels: Samples, by_column: Samples) -> None:
    for n in range(len(panels)):
        for k in range(0, panels.shape[2], LANES):
            total = squared = splat(0)
            for i in range(panels.shape[1]):
                a = load(panels, (n, i, k))
                total += a
                squared += a * a
            store(by_column, (n, STACK, k), total)
            store(by_column, (n, ENERGY, k), squared)


@kernel
def finish_sums(flat: FlatGathers) -> None:
    """From Σa and Σa², the other sums, and Neidell and Taner's semblance.

        S = Σ_k (Σ_i a[i, k])² / Σ_k (M_k Σ_i a[i, k]²)

    k runs over a window, and i over the M_k live traces. S is tapered to zero at low fold. Each
    window is summed afresh: a running sum would leave a strong event's rounding in weak ones.
    """
    _, spans, by_column, by_window, trend, _, window, _, first = flat
    for n in range(len(spans)):
        count_fold(spans, by_column, n)
        for k in range(0, by_window.shape[2], LANES):
            power = energy = fold_energy = splat(0)
            for column in range(first + k, first + k + window):
                stack, squares = (
                    load(by_column, (n, STACK, column)),
                    load(by_column, (n, ENERGY, column)),
                )
                power += stack * stack
                energy += squares
                fold_energy += load(by_column, (n, FOLD, column)) * squares
            taper = fold_taper(fold_energy, energy, len(trend))
            store(by_window, (n, SEMBLANCE_ROW, k), taper * share(power, fold_energy))
            store(by_window, (n, POWER, k), power)
            store(by_window, (n, WINDOW_ENERGY, k), energy)
            store(by_window, (n, TAPER, k), taper)
            store(by_window, (n, FOLD_ENERGY, k), fold_energy)


@kernel
def count_fold(spans: Ints, by_column: Samples, n: int) -> None:
    """Of gather `n`, as the running sum of where its spans start and stop."""
    for k in range(0, by_column.shape[2], LANES):
        store(by_column, (n, FOLD, k), splat(0))
    for i in range(spans.shape[1]):
        by_column[n, FOLD, spans[n, i, 0]] += 1
        by_column[n, FOLD, spans[n, i, 1]] -= 1
    fold = 0
    for k in range(0, by_column.shape[2], LANES):
        changes = load(by_column, (n, FOLD, k))
        if lane_sum(changes * changes):
            for column in range(k, k + LANES):
                fold += int(by_column[n, FOLD, column])
                by_column[n, FOLD, column] = fold
        else:
            store(by_column, (n, FOLD, k), splat(fold))


@kernel
def window_sum(values: Samples, first: int, window: int) -> Any:
    """In lane k: Σ values[first + k : first + k + window]."""
    total = splat(0)
    for column in range(first, first + window):
        total += load(values, column)
    return total


@kernel
def fold_taper(fold_energy: Any, energy: Any, traces: int) -> Any:
    """0 to 1 as a window's energy-weighted fold goes from 2 to `full_fold` (Moveout's own rule)."""
    full_fold = 3 if traces < 6 else traces / 2 if traces < 16 else 8 if traces < 48 else traces / 6
    zero, one = splat(0), splat(1)
    rise = (fold_energy / energy - splat(_MIN_FOLD)) / splat(full_fold - _MIN_FOLD)
    rise = if_less(rise, splat(1e-5), zero, if_less(rise, one, rise, one))
    return if_less(energy, splat(EMPTY), zero, rise)


@kernel
def share(part: Any, whole: Any) -> Any:
    """part / whole in each lane, clipped to [0, 1]."""
    zero, one, quotient = splat(0), splat(1), part / (whole + splat(EMPTY))
    return if_less(quotient, zero, zero, if_less(quotient, one, quotient, one))
