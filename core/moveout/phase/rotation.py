"""Phase rotation: y = x cos φ + H[x] sin φ."""

import numpy as np

from moveout.data import Floats, Mask, Samples
from moveout.runtime import scipy


def live_samples(section: Samples) -> Mask:
    """Zeros at either end of a trace are a mute."""
    recorded = section != 0
    begun = np.logical_or.accumulate(recorded, axis=1)
    live: Mask = begun & np.logical_or.accumulate(recorded[:, ::-1], axis=1)[:, ::-1]
    return live


def hilbert(section: Samples) -> Samples:
    """H[x] of each trace, as -i times its spectrum. Padding keeps the ends apart; mutes stay 0."""
    count = section.shape[1]
    padded = scipy.fft.next_fast_len(count + count // 4 + 16, real=True)
    peak = np.abs(section).max(axis=1, keepdims=True).clip(np.finfo(np.float32).tiny)
    quadrature = scipy.fft.irfft(scipy.fft.rfft(section / peak, padded) * np.complex64(-1j), padded)
    with np.errstate(over="ignore"):
        return np.asarray(
            np.nan_to_num(quadrature[:, :count] * live_samples(section) * peak), np.float32
        )


def rotate(section: Samples, degrees: Samples | float) -> Samples:
    """x cos φ + H[x] sin φ of `section[trace, time]`. φ is one angle, or one for each sample."""
    angle = np.radians(degrees, dtype=np.float32)
    with np.errstate(over="ignore"):
        rotated = section * np.cos(angle) + hilbert(section) * np.sin(angle)
    return np.asarray(np.nan_to_num(rotated), np.float32)


def wrapped(degrees: Floats) -> Floats:
    """Into -90° to 90°, since kurtosis cannot tell a polarity."""
    return (degrees + 90) % 180 - 90
