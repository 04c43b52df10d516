"""Sparse inversion of one receiver's records, by thresholding patches of f-k."""

from dataclasses import replace

import numpy as np

from moveout.data import Samples
from moveout.deblending.blending import BlendingOperator
from moveout.deblending.patches import Patches, threshold_patches
from moveout.runtime import kernel

_PATCH_PERIODS = 3  # Short enough for events to be nearly straight in a patch.
# Fractions of the strongest coefficient: strong events are separated first, and weak ones last.
_FIRST_THRESHOLD, _LAST_THRESHOLD = 0.3, 0.0005
_MOMENTUM = 0.75  # Speed of convergence against overshoot.
_RINGING = 2  # Samples at each end of a shot that a fraction of a sample's delay spreads it over.


def invert_sparsely(
    blending: BlendingOperator, records: Samples, iterations: int, period: float, highest: float
) -> Samples:
    """shots[shot, time] from `records[record, time]`, by thresholding with momentum, as in FISTA.

        m' = Fᴴ T F (m + μ (m - m_before))        m_next = m' + Bᴴ ((d - B m') / overlap)

    F is the patched f-k transform, B blends, the overlap is the diagonal of B Bᴴ, μ is fixed, and
    T's threshold falls geometrically. The result blends to the records, so noise is shared out and
    not removed. `period` is the dominant one, in samples, and `highest` the top of the band, in
    cycles a sample.

    Until the end, each shot keeps the fraction of a sample in its delay, and F allows for that.
    B then only shifts and adds.
    """
    count, delays = len(blending.x), np.rint(blending.delays)
    extra = _RINGING if blending.has_fractions else 0
    whole = replace(blending, delays=delays - extra, samples=blending.samples + 2 * extra)
    down = int(2 ** np.clip(np.rint(np.log2(_PATCH_PERIODS * period)), 4, 9))
    patches = Patches.of(blending.delays - delays, whole.samples, down, highest)
    scale = np.float32(np.abs(records).max() or 1)
    records, weights = records / scale, np.reciprocal(whole.overlap)
    model, before, guess = (np.zeros(patches.shape, np.float32) for _ in range(3))
    whole.fit(model, records, weights)
    peak2 = threshold_patches(model, patches, 0.0, guess)
    before[:] = model
    for fraction in np.geomspace(_FIRST_THRESHOLD, _LAST_THRESHOLD, iterations).tolist():
        _extrapolate(model, before)
        threshold_patches(before, patches, fraction**2 * peak2, guess)
        whole.fit(guess, records, weights)
        before, model, guess = model, guess, before
    return blending.without_fractions(model[:count, : whole.samples], extra) * scale


@kernel
def _extrapolate(model: Samples, before: Samples) -> None:
    """before = model + μ (model - before)."""
    for i in range(len(model)):
        for k in range(model.shape[1]):
            before[i, k] = model[i, k] + np.float32(_MOMENTUM) * (model[i, k] - before[i, k])
