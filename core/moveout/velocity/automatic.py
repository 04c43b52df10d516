"""Automatic picking of one gather or of a line, by Moveout's own method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Protocol

import numpy as np

from moveout.data import Floats, Pick, PickSet, VelocityFunction
from moveout.errors import InputError
from moveout.runtime import Progress, map_pieces, silent, stage
from moveout.spectra import ScanSettings
from moveout.velocity.candidates import Candidates, CmpSpectra, find_candidates
from moveout.velocity.path import best_path, is_physical
from moveout.velocity.settings import PickSettings

MIN_LINE_CMPS = 5
"""So many CMPs can be checked against each other, with no need of others."""
# A function is dropped if it ends before this fraction of the median end of so many CMPs (or starts
# after twice their start), with its velocity this far from theirs.
_MIN_END, _COMPARED_CMPS, _MAX_JUMP = 0.6, 7, 0.1
_FASTEST_ROCK = 7000.0  # m/s
_BATCH = 16
_NEIGHBOURS = 2  # On each side.
# A candidate this far, relatively, from its neighbours' velocity keeps half its weight.
_LATERAL_TOLERANCE = 0.07
_UNCHECKED = 0.7  # The weight that a candidate keeps where too few neighbours reach its time.


class SpectrumSource(Protocol):
    """Where spectra come from: CMP gathers, or the cubes of a migration."""

    def spectra(self, cdp: int, measure: str, eta: Callable[[Floats], Floats], /) -> CmpSpectra:
        """`eta` gives η at any times."""

    def peaks(self, cdp: int, measure: str, picks: Sequence[Pick], /) -> list[Pick]:
        """The exact top of the peak under each pick."""


@dataclass(frozen=True)
class AutomaticPicker:
    """`picks` are those that stand, and a corridor lies around `guide`, or else the manual ones.

    CMPs nearer than `stride` in CDP number share too many traces to check each other.
    """

    source: SpectrumSource
    scan: ScanSettings
    picking: PickSettings
    picks: PickSet
    guide: PickSet
    stride: int = 1

    def pick(
        self, cdps: Sequence[int], supporting: Sequence[int] = (), progress: Progress = silent
    ) -> dict[int, VelocityFunction]:
        """New functions at `cdps`: their manual picks as they are, and automatic ones between.

        Each is picked alone first, and then again weighted by its neighbours. The `supporting`
        CMPs serve only as neighbours.
        """
        if self.picking.corridor and not self._corridor_centre.cdps:
            raise InputError(
                "A corridor needs a guide function to lie around.",
                "Choose a guide, make some picks by hand, or turn the corridor off.",
            )
        both = [*cdps, *supporting]
        alone = map_pieces(self._alone, both, stage(progress, 0, 0.8), _BATCH)
        found = dict(zip(both, alone, strict=True))
        first = self.picks.updated({cdp: path for cdp, (_, path) in found.items()})
        task = [(cdp, found[cdp][0], self._neighbours(first, cdp)) for cdp in cdps]
        paths = map_pieces(self._with_neighbours, task, stage(progress, 0.8, 1), _BATCH)
        functions = dict(zip(cdps, paths, strict=True))
        if len(cdps) < MIN_LINE_CMPS:
            return functions
        line = self.picks.updated(functions)
        return functions | {cdp: PickSet.EMPTY for cdp in cdps if _is_fragment(line, cdp)}

    @cached_property
    def _corridor_centre(self) -> PickSet:
        return self.guide if self.guide.cdps else self.picks.mapped(lambda picks: picks.manual)

    @property
    def _fastest(self) -> float:
        # A scan far above the fastest rock is of a file in feet that does not say so.
        return max(_FASTEST_ROCK, 1.25 * self.scan.vmax)

    def _neighbours(self, picks: PickSet, cdp: int) -> list[VelocityFunction]:
        chosen = [cdp]
        for side, sign in enumerate((-1, 1)):
            at: int | None = cdp
            for _ in range(_NEIGHBOURS):
                if at is not None:
                    at = picks.neighbours(at + sign * (self.stride - 1))[side]
                    chosen += [] if at is None else [at]
        return [picks[at] for at in chosen if picks[at]]

    def _limits(self, cdp: int, times: Floats) -> tuple[Floats, Floats]:
        low, high = np.full_like(times, self.scan.vmin), np.full_like(times, self.scan.vmax)
        if self.picking.corridor:
            middle = self._corridor_centre.velocity_at(cdp, times)
            fraction = self.picking.corridor / 100
            return np.maximum(low, middle * (1 - fraction)), np.minimum(
                high, middle * (1 + fraction)
            )
        return low, high

    def _alone(self, cdp: int) -> tuple[Candidates, VelocityFunction]:
        measure = self.picking.measure
        spectra = self.source.spectra(cdp, measure, partial(self.picks.eta_at, cdp))
        found = find_candidates(spectra, measure, self.scan, partial(self._limits, cdp))
        return found, self._path(cdp, found)

    def _with_neighbours(
        self, task: tuple[int, Candidates, list[VelocityFunction]]
    ) -> VelocityFunction:
        cdp, found, neighbours = task
        weights = found.weights * _agreement(found, neighbours)
        # Rescaled, so that neighbours choose between events but cannot reject them all.
        weights *= found.weights.max(initial=0) / weights.max(initial=1e-9)
        return self._refined(cdp, self._path(cdp, replace(found, weights=weights)))

    def _path(self, cdp: int, found: Candidates) -> VelocityFunction:
        manual = self.picks[cdp].manual
        times = np.concatenate([manual.times, found.times])
        velocities = np.concatenate([manual.velocities, found.velocities])
        weights = np.append(np.zeros(len(manual)), found.weights)
        order = np.argsort(times, kind="stable")
        fixed = order < len(manual)
        chain = best_path(
            times[order], velocities[order], weights[order], fixed,
            self.picking.spacing, self._fastest,
        )  # fmt: skip
        chosen = order[chain[~fixed[chain]]]
        etas = self.picks.eta_at(cdp, times[chosen])
        rows = np.transpose([times[chosen], velocities[chosen], etas]).tolist()
        automatic = (Pick(t, v, round(eta, 4) + 0.0, True) for t, v, eta in rows)
        return VelocityFunction([*manual, *automatic])

    def _refined(self, cdp: int, function: VelocityFunction) -> VelocityFunction:
        """With automatic picks moved off the scan's grid onto their peaks, where allowed."""
        if function == function.manual:
            return function
        picks = list(function)
        places = [place for place, pick in enumerate(picks) if pick.automatic]
        peaks = self.source.peaks(cdp, self.picking.measure, [picks[place] for place in places])
        for place, peak in zip(places, peaks, strict=True):
            time, velocity = round(peak.time, 5), round(peak.velocity, 2)
            moved = replace(picks[place], time=time, velocity=velocity)
            near = [*picks[max(place - 1, 0) : place], moved, *picks[place + 1 : place + 2]]
            t, v = np.transpose([(each.time, each.velocity) for each in near])
            low, high = self._limits(cdp, np.array([moved.time]))
            physical = is_physical(t[:-1], v[:-1], t[1:], v[1:], self._fastest) & (np.diff(t) > 0)
            if physical.all() and low[0] <= moved.velocity <= high[0]:
                picks[place] = moved
        return VelocityFunction(picks)


def _agreement(found: Candidates, near: list[VelocityFunction]) -> Floats:
    """1 / (1 + (ln(v / median) / tolerance)²), against the functions `near` that cover a time."""
    if len(near) < 2 or not len(found.times):
        return np.ones_like(found.times)
    nearby = np.array([function.at(found.times) for function in near])
    covered = np.array([function.covers(found.times) for function in near])
    middle = np.nanmedian(np.where(covered | ~covered.any(axis=0), nearby, np.nan), axis=0)
    misfit = np.log(found.velocities / middle) / _LATERAL_TOLERANCE
    return np.where(covered.sum(axis=0) >= 2, 1 / (1 + misfit**2), _UNCHECKED)


def _is_fragment(picks: PickSet, cdp: int) -> bool:
    """Whether automatic picks end so early, or start so late, as to distort the field."""
    if not (function := picks[cdp]) or function.manual:
        return False
    place = picks.cdps.index(cdp)
    first = max(min(place - _COMPARED_CMPS // 2, len(picks.cdps) - _COMPARED_CMPS), 0)
    near = [picks[at] for at in picks.cdps[first : first + _COMPARED_CMPS]]
    for end in (0, -1):
        time = float(np.median([other.picks[end].time for other in near]))
        median = np.median([other.velocity(time) for other in near])
        own = function.picks[end]
        short = own.time < _MIN_END * time if end else own.time > 2 * time
        if short and abs(own.velocity / median - 1) > _MAX_JUMP:
            return True
    return False
