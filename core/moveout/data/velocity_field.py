"""Velocity at every time and CMP, from picks."""

from functools import lru_cache

import numpy as np

from moveout.data.arrays import Floats, Ints, Samples
from moveout.data.axis import Axis
from moveout.data.pick_set import PickSet
from moveout.runtime import scipy

_MAX_LAGS = 20  # Samples of the lateral triangle for each picked CMP: accuracy against cost.


class VelocityField:
    """v(t, x) in m/s, from at least one pick: as `PickSet.velocity_at` gives it, or smoother.

    Triangles smooth v over `seconds`, and then 1/v² over `cdp_reach` CDP numbers, to each side.
    """

    def __init__(self, picks: PickSet, time: Axis, seconds: float = 0, cdp_reach: int = 0) -> None:
        self.picks, self.time, self._cdp_reach = picks, time, cdp_reach
        self._seconds = seconds
        self._half = min(round(seconds / time.step), time.size - 1)
        self._times, self._cdps = time.values, np.array(picks.anchors.cdps)
        self._sloth = lru_cache(64)(self._picked_sloth)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return VelocityField, (self.picks, self.time, self._seconds, self._cdp_reach)

    def velocity(self, cdp: int) -> Floats:
        if self.picks.is_inverted and not (self._half or self._cdp_reach):
            return self.picks.velocity_at(cdp, self._times)
        weights = self._weights(cdp).items()
        return 1 / np.sqrt(sum(weight * self._sloth(at) for at, weight in weights))

    def eta(self, cdp: int) -> Floats:
        return self.picks.eta_at(cdp, self._times)

    def rms_section(self, cdps: Ints) -> Samples:
        section = np.empty((len(cdps), self.time.size), np.float32)
        for row, cdp in zip(section, cdps.tolist(), strict=True):
            row[:] = self.velocity(cdp)
        return section

    def interval_section(self, cdps: Ints) -> Samples:
        """[CMP, time]: Dix's sqrt(Δ(v² t) / Δt) over the sample above, or zero if not real."""
        section = np.empty((len(cdps), self.time.size), np.float32)
        for row, cdp in zip(section, cdps.tolist(), strict=True):
            squared = self.velocity(cdp) ** 2
            squared[1:] = np.diff(squared * self._times) / self.time.step
            row[:] = np.sqrt(np.maximum(squared, 0))
        return section

    def depth_section(self, cdps: Ints) -> Samples:
        """[CMP, time]: z = ½ ∫ v_int dt in m, from time zero."""
        time = self.time
        before = max(round(time.start / time.step), 0)
        whole = Axis(time.start - before * time.step, time.step, time.size + before)
        field = VelocityField(self.picks, whole, self._seconds, self._cdp_reach)
        steps = np.diff(whole.values.clip(0), prepend=0).astype(np.float32) / 2
        return np.cumsum(field.interval_section(cdps) * steps, 1, np.float32)[:, before:]

    def _weights(self, cdp: int) -> dict[int, float]:
        if not self._cdp_reach:
            return self.picks.anchors.weights(cdp)
        side = min(self._cdp_reach, _MAX_LAGS * len(self._cdps))
        lags = np.linspace(-self._cdp_reach, self._cdp_reach, 2 * side + 1)
        places = np.interp(cdp + lags, self._cdps, np.arange(len(self._cdps)))
        left, weights = places.astype(int), _triangle(side)
        totals = np.bincount(left, weights * (left + 1 - places), len(self._cdps) + 1)
        totals += np.bincount(left + 1, weights * (places - left), len(self._cdps) + 1)
        return {int(self._cdps[place]): totals[place] for place in np.flatnonzero(totals)}

    def _picked_sloth(self, cdp: int) -> Floats:
        half, time = self._half, self.time
        times = time.start + time.step * np.arange(-half, time.size + half)
        velocity = scipy.ndimage.convolve1d(self.picks.velocity_at(cdp, times), _triangle(half))
        return np.asarray(1 / velocity[half : half + time.size] ** 2)


def _triangle(half: int) -> Floats:
    weights = half + 1.0 - np.abs(np.arange(-half, half + 1))
    return weights / (half + 1) ** 2
