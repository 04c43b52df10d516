"""Vectors of 16 float32 lanes for Numba kernels. `moveout.runtime.intrinsics` defines the operations.

A kernel written with these is vectorised by construction, and LLVM maps the lanes onto whatever
registers the processor has. `+ - * /` work between vectors. Nothing checks bounds: arrays must be
C-contiguous float32, padded so that a whole vector fits at every index used.
"""

from importlib import import_module

from moveout.runtime.jit import LANES as LANES
from moveout.runtime.jit import Deferred


def whole_vectors(count: int) -> int:
    """`count` rounded up to a multiple of the lanes."""
    return -(-count // LANES) * LANES


def _intrinsic(name: str) -> Deferred:
    return Deferred(lambda: getattr(import_module("moveout.runtime.intrinsics"), name))


load = _intrinsic("load")
every_other = _intrinsic("every_other")
store = _intrinsic("store")
splat = _intrinsic("splat")
ramp = _intrinsic("ramp")
sqrt = _intrinsic("sqrt")
if_less = _intrinsic("if_less")
interpolate = _intrinsic("interpolate")
