"""Mutes, as times against distance, picked at some CMPs and interpolated between."""

from dataclasses import replace

import numpy as np

from moveout.data.along_line import AlongLine
from moveout.data.arrays import Floats
from moveout.data.gather import Gather

MutePoint = tuple[float, float]
"""Distance in m, and time in s."""
Mute = tuple[MutePoint, ...]
"""In order of distance."""


def with_point(mute: Mute, point: MutePoint, old: MutePoint | None = None) -> Mute:
    """`point` takes the place of `old`, and of any other at its distance."""
    return tuple(sorted([point, *(p for p in mute if p != old and p[0] != point[0])]))


class Mutes(AlongLine[Mute]):
    EMPTY: Mute = ()

    def times(self, cdp: int, offsets: Floats, end: float) -> Floats:
        """The edge of the mute at each offset, on traces that stop at `end`. There must be one."""
        edge = np.zeros(len(offsets))
        for at, share in self.shares(cdp).items():
            distances, times = np.transpose(self[at])
            edge += share * self._edge(np.abs(offsets), distances, times, end)
        return edge

    def points_at(self, cdp: int, end: float) -> Mute:
        """The mute picked at `cdp`, or the interpolated one as points from which to edit it."""
        if self[cdp] or not self.cdps:
            return self[cdp]
        distances = np.transpose(self[min(self.cdps, key=lambda at: abs(at - cdp))])[0]
        return tuple(zip(distances.tolist(), self.times(cdp, distances, end).tolist(), strict=True))

    def scaled(self, factor: float) -> "Mutes":
        return self.mapped(lambda mute: tuple((x * factor, time) for x, time in mute))

    def _edge(self, at: Floats, distances: Floats, times: Floats, end: float) -> Floats:
        raise NotImplementedError


class TopMutes(Mutes):
    """Remove what comes earlier. The edge starts from the origin, and keeps its last slope."""

    def _edge(self, at: Floats, distances: Floats, times: Floats, end: float) -> Floats:
        if distances[0] > 0:
            distances, times = np.append(0, distances), np.append(0, times)
        slope = (np.diff(times[-2:]) / np.diff(distances[-2:])).max(initial=0)
        edge: Floats = np.interp(at, distances, times) + slope * np.maximum(at - distances[-1], 0)
        return edge


class InnerMutes(Mutes):
    """Remove what comes later, out to the last point."""

    def _edge(self, at: Floats, distances: Floats, times: Floats, end: float) -> Floats:
        return np.interp(at, distances, times, right=end)


def apply_mutes(gather: Gather, top: Mutes, inner: Mutes) -> Gather:
    if not top.cdps and not inner.cdps:
        return gather
    time, samples = gather.time, gather.samples.copy()
    for mutes in (top, inner):
        if mutes.cdps:
            edges = (mutes.times(gather.cdp, gather.offsets, time.end) - time.start) / time.step
            for trace, edge in zip(samples, edges.clip(-1, time.size).tolist(), strict=True):
                if mutes is top:
                    trace[: max(int(np.ceil(edge - 1e-6)), 0)] = 0
                else:
                    trace[int(edge + 1 + 1e-6) :] = 0
    return replace(gather, samples=samples)
