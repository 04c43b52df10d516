"""What the readers and the geometry share of trace headers."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.data.arrays import Floats

HeaderColumns = Mapping[str, NDArray[Any]]
"""Some fields under SU's names, each with a value for every trace."""


def scalar_factor(scalar: NDArray[Any], any_size: bool = False) -> Floats:
    """What a SEG-Y scalar multiplies by. Anything but a power of ten is usually taken as unset."""
    size = np.abs(scalar)
    size = np.where(size > 0 if any_size else np.isin(size, [10, 100, 1000, 10000]), size, 1)
    return np.where(scalar < 0, 1 / size, size)
