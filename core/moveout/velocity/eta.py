"""Semblance against velocity and η at one event. The two trade off, so they are picked together."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Gather, Pick, Samples
from moveout.nmo import live_after_nmo
from moveout.runtime import scipy
from moveout.spectra import ScanSettings
from moveout.velocity.errors import event_windows
from moveout.velocity.maxima import peak_2d
from moveout.velocity.peaks import MIN_FOLD

ETAS = Axis(-0.1, 0.01, 51)
_VELOCITIES = 97
# Times the pick's velocity. A hyperbola fitted to long offsets is too fast, so most are slower.
_SLOWER, _FASTER = 0.8, 1.12
_SNAP_CELLS = 6  # The radius of each step uphill, which passes over ripples on the ridge.


@dataclass(frozen=True, eq=False)
class EtaSpectrum:
    """`semblance[velocity, eta]`. `offset_to_depth` is that of the farthest live trace."""

    time: float
    velocity: Axis
    semblance: Samples
    offset_to_depth: float

    def peak_near(self, velocity: float, eta: float) -> Pick:
        """The top of the ridge that passes near this point."""
        at = np.array([self.velocity.nearest(velocity), ETAS.nearest(eta)])
        maxima = scipy.ndimage.maximum_filter(self.semblance, 2 * _SNAP_CELLS + 1, mode="nearest")
        while True:
            corner = np.maximum(at - _SNAP_CELLS, 0)
            near = self.semblance[tuple(map(slice, corner, at + _SNAP_CELLS + 1))]
            if self.semblance[tuple(at)] >= maxima[tuple(at)]:
                break
            at = corner + np.unravel_index(near.argmax(), near.shape)
        if not near.any():
            return Pick(self.time, round(velocity, 1), round(eta, 3))
        row, column = corner + np.ravel(peak_2d(near[None]))
        velocity = self.velocity.start + self.velocity.step * float(row)
        return Pick(self.time, round(velocity, 1), round(ETAS.start + ETAS.step * float(column), 3))


def scan_eta(gather: Gather, pick: Pick, scan: ScanSettings) -> EtaSpectrum:
    """Semblance Σ_k (Σ_i a)² / (M Σ_k Σ_i a²) at the pick's time, for each velocity and η.

    The M live traces' windows follow Alkhalifah and Tsvankin's moveout (see `traveltime`).
    """
    step = (_FASTER - _SLOWER) * pick.velocity / (_VELOCITIES - 1)
    velocity = Axis(_SLOWER * pick.velocity, step, _VELOCITIES)
    live = live_after_nmo(gather, pick.time, pick.velocity, scan.stretch_mute, pick.eta)
    rows = np.flatnonzero(live)
    semblance = np.zeros((velocity.size, ETAS.size), np.float32)
    if len(rows) < MIN_FOLD:
        return EtaSpectrum(pick.time, velocity, semblance, 0.0)
    half = gather.time.odd_samples(scan.window) // 2
    for column, eta in enumerate(ETAS.values):
        cut = event_windows(gather, rows, pick.time, half, velocity.values, eta)
        energy = len(rows) * np.square(cut).sum(axis=(0, 2)) + 1e-30
        semblance[:, column] = np.square(cut.sum(axis=0)).sum(axis=1) / energy
    ratio = np.abs(gather.offsets[rows]).max() / max(pick.velocity * pick.time / 2, 1e-9)
    return EtaSpectrum(pick.time, velocity, semblance, float(ratio))
