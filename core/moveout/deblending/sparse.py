"""Sparse inversion of one receiver's records, by thresholding patches of f-k."""

import numpy as np
from numpy.typing import NDArray

from moveout.data import Samples
from moveout.deblending.blending import BlendingOperator
from moveout.runtime import kernel, scipy

_PATCH_SHOTS, _PATCH_PERIODS = 32, 3  # Small enough for events to be nearly straight in a patch.
# Fractions of the strongest coefficient: strong events are separated first, and weak ones last.
_FIRST_THRESHOLD, _LAST_THRESHOLD = 0.3, 0.0005
_MOMENTUM = 0.75  # Speed of convergence against overshoot.


def invert_sparsely(
    blending: BlendingOperator, records: Samples, iterations: int, period: float, highest: float
) -> Samples:
    """shots[shot, time] from `records[record, time]`, by thresholding with momentum, as in FISTA.

        m' = Fᴴ T F (m + μ (m - m_before))        m_next = m' + Bᴴ ((d - B m') / overlap)

    F is the patched f-k transform, B blends, the overlap is the diagonal of B Bᴴ, μ is fixed, and
    T's threshold falls geometrically. The result blends to the records, so noise is shared out and
    not removed. `period` is the dominant one, in samples, and `highest` the top of the band, in
    cycles a sample.
    """
    count, samples = len(blending.x), blending.samples
    across, down = _PATCH_SHOTS, int(2 ** np.clip(np.rint(np.log2(_PATCH_PERIODS * period)), 4, 9))
    # Patches wrap round through margins that no record constrains, so edges are not dimmed.
    shape = -(-(count + across // 2) // across) * across, -(-(samples + down // 4) // down) * down
    model, scale = np.zeros(shape, np.float32), np.float32(np.abs(records).max() or 1)
    records = records / scale

    def project(guess: Samples) -> Samples:
        misfit = records - blending.forward(guess[:count, :samples])
        guess[:count, :samples] += blending.adjoint(misfit / blending.overlap)
        return guess

    model, bins = project(model.copy()), min(int(highest * down) + 2, down // 2 + 1)
    before, peak = model, float(np.abs(_to_patches(model, across, down, bins)).max())
    for fraction in np.geomspace(_FIRST_THRESHOLD, _LAST_THRESHOLD, iterations):
        spectra = _to_patches(model + np.float32(_MOMENTUM) * (model - before), across, down, bins)
        _shrink(spectra.reshape(-1).view(np.float32), np.float32((fraction * peak) ** 2 + 1e-30))
        before, model = model, project(_from_patches(spectra, down))
    return np.asarray(model[:count, :samples] * scale)


def _taper(size: int) -> Samples:
    """Its square and that of its copy half a patch on add up to 1."""
    return np.sin(np.pi * (np.arange(size) + 0.5) / size).astype(np.float32)


def _to_patches(model: Samples, across: int, down: int, bins: int) -> NDArray[np.complex64]:
    """F: the f-k spectra of tapered patches that overlap by half, up to `bins` frequencies.

    The axes are [shift across, patch across, wavenumber, shift down, patch down, frequency].
    """
    shifted = np.stack([model, np.roll(model, down // 2, 1)], 1).reshape(len(model), 2, -1, down)
    shifted *= _taper(down)
    spectra = scipy.fft.rfft(shifted)[..., :bins]
    patches = np.stack([spectra, np.roll(spectra, across // 2, 0)])
    patches = patches.reshape(2, -1, across, *spectra.shape[1:])
    patches.view(np.float32)[:] *= _taper(across)[:, None, None, None]
    return np.asarray(scipy.fft.fft(patches, axis=2, overwrite_x=True))


def _from_patches(spectra: NDArray[np.complex64], down: int) -> Samples:
    """Fᴴ, which is also the inverse of F within the band."""
    across = spectra.shape[2]
    patches = scipy.fft.ifft(spectra, axis=2, overwrite_x=True)
    patches.view(np.float32)[:] *= _taper(across)[:, None, None, None]
    plain, shifted = patches.reshape(2, -1, *patches.shape[3:])
    plain += np.roll(shifted, -(across // 2), 0)
    traces = (scipy.fft.irfft(plain, down) * _taper(down)).reshape(len(plain), 2, -1)
    return np.asarray(traces[:, 0] + np.roll(traces[:, 1], -(down // 2), 1))


@kernel
def _shrink(parts: Samples, threshold2: np.float32) -> None:
    """c · max(1 - threshold² / |c|², 0) in place, for c as pairs of real and imaginary parts.

    This is Breiman's garrote, which unlike soft thresholding leaves strong c nearly whole.
    """
    for k in range(len(parts) // 2):
        power = parts[2 * k] ** 2 + parts[2 * k + 1] ** 2
        gain = np.float32(1) - threshold2 / max(power, threshold2)
        parts[2 * k] *= gain
        parts[2 * k + 1] *= gain
