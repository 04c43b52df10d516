"""Invert one piece of a line: weigh its peaks, find the primaries, fit them, and judge the fit."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from moveout.data import Floats, Profile, Row, Samples
from moveout.data.inverted_field import rms_velocity
from moveout.data.near_surface import soil_share
from moveout.nmo import longest_offset
from moveout.runtime import cached_property
from moveout.settings import LengthUnit
from moveout.spectra import ScanSettings
from moveout.velocity.field_errors import field_errors
from moveout.velocity.fitting import Conditions, FieldFit, Known, Scales
from moveout.velocity.multiples import favouring_faster, without_multiples
from moveout.velocity.paths import PathGrid
from moveout.velocity.peaks import Band, Peaks
from moveout.velocity.priors import Priors
from moveout.velocity.unknowns import Unknowns

_POOLING = 0.4  # Longest offsets. Peaks so far to each side help to choose a node's path.
# On a path, against 1 for an event: a hand pick, and each step along the line's usual velocities.
_HAND_REWARD, _USUAL_REWARD = 50, 0.004
_STATICS_LEFT = 0.2  # The moveout that residual statics leave, over their own rms.
_LEAST_PERIODS = 0.012  # What is expected of it anyway, where that is less than the usual scale.
_FASTEST_ROCK = 5800.0  # m/s, of sediments.
_LEAST_WEIGHT = 0.05
_LEAST_SPAN = 0.3  # In ln t. Events that lie closer say little of how velocity rises.


class LineFacts(NamedTuple):
    """What every piece needs to know of the line. `knots` and `end` are times, in s.

    The longest offset is `longest` m, or `spread` CDP numbers. `fold_shares` are against full fold,
    at the `cdps`. `water` is its velocity if the line is known to be marine, and `statics` the rms
    of its residual statics, in s.
    """

    scan: ScanSettings
    band: Band
    knots: Floats
    end: float
    longest: float
    spread: float
    cdps: Floats
    fold_shares: Floats
    water: float | None
    states_unit: bool
    statics: float


class Usual(NamedTuple):
    """The whole line's `rms` velocity at the knots, and its `first` and `last` events' times."""

    rms: Floats
    first: float
    last: float


@dataclass(frozen=True, eq=False)
class Piece:
    """The `spectra` around some `nodes` have their middles at `centres`, all in CDP numbers.

    `hand` are the hand picks among them, and `ties` hold the piece to a field beside it.
    """

    line: LineFacts
    usual: Usual
    priors: Priors
    nodes: Floats
    centres: Floats
    spectra: list[Peaks]
    hand: Known
    ties: list[Known]

    def solve(self) -> tuple[list[Profile], Peaks]:
        """A profile for each node, and the peaks that lie on them."""
        line, nodes, knots = self.line, self.nodes, self.line.knots
        free, floors = self._weighed()
        peaks = self.priors.overruled(free, line.spread, line.band.window)
        water = np.interp(nodes, floors.cdp, floors.time) if len(floors) else np.zeros_like(nodes)
        pooled = [self._pooled(peaks, node, by_hand=True) for node in nodes]
        later = knots + knots[1] / 2
        paths = np.array([self._grid.best_velocities(rewards, later) for rewards, _ in pooled])
        fit = self._fit(
            peaks, paths, water, self.priors.known(nodes, line.end, floors, line.band.window)
        )
        rivals = self._rivals(fit, pooled, free)
        random = np.random.default_rng(abs(int(nodes[0])))
        rows, draws = field_errors(
            fit, rivals, 1 / line.band.frequency, self._wanted(paths), random
        )
        rows |= {Row.INTERVAL: np.exp(fit.logs), Row.RIVAL: rivals}
        values = np.stack([rows[row] for row in Row], axis=1)
        profiles = [
            Profile.of(float(knots[1]), values[n], floor).with_draws(draws[n])
            for n, floor in enumerate(water.tolist())
        ]
        return profiles, replace(peaks, weight=peaks.weight * fit.belonging)[fit.belonging > 0.5]

    @cached_property
    def _grid(self) -> PathGrid:
        limits = np.r_[self.line.scan.vmin, self.line.scan.vmax, self.hand.velocity]
        return PathGrid(self.line.end, limits.min(), limits.max())

    def _fold_shares(self, cdps: Floats) -> Floats:
        return np.interp(cdps, self.line.cdps, self.line.fold_shares)

    def _weighed(self) -> tuple[Peaks, Peaks]:
        """The peaks, weighed against multiples and the guide, and the sea floor's."""
        window, weighed = self.line.band.window, []
        spectra = (each[each.weight > _LEAST_WEIGHT] for each in self.spectra)
        primaries, floors = without_multiples([*filter(len, spectra)], self.line.water, window)
        for each in primaries:
            allowed = self.priors.allows(round(each.cdp[0]), each.time, each.velocity)
            # At low fold even the best of a spectrum's peaks may be chance.
            weight = each.weight * allowed * np.sqrt(self._fold_shares(each.cdp))
            weighed.append(favouring_faster(replace(each, weight=weight)[weight > 0], window))
        peaks = Peaks.joined(weighed)
        return peaks[peaks.weight > _LEAST_WEIGHT], floors

    def _pooled(self, peaks: Peaks, node: float, by_hand: bool) -> tuple[Samples, Peaks]:
        """A path's rewards under a node, and the peaks that they are from."""
        grid, hand, reach = self._grid, self.hand, _POOLING * self.line.spread

        def nearness(cdps: Floats) -> Floats:
            return np.exp(-(((cdps - node) / reach) ** 2) / 2)

        near = peaks[np.abs(peaks.cdp - node) < 2.5 * reach]
        weights = near.weight**2 * nearness(near.cdp) / max(nearness(self.centres).sum(), 1)
        rewards = grid.rewards(near.time, near.velocity, near.width, weights)
        if weights.sum() < 1:
            rewards += self._usual_rewards
        if by_hand and len(hand.place):
            weights = (
                _HAND_REWARD * nearness(hand.place) * (np.abs(hand.place - node) < 2.5 * reach)
            )
            rewards += grid.rewards(hand.time, hand.velocity, 0 * weights, weights)
        return rewards, near

    @cached_property
    def _usual_rewards(self) -> Samples:
        """For the path of a node that has next to no peaks."""
        times, same = self._grid.times, np.ones(len(self._grid.times))
        velocities = np.interp(times, self.line.knots, self.usual.rms)
        return self._grid.rewards(times, velocities, same, _USUAL_REWARD * same)

    def _fit(self, peaks: Peaks, paths: Floats, water: Floats, given: list[Known]) -> FieldFit:
        line, nodes, knots = self.line, self.nodes, self.line.knots
        # However weakly, something must fix the level where there are no peaks at all.
        same = np.ones_like(nodes)
        level = Known(nodes, knots.mean() * same, paths[:, len(knots) // 2], same)
        known = Known(*map(np.concatenate, zip(self.hand, level, *self.ties, *given, strict=True)))
        in_feet = not line.states_unit and np.median(paths) > _FASTEST_ROCK / 1.3
        fastest = max(_FASTEST_ROCK / (LengthUnit.FEET.metres if in_feet else 1), 1.2 * paths.max())
        least = min(Scales.statics, _LEAST_PERIODS / line.band.frequency)
        return FieldFit(
            Unknowns(nodes / line.spread, len(knots), float(knots[1])),
            _dix_logs(paths, knots),
            peaks,
            peaks.cdp / line.spread,
            known._replace(place=known.place / line.spread),
            Conditions(
                water, self.priors.boundary_times(nodes), fastest, line.longest, *self._soil()
            ),
            Scales(statics=max(least, _STATICS_LEFT * line.statics)),
        )

    def _soil(self) -> tuple[float, float, float]:
        """How far this is a near-surface line, d ln v / d ln t over its events, and their end."""
        line, usual = self.line, self.usual
        times = np.clip([usual.first, usual.last or line.end], line.knots[1], None)
        first, last = np.interp(times, line.knots, usual.rms)
        power = np.log(last / first) / max(np.log(times[1] / times[0]), _LEAST_SPAN)
        return soil_share(last * line.end / 2), float(np.clip(power, 0, 1)), float(times[1])

    def _rivals(self, fit: FieldFit, pooled: list[tuple[Samples, Peaks]], free: Peaks) -> Floats:
        """[node, knot]. The `free` peaks are as they were before hand picks overruled any."""
        grid, knots, rivals = self._grid, self.line.knots, []
        fitted = rms_velocity(np.exp(2 * fit.logs), float(knots[1]), grid.times)
        for node, rms, (rewards, near) in zip(self.nodes, fitted, pooled, strict=True):
            other = grid.rival(rewards, rms, near)
            if (np.abs(self.hand.place - node) < 2 * _POOLING * self.line.spread).any():
                rewards, near = self._pooled(free, node, by_hand=False)
                other = np.where(np.isnan(other), grid.rival(rewards, rms, near, True), other)
            rivals.append(np.interp(knots, grid.times[:-1], other[:-1], right=np.nan))
        return np.exp(np.array(rivals))

    def _wanted(self, rms: Floats) -> Floats:
        """[node, knot]: by live fold, from the first event to the last: where picks can be made."""
        line, knots, half = self.line, self.line.knots, self.line.knots[1] / 2
        within = (knots > self.usual.first - half) & (knots < self.usual.last + half)
        unmuted = longest_offset(knots, rms, line.scan.stretch_mute)
        recorded = rms * np.sqrt((line.end**2 - knots**2).clip(0))
        live = (np.minimum(unmuted, recorded) / line.longest).clip(0, 1)
        return np.asarray(self._fold_shares(self.nodes)[:, None] * live * within)


def _dix_logs(rms: Floats, knots: Floats) -> Floats:
    """ln v_int at the knots, from RMS velocities half a knot later."""
    moments = rms**2 * (knots + knots[1] / 2)
    squared = np.diff(moments, prepend=-moments[:, :1]) / knots[1]
    return np.asarray(np.log(squared.clip(0.3 * rms**2)) / 2)
