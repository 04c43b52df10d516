"""The velocity functions of a line."""

from bisect import bisect_left
from collections.abc import Mapping

import numpy as np

from moveout.data.arrays import Floats
from moveout.data.axis import Axis
from moveout.picking.function import VelocityFunction


class PickSet:
    """Never changed once made, so that workers and undo steps can hold on to one."""

    def __init__(self, functions: Mapping[int, VelocityFunction] | None = None) -> None:
        self._functions = {cdp: picks for cdp, picks in (functions or {}).items() if picks}
        self.cdps = tuple(sorted(self._functions))

    def __getitem__(self, cdp: int) -> VelocityFunction:
        """The function picked at `cdp`, which is empty where there are no picks."""
        return self._functions.get(cdp) or VelocityFunction()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PickSet) and self._functions == other._functions

    def __repr__(self) -> str:
        return f"PickSet({self._functions})"

    @property
    def count(self) -> int:
        return sum(map(len, self._functions.values()))

    def updated(self, functions: Mapping[int, VelocityFunction]) -> "PickSet":
        return PickSet({**self._functions, **functions})

    def differing_from(self, other: "PickSet") -> dict[int, VelocityFunction]:
        """The functions that `other` must be updated with to equal this set."""
        if other is self:
            return {}
        mine, theirs = self._functions, other._functions
        suspects = (cdp for cdp in {*mine, *theirs} if mine.get(cdp) is not theirs.get(cdp))
        return {cdp: self[cdp] for cdp in suspects if self[cdp] != other[cdp]}

    def knots(self, cdp: int, time: Axis) -> Floats:
        """The ends of `time` and the times of the picks that shape the velocities at `cdp`."""
        place = bisect_left(self.cdps, cdp)
        near = [cdp] if cdp in self._functions else self.cdps[max(place - 1, 0) : place + 1]
        return np.unique(np.concatenate([[time.start, time.end], *(self[at].times for at in near)]))

    def velocity_at(self, cdp: int, times: Floats) -> Floats | None:
        """Velocities at any CMP: 1/v² is linear between picked ones. None if nothing is picked."""
        if not self.cdps:
            return None
        cdp = min(max(cdp, self.cdps[0]), self.cdps[-1])
        if cdp in self._functions:
            return self[cdp].at(times)
        place = bisect_left(self.cdps, cdp)
        left, right = self.cdps[place - 1 : place + 1]
        share = (cdp - left) / (right - left)
        sloth = (1 - share) / self[left].at(times) ** 2 + share / self[right].at(times) ** 2
        return 1 / np.sqrt(sloth)
