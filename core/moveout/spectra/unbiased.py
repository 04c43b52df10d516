"""Semblance less what chance gives, summed over neighbouring gathers."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from moveout.data import Floats, Gather, Samples
from moveout.spectra.coherence import EMPTY, FOLD_ENERGY, POWER, WINDOW_ENERGY, FlatGathers
from moveout.spectra.flattening import Flattener, nmo_input
from moveout.spectra.settings import ScanSettings

_SUMS = POWER, WINDOW_ENERGY, FOLD_ENERGY
_VELOCITIES_AT_ONCE = 16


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
    sums = np.zeros((len(_SUMS), len(velocities), time.size), np.float32)
    slowness, window = 1 / (velocities * time.step), time.odd_samples(scan.window)
    for gather in gathers:
        nmo = nmo_input(gather, scan.stretch_mute, eta, scaled=False)
        if nmo.offsets.any():
            flattener = Flattener(nmo, slowness, time.size, window, _VELOCITIES_AT_ONCE, False)
            for part, flat in flattener.blocks(slice(0, len(slowness))):
                for total, row in zip(sums, _SUMS, strict=True):
                    total[part] += flat.by_window[:, row, : time.size]
    power, energy, fold_energy = sums
    fold = fold_energy / (energy + np.float32(EMPTY))
    each = 1 / np.maximum(fold, 1)
    return UnbiasedSpectrum(
        _ratio(power, energy, fold_energy), power * each**2, energy * each, fold
    )


def unbiased_of(flat: FlatGathers) -> Samples:
    """[gather, time]: U of each of these gathers, whose sums have been filled in."""
    return _ratio(*(flat.by_window[:, row] for row in _SUMS))


def _ratio(power: Samples, energy: Samples, fold_energy: Samples) -> Samples:
    pairs = fold_energy - energy
    return np.where(pairs > energy / 2, (power - energy) / np.maximum(pairs, EMPTY), np.float32(0))
