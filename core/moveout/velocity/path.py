"""The best chain of candidates from top to bottom, by dynamic programming."""

import math

import numpy as np

from moveout.data import Floats, Ints, Mask
from moveout.runtime import kernel
from moveout.velocity.dix import squared_interval_velocity

# Costs are in units of the most credible candidate's weight.
_PICK_COST = 0.12  # Weaker candidates are not worth a pick.
_EXCESS_COST = 4.0  # Keeps the chain off multiples and other slow or fast noise.
_LENGTH_SCALE = 6  # That cost applies in full to an interval of about 1/6 of its time.
_FREE_RATIO = 1.4  # Interval velocity is free from the rms above to this times the rms below.
_ROUGHNESS = 0.35  # Smooth interval velocities against following every candidate.
_MIN_RATIO, _MAX_RATIO = 0.6, 2.0  # Interval velocity's limits, times the rms above and below.
_FIXED_REWARD = 1e3  # Outweighs any cost.


def is_physical(t1: Floats, v1: Floats, t2: Floats, v2: Floats, fastest: float) -> Mask:
    """Whether Dix's velocity between two picks is within the limits, and `fastest` at most."""
    squared = squared_interval_velocity(t1, v1, t2, v2)
    low, high = _MIN_RATIO * v1, np.minimum(_MAX_RATIO * v2, fastest)
    return (squared >= low**2) & (squared <= high**2)


def best_path(
    times: Floats, velocities: Floats, weights: Floats, fixed: Mask, spacing: float, fastest: float
) -> Ints:
    """The indices of the candidates (s and m/s, in order of time) that maximise Moveout's score:

        Σ_picks (weight - pick cost) - Σ_links (a e² ln(t2 / t1) + b (Δ ln v_int)²)

    e is how far ln v_int lies outside its free range, Δ is the change from the link above, and a
    and b are the excess and roughness costs. Every `fixed` point is in the chain. Links are at
    least `spacing` (s) long and `is_physical`, except those between two fixed points.
    """
    t, v = times[:, None], velocities[:, None]
    allowed = (times - t >= spacing) & is_physical(t, v, times, velocities, fastest)
    allowed |= np.outer(fixed, fixed) & (times > t)
    passed = np.cumsum(fixed)
    allowed &= passed - fixed == passed[:, None]
    squared = squared_interval_velocity(t, v, times, velocities)
    interval = 0.5 * np.log(squared.clip((_MIN_RATIO * v) ** 2, fastest**2))
    excess = np.maximum(np.log(v) - interval, interval - np.log(_FREE_RATIO * velocities))
    length = np.log((times + 1e-3) / (t + 1e-3))
    costs = _EXCESS_COST * np.maximum(excess, 0) ** 2 * _LENGTH_SCALE * length
    rewards = np.where(fixed, _FIXED_REWARD, weights - _PICK_COST)
    return _chain(rewards, np.where(allowed, costs, np.inf), interval, np.log(velocities))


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
