"""The earth under the demo line: seven layers, the first of them water."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Floats

INTERVAL_VELOCITIES = np.array([1500.0, 1800.0, 2100.0, 2450.0, 2800.0, 3200.0, 3600.0])
FAULT_X = 2900.0
ANTICLINE_X = 1250.0
# Reflection coefficient at the base of each layer: R = intercept + gradient · sin²(angle).
_INTERCEPTS = (0.20, 0.10, -0.11, 0.13, 0.12, -0.12, 0.15)
_GRADIENTS = (0.0, -0.03, -0.05, -0.05, -0.04, 0.03, -0.05)
_BEDS_PER_LAYER = 5


@dataclass(frozen=True, eq=False)
class Reflector:
    """Vertical two-way time (s) and the rms velocity down to it (m/s), at each x."""

    time: Floats
    velocity: Floats
    intercept: float
    gradient: float = 0.0


def horizon_depths(x: Floats) -> Floats:
    """depth[layer, x] of the base of each layer, in m."""
    anticline = np.exp(-(((x - ANTICLINE_X) / 620) ** 2))

    def downthrown(depth: float) -> Floats:
        """1 on the downthrown side of a fault that dips towards larger x."""
        return (x > FAULT_X + 0.3 * (depth - 1500)).astype(np.float64)

    return np.array(
        [
            330 + 0.012 * x,
            520 + 0.035 * x,
            1060 - 0.030 * x - 45 * anticline,
            1380 + 0.010 * x - 130 * anticline + 60 * downthrown(1400),
            1760 + 0.015 * x - 170 * anticline + 85 * downthrown(1800),
            2200 + 0.040 * x - 150 * anticline + 100 * downthrown(2300),
            3000 + 0.0 * x,
        ]
    )


def horizons(x: Floats) -> list[Reflector]:
    """The seven main reflectors at `x` (m), with v_rms² = Σ v² Δt / Σ Δt down vertical rays."""
    thickness = np.diff(horizon_depths(x), axis=0, prepend=0)
    velocity = INTERVAL_VELOCITIES[:, np.newaxis]
    transit = 2 * thickness / velocity
    time = transit.cumsum(axis=0)
    rms = np.sqrt((velocity**2 * transit).cumsum(axis=0) / time)
    return [Reflector(*row) for row in zip(time, rms, _INTERCEPTS, _GRADIENTS, strict=True)]


def thin_beds(main: list[Reflector], rng: np.random.Generator) -> list[Reflector]:
    """Weak reflectors within each layer of rock, which give a section its texture."""
    beds = []
    for above, below, velocity in zip(main, main[1:], INTERVAL_VELOCITIES[1:], strict=False):
        jitter = rng.uniform(-0.05, 0.05, _BEDS_PER_LAYER)
        fractions = np.linspace(0.22, 0.78, _BEDS_PER_LAYER) + jitter
        for fraction in fractions:
            transit = fraction * (below.time - above.time)
            time = above.time + transit
            rms = np.sqrt((above.velocity**2 * above.time + velocity**2 * transit) / time)
            beds.append(Reflector(time, rms, rng.choice([-1, 1]) * rng.uniform(0.01, 0.028)))
    return beds


def water_multiple(sea_floor: Reflector) -> Reflector:
    """The first bounce in the water, as a reflector twice as deep."""
    return Reflector(2 * sea_floor.time, sea_floor.velocity, -0.4 * sea_floor.intercept)
