"""Other kinds of velocity as RMS velocity against two-way time, for flat layers (Dix)."""

import numpy as np

from moveout.data.arrays import Floats
from moveout.settings.pick_options import VelocityType


def to_rms(z: Floats, v: Floats, kind: VelocityType, depth: bool) -> tuple[Floats, Floats]:
    """Times t (s) and RMS velocities (m/s), from `v` (m/s) at rising two-way times or depths `z`.

        v_rms² t = Σ v_k² Δt_k        Δt_k = 2 Δz_k / v_k        v_average t = Σ v_k Δt_k

    v_k is the interval velocity above z_k. Results are NaN from where no real one fits.
    """
    if kind == VelocityType.RMS:
        return (_times_of_rms(z, v) if depth else z), v
    thickness = np.diff(z, prepend=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        if kind == VelocityType.AVERAGE:
            change = np.diff(z / v if depth else z * v, prepend=0)
            interval = np.where(z > 0, thickness / change if depth else change / thickness, v)
            interval[~((interval > 0) & np.isfinite(interval))] = np.nan
        else:
            interval = np.append(v[0], v[:-1]) if kind == VelocityType.INTERVAL_BELOW else v
        durations = 2 * thickness / interval if depth else thickness
        times = np.cumsum(durations)
        return times, np.where(z > 0, np.sqrt(np.cumsum(interval**2 * durations) / times), v)


def _times_of_rms(depths: Floats, v: Floats) -> Floats:
    """Each layer's Δt is the root of v2² Δt² + (v2² - v1²) t1 Δt - 4 Δz² = 0."""
    times, time, above = [], 0.0, 0.0
    for thickness, squared in zip(
        np.diff(depths, prepend=0).tolist(), (v**2).tolist(), strict=True
    ):
        slope = (squared - above) * time
        time += ((slope**2 + 16 * squared * thickness**2) ** 0.5 - slope) / (2 * squared)
        times.append(time)
        above = squared
    return np.array(times)
