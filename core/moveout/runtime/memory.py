"""Scratch memory for the kernels."""

import numpy as np

from moveout.data import Samples
from moveout.runtime.jit import LANES, kernel


@kernel
def aligned_zeros(count: int) -> Samples:
    """Zeros that start on a cache line, so that no vector straddles two."""
    spare = np.zeros(count + LANES, np.float32)
    skip = (-np.int64(spare.ctypes.data) % (4 * LANES)) // 4
    return spare[skip : skip + count]
