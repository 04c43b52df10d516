"""What is known of a field before the data are fitted: hand picks, a guide, water, boundaries."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from moveout.data import Floats, Horizon, Pick, PickSet, Row, VelocityFunction
from moveout.errors import InputError
from moveout.runtime import cached_property
from moveout.velocity.dix import dix_intervals
from moveout.velocity.fitting import Known
from moveout.velocity.peaks import Peaks
from moveout.velocity.settings import PickSettings

# A guide with no corridor is about so far off in ln v, and a peak so far from it counts for less.
_GUIDE_ERROR, _GUIDE_REACH = 0.05, 0.15
_GUIDE_TIMES = 10  # So many of its velocities down a record count as independent.
_HAND_ERROR = 0.0003  # So small that the field must pass through.
_WATER_ERROR = 0.002, 0.01  # If it is given, and if it is the median of the sea floor's.
# How far a hand pick overrules peaks, in longest offsets and in windows.
_HAND_REACH, _HAND_WINDOWS = 0.6, 4
_SLOWEST = 0.3  # Interval velocity over RMS velocity.


@dataclass(frozen=True)
class Priors:
    """Of `picks`, only those made by hand count. A corridor lies around `guide`, or else those."""

    picking: PickSettings
    picks: PickSet = field(default_factory=PickSet)
    given_guide: PickSet = field(default_factory=PickSet)
    stacking: Callable[[], PickSet] | None = None
    """For a migration, this gives the guide: the stacking picks, which may take long to make."""
    boundaries: tuple[Horizon, ...] = ()

    @cached_property
    def guide(self) -> PickSet:
        return self.stacking() if self.stacking else self.given_guide

    def settled(self) -> "Priors":
        """With the guide in place of what makes it, to go to a cluster."""
        return replace(self, given_guide=self.guide, stacking=None) if self.stacking else self

    def boundary_times(self, nodes: Floats) -> Floats:
        """[node, boundary], and NaN where one is not known."""
        return np.reshape([each.at(nodes) for each in self.boundaries], (-1, len(nodes))).T

    def check(self) -> None:
        if self.picking.corridor and not self._middle.cdps:
            raise InputError(
                "A corridor needs a guide function to lie around.",
                "Choose a guide, make some picks by hand, or turn the corridor off.",
            )

    @cached_property
    def by_hand(self) -> Known:
        """Their places are CDP numbers, as are those of all that this class gives."""
        picked = (cdp for cdp in self.picks.cdps if self.picks[cdp].has_manual)
        possible = ((cdp, _possible(self.picks[cdp].manual)) for cdp in picked)
        rows = [(cdp, p.time, p.velocity, _HAND_ERROR) for cdp, picks in possible for p in picks]
        return Known(*np.reshape(rows, (-1, 4)).T)

    def allows(self, cdp: int, times: Floats, velocities: Floats) -> Floats:
        """From 0, outside the corridor, to 1."""
        if not self._middle.cdps:
            return np.ones(len(times))
        ratio = velocities / self._middle.velocity_at(cdp, times)
        if self.picking.corridor:
            return np.asarray(np.abs(ratio - 1) <= self.picking.corridor / 100, np.float64)
        near = np.exp(
            -((np.log(ratio) / np.hypot(_GUIDE_REACH, self._own_error(cdp, times))) ** 2) / 2
        )
        return np.where(self._middle.function_at(cdp).covers(times), near, 1.0)

    def overruled(self, peaks: Peaks, spread: float, window: float) -> Peaks:
        """Less weight for those that a hand pick nearby contradicts. `spread` is in CDP numbers."""
        weight = peaks.weight.copy()
        for cdp, time, velocity, _ in zip(*self.by_hand, strict=True):
            apart = ((peaks.cdp - cdp) / (_HAND_REACH * spread)) ** 2
            apart += ((peaks.time - time) / (_HAND_WINDOWS * window)) ** 2
            near = np.flatnonzero(apart < 9)
            later = np.log(peaks.time[near] / max(time, window))
            room = 2 * peaks.sigma[near] + 0.02 + 0.3 * np.abs(later)
            off = (np.log(peaks.velocity[near] / velocity) - 0.2 * later) / room
            weight[near] *= 1 - np.exp(-apart[near] / 2) * (1 - np.exp(-(off**2) / 2))
        return replace(peaks, weight=weight)

    def known(self, nodes: Floats, end: float, floors: Peaks, window: float) -> list[Known]:
        """Under these `nodes`, down to the time `end`. `floors` are the sea floor's peaks."""
        found, same = [], np.ones(len(nodes))
        if (given := self.picking.water_velocity) or len(floors):
            times = np.interp(nodes, floors.cdp, floors.time) if len(floors) else window * same
            speed, error = given or np.median(floors.velocity), _WATER_ERROR[not given]
            found.append(Known(nodes, times / 2, speed * same, error * same))
        error = (self.picking.corridor or 0) / 200 or _GUIDE_ERROR
        every = end * (np.arange(_GUIDE_TIMES) + 0.5) / _GUIDE_TIMES
        for node in nodes.tolist() if self._middle.cdps else ():
            times = every[self._middle.function_at(round(node)).covers(every)]
            velocities, same = self._middle.velocity_at(round(node), times), np.ones(len(times))
            # It is one guess for all the nodes, and not one each.
            errors = np.hypot(error, self._own_error(node, times)) * min(len(nodes), 8) ** 0.5
            found.append(Known(node * same, times, velocities, errors))
        return found

    def _own_error(self, cdp: float, times: Floats) -> Floats:
        """Twice that of a guide that has a field."""
        guide = self._middle
        return 2 * guide.field.row(Row.SIGMA_RMS, cdp, times) if guide.is_inverted else 0 * times

    @cached_property
    def _middle(self) -> PickSet:
        if self.guide.cdps or not self.picking.corridor:
            return self.guide
        return self.picks.mapped(lambda function: function.manual)


def _possible(function: VelocityFunction) -> list[Pick]:
    """Without those that no rock could give under the ones above. The field is bent to those."""
    kept: list[Pick] = []
    for pick in function:
        pair = [*kept[-1:], pick]
        if (dix_intervals(VelocityFunction(pair))[-1].velocity or 0) > _SLOWEST * pick.velocity:
            kept.append(pick)
    return kept
