"""How events move in time and along the line as migration velocity changes."""

import numpy as np
from numpy.typing import NDArray

from moveout.data import Floats, Samples
from moveout.migration.cubes import Cubes
from moveout.runtime import scipy

SIDEWAYS = 3
"""Midpoints on each side that a slope draws on."""
# Below about this dip, the slope in the (x, v) plane tends to 0 / 0.
_FLAT = np.sin(np.radians(10))

Analytic = NDArray[np.complex64]


def slopes(cubes: Cubes, places: range, velocities: Floats) -> tuple[Samples, Samples, Samples]:
    """∂t/∂v, ∂x/∂v and the envelope, at `velocities[midpoint, time]`.

    Each rate of phase is the angle of the analytic cube times its neighbour's conjugate. That is
    exact up to aliasing, where a finite difference would fall short on steep events.
    """
    plan, axis, size = cubes.plan, cubes.plan.velocity, cubes.plan.time.size
    nearest = np.rint((velocities - axis.start) / axis.step).astype(int).clip(1, axis.size - 2)
    rows = range(nearest.min() - 1, nearest.max() + 2)
    padded = scipy.fft.next_fast_len(size + 16)
    spectrum = scipy.fft.rfft(cubes.block("stack", places, rows), padded)
    cube: Analytic = scipy.fft.ifft(2 * spectrum, padded)
    v, (x, t) = nearest - rows.start, np.ogrid[: len(places), :size]
    here = cube[v, x, t]

    def rate(before: Analytic, after: Analytic, step: float) -> Samples:
        turn = here * before.conj() + after * here.conj()
        smooth = scipy.ndimage.uniform_filter(turn, (2 * SIDEWAYS - 1, plan.window), mode="nearest")
        return np.asarray(np.angle(smooth) / step, np.float32)

    def beside(step: int) -> Analytic:
        inside = (x + step >= 0) & (x + step < len(places))
        return np.where(inside, cube[v, (x + step) % len(places), t], np.complex64(0))

    by_time = np.maximum(rate(cube[v, x, t - 1], cube[v, x, t + 1], plan.time.step), 1.0)
    dip = -rate(beside(-1), beside(1), plan.spacing) / by_time
    down = -rate(cube[v - 1, x, t], cube[v + 1, x, t], axis.step) / by_time
    # Towards zero dip, the slope gives way to that of a plane, which tends to zero with it.
    flat = (2 * _FLAT / velocities) ** 2
    plane = -velocities * plan.time.values * dip / 4
    along = (-down * dip + flat * plane) / (dip**2 + flat)
    return down.astype(np.float32), along.astype(np.float32), np.abs(here)
