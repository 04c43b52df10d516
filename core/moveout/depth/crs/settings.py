"""What the user chooses about the CRS stack."""

from dataclasses import dataclass

import numpy as np

from moveout.data import PickSet
from moveout.settings import Settings, setting
from moveout.settings.units import CMPS, DEGREES, METRES, METRES_PER_SECOND, PERCENT

V0_LIMITS = 50, 9000
_WATER = 1450, 1540  # m/s
_MIN_V0_RATIO = 0.7  # Times the first pick, since two close picks can give any slope.


@dataclass(frozen=True)
class CrsSettings(Settings):
    v0: float | None = setting(
        "near-surface velocity",
        METRES_PER_SECOND,
        V0_LIMITS,
        label="v0",
        heading="CRS stack",
        step=50,
        start=1500,
        default=None,
    )
    """The velocity near the surface, which turns dips into angles. Unset: from the picks."""
    aperture: float | None = setting(
        "midpoint aperture", METRES, label="Aperture", step=25, start=200, default=None
    )
    """To each side. Wider is cleaner, and smears. Unset: 0.7 of the Fresnel zone at each time."""
    leeway: float = setting("leeway", PERCENT, (1, 60), default=20.0)
    """How far from the picks NMO velocities are sought. Steep events and diffractions need more."""
    steepest: float = setting("steepest angle", DEGREES, (1, 80), label="Steepest", default=60.0)
    """The largest emergence angle sought. Less keeps steep noise out."""
    smoothing: int = setting("smoothing", CMPS, (0, 100), label="Smooth", default=4)
    """The attributes are averaged along events, this far to each side."""
    slower: float | None = setting(
        "margin for multiples", PERCENT, (1, 60), label="Multiples", step=1, start=10, default=None
    )
    """An event so much slower than the velocities is a multiple: it is stacked down, and gets no
    points. Unset: 5 %, or more where the velocity field is unsure; 10 % for picks with no field."""


def least_margin(picks: PickSet) -> float:
    """For multiples, in per cent. Picks with no field, whose errors are not known, get more."""
    return 5.0 if picks.is_inverted else 10.0


def surface_velocity(picks: PickSet) -> float:
    """v0 (m/s): the first two picks extrapolated to time zero, unless the first is in water."""
    found = []
    for cdp in picks.cdps:
        first, second = (*picks[cdp].picks, picks[cdp].picks[0])[:2]
        slope = (second.velocity - first.velocity) / (second.time - first.time or 1)
        found.append((first.velocity, first.velocity - slope * first.time))
    top, extrapolated = np.median(found, axis=0)
    v0 = top if _WATER[0] <= top <= _WATER[1] else np.clip(extrapolated, _MIN_V0_RATIO * top, top)
    return round(float(v0), -1)
