"""Source wavelets."""

import numpy as np

from moveout.data import Floats


def ricker_spectrum(frequency: Floats, peak: float) -> Floats:
    """The amplitude spectrum of a zero-phase Ricker wavelet, which is 1 at `peak` Hz."""
    squared = (frequency / peak) ** 2
    return squared * np.exp(1 - squared)
