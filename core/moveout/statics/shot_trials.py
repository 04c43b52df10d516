"""How well a shot would agree with the others at another station, or the other way round."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Floats, Mask, Positions
from moveout.runtime import cached_property, kernel
from moveout.statics.medians import running_trend
from moveout.statics.offset_curves import OffsetCurves, fit_offset_curves
from moveout.statics.spreads import Spreads

_FREEDOM = 3.0  # Of Student's t, whose tails allow for bad picks.
_USUAL_MISFIT = 0.7  # Of one value that fits.
_LEAST_TIME_SCATTER, _LEAST_STATIC = 0.015, 0.06  # Periods.
_LEAST_LEVEL_SCATTER = 0.08
_NEAR_TRACES = 4
_UNKNOWN_GROUND = 0.05  # The doubt in a time, for the part of the path that has no receivers.
_RECIPROCITY = 0.3  # The doubt in a receiver's delay, when it is taken for a source's.
_SLOW_GROUND = 2.0  # The slowness just under a source, over that of the first breaks.


@dataclass(frozen=True, eq=False)
class ShotTrials:
    """A line with some shots mended, against which each shot is tried afresh."""

    spreads: Spreads
    sources: Positions
    offsets: Floats
    times: OffsetCurves
    levels: OffsetCurves

    @classmethod
    def of(cls, spreads: Spreads, turned: Mask, moves: Floats) -> "ShotTrials":
        sources, offsets, stations = spreads.geometry(turned, moves)
        layout = offsets, stations, len(spreads.stations), sources.real, spreads.spacing
        times = fit_offset_curves(spreads.times, *layout, _LEAST_TIME_SCATTER * spreads.period)
        levels = fit_offset_curves(spreads.levels, *layout, _LEAST_LEVEL_SCATTER)
        return cls(spreads, sources, offsets, times, levels)

    @cached_property
    def statics(self) -> tuple[float, Floats, Floats]:
        """How to foretell a shot's term: share × the receiver term there + trend ± error.

        By reciprocity the share is 1 for a source on the ground. For one in a hole it may be 0.
        The trend and the error are [shot], in s.
        """
        x, least = self.sources.real, _LEAST_STATIC * self.spreads.period
        ways = {
            share: running_trend(x, self.times.shot_terms - share * self._receiver_term(x), least)
            for share in (1.0, 0.5, 0.0)
        }
        share = min(ways, key=lambda share: ways[share][2])
        trend, carried, scatter = ways[share]
        return share, trend, np.hypot(max(scatter, least), carried / 2)

    @cached_property
    def usual_gap(self) -> float:
        """Few sources are farther than this from their nearest receiver, in m."""
        return float(np.quantile(np.nanmin(np.abs(self.offsets), axis=1), 0.9))

    def usual_misfit(self, shot: int) -> float:
        return _USUAL_MISFIT * sum(
            int(np.isfinite(values[shot]).sum()) * model.independence
            for values, model in self._measures
        )

    def tried(self, shot: int, turned: bool, moves: Floats) -> tuple[Floats, Floats, Floats]:
        """[move]: the misfit of the shot's shape, its lag in s, and that lag's rms if it is sound.

        The misfit is the negative log likelihood of its breaks and amplitudes, with a free shift.
        The lag is how much later the breaks are than the ground explains.
        """
        spreads, (share, trend, error) = self.spreads, self.statics
        sources = spreads.moved(spreads.sources[[shot]], moves)
        fits = []
        for values, model in self._measures:
            receivers, left, errors = self._reduced(shot, turned, values, model)
            places = sources / model.step, receivers / model.step
            misfits, shifts = _misfits(*places, left, errors, model.curves[shot])
            fits.append((model.independence * misfits, shifts))
        (time_misfits, shifts), (level_misfits, _) = fits
        ground = share * self._receiver_term(sources.real)
        curve = self.times.curves[shot]
        slowness = np.ptp(curve) / len(curve) / self.times.step
        apart = np.abs(sources - spreads.stations[spreads.nearest_station(sources.real)])
        doubt = slowness * (_UNKNOWN_GROUND * apart + _SLOW_GROUND * spreads.heights[shot])
        unseen = share * self.times.spread * (apart > spreads.spacing / 2)
        variance = error[shot] ** 2 + doubt**2 + unseen**2 + (_RECIPROCITY * ground) ** 2
        return time_misfits + level_misfits, shifts - ground - trend[shot], np.sqrt(variance)

    def near_share(self, shot: int, turned: bool, move: float, lag: float) -> float:
        """How much of the `lag` (s) the nearest traces show, against neighbours and line alike."""
        spreads, model, (_, trend, _) = self.spreads, self.times, self.statics
        receivers, reduced, _ = self._reduced(shot, turned, spreads.times, model)
        distances = np.abs(receivers - spreads.moved(spreads.sources[[shot]], np.array([move])))
        nodes = model.step * np.arange(len(model.raw))
        here, anywhere = (np.interp(distances, nodes, c) for c in (model.curves[shot], model.raw))
        cut_off = anywhere + lag < spreads.start + spreads.period / 2
        near = np.lexsort((distances, cut_off))[:_NEAR_TRACES]
        times = spreads.times[shot, np.isfinite(spreads.times[shot])]
        lags = np.array([reduced - here - trend[shot], times - anywhere])
        return float(np.median(lags[:, near] / lag, axis=1).min())

    @property
    def _measures(self) -> tuple[tuple[Floats, OffsetCurves], ...]:
        return (self.spreads.times, self.times), (self.spreads.levels, self.levels)

    def _reduced(
        self, shot: int, turned: bool, values: Floats, model: OffsetCurves
    ) -> tuple[Positions, Floats, Floats]:
        """[trace with a value]: its place, that value less its receiver's term, and its error."""
        known = np.isfinite(values[shot])
        chosen = int(turned), shot, known
        terms, errors = model.from_others(shot, self.spreads.receiver_stations[chosen])
        return self.spreads.receivers[chosen], values[shot, known] - terms, errors

    def _receiver_term(self, x: Floats) -> Floats:
        seen = self.times.totals[0] > 0
        places = self.spreads.stations.real[seen]
        return np.asarray(np.interp(x, places, self.times.receiver_terms[seen]))


@kernel
def _misfits(
    sources: Positions, receivers: Positions, values: Floats, errors: Floats, curve: Floats
) -> tuple[Floats, Floats]:
    """[source]: (n + 1) / 2 Σ log(1 + z² / n), and the shift that makes it least.

    z = (value - curve - shift) / error, and n is the degrees of freedom. Places are in nodes.
    """
    costs, shifts, left = np.zeros(len(sources)), np.zeros(len(sources)), np.empty(len(values))
    scales = 1 / (_FREEDOM * errors**2)
    for trial in range(len(sources)):
        for k in range(len(values)):
            reach = receivers[k] - sources[trial]
            place = np.sqrt(reach.real**2 + reach.imag**2)
            node = min(int(place), len(curve) - 2)
            left[k] = values[k] - curve[node] - (place - node) * (curve[node + 1] - curve[node])
        middle = np.median(left)
        total = weight = 0.0
        for k in range(len(values)):
            share = scales[k] / (1 + scales[k] * (left[k] - middle) ** 2)
            total, weight = total + share * left[k], weight + share
        shifts[trial] = shift = total / weight
        for k in range(len(values)):
            costs[trial] += (_FREEDOM + 1) / 2 * np.log(1 + scales[k] * (left[k] - shift) ** 2)
    return costs, shifts
