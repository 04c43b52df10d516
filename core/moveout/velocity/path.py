"""The best chain of candidates from top to bottom, by dynamic programming."""

import math

import numpy as np

from moveout.data import Floats, Ints, Mask
from moveout.runtime import kernel
from moveout.velocity.dix import squared_interval_velocity

# Costs are in units of the most credible candidate's weight.
_A_PICK = 0.12
# For the squared log of an interval velocity that is below the rms velocity above it, or more
# than _USUAL times the one below it, over an interval of a sixth of its time.
_ODDITY, _USUAL = 4.0, 1.4
_ROUGHNESS = 0.35  # For the squared log of the ratio of one interval velocity to the next.
_SLOWEST, _FASTEST = 0.6, 2.0  # Interval velocity, against the rms velocity above and below.
_FIXED = 1e3


def is_physical(t1: Floats, v1: Floats, t2: Floats, v2: Floats, fastest: float) -> Mask:
    squared = squared_interval_velocity(t1, v1, t2, v2)
    return (squared >= (_SLOWEST * v1) ** 2) & (squared <= np.minimum(_FASTEST * v2, fastest) ** 2)


def best_path(
    times: Floats, velocities: Floats, weights: Floats, fixed: Mask, spacing: float, fastest: float
) -> Ints:
    """The indices of the chain, which has every `fixed` point. `times` must not fall.

    Links are at least `spacing` long and have physical interval velocities, except those between
    fixed points, which are the user's own affair.
    """
    t, v = times[:, None], velocities[:, None]
    allowed = (times - t >= spacing) & is_physical(t, v, times, velocities, fastest)
    allowed |= np.outer(fixed, fixed) & (times > t)
    passed = np.cumsum(fixed)
    allowed &= passed - fixed == passed[:, None]
    squared = squared_interval_velocity(t, v, times, velocities)
    interval = 0.5 * np.log(squared.clip((_SLOWEST * v) ** 2, fastest**2))
    excess = np.maximum(np.log(v) - interval, interval - np.log(_USUAL * velocities))
    oddity = _ODDITY * np.maximum(excess, 0) ** 2 * 6 * np.log((times + 1e-3) / (t + 1e-3))
    rewards = np.where(fixed, _FIXED, weights - _A_PICK)
    return _chain(rewards, np.where(allowed, oddity, np.inf), interval, np.log(velocities))


@kernel
def _chain(rewards: Floats, costs: Floats, interval: Floats, first: Floats) -> Ints:
    """best[i, j] is the score of the best chain that ends with i and j; i = j starts one."""
    count = len(rewards)
    best, before = np.full((count, count), -np.inf), np.zeros((count, count), np.int64)
    top, i, j = 0.0, -1, -1
    for last in range(count):
        best[last, last] = rewards[last]
        for middle in range(last):
            if math.isinf(costs[middle, last]):
                continue
            for early in range(middle + 1):
                above = first[middle] if early == middle else interval[early, middle]
                score = best[early, middle] + rewards[last] - costs[middle, last]
                score -= _ROUGHNESS * (interval[middle, last] - above) ** 2
                if score > best[middle, last]:
                    best[middle, last], before[middle, last] = score, early
        for middle in range(last + 1):
            if best[middle, last] > top:
                top, i, j = best[middle, last], middle, last
    path, length = np.empty(count, np.int64), 0
    while j >= 0:
        path[length], length = j, length + 1
        i, j = (before[i, j], i) if i != j else (-1, -1)
    return path[:length][::-1].copy()
