"""Picks on one event under seeded noise."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import convolve1d

from moveout.data import Pick
from moveout.spectra import SEMBLANCE, ScanSettings, scan_velocities
from moveout.velocity.errors import estimate_error
from moveout.velocity.snap import snap_to_peak
from support.gathers import hyperbolic, ricker


def standard_scores(noise, band_limited, draws):
    """Each draw's true error, in units of its own standard error. `noise` is rms over peak."""
    clean, scores = hyperbolic([(0.8, 1500)], np.arange(20.0, 701, 20), noise=0), []
    scan = ScanSettings(1200, 3000, 15, 0.044)
    for seed in range(draws):
        added = np.random.default_rng(seed).standard_normal(clean.samples.shape)
        if band_limited:
            added = convolve1d(added, ricker(0.004 * np.arange(-20, 21)), mode="wrap")
        gather = replace(clean, samples=np.float32(clean.samples + noise * added / added.std()))
        spectra = scan_velocities(gather, scan, [SEMBLANCE])
        peak = estimate_error(
            gather, snap_to_peak(spectra, SEMBLANCE, Pick(0.8, 1500), 0.1, 300), scan, 0
        )
        error = estimate_error(gather, Pick(peak.time, peak.velocity), scan)
        scores.append(abs(peak.velocity - 1500) / error.sigma)
    return np.array(scores)
