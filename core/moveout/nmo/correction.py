"""NMO correction of a gather, its stack, and its inverse.

`velocity` (m/s) and `eta` have a value for each sample, and `stretch_mute` is in per cent.
"""

from dataclasses import replace

import numpy as np

from moveout.data import Floats, Gather, Samples
from moveout.data.near_surface import SHORT_SPREAD
from moveout.nmo.equation import stretch_limit
from moveout.nmo.kernels import NmoInput, correct_varying, restore_moveout

_NO_MUTE = 1e9  # As a limit of t / t0.


def correct_nmo(
    gather: Gather, velocity: Floats, stretch_mute: float, eta: Floats | None = None
) -> Gather:
    """out(t0) = in(t), linearly interpolated at the `traveltime` t, and zero where it is muted."""
    corrected, fold = np.zeros(gather.samples.shape, np.float32), np.zeros(gather.time.size, "f4")
    nmo = _nmo_input(gather, eta, stretch_limit(stretch_mute))
    correct_varying(nmo, 1 / (velocity * gather.time.step), _is_shallow(gather), corrected, fold)
    return replace(gather, samples=corrected)


def stack_gather(
    gather: Gather, velocity: Floats, stretch_mute: float, eta: Floats | None = None
) -> Samples:
    """[time]: the mean of the live samples after NMO."""
    total, fold = np.zeros((2, gather.time.size), np.float32)
    nmo = _nmo_input(gather, eta, stretch_limit(stretch_mute))
    correct_varying(nmo, 1 / (velocity * gather.time.step), _is_shallow(gather), total[None], fold)
    total /= np.maximum(fold, 1)
    return np.asarray(total if np.isfinite(total).all() else np.nan_to_num(total))


def undo_nmo(gather: Gather, velocity: Floats, eta: Floats | None = None) -> Gather:
    """out(t) = in(t0), by cubic interpolation."""
    restored = np.zeros(gather.samples.shape, np.float32)
    restore_moveout(_nmo_input(gather, eta, _NO_MUTE), 1 / (velocity * gather.time.step), restored)
    return replace(gather, samples=restored)


def eta_or_none(eta: Floats | None) -> Floats:
    """η as the kernels take it: empty where moveout is hyperbolic, which is quicker."""
    return np.ascontiguousarray(eta, np.float64) if eta is not None and eta.any() else np.zeros(0)


def _is_shallow(gather: Gather) -> bool:
    """Under a short spread, velocity can double within a few periods."""
    return gather.origin is not None and gather.origin.index.longest < SHORT_SPREAD


def _nmo_input(gather: Gather, eta: Floats | None, stretch: float) -> NmoInput:
    traces = np.ascontiguousarray(gather.samples, np.float32)
    offsets = np.ascontiguousarray(gather.offsets, np.float64)
    start = gather.time.start / gather.time.step
    return NmoInput(traces, gather.live, offsets, eta_or_none(eta), start, stretch)
