"""Bootstrapped differential semblance, after Abbad and Ursin.

    D = M Σ_k Σ_i (a[i, k] - a[i-1, k])² / (4 (M - 1) Σ_k Σ_i a[i, k]²)
    BDS = S Π_r (1 - D_r)

Each r is one reordering of the M live traces i, and k runs over the window.
"""

from functools import lru_cache

import numpy as np

from moveout.data import Ints, Samples
from moveout.runtime import kernel
from moveout.runtime.jit import LANES
from moveout.runtime.simd import load, splat, store
from moveout.spectra.coherence import (
    SEMBLANCE_ROW,
    WINDOW_ENERGY,
    FlatGathers,
    scaled_ratio,
    sum_windows,
)
from moveout.spectra.measure import Measure
from moveout.spectra.settings import BdsOrder, ScanSettings


def _compute(gathers: FlatGathers, scan: ScanSettings) -> Samples:
    near_far, out = scan.bds_order == BdsOrder.NEAR_FAR, gathers.new_output()
    orders = _orders(len(gathers.trend), near_far, scan.bds_passes, scan.bds_seed)
    _bds(gathers, orders, near_far, out)
    return out


@lru_cache(8)
def _orders(traces: int, near_far: bool, passes: int, seed: int) -> Ints:
    """One row for each pass, over traces sorted by distance."""
    if near_far:
        return np.arange(traces, dtype=np.int64)[np.newaxis]
    random = np.random.default_rng(seed)
    return np.array([random.permutation(traces) for _ in range(passes)], np.int64)


@kernel
def _bds(flat: FlatGathers, orders: Ints, near_far: bool, out: Samples) -> None:
    padded, spans, by_window = flat.padded, flat.spans, flat.by_window
    term, lost = np.zeros(padded.shape[2], np.float32), np.zeros(out.shape[1], np.float32)
    for n in range(len(padded)):
        kept = by_window[n, SEMBLANCE_ROW]
        for r in range(len(orders)):
            _differences(padded[n], spans[n], orders[r], near_far, term)
            sum_windows(term, flat.first, flat.window, lost)
            scaled_ratio(lost, by_window[n, WINDOW_ENERGY], kept, lost)
            for k in range(len(lost)):
                out[n, k] = kept[k] - lost[k]
            kept = out[n]


@kernel
def _differences(panel: Samples, spans: Ints, order: Ints, near_far: bool, out: Samples) -> None:
    """M / (4 (M - 1)) · Σ (a[i] - a[i-1])² of each column, over its M live traces in `order`.

    With `near_far`, those traces are taken from the two ends of `order` in turn. That has to
    follow the mute: once the far traces are gone, a fixed order would pair only near ones.
    """
    live, sequence = np.empty_like(order), np.empty_like(order)
    column, end = 0, len(out) - LANES
    while column < end:
        count, change = 0, end
        for i in order:
            if spans[i, 0] > column:
                change = min(change, spans[i, 0])
            elif spans[i, 1] > column:
                change = min(change, spans[i, 1])
                live[count] = i
                count += 1
        for j in range(count):
            sequence[j] = live[(count - 1 - j // 2 if j % 2 else j // 2) if near_far else j]
        scale = splat(count / (4 * max(count - 1, 1)))
        # Lanes past `change` are overwritten on the next round.
        for k in range(column, change, LANES):
            total = splat(0)
            previous = load(panel, (sequence[0] if count else 0, k))
            for j in range(1, count):
                current = load(panel, (sequence[j], k))
                total += (current - previous) * (current - previous)
                previous = current
            store(out, k, total * scale)
        column = change


MEASURE = Measure(
    "BDS",
    "Bootstrapped differential semblance: dimmed where reordered traces differ.",
    _compute,
    in_migration=True,
)
