"""The velocity function of one CMP."""

import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from moveout.data.arrays import Floats, Mask
from moveout.errors import InputError, require_positive
from moveout.runtime import cached_property

# Times a function's first and last time. Farther out, its end velocities say little.
_EARLIEST, _LATEST = 0.85, 1.05
ETA_RANGE = (-0.2, 0.5)


@dataclass(frozen=True, order=True)
class Pick:
    """Zero-offset two-way time (s), stacking velocity (m/s) and anellipticity η."""

    time: float
    velocity: float
    eta: float = 0.0
    automatic: bool = False

    def __post_init__(self) -> None:
        require_positive("velocity", self.velocity)
        if not 0 <= self.time < np.inf:
            raise InputError(f"The time is {self.time:g} s.", "Give a time of zero or more.")
        if not ETA_RANGE[0] <= self.eta <= ETA_RANGE[1]:
            raise InputError(f"η is {self.eta:g}.", "Give {:g} to {:g}.".format(*ETA_RANGE))

    def moved(self, time: float, velocity: float) -> "Pick":
        """A pick that the user has touched is no longer automatic."""
        return Pick(time, velocity, self.eta)


@dataclass(frozen=True, init=False)
class VelocityFunction:
    """Picks in order of time. Velocity and η are linear between them, and constant beyond."""

    picks: tuple[Pick, ...]

    def __init__(self, picks: Iterable[Pick] = ()) -> None:
        object.__setattr__(self, "picks", tuple(sorted(picks)))
        for above, below in zip(self.picks, self.picks[1:], strict=False):
            if above.time == below.time:
                raise InputError(
                    f"There is already a pick at {below.time:g} s.",
                    "Give another time, or change that pick.",
                )

    def __iter__(self) -> Iterator[Pick]:
        return iter(self.picks)

    def __len__(self) -> int:
        return len(self.picks)

    @property
    def times(self) -> Floats:
        return np.array([pick.time for pick in self.picks])

    @property
    def velocities(self) -> Floats:
        return np.array([pick.velocity for pick in self.picks])

    @cached_property
    def has_eta(self) -> bool:
        return any(pick.eta for pick in self.picks)

    @cached_property
    def has_manual(self) -> bool:
        return not all(pick.automatic for pick in self.picks)

    @cached_property
    def manual(self) -> "VelocityFunction":
        return VelocityFunction(pick for pick in self.picks if not pick.automatic)

    @cached_property
    def checksum(self) -> int:
        """Of the times and velocities, and the same on any machine."""
        return zlib.crc32(np.array([self.times, self.velocities], "<f8").tobytes())

    def eta_at(self, times: Floats) -> Floats:
        return np.interp(times, self.times, [pick.eta for pick in self.picks])

    def at(self, times: Floats) -> Floats:
        return np.interp(times, self.times, self.velocities)

    def covers(self, times: Floats | float) -> Mask:
        """Whether the picks reach these times, or near enough for the end velocities to hold."""
        first, last = _EARLIEST * self.picks[0].time, _LATEST * self.picks[-1].time
        return np.asarray((times >= first) & (times <= last))

    def velocity(self, time: float) -> float:
        return float(np.interp(time, self.times, self.velocities))

    def adding(self, pick: Pick, within: float = 0.0) -> "VelocityFunction":
        """With `pick`, in place of the nearest other if that is at most `within` s away."""
        nearest = min(self.picks, key=lambda other: abs(other.time - pick.time), default=None)
        if nearest is not None and abs(nearest.time - pick.time) <= within:
            return self.replacing(nearest, pick)
        return VelocityFunction([*self.picks, pick])

    def removing(self, *picks: Pick) -> "VelocityFunction":
        return VelocityFunction(pick for pick in self.picks if pick not in picks)

    def replacing(self, old: Pick, new: Pick) -> "VelocityFunction":
        return VelocityFunction([*self.removing(old), new])

    def room_for(self, pick: Pick, gap: float) -> tuple[float, float]:
        """The times between which `pick` can move and stay `gap` clear of its neighbours."""
        above = max((p.time + gap for p in self.picks if p.time < pick.time), default=0.0)
        below = min((p.time - gap for p in self.picks if p.time > pick.time), default=np.inf)
        return min(above, pick.time), max(below, pick.time)

    def accepted(self) -> "VelocityFunction":
        return VelocityFunction(replace(pick, automatic=False) for pick in self.picks)

    def scaled(self, factor: float) -> "VelocityFunction":
        return VelocityFunction(replace(p, velocity=p.velocity * factor) for p in self.picks)
