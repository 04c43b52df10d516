"""How events move in time and along the line as migration velocity changes."""

import numpy as np
from numpy.typing import NDArray

from moveout.data import Floats, Samples
from moveout.migration.cubes import Cubes
from moveout.runtime import scipy

SLOPE_MARGIN = 3
"""Midpoints on each side that a slope draws on."""

Analytic = NDArray[np.complex64]


def slopes(cubes: Cubes, places: range, velocities: Floats) -> tuple[Samples, Samples, Samples]:
    """∂t/∂v, ∂x/∂v and the envelope, each [midpoint, time], at `velocities` (m/s) of that shape.

    These turn a spread in velocity into one in position (Fomel and Landa). With φ the phase of the
    analytic stack cube, the time dip is p = -φ_x / φ_t, and

        ∂t/∂v = -φ_v / φ_t        ∂x/∂v = -v t p / 4

    The second is how migration moves an event sideways. The cube's own slope in (x, v) also holds
    residual moveout, which moves nothing sideways and shrinks with the spread.

    Each rate of φ is the angle of the cube times its neighbour's conjugate, which unlike a
    difference is exact up to aliasing.
    """
    plan, axis, size = cubes.plan, cubes.plan.velocity, cubes.plan.time.size
    nearest = np.rint((velocities - axis.start) / axis.step).astype(int).clip(1, axis.size - 2)
    rows = range(nearest.min() - 1, nearest.max() + 2)
    padded = scipy.fft.next_fast_len(size + 16)
    spectrum = scipy.fft.rfft(cubes.block("stack", places, rows), padded)
    cube: Analytic = scipy.fft.ifft(2 * spectrum, padded)
    v, (x, t) = nearest - rows.start, np.ogrid[: len(places), :size]
    here = cube[v, x, t]

    def phase_rate(before: Analytic, after: Analytic, step: float) -> Samples:
        product = here * before.conj() + after * here.conj()
        window = 2 * SLOPE_MARGIN - 1, plan.window
        smooth = scipy.ndimage.uniform_filter(product, window, mode="nearest")
        return np.asarray(np.angle(smooth) / step, np.float32)

    def neighbour(step: int) -> Analytic:
        inside = (x + step >= 0) & (x + step < len(places))
        return np.where(inside, cube[v, (x + step) % len(places), t], np.complex64(0))

    omega = np.maximum(phase_rate(cube[v, x, t - 1], cube[v, x, t + 1], plan.time.step), 1.0)
    dip = -phase_rate(neighbour(-1), neighbour(1), plan.spacing) / omega
    dt_dv = -phase_rate(cube[v - 1, x, t], cube[v + 1, x, t], axis.step) / omega
    dx_dv = -velocities * plan.time.values * dip / 4
    return dt_dv.astype(np.float32), dx_dv.astype(np.float32), np.abs(here)
