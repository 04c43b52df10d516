"""Mutes, as times against distance, picked at some CMPs and interpolated between."""

from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np

from moveout.data.along_line import AlongLine
from moveout.data.arrays import Floats

MutePoint = tuple[float, float]
"""Distance in m, and time in s."""
Mute = tuple[MutePoint, ...]
"""In order of distance."""


def with_point(mute: Mute, point: MutePoint, old: MutePoint | None = None) -> Mute:
    """`point` takes the place of `old`, and of any other at its distance."""
    return tuple(sorted([point, *(p for p in mute if p != old and p[0] != point[0])]))


class Mutes(AlongLine[Mute]):
    EMPTY: Mute = ()

    @classmethod
    def from_plain(cls, rows: Iterable[Sequence[Any]]) -> Self:
        """From rows of CDP, distance and time."""
        mutes: dict[int, Mute] = {}
        for cdp, distance, time in sorted(map(tuple, rows)):
            mutes[cdp] = (*mutes.get(cdp, ()), (distance, time))
        return cls(mutes)

    def to_plain(self) -> list[tuple[int, float, float]]:
        return [(cdp, *point) for cdp in self.cdps for point in self[cdp]]

    def times(self, cdp: int, offsets: Floats, end: float) -> Floats:
        """The edge of the mute at each offset, on traces that stop at `end`. There must be one."""
        edge = np.zeros(len(offsets))
        for at, weight in self.weights(cdp).items():
            distances, times = np.transpose(self[at])
            edge += weight * self._edge(np.abs(offsets), distances, times, end)
        return edge

    def points_at(self, cdp: int, end: float) -> Mute:
        """The mute picked at `cdp`, or the interpolated one as points from which to edit it."""
        if self[cdp] or not self.cdps:
            return self[cdp]
        distances = np.transpose(self[min(self.cdps, key=lambda at: abs(at - cdp))])[0]
        return tuple(zip(distances.tolist(), self.times(cdp, distances, end).tolist(), strict=True))

    def scaled(self, factor: float) -> Self:
        return self.mapped(lambda mute: tuple((x * factor, time) for x, time in mute))

    def _edge(self, at: Floats, distances: Floats, times: Floats, end: float) -> Floats:
        raise NotImplementedError


class TopMutes(Mutes):
    """Remove what comes earlier. The edge starts from the origin, and keeps its last slope."""

    def _edge(self, at: Floats, distances: Floats, times: Floats, end: float) -> Floats:
        if distances[0] > 0:
            distances, times = np.append(0, distances), np.append(0, times)
        slope = (np.diff(times[-2:]) / np.diff(distances[-2:])).max(initial=0)
        beyond = slope * np.maximum(at - distances[-1], 0)
        return np.asarray(np.interp(at, distances, times) + beyond)


class InnerMutes(Mutes):
    """Remove what comes later, out to the last point."""

    def _edge(self, at: Floats, distances: Floats, times: Floats, end: float) -> Floats:
        return np.interp(at, distances, times, right=end)
