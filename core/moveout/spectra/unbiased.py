"""Semblance less what chance gives, summed over neighbouring gathers."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from moveout.data import Floats, Gather, Samples
from moveout.nmo.kernels import NmoInput
from moveout.runtime import kernel
from moveout.runtime.jit import LANES
from moveout.runtime.simd import load, store, whole_vectors
from moveout.spectra.coherence import (
    EMPTY,
    FOLD_ENERGY,
    POWER,
    WINDOW_ENERGY,
    FlatGathers,
    offset_trend,
)
from moveout.spectra.scan import correct_and_sum, nmo_input
from moveout.spectra.settings import ScanSettings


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
    sums = np.zeros((3, len(velocities), whole_vectors(time.size)), np.float32)
    for gather in gathers:
        nmo = nmo_input(gather, scan.stretch_mute, eta, scaled=False)
        if nmo.offsets.any():
            window = time.odd_samples(scan.window)
            flat = FlatGathers.empty(1, offset_trend(nmo.offsets), time.size, window)
            _add_sums(nmo, 1 / (velocities * time.step), flat, sums)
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
def _add_sums(nmo: NmoInput, slowness: Floats, flat: FlatGathers, sums: Samples) -> None:
    found = flat.by_window[0]
    for v in range(len(slowness)):
        correct_and_sum(nmo, slowness[v], flat, 0)
        for n, row in enumerate((POWER, WINDOW_ENERGY, FOLD_ENERGY)):
            for k in range(0, found.shape[1], LANES):
                store(sums, (n, v, k), load(sums, (n, v, k)) + load(found, (row, k)))
