"""One field of interval velocity under a whole line, or under the part of it around an edit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from moveout.data import Floats, Ints, InvertedField, Profile, Row, Samples, Survey
from moveout.data.inverted_field import rms_velocity
from moveout.geometry.surface import marine_sign
from moveout.runtime import Progress, map_pieces, silent, stage
from moveout.settings import LengthUnit
from moveout.spectra import ScanSettings
from moveout.velocity.field_errors import field_errors
from moveout.velocity.fitting import Conditions, FieldFit, Known, Scales
from moveout.velocity.multiples import WATER_VELOCITY, favouring_faster, without_multiples
from moveout.velocity.paths import PathGrid
from moveout.velocity.peaks import Band, Peaks
from moveout.velocity.priors import Priors
from moveout.velocity.scanning import Group, group_size
from moveout.velocity.unknowns import Unknowns

_GROUPS_A_NODE, _MAX_KNOTS = 4, 72
# In nodes: the most that are solved at once, which bounds memory, and how far an edit reaches.
# Beyond either, so many more are solved and faded into their neighbours' answer.
_PIECE, _EDIT, _MARGIN = 40, 3, 3
_POOLING = 0.4  # Longest offsets. Peaks so far to each side help to choose a node's path.
_HAND_REWARD = 10  # On a path, against 1 for an event.
_STATICS_LEFT = 0.2  # The moveout that residual statics leave, over their own rms.
_FASTEST_ROCK = 5800.0  # m/s, of sediments.
_LEAST_WEIGHT = 0.05
_TIES = 8  # So many velocities of the field beside an edit hold the new part to it.


class PeakSource(Protocol):
    """Where spectra come from: CMP gathers, or the cubes of a migration."""

    @property
    def scan(self) -> ScanSettings: ...
    @property
    def band(self) -> Band: ...
    @property
    def groups(self) -> Sequence[Group]: ...
    def peaks(self, groups: Sequence[Group], progress: Progress, /) -> list[Peaks]: ...


class Solution(NamedTuple):
    """The `profiles` that are new, and the `events` under them: the peaks that lie on the field."""

    profiles: dict[int, Profile]
    events: Peaks


@dataclass(frozen=True)
class Inversion:
    """`statics` is the rms, in s, of the residual statics that the traces have been given."""

    survey: Survey
    source: PeakSource
    priors: Priors
    statics: float = 0.0

    @cached_property
    def nodes(self) -> Ints:
        """The CDP numbers of the field's profiles, from one end of the line to the other."""
        cdps, size = self.survey.cdps, group_size(self.survey)
        apart = self.survey.index.step * (_GROUPS_A_NODE * size if self._is_dense else 1)
        even = np.linspace(cdps[0], cdps[-1], round(np.ptp(cdps) / apart) + 1)
        return np.unique(cdps[np.searchsorted(cdps, even - 0.5).clip(0, len(cdps) - 1)])

    @cached_property
    def spread(self) -> float:
        """The longest offset, in CDP numbers."""
        index = self.survey.index
        if spacing := self.survey.cdp_spacing:
            return max(index.longest / spacing, 1) * index.step
        return 100.0 if index.step <= 2 else 40.0

    @cached_property
    def knots(self) -> Floats:
        end = max(self.survey.time.end, self.source.band.window)
        step = max(self.source.band.window, end / _MAX_KNOTS)
        return step * np.arange(int(end / step) + 3, dtype=np.float64)

    def suits(self, field: InvertedField) -> bool:
        """Whether parts of `field` can be replaced by new ones."""
        return field.cdps == tuple(self.nodes) and np.array_equal(field.knots, self.knots)

    def reach(self, cdps: Sequence[int]) -> list[range]:
        """The runs of nodes that edits at `cdps` change."""
        near = np.zeros(len(self.nodes) + 1, bool)
        for cdp in cdps:
            node = int(np.abs(self.nodes - cdp).argmin())
            near[max(node - _EDIT, 0) : min(node + _EDIT + 1, len(self.nodes))] = True
        edges = np.flatnonzero(np.diff(near, prepend=False)).tolist()
        return [*map(range, edges[::2], edges[1::2])]

    def scan_around(self, cdp: int, progress: Progress = silent) -> None:
        """So that an edit there finds its peaks ready."""
        self._scan_under(self.reach([cdp]), progress)

    def _scan_under(self, runs: Sequence[range], progress: Progress = silent) -> dict[Group, Peaks]:
        groups = sorted({group for run in runs for group in self._groups(self._widened(run))})
        return dict(zip(groups, self.source.peaks(groups, progress), strict=True))

    def solve(
        self,
        runs: Sequence[range] | None = None,
        before: InvertedField | None = None,
        progress: Progress = silent,
    ) -> Solution:
        """At these `runs` of nodes, or at all. They are faded into the field as it was `before`."""
        self.priors.check()
        runs = [range(len(self.nodes))] if runs is None else runs
        peaks = self._scan_under(runs, stage(progress, 0, 0.8))
        pieces = [piece for run in runs for piece in _split(run)]
        tasks = [
            (wide, [peaks[group] for group in self._groups(wide)], self._ties(wide, before))
            for wide in map(self._widened, pieces)
        ]
        solved = map_pieces(self._solve_piece, tasks, stage(progress, 0.8, 1))
        candidates: dict[int, list[tuple[float, Profile]]] = {}
        events = []
        for piece, (wide, _, _), (profiles, found) in zip(pieces, tasks, solved, strict=True):
            for node, profile in zip(wide, profiles, strict=True):
                if share := 1 - max(piece.start - node, node - piece[-1], 0) / _MARGIN:
                    candidates.setdefault(int(self.nodes[node]), []).append((share, profile))
            first, stop = self._bounds(piece if len(pieces) > 1 else wide)
            events.append(found[(found.cdp >= first) & (found.cdp < stop)])
        blended = {}
        checksums = self.priors.picks.checksums(self.nodes.tolist())
        for cdp, shares in candidates.items():
            # One that is only faded in has not been solved for its own hand picks.
            rest = 1 - sum(share for share, _ in shares)
            kept = [(rest, before[cdp])] if before and rest > 0.01 else []
            solved_for = kept[0][1].solved_for if kept else checksums[cdp]
            blended[cdp] = replace(_blended(shares + kept), solved_for=solved_for)
        return Solution(blended, Peaks.joined(events))

    @property
    def _is_dense(self) -> bool:
        """False for a file of analysis locations, each of which is then a node."""
        return _GROUPS_A_NODE * self.survey.index.step < self.spread / 2

    def _widened(self, run: range) -> range:
        return range(len(self.nodes))[max(run.start - _MARGIN, 0) : run.stop + _MARGIN]

    def _bounds(self, run: range) -> tuple[float, float]:
        edges = np.r_[-np.inf, (self.nodes[1:] + self.nodes[:-1]) / 2, np.inf]
        return edges[run.start], edges[run.stop]

    def _groups(self, run: range) -> list[Group]:
        first, stop = self._bounds(run)
        return [group for group in self.source.groups if first <= group[len(group) // 2] < stop]

    def _ties(self, run: range, before: InvertedField | None) -> list[Known]:
        times, ties = self.survey.time.end * (np.arange(_TIES) + 1.0) / _TIES, []
        for node in {run[0], run[-1]} - {0, len(self.nodes) - 1} if before else ():
            assert before
            cdp = int(self.nodes[node])
            velocities, sigma = before.rms(cdp, times), before.row(Row.SIGMA_RMS, cdp, times)
            ties.append(Known(np.full(_TIES, float(cdp)), times, velocities, sigma))
        return ties

    def _solve_piece(
        self, task: tuple[range, list[Peaks], list[Known]]
    ) -> tuple[list[Profile], Peaks]:
        (run, spectra, ties), band, knots = task, self.source.band, self.knots
        nodes, step = self.nodes[run.start : run.stop].astype(np.float64), float(knots[1])
        free, floors = self._weighed(spectra)
        peaks = self.priors.overruled(free, self.spread, band.window)
        water = np.interp(nodes, floors.cdp, floors.time) if len(floors) else np.zeros_like(nodes)
        first, stop = self._bounds(run)
        hand = self.priors.by_hand
        hand = Known(*(column[(hand.place >= first) & (hand.place < stop)] for column in hand))
        centres = np.array([np.mean(group) for group in self._groups(run)])
        limits = np.r_[self.source.scan.vmin, self.source.scan.vmax, hand.velocity]
        grid = PathGrid(max(self.survey.time.end, step), limits.min(), limits.max())
        pooled = [self._pooled(grid, peaks, hand, centres, node) for node in nodes]
        paths = np.array([grid.best_velocities(rewards, knots + step / 2) for rewards, _ in pooled])
        given = [hand, *ties, *self.priors.known(nodes, self.survey.time.end, floors, band.window)]
        # However weakly, something must fix the level where there are no peaks at all.
        middle = np.full_like(nodes, knots.mean())
        given.append(Known(nodes, middle, paths[:, len(knots) // 2], np.ones_like(nodes)))
        known = Known(*map(np.concatenate, zip(*given, strict=True)))
        usual = Scales()
        fit = FieldFit(
            Unknowns(nodes / self.spread, len(knots), step),
            _dix_logs(paths, knots),
            peaks,
            peaks.cdp / self.spread,
            known._replace(place=known.place / self.spread),
            Conditions(water, self._fastest(paths), self.survey.index.longest),
            replace(usual, statics=max(usual.statics, _STATICS_LEFT * self.statics)),
        )
        events = replace(peaks, weight=peaks.weight * fit.belonging)[fit.belonging > 0.5]
        rivals = np.empty_like(paths)
        for n, rms in enumerate(rms_velocity(np.exp(2 * fit.logs), step, grid.times)):
            other = grid.rival(pooled[n][0], rms, pooled[n][1])
            if (np.abs(hand.place - nodes[n]) < 2 * _POOLING * self.spread).any():
                rewards, near = self._pooled(
                    grid, free, Known(*np.zeros((4, 0))), centres, nodes[n]
                )
                other = np.where(np.isnan(other), grid.rival(rewards, rms, near, True), other)
            rivals[n] = np.exp(np.interp(knots, grid.times[:-1], other[:-1], right=np.nan))
        rows = field_errors(fit, rivals, 1 / band.frequency, self._wanted(events, nodes))
        rows |= {Row.INTERVAL: np.exp(fit.logs), Row.RIVAL: rivals}
        values = np.stack([rows[row] for row in Row], axis=1)
        return [
            Profile.of(step, *each) for each in zip(values, water.tolist(), strict=True)
        ], events

    def _weighed(self, spectra: list[Peaks]) -> tuple[Peaks, Peaks]:
        """The peaks, weighed against multiples and the guide, and the sea floor's."""
        window, given = self.source.band.window, self.priors.picking.water_velocity
        water = given or (WATER_VELOCITY if marine_sign(self.survey) else None)
        spectra = [each[each.weight > _LEAST_WEIGHT] for each in spectra]
        spectra, floors = without_multiples([each for each in spectra if len(each)], water, window)
        for n, each in enumerate(spectra):
            allowed = self.priors.allows(round(each.cdp[0]), each.time, each.velocity)
            # At low fold even the best of a spectrum's peaks may be chance.
            allowed *= np.sqrt(self._fold_shares(each.cdp))
            spectra[n] = favouring_faster(
                replace(each, weight=each.weight * allowed)[allowed > 0], window
            )
        peaks = Peaks.joined(spectra)
        return peaks[peaks.weight > _LEAST_WEIGHT], floors

    def _pooled(
        self, grid: PathGrid, peaks: Peaks, hand: Known, centres: Floats, node: float
    ) -> tuple[Samples, Peaks]:
        """A path's rewards under a node, and the peaks that they are from.

        `centres` are the CDP numbers of the spectra.
        """

        def nearness(cdps: Floats) -> Floats:
            return np.exp(-(((cdps - node) / (_POOLING * self.spread)) ** 2) / 2)

        near = peaks[np.abs(peaks.cdp - node) < 2.5 * _POOLING * self.spread]
        weights = near.weight**2 * nearness(near.cdp) / max(nearness(centres).sum(), 1)
        rewards = grid.rewards(near.time, near.velocity, near.width, weights)
        by_hand = _HAND_REWARD * nearness(hand.place)
        return rewards + grid.rewards(hand.time, hand.velocity, 0 * by_hand, by_hand), near

    def _wanted(self, events: Peaks, nodes: Floats) -> Floats:
        """[node, knot]: by fold, between the first and the last events, where picks can be made."""
        clear = events.time[events.weight > 0.3]
        first, last = np.quantile(clear, [0.01, 0.99]) if len(clear) else (0, self.survey.time.end)
        half = self.knots[1] / 2
        within = (self.knots > first - half) & (self.knots < last + half)
        return np.outer(self._fold_shares(nodes), within)

    def _fastest(self, rms: Floats) -> float:
        """The interval velocity that rock hardly passes. A file may be in feet and not say so."""
        in_feet = self.survey.unit is None and np.median(rms) > _FASTEST_ROCK / 1.3
        return max(_FASTEST_ROCK / (LengthUnit.FEET.metres if in_feet else 1), 1.2 * rms.max())

    def _fold_shares(self, cdps: Floats) -> Floats:
        index = self.survey.index
        return np.interp(cdps, index.cdps, index.folds / self._full_fold).clip(0, 1)

    @cached_property
    def _full_fold(self) -> float:
        return float(np.quantile(self.survey.index.folds, 0.75))


def _split(run: range) -> list[range]:
    edges = np.linspace(run.start, run.stop, math.ceil(len(run) / _PIECE) + 1).astype(int).tolist()
    return [*map(range, edges[:-1], edges[1:])]


def _dix_logs(rms: Floats, knots: Floats) -> Floats:
    """ln v_int at the knots, from RMS velocities half a knot later."""
    moments = rms**2 * (knots + knots[1] / 2)
    squared = np.diff(moments, prepend=-moments[:, :1]) / knots[1]
    return np.asarray(np.log(squared.clip(0.3 * rms**2)) / 2)


def _blended(shares: list[tuple[float, Profile]]) -> Profile:
    """Their weighted mean, with the rival and the sea floor of the one that counts most."""
    weights, main = [share for share, _ in shares], max(shares, key=lambda each: each[0])[1]
    values = np.average([each.values for _, each in shares], axis=0, weights=weights)
    values[Row.RIVAL] = main.values[Row.RIVAL]
    return Profile.of(main.step, values, main.sea_floor)
