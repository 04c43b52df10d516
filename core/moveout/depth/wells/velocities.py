"""A well's own velocities, against time and against depth."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from moveout.data import Floats, Well

_STEPS = 100


@dataclass(frozen=True, eq=False)
class WellVelocities:
    """At rising two-way `times` (s) and `depths` (m), from zero. Between them velocity is even."""

    times: Floats
    depths: Floats

    @property
    def interval(self) -> Floats:
        """In m/s, from each level to the next."""
        return 2 * np.diff(self.depths) / np.diff(self.times)

    @property
    def rms(self) -> Floats:
        """At each level but the first."""
        moments = (self.interval**2 * np.diff(self.times)).cumsum()
        return np.asarray(np.sqrt(moments / self.times[1:]))

    def sampled(self, times: Floats, rms: bool) -> Floats:
        """The RMS velocity, or else the mean one, from each of these times to the next."""
        if rms:
            return np.interp(times[1:], self.times[1:], self.rms)
        depths = np.interp(times, self.times, self.depths)
        return np.asarray(2 * np.diff(depths) / np.diff(times).clip(1e-9))


def well_velocities(
    well: Well, time_of: Callable[[Floats], Floats] | None = None
) -> WellVelocities | None:
    """From its checkshots, with the detail of its sonic log, whose drift they take out.

    A log with no checkshot hangs from its top's seismic time, which `time_of` gives for depths.
    None if there is neither.
    """
    known = [*well.checkshots, *((top.time, top.depth) for top in well.tops if top.time)]
    levels = _rising(*np.transpose([(0.0, 0.0), *sorted(known)]))
    log = np.reshape([each for each in well.sonic if each[0] > 0], (-1, 2))
    if len(log) > 1 and (len(levels.times) > 1 or time_of):
        depths, slowness = log[:, 0], 1 / log[:, 1]
        if len(levels.times) == 1 and time_of:
            above = np.linspace(0, depths[0], 12)
            levels = _rising(np.r_[0, time_of(above[1:])], above)
        times = np.r_[0, (np.diff(depths) * (slowness[1:] + slowness[:-1])).cumsum()]
        within = (levels.depths >= depths[0]) & (levels.depths <= depths[-1])
        at = np.union1d(
            levels.depths[within], depths[[0, -1]][depths[[0, -1]] <= levels.depths[-1]]
        )
        if not len(at):  # The log starts below the last level.
            at, wanted = (
                depths[:1],
                levels.times[-1:] + 2 * (depths[0] - levels.depths[-1]) / log[0, 1],
            )
        else:
            wanted = np.interp(at, levels.depths, levels.times)
        times += np.interp(depths, at, wanted - np.interp(at, depths, times))
        all_depths = np.r_[levels.depths[~within], depths]
        order = all_depths.argsort()
        levels = _rising(np.r_[levels.times[~within], times][order], all_depths[order])
    return levels if len(levels.times) > 1 else None


def _rising(times: Floats, depths: Floats) -> WellVelocities:
    """Without any level that is not later and deeper than all before it."""
    kept = np.ones(len(times), bool)
    for values in (times, depths):
        kept[1:] &= values[1:] > np.maximum.accumulate(values)[:-1] + 1e-9
    return WellVelocities(times[kept], depths[kept])


def mean_velocities(wells: Iterable[Well]) -> tuple[tuple[float, float], ...]:
    """Depths (m) with the wells' mean velocity (m/s), at the middles of even steps."""
    # With no checkshots, the log's first velocity goes on up to the surface.
    found = (
        well_velocities(w, partial(np.multiply, 2 / w.sonic[0][1]) if w.sonic else None)
        for w in wells
    )
    profiles = [each for each in found if each]
    if not profiles:
        return ()
    edges = np.linspace(0, max(each.depths[-1] for each in profiles), _STEPS + 1)
    times = np.array([np.diff(np.interp(edges, p.depths, p.times, right=np.nan)) for p in profiles])
    rows = (edges[1:] + edges[:-1]) / 2, 2 * edges[1] / np.nanmean(times, axis=0)
    return tuple(map(tuple, np.transpose(rows).round(3).tolist()))
