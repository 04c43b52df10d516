"""Automatic picks on one event under seeded noise."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import convolve1d

from moveout.picking.automatic import AutomaticPicker, Picking
from moveout.picking.event import appraise
from moveout.picking.gather_source import GatherSource
from moveout.picking.pick_set import PickSet
from moveout.spectra.parameters import Scan
from support.gathers import hyperbolic, ricker


def standard_scores(noise, band_limited, draws):
    """Each draw's true error, in units of its own standard error. `noise` is rms over peak."""
    clean, scores = hyperbolic([(0.8, 1500)], np.arange(20.0, 701, 20), noise=0), []
    scan = Scan(1200, 3000, 15, 0.044)
    for seed in range(draws):
        added = np.random.default_rng(seed).standard_normal(clean.samples.shape)
        if band_limited:
            added = convolve1d(added, ricker(0.004 * np.arange(-20, 21)), mode="wrap")
        gather = replace(clean, samples=np.float32(clean.samples + noise * added / added.std()))
        picker = AutomaticPicker(
            GatherSource(lambda _, g=gather: g, scan), scan, Picking(), PickSet(), PickSet()
        )
        pick = min(picker.pick([0])[0], key=lambda pick: abs(pick.time - 0.8))
        scores.append(abs(pick.velocity - 1500) / appraise(gather, pick, scan).sigma)
    return np.array(scores)
