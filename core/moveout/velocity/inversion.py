"""One field of interval velocity under a whole line, or under the part of it around an edit."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np

from moveout.data import Floats, Ints, InvertedField, Profile, Row, Survey, signal_time
from moveout.geometry.surface import marine_sign
from moveout.runtime import Progress, cached_property, map_pieces, silent, stage
from moveout.spectra import ScanSettings
from moveout.velocity.fitting import Known
from moveout.velocity.multiples import WATER_VELOCITY
from moveout.velocity.paths import PathGrid
from moveout.velocity.peaks import Band, Peaks
from moveout.velocity.piece import LineFacts, Piece, Usual
from moveout.velocity.priors import Priors
from moveout.velocity.realisations import aligned
from moveout.velocity.scanning import Group, group_size

_GROUPS_A_NODE, _MAX_KNOTS = 4, 72
# In nodes: the most that are solved at once, which bounds memory, and how far an edit reaches.
# Beyond either, so many more are solved and faded into their neighbours' answer.
_PIECE, _EDIT, _MARGIN = 40, 3, 3
_CLEAR = 0.5  # The weight of a peak that helps to say what is usual on the line.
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
    def end(self) -> float:
        """The time down to which the field is solved: that of the signal, and of every hand pick.

        It grows by doubling, so that few edits change the knots.
        """
        end = max(signal_time(self.survey).end, self.source.band.window)
        while end < self.priors.by_hand.time.max(initial=0):
            end *= 2
        return max(min(end, self.survey.time.end), self.source.band.window)

    @cached_property
    def knots(self) -> Floats:
        step = max(self.source.band.window, self.end / _MAX_KNOTS)
        return step * np.arange(int(self.end / step) + 3, dtype=np.float64)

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
        spectra = (each[each.time <= self.end] for each in self.source.peaks(groups, progress))
        return dict(zip(groups, spectra, strict=True))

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
        parts, usual = (
            [part for run in runs for part in _split(run)],
            self._usual(peaks.values(), before),
        )
        pieces = [self._piece(self._widened(part), peaks, usual, before) for part in parts]
        solved = map_pieces(Piece.solve, pieces, stage(progress, 0.8, 1))
        candidates: dict[int, list[tuple[float, Profile]]] = {}
        events, beside = [], {cdp: before[cdp] for cdp in before.cdps} if before else {}
        for part, (profiles, found) in zip(parts, solved, strict=True):
            cdps = self.nodes[self._widened(part)].tolist()
            joined = aligned(dict(zip(cdps, profiles, strict=True)), beside)
            beside = joined | beside
            for node, profile in zip(self._widened(part), joined.values(), strict=True):
                if share := 1 - max(part.start - node, node - part[-1], 0) / _MARGIN:
                    candidates.setdefault(int(self.nodes[node]), []).append((share, profile))
            first, stop = self._bounds(self._widened(part) if before else part)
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

    @cached_property
    def _facts(self) -> LineFacts:
        survey, source, index = self.survey, self.source, self.survey.index
        water = self.priors.picking.water_velocity
        return LineFacts(
            source.scan,
            source.band,
            self.knots,
            self.end,
            index.longest or 1.0,
            self.spread,
            index.cdps.astype(np.float64),
            (index.folds / np.quantile(index.folds, 0.75)).clip(0, 1),
            water or (WATER_VELOCITY if marine_sign(survey) else None),
            survey.unit is not None,
            self.statics,
        )

    def _usual(self, spectra: Collection[Peaks], before: InvertedField | None) -> Usual:
        knots, line = self.knots, self._facts
        if before:
            rms = np.median(
                [before.rms(cdp, knots) for cdp in before.cdps[:: len(before.cdps) // 9 + 1]],
                axis=0,
            )
            wanted = knots[np.any([before[cdp].values[Row.GAIN] for cdp in before.cdps], axis=0)]
            return Usual(rms, wanted.min(initial=line.end), wanted.max(initial=0))
        clear = Peaks.joined([each[each.weight > _CLEAR] for each in spectra])
        grid, weights = PathGrid(line.end, line.scan.vmin, line.scan.vmax), clear.weight**2
        rewards = grid.rewards(
            clear.time, clear.velocity, clear.width, weights / max(len(spectra), 1)
        )
        first, last = np.quantile(clear.time, [0.01, 0.99]) if len(clear) else (0, line.end)
        return Usual(grid.best_velocities(rewards, knots), first, last)

    def _piece(
        self, run: range, peaks: Mapping[Group, Peaks], usual: Usual, before: InvertedField | None
    ) -> Piece:
        groups, (first, stop), hand = self._groups(run), self._bounds(run), self.priors.by_hand
        times, ties = self._facts.end * (np.arange(_TIES) + 1.0) / _TIES, []
        for cdp in self.nodes[[*{run[0], run[-1]} - {0, len(self.nodes) - 1}]].tolist():
            if before:
                velocities, sigma = before.rms(cdp, times), before.row(Row.SIGMA_RMS, cdp, times)
                ties.append(Known(np.full(_TIES, float(cdp)), times, velocities, sigma))
        return Piece(
            self._facts,
            usual,
            self.priors.settled(),
            self.nodes[run.start : run.stop].astype(np.float64),
            np.array([np.mean(group) for group in groups]),
            [peaks[group] for group in groups],
            Known(*(column[(hand.place >= first) & (hand.place < stop)] for column in hand)),
            ties,
        )


def _split(run: range) -> list[range]:
    edges = np.linspace(run.start, run.stop, math.ceil(len(run) / _PIECE) + 1).astype(int).tolist()
    return [*map(range, edges[:-1], edges[1:])]


def _blended(shares: list[tuple[float, Profile]]) -> Profile:
    """Their weighted mean, with the rival and the sea floor of the one that counts most."""
    weights, main = [share for share, _ in shares], max(shares, key=lambda each: each[0])[1]
    values = np.average([each.values for _, each in shares], axis=0, weights=weights)
    values[Row.RIVAL] = main.values[Row.RIVAL]
    draws = np.sum([share * each.draws for share, each in shares if each.draw_data], axis=0)
    return Profile.of(main.step, values, main.sea_floor).with_draws(draws)
