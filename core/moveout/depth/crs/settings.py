"""What the user chooses about the CRS stack."""

from dataclasses import dataclass

import numpy as np

from moveout.data import PickSet
from moveout.errors import InputError, require_positive, require_within

MAX_SMOOTHING = 100
_WATER = 1450, 1540


@dataclass(frozen=True)
class CrsSettings:
    """`aperture` (m) and `smoothing` (CMPs) reach to each side. None follows the data.

    NMO velocities are sought within `leeway` per cent of the picks, and emergence angles up to
    `steepest` degrees.
    """

    v0: float | None = None
    aperture: float | None = None
    leeway: float = 20.0
    steepest: float = 60.0
    smoothing: int = 4

    def __post_init__(self) -> None:
        check_v0(self.v0)
        require_positive("midpoint aperture", self.aperture)
        require_within("leeway", self.leeway, 1, 60)
        require_within("steepest angle", self.steepest, 1, 80)
        require_within("smoothing", self.smoothing, 0, MAX_SMOOTHING)


def check_v0(v0: float | None) -> None:
    if v0 is not None and not 100 <= v0 <= 9000:
        raise InputError(f"The near-surface velocity is {v0:g}.", "Give 100 to 9000 m/s.")


def surface_velocity(picks: PickSet) -> float:
    """The first two picks carried on to time zero, unless the first is in water."""
    found = []
    for cdp in picks.cdps:
        first, second = (*picks[cdp].picks, picks[cdp].picks[0])[:2]
        slope = (second.velocity - first.velocity) / (second.time - first.time or 1)
        found.append((first.velocity, first.velocity - slope * first.time))
    top, carried = np.median(found, axis=0)
    v0 = top if _WATER[0] <= top <= _WATER[1] else np.clip(carried, 0.7 * top, top)
    return round(float(v0), -1)
