"""Fomel's AB semblance, which keeps an event whose polarity flips with offset.

    S_AB = Σ_k Σ_i b[i, k]² / Σ_k Σ_i a[i, k]²

At each sample k of the window, b = A + B φ is fitted to the live traces i, with φ = x².
"""

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.runtime import kernel
from moveout.runtime.simd import LANES, load, splat, store
from moveout.spectra.coherence import (
    FOLD,
    STACK,
    TAPER,
    WINDOW_ENERGY,
    FlatGathers,
    share,
    window_sum,
)
from moveout.spectra.measure import Measure
from moveout.spectra.settings import ScanSettings


def _compute(gathers: FlatGathers, _scan: ScanSettings) -> Samples:
    out = gathers.new_output()
    _ab(gathers, out)
    return out


@kernel
def _ab(flat: FlatGathers, out: Samples) -> None:
    padded, spans, by_column, by_window, trend, _, window, _, first = flat
    moment, fitted = np.empty(padded.shape[2], np.float32), np.empty(padded.shape[2], np.float32)
    for n in range(len(out)):
        moment.fill(0)
        for i in range(len(trend)):
            for k in range(spans[n, i, 0] & -LANES, spans[n, i, 1], LANES):
                store(moment, k, load(moment, k) + splat(trend[i]) * load(padded, (n, i, k)))
        _fitted_energy(by_column[n], moment, trend, spans[n], fitted)
        for k in range(0, out.shape[1], LANES):
            kept = share(
                window_sum(fitted, first + k, window), load(by_window, (n, WINDOW_ENERGY, k))
            )
            store(out, (n, k), kept * load(by_window, (n, TAPER, k)))


@kernel
def _sum_over_live(values: Floats, spans: Ints, columns: int) -> Floats:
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
def _fitted_energy(
    sums: Samples, moment: Samples, trend: Floats, spans: Ints, out: Samples
) -> None:
    """Σb² of each column, where b = A + Bφ is the least-squares fit, and `moment` is Σφa."""
    stack, fold = sums[STACK], sums[FOLD]
    first = _sum_over_live(trend, spans, len(out))
    second = _sum_over_live(trend * trend, spans, len(out))
    for k in range(len(out)):
        count = max(fold[k], 1.0)
        mean = first[k] / count
        variance = second[k] - mean * first[k]
        fitted = stack[k] ** 2 / count
        # Traces that share one offset fix no gradient.
        if variance > 1e-7 * second[k] + 1e-14:
            fitted += (moment[k] - mean * stack[k]) ** 2 / variance
        out[k] = fitted


MEASURE = Measure(
    "AB",
    "AB semblance: keeps events whose amplitude or polarity changes with offset.",
    _compute,
    terms=2,
)
