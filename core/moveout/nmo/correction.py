"""NMO correction of a gather, its stack, and its inverse."""

from dataclasses import replace

import numpy as np

from moveout.data import Floats, Gather, Ints, Samples
from moveout.nmo.equation import stretch_limit
from moveout.nmo.kernels import correct_varying, restore_moveout


def correct_nmo(
    gather: Gather, velocity: Floats, stretch_mute: float, eta: Floats | None = None
) -> Gather:
    """Correct with one velocity for each sample, muting where t/t0 - 1 passes the percentage."""
    corrected, fold = np.zeros(gather.samples.shape, np.float32), _row(gather)
    correct_varying(*_moveout(gather, velocity, eta), stretch_limit(stretch_mute), corrected, fold)
    return replace(gather, samples=corrected)


def stack_gather(
    gather: Gather, velocity: Floats, stretch_mute: float, eta: Floats | None = None
) -> Samples:
    """The mean of the live samples after NMO."""
    total, fold = _row(gather), _row(gather)
    correct_varying(
        *_moveout(gather, velocity, eta), stretch_limit(stretch_mute), total[None], fold
    )
    mean: Samples = np.nan_to_num(total / np.maximum(fold, 1))
    return mean


def undo_nmo(gather: Gather, velocity: Floats, eta: Floats | None = None) -> Gather:
    restored = np.zeros(gather.samples.shape, np.float32)
    restore_moveout(*_moveout(gather, velocity, eta), restored)
    return replace(gather, samples=restored)


def eta_or_none(eta: Floats | None) -> Floats:
    """η as the kernels take it: empty where moveout is hyperbolic, which is quicker."""
    return np.ascontiguousarray(eta, np.float64) if eta is not None and eta.any() else np.zeros(0)


def _moveout(
    gather: Gather, velocity: Floats, eta: Floats | None
) -> tuple[Samples, Ints, Floats, Floats, Floats, float]:
    time = gather.time
    return (
        np.ascontiguousarray(gather.samples, np.float32),
        gather.live,
        np.ascontiguousarray(gather.offsets, np.float64),
        1 / (velocity * time.step),
        eta_or_none(eta),
        time.start / time.step,
    )


def _row(gather: Gather) -> Samples:
    return np.zeros(gather.time.size, np.float32)
