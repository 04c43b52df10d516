"""Semblance less what chance gives, summed over neighbouring gathers."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from moveout.data import Floats, Gather, Ints, Samples
from moveout.runtime import kernel
from moveout.runtime.simd import LANES, load, store, whole_vectors, zeros
from moveout.spectra.coherence import (
    EMPTY,
    ENERGY,
    FOLD,
    FOLD_ENERGY,
    POWER,
    STACK,
    WINDOW_ENERGY,
    FlatGathers,
    count_fold,
    window_sum,
)
from moveout.spectra.flattening import Flattener, nmo_input
from moveout.spectra.settings import ScanSettings

_VELOCITIES_AT_ONCE = 24


class UnbiasedSpectrum(NamedTuple):
    """Each is [velocity, time]. `power` is the stack's, and `energy` a trace's."""

    semblance: Samples
    power: Samples
    energy: Samples
    fold: Samples


def unbiased_semblance(
    gathers: Iterable[Gather], scan: ScanSettings, velocities: Floats, eta: Floats | None = None
) -> UnbiasedSpectrum:
    """U = Σ ((Σ_i a)² - Σ_i a²) / Σ (M - 1) Σ_i a², at any `velocities` (m/s).

    The outer sums run over a window and the `gathers`, which share a time axis, and i over the M
    live traces. U is 1 for a flat event, and averages 0 on noise at any fold.
    """
    gathers = list(gathers)
    time = gathers[0].time
    slowness, window = 1 / (velocities * time.step), time.odd_samples(scan.window)
    layout = FlatGathers.empty(1, np.zeros(1), time.size, window, panels=False)
    columns = zeros(len(velocities), *layout.by_column.shape[1:])
    for gather in gathers:
        nmo = nmo_input(gather, scan.stretch_mute, eta, scaled=False)
        if nmo.offsets.any():
            flattener = Flattener(nmo, slowness, time.size, window, _VELOCITIES_AT_ONCE, False)
            for part, flat in flattener.blocks(slice(0, len(slowness)), finished=False):
                _add_columns(flat.spans, flat.by_column, columns[part])
    sums = np.empty((3, len(velocities), whole_vectors(time.size)), np.float32)
    _sum_windows(columns, layout.first, window, sums)
    power, energy, fold_energy = sums[:, :, : time.size]
    fold = fold_energy / (energy + np.float32(EMPTY))
    each = 1 / np.maximum(fold, 1)
    return UnbiasedSpectrum(
        _ratio(power, energy, fold_energy), power * each**2, energy * each, fold
    )


def unbiased_of(flat: FlatGathers) -> Samples:
    """[gather, time]: U of each of these gathers, whose sums have been filled in."""
    return _ratio(*(flat.by_window[:, row] for row in (POWER, WINDOW_ENERGY, FOLD_ENERGY)))


def _ratio(power: Samples, energy: Samples, fold_energy: Samples) -> Samples:
    pairs = fold_energy - energy
    return np.where(pairs > energy / 2, (power - energy) / np.maximum(pairs, EMPTY), np.float32(0))


@kernel
def _add_columns(spans: Ints, by_column: Samples, totals: Samples) -> None:
    """Add (Σa)², Σa² and M Σa² to `totals[velocity, 3, column]`."""
    for n in range(len(totals)):
        count_fold(spans, by_column, n)
        for k in range(0, totals.shape[2], LANES):
            stack, energy = load(by_column, (n, STACK, k)), load(by_column, (n, ENERGY, k))
            fold = load(by_column, (n, FOLD, k))
            store(totals, (n, 0, k), load(totals, (n, 0, k)) + stack * stack)
            store(totals, (n, 1, k), load(totals, (n, 1, k)) + energy)
            store(totals, (n, 2, k), load(totals, (n, 2, k)) + fold * energy)


@kernel
def _sum_windows(totals: Samples, first: int, window: int, out: Samples) -> None:
    for n in range(len(totals)):
        for row in range(3):
            values = totals[n, row]
            for k in range(0, out.shape[2], LANES):
                store(out, (row, n, k), window_sum(values, first + k, window))
