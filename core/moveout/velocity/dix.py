"""Interval velocities by Dix's formula."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Pick, VelocityFunction


@dataclass(frozen=True)
class Interval:
    """From `top` to `bottom` in s. `velocity` is None where no real one fits the two picks."""

    top: float
    bottom: float
    velocity: float | None
    sigma: float | None = None


def dix_intervals(
    function: VelocityFunction, sigmas: Mapping[Pick, float] | None = None
) -> list[Interval]:
    """The interval above each pick, the first from time zero, in s and m/s.

        v² = (v2² t2 - v1² t1) / (t2 - t1)        σ = hypot(v2 t2 σ2, v1 t1 σ1) / (v (t2 - t1))

    `sigmas` are the picks' standard errors, which are taken to be independent.
    """
    intervals = []
    top = above = error_above = 0.0
    for pick in function:
        total, sigma = pick.velocity**2 * pick.time, (sigmas or {}).get(pick, math.nan)
        error = pick.velocity * pick.time * sigma
        if not pick.time:
            velocity, error = pick.velocity, 0.0
        elif total > above:
            velocity = math.sqrt((total - above) / (pick.time - top))
            sigma = math.hypot(error, error_above) / (velocity * (pick.time - top))
        else:
            velocity, sigma = 0.0, math.nan
        intervals.append(
            Interval(top, pick.time, velocity or None, sigma if math.isfinite(sigma) else None)
        )
        top, above, error_above = pick.time, total, error
    return intervals


def squared_interval_velocity(t1: Floats, v1: Floats, t2: Floats, v2: Floats) -> Floats:
    """(v2² t2 - v1² t1) / (t2 - t1), for t2 after t1. Negative where no real velocity fits."""
    return (v2**2 * t2 - v1**2 * t1) / np.maximum(t2 - t1, 1e-9)


def with_interval_velocity(function: VelocityFunction, n: int, velocity: float) -> VelocityFunction:
    """With this `velocity` in the interval above pick `n`, and every other interval as it was.

    Each v² t from there down gains (velocity² - v_int²) Δt. Those picks, and the one above, become
    hand picks, or a field would not follow.
    """
    picks, times = [*function], np.r_[0, function.times]
    moments = np.r_[0, function.velocities**2 * function.times]
    gain = velocity**2 * (times[n + 1] - times[n]) - (moments[n + 1] - moments[n])
    for k in range(max(n - 1, 0), len(picks)):
        total, pick = moments[k + 1] + gain * (k >= n), picks[k]
        if k >= n and pick.time and total > 0:
            picks[k] = pick.moved(pick.time, round(math.sqrt(total / pick.time), 2))
        else:
            picks[k] = pick.moved(pick.time, velocity if k == n else pick.velocity)
    return VelocityFunction(picks)
