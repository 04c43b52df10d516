"""Vectors of 16 float32 lanes for Numba kernels. `intrinsics` defines the operations.

A kernel written with these is vectorised by construction, and LLVM maps the lanes onto whatever
registers the processor has. `+ - * /` work between vectors. Nothing checks bounds: arrays must be
C-contiguous float32, padded so that a whole vector fits at every index used.
"""

import math
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from moveout.runtime.jit import LANES as LANES
from moveout.runtime.jit import Kernel, kernel
from moveout.runtime.machine_code import Compilable


def whole_vectors(count: int) -> int:
    """`count` rounded up to a multiple of the lanes."""
    return -(-count // LANES) * LANES


def _intrinsic(name: str) -> Any:
    return Compilable(__name__, name)


load = _intrinsic("load")
every_other = _intrinsic("every_other")
store = _intrinsic("store")
splat = _intrinsic("splat")
ramp = _intrinsic("ramp")
lane_sum = _intrinsic("lane_sum")
sqrt = _intrinsic("sqrt")
if_less = _intrinsic("if_less")
sample_before = _intrinsic("sample_before")
fraction = _intrinsic("fraction")
transpose = _intrinsic("transpose")


@kernel
def nearest_whole(values: Any) -> Any:
    """In each lane, up to four million."""
    return values + splat(1.5 * 2**23) - splat(1.5 * 2**23)  # The sum has no bits for a fraction.


@kernel
def aligned_zeros(count: int) -> NDArray[np.float32]:
    """Zeros that start on a cache line, so that no vector straddles two."""
    spare = np.zeros(count + LANES, np.float32)
    skip = (-np.int64(spare.ctypes.data) % (4 * LANES)) // 4
    return spare[skip : skip + count]


def zeros(*shape: int) -> NDArray[np.float32]:
    """`aligned_zeros` for Python. Room that a kernel is given costs it no time to compile."""
    flat: NDArray[np.float32] = cast(Kernel, aligned_zeros).function(math.prod(shape))
    return flat.reshape(shape)
