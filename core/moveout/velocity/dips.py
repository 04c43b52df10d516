"""How much dip raises stacking velocities above RMS velocities."""

import numpy as np

from moveout.data import Samples
from moveout.runtime import scipy

_CMPS, _WINDOWS = 9, 3  # What a dip is averaged over.
_COHERENT = 0.7  # The share of the lateral change that one dip must explain.
_QUANTILE = 0.95
_MOST_CMPS = 1500  # Of a longer line, runs of CMPs with so many in all.


def dip_effect(stack: Samples, velocity: Samples, dt: float, spacing: float, window: int) -> float:
    """The fraction by which the steeper reflectors of a `stack`[CMP, time] stack too fast.

    The time dip is p = -Σ s_x s_t / Σ s_t², and v_rms = v / sqrt(1 + p² v² / 4) (Levin), for the
    stacking `velocity` v. `spacing` is in m, and `window` in samples.
    """
    runs = np.arange(len(stack)) // 100 % -(-len(stack) // _MOST_CMPS) == 0
    stack, velocity = stack[runs], velocity[runs]
    if min(stack.shape) < _CMPS:
        return 0.0
    across, down = np.gradient(stack / (np.abs(stack).max() or np.float32(1)))
    xt, tt, xx = (
        scipy.ndimage.uniform_filter(each, (_CMPS, _WINDOWS * window))
        for each in (across * down, down * down, across * across)
    )
    signal = tt > 0.1 * np.median(tt) + 1e-12
    dip = np.where(signal & (xt**2 > _COHERENT * tt * xx), xt / tt.clip(1e-12), 0) * dt / spacing
    effects = np.hypot(1, dip * velocity / 2)[signal] - 1
    return float(np.quantile(effects, _QUANTILE)) if len(effects) else 0.0
