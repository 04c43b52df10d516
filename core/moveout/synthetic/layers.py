"""An earth of hundreds of thin beds, drawn at random, with its true velocities."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Floats

WATER_VELOCITY = 1500.0
_BEDS, _FORMATIONS = 240, 9
_CARBONATE = 4600.0  # m/s
_LAST = 3.2  # s. The beds reach so far below the top.


@dataclass(frozen=True, eq=False)
class LayeredEarth:
    """Beds under x (m), in two-way time from a flat datum. The arrays have a value for each bed.

    `transit` (s) and `velocity` (m/s) swell and shrink along the line, by sines of x with the
    `wavelengths` (m) and `phases` given. `reflectivity` is at the bed's base.
    """

    transit: Floats
    velocity: Floats
    reflectivity: Floats
    wavelengths: Floats
    phases: Floats
    under_water: bool

    @classmethod
    def drawn(cls, rng: np.random.Generator, water: bool, carbonate: bool) -> "LayeredEarth":
        """With `water` the first bed is the sea. A `carbonate` is a fast layer over slow ones."""
        transit = rng.uniform(0.3, 1.7, _BEDS)
        transit *= _LAST / transit.sum()
        time = transit.cumsum()
        tops = np.sort(rng.uniform(0.2, _LAST, _FORMATIONS))
        formation = np.searchsorted(tops, time)
        trend = rng.uniform(1750, 2000) + rng.uniform(550, 800) * time
        velocity = trend * rng.normal(1, 0.04, _FORMATIONS + 1)[formation]
        if carbonate:
            top = rng.uniform(0.7, 1.1)
            velocity[(time > top) & (time < top + 0.25)] = _CARBONATE
        velocity *= rng.normal(1, 0.015, _BEDS)
        # Density makes most of the thin beds' contrast, and some marker beds stand out.
        reflectivity = np.diff(np.log(velocity), append=np.log(velocity[-1])) / 2
        reflectivity += rng.laplace(0, 0.018, _BEDS) * np.where(rng.random(_BEDS) < 0.06, 4, 1)
        if water:
            transit = np.r_[rng.uniform(0.35, 0.55), transit]
            velocity = np.r_[WATER_VELOCITY, velocity]
            reflectivity = np.r_[0.3, reflectivity]
        waves = rng.uniform(4000, 9000, 3), rng.uniform(0, 2 * np.pi, 3)
        return cls(transit, velocity, reflectivity.clip(-0.3, 0.3), *waves, water)

    def beds(self, x: Floats) -> tuple[Floats, Floats]:
        """[x, bed]: the time of each bed's base, and its interval velocity."""
        fold, swell, speed = np.sin(
            2 * np.pi * x / self.wavelengths[:, None] + self.phases[:, None]
        )[..., None]
        depth = self.transit.cumsum() / _LAST
        transit = self.transit * (1 + 0.04 * fold * np.cos(4 * depth) + 0.02 * swell)
        velocity = self.velocity * (1 + 0.025 * speed)
        if self.under_water:
            velocity[:, 0] = WATER_VELOCITY
        return transit.cumsum(axis=1), velocity

    def reflectors(self, x: Floats) -> tuple[Floats, Floats]:
        """[x, bed]: the time t of each bed's base, and Σ v² Δt down to it, which is v_rms² t."""
        time, velocity = self.beds(x)
        return time, (velocity**2 * np.diff(time, axis=1, prepend=0)).cumsum(axis=1)

    def rms_velocity(self, x: Floats, times: Floats) -> Floats:
        """[x, time], at `times` above zero."""
        rows = zip(*self.reflectors(x), strict=True)
        return np.sqrt([np.interp(times, np.r_[0, t], np.r_[0, v2t]) / times for t, v2t in rows])

    def interval_velocity(self, x: Floats, times: Floats) -> Floats:
        """[x, time]"""
        rows = zip(*self.beds(x), strict=True)
        return np.array([v[np.searchsorted(t[:-1], times)] for t, v in rows])
