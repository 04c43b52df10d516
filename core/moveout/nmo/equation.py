"""The moveout equation and the stretch mute. All else takes them from here."""

from typing import Any

import numpy as np

from moveout.data import Floats, Gather, Mask, Samples
from moveout.runtime import kernel


def moveout_time(t0: Any, delay: Any, eta: float = 0.0) -> Any:
    """Alkhalifah and Tsvankin's traveltime, which with η = 0 is the hyperbola.

        t² = t0² + d² - 2η d⁴ / (t0² + (1 + 2η) d²)

    The `delay` d is offset over velocity, in the unit of t0. They are numbers, or arrays that
    broadcast together.
    """
    t2, d2 = t0 * t0, delay * delay
    if eta == 0:
        return np.sqrt(t2 + d2)
    return np.sqrt(t2 + d2 - 2 * eta * d2 * d2 / (t2 + (1 + 2 * eta) * d2 + 1e-30))


arrival = kernel(moveout_time)
"""The same, for kernels to call."""


def traveltime(
    t0: float | Floats, velocity: float | Floats, offsets: float | Floats, eta: float = 0.0
) -> Floats:
    """`moveout_time` in s, for velocities in m/s and offsets in m."""
    return np.asarray(moveout_time(t0, offsets / velocity, eta))


def stretch_limit(stretch_mute: float) -> float:
    """The greatest t / t0 that a mute of so many per cent keeps."""
    return 1 + stretch_mute / 100


def longest_offset(t0: Floats, velocity: Floats | Samples, stretch_mute: float) -> Floats:
    """The offset, in m, at which a hyperbola meets the stretch mute: v t0 sqrt(limit² - 1)."""
    return np.asarray(np.sqrt(stretch_limit(stretch_mute) ** 2 - 1) * velocity * t0)


def live_after_nmo(
    gather: Gather,
    t0: float | Floats,
    velocity: float | Floats,
    stretch_mute: float,
    eta: float = 0,
) -> Mask:
    """[..., trace]: whether each trace is recorded and not muted on these moveout curves."""
    zero_offset = np.expand_dims(t0, -1)
    times = traveltime(zero_offset, np.expand_dims(velocity, -1), gather.offsets, eta)
    unstretched: Mask = times <= stretch_limit(stretch_mute) * zero_offset
    return unstretched & gather.is_live_at(times)
