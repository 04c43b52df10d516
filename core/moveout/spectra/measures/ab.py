"""Fomel's AB semblance, which keeps an event whose polarity flips with offset.

    S_AB = Σ_k Σ_i b[i, k]² / Σ_k Σ_i a[i, k]²

At each sample k of the window, b = A + B φ is fitted to the live traces i, with φ = x².
"""

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.runtime import kernel
from moveout.spectra.coherence import (
    FOLD,
    MOMENT,
    STACK,
    TAPER,
    WINDOW_ENERGY,
    FlatGathers,
    scaled_ratio,
    sum_over_live,
    sum_windows,
)
from moveout.spectra.measure import Measure
from moveout.spectra.settings import ScanSettings


def _compute(gathers: FlatGathers, _scan: ScanSettings) -> Samples:
    out = gathers.new_output()
    _ab(gathers, out)
    return out


@kernel
def _ab(flat: FlatGathers, out: Samples) -> None:
    fitted = np.zeros(flat.by_column.shape[2], np.float32)
    for n in range(len(out)):
        _fitted_energy(flat.by_column[n], flat.trend, flat.spans[n], fitted)
        sum_windows(fitted, flat.first, flat.window, out[n])
        scaled_ratio(out[n], flat.by_window[n, WINDOW_ENERGY], flat.by_window[n, TAPER], out[n])


@kernel
def _fitted_energy(sums: Samples, trend: Floats, spans: Ints, out: Samples) -> None:
    """Σb² of each column, where b = A + Bφ is the least-squares fit across its live traces."""
    stack, moment, fold = sums[STACK], sums[MOMENT], sums[FOLD]
    first = sum_over_live(trend, spans, len(out))
    second = sum_over_live(trend * trend, spans, len(out))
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
