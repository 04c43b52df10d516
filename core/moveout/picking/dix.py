"""Interval velocities by Dix's formula."""

import math
from dataclasses import dataclass

from moveout.picking.function import VelocityFunction


@dataclass(frozen=True)
class Interval:
    """From `top` to `bottom` in s. `velocity` is None where no real one fits the two picks."""

    top: float
    bottom: float
    velocity: float | None


def dix_intervals(function: VelocityFunction) -> list[Interval]:
    """The interval above each pick; the first starts at time zero."""
    intervals = []
    top, above = 0.0, 0.0
    for pick in function:
        total = pick.velocity**2 * pick.time
        squared = (total - above) / (pick.time - top) if pick.time else pick.velocity**2
        intervals.append(Interval(top, pick.time, math.sqrt(squared) if squared > 0 else None))
        top, above = pick.time, total
    return intervals
