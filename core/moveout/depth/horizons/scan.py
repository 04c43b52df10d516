"""Velocity analysis along a horizon."""

from functools import partial

import numpy as np

from moveout.data import Axis, Floats, Ints, PickSet, Samples
from moveout.nmo import traveltime
from moveout.preprocess import Flow
from moveout.runtime import Progress, map_pieces, silent
from moveout.spectra import ScanSettings

_CMPS_A_PIECE = 8


def scan_horizon(
    flow: Flow,
    cdps: Ints,
    times: Floats,
    velocity: Axis,
    scan: ScanSettings,
    etas: PickSet,
    progress: Progress = silent,
) -> Samples:
    """Semblance[CMP, velocity] at one time (s) under each CMP, and zero where that is NaN.

        S = Σ_k (Σ_i a_ik)² / (M Σ_k Σ_i a_ik²)

    The window k is shifted whole to each trace i's moveout time. The M traces are those that are
    live there, and not stretched beyond the mute.
    """
    work = partial(_semblance, flow, velocity.values, scan, etas)
    places = [*zip(cdps.tolist(), times.tolist(), strict=True)]
    return np.array(map_pieces(work, places, progress, batch=_CMPS_A_PIECE), np.float32)


def _semblance(
    flow: Flow, velocities: Floats, scan: ScanSettings, etas: PickSet, place: tuple[int, float]
) -> Floats:
    cdp, t0 = place
    if not t0 > 0:
        return np.zeros(len(velocities))
    gather, eta = flow.gather(cdp), float(etas.eta_at(cdp, np.array([t0]))[0])
    time, rows = gather.time, np.arange(gather.fold)[:, None]
    arrivals = traveltime(t0, velocities[:, None], gather.offsets, eta)  # [velocity, trace]
    first, part = np.divmod((arrivals - time.start) / time.step, 1)
    live = (first >= gather.live[:, 0]) & (first + 1 < gather.live[:, 1])
    live &= arrivals <= t0 * (1 + scan.stretch_mute / 100)
    half = time.odd_samples(scan.window) // 2
    at = (first.astype(np.int64)[..., None] + np.arange(-half, half + 2)).clip(0, time.size - 1)
    samples, part = gather.samples[rows, at] * live[..., None], part[..., None].astype(np.float32)
    windows = samples[..., :-1] + part * np.diff(samples)
    stacked = np.square(windows.sum(axis=1), dtype=np.float64).sum(axis=1)
    energy, fold = np.square(windows, dtype=np.float64).sum(axis=(1, 2)), live.sum(axis=1)
    return np.where(fold > 1, stacked / (fold * energy).clip(1e-300), 0)
