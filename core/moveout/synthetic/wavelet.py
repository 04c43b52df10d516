"""Source wavelets."""

import numpy as np

from moveout.data import Floats


def ricker_spectrum(frequency: Floats, peak: float) -> Floats:
    """A Ricker wavelet's amplitude spectrum, r² exp(1 - r²) with r = `frequency` / `peak`."""
    squared = (frequency / peak) ** 2
    return squared * np.exp(1 - squared)
