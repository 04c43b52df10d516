"""Hyperbolic moveout: its traveltimes, and its removal from a gather."""

from dataclasses import replace

import numpy as np

from moveout.data.arrays import Floats
from moveout.data.gather import Gather
from moveout.spectra.kernels.moveout import correct_varying


def hyperbola(t0: float, velocity: float, offsets: Floats) -> Floats:
    return np.hypot(t0, offsets / velocity)


def correct_nmo(gather: Gather, velocity: Floats, stretch_mute: float) -> Gather:
    """Correct with one velocity for each sample, muting where t/t0 - 1 passes the percentage."""
    time = gather.time
    corrected = np.zeros(gather.samples.shape, np.float32)
    correct_varying(
        np.ascontiguousarray(gather.samples, np.float32),
        gather.live,
        np.ascontiguousarray(gather.offsets, np.float64),
        1 / (velocity * time.step),
        time.start / time.step,
        1 + stretch_mute / 100,
        corrected,
    )
    return replace(gather, samples=corrected)
