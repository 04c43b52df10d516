"""First-arrival qP traveltimes from a point on the surface, by a fan of rays."""

import math

import numpy as np

from moveout.data import Floats, Samples
from moveout.depth.tomography.rays import P, T, X, Z, start_ray, step_ray
from moveout.depth.tomography.slowness import Medium, vertical_slowness
from moveout.runtime import kernel

SLOWNESS, TAKEOFF, WEIGHT = range(3)
_RAYS = 161  # In a fan: the accuracy of times between rays, against the cost.
# Rays fade out between these angles from the vertical.
_TAPER_START, _MAX_ANGLE = math.radians(60), math.radians(75)
# Rays that go deep leave steeply, so the fan is densest there.
_FAN = math.sin(_MAX_ANGLE) * np.polyval([0.65, 0, 0.35, 0], np.linspace(-1, 1, _RAYS))


@kernel
def fill_table(medium: Medium, x: float, cell: float, table: Samples) -> None:
    """Fill `table[distance, depth, 3]`, centred on the source `x`, with square cells of `cell` m.

    SLOWNESS is one-way time over straight distance, which unlike time can be interpolated near the
    source. TAKEOFF is |p| at the surface. Both are in s/m. WEIGHT is zero where no ray comes.
    """
    surface = vertical_slowness(medium, x, 0.0, 0.0)[1][0]
    states, after = np.empty((_RAYS, 8)), np.empty(8)
    takeoffs, weights = np.empty(_RAYS), np.empty(_RAYS)
    for ray in range(_RAYS):
        takeoffs[ray], weights[ray] = _FAN[ray] / surface, 1
        start_ray(x, takeoffs[ray], states[ray])
    for level in range(1, table.shape[1]):
        for ray in range(_RAYS):
            if weights[ray] and step_ray(medium, states[ray], cell, after):
                angle = math.atan(abs(after[X] - states[ray, X]) / cell)
                taper = (_MAX_ANGLE - angle) / (_MAX_ANGLE - _TAPER_START)
                weights[ray] = max(min(weights[ray], taper), 0.0)
                for n in range(8):
                    states[ray, n] = after[n]
            else:
                weights[ray] = 0
        _fill_level(states, takeoffs, weights, x, cell, table[:, level])
        if level == 1:
            _fill_level(states, takeoffs, weights, x, cell, table[:, 0])


@kernel
def _fill_level(
    states: Floats, takeoffs: Floats, weights: Floats, x: float, cell: float, row: Samples
) -> None:
    """One depth: cubic Hermite times between adjacent rays (dT/dx = p), keeping the earliest."""
    middle = len(row) // 2
    row[:] = 0
    for ray in range(len(states) - 1):
        a, b = states[ray], states[ray + 1]
        width = b[X] - a[X]
        if not (weights[ray] and weights[ray + 1] and width):
            continue
        first = max(math.ceil((min(a[X], b[X]) - x) / cell) + middle, 0)
        for n in range(first, min(math.floor((max(a[X], b[X]) - x) / cell) + middle + 1, len(row))):
            dx = (n - middle) * cell
            u = (x + dx - a[X]) / width
            time = a[T] + (b[T] - a[T]) * u * u * (3 - 2 * u)
            time += width * u * (1 - u) * (a[P] * (1 - u) - b[P] * u)
            slowness = time / math.hypot(dx, a[Z])
            if not row[n, WEIGHT] or slowness < row[n, SLOWNESS]:
                row[n, SLOWNESS] = slowness
                row[n, TAKEOFF] = abs(takeoffs[ray] * (1 - u) + takeoffs[ray + 1] * u)
                row[n, WEIGHT] = weights[ray] * (1 - u) + weights[ray + 1] * u
    # Times go on past the last ray, so that interpolation at the edge stays sound.
    for sign in (1, -1):
        last = 0.0
        for n in range(0 if sign > 0 else len(row) - 1, len(row) if sign > 0 else -1, sign):
            last = row[n, SLOWNESS] = row[n, SLOWNESS] or last
