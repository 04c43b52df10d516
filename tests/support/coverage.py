"""Automatic picks on one event under seeded noise."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import convolve1d

from moveout.data import PickSet
from moveout.spectra import ScanSettings
from moveout.velocity.automatic import AutomaticPicker
from moveout.velocity.errors import estimate_error
from moveout.velocity.line_picking import GatherSource
from moveout.velocity.settings import PickSettings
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
        picker = AutomaticPicker(
            GatherSource(lambda _, g=gather: g, scan), scan, PickSettings(), PickSet(), PickSet()
        )
        pick = min(picker.pick([0])[0], key=lambda pick: abs(pick.time - 0.8))
        scores.append(abs(pick.velocity - 1500) / estimate_error(gather, pick, scan).sigma)
    return np.array(scores)
