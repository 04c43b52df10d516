"""Automatic picks and standard errors along a line, as the window and the commands ask for them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from moveout.data import Floats, Gather, Ints, Pick, PickSet, Survey, VelocityFunction, significant
from moveout.nmo import live_after_nmo
from moveout.preprocess import Demultiple, Flow
from moveout.runtime import Progress, map_pieces, silent
from moveout.spectra import SEMBLANCE, ScanSettings, scan_velocities
from moveout.velocity.automatic import MIN_LINE_CMPS, AutomaticPicker
from moveout.velocity.candidates import CmpSpectra
from moveout.velocity.errors import PickError, estimate_error
from moveout.velocity.settings import PickSettings

PickErrors = dict[Pick, PickError]

_GRID_METRES, _MIN_LOCATIONS = 250, 8  # Lateral detail against the work of checking picks.


@dataclass(frozen=True)
class GatherSource:
    """CMP gathers as the automatic picker's `SpectrumSource`."""

    read: Callable[[int], Gather]
    scan: ScanSettings

    def spectra(self, cdp: int, measure: str, eta: Callable[[Floats], Floats]) -> CmpSpectra:
        gather, scan = self.read(cdp), self.scan
        times, velocities = gather.time.values, scan.velocity.values

        def fold(rows: Ints, columns: Ints) -> Ints:
            live = live_after_nmo(gather, times[rows], velocities[columns], scan.stretch_mute)
            return np.asarray(live.sum(axis=1))

        spectra = scan_velocities(gather, scan, {SEMBLANCE, measure}, eta=eta(times))
        return CmpSpectra(spectra, fold, gather.samples)

    def peaks(self, cdp: int, _measure: str, picks: Sequence[Pick]) -> list[Pick]:
        gather = self.read(cdp)
        found = (estimate_error(gather, pick, self.scan, draws=0) for pick in picks)
        return [Pick(peak.time, peak.velocity) for peak in found]


def estimate_picking(survey: Survey, scan: ScanSettings) -> PickSettings:
    """A round grid of about 250 m, and picks no closer than can be told apart and edited."""
    most = min(_GRID_METRES / (survey.cdp_spacing or 10), len(survey.cdps) / _MIN_LOCATIONS)
    every = max(step for step in (1, 2, 5, 10, 20, 25, 50, 100) if step <= max(most, 1))
    spacing = max(2.5 * scan.window, survey.time.size * survey.time.step / 40)
    return PickSettings(every, spacing=significant(spacing))


def pick_automatically(
    flow: Flow,
    scan: ScanSettings,
    picking: PickSettings,
    cdps: Sequence[int],
    picks: PickSet,
    guide: PickSet,
    progress: Progress = silent,
) -> dict[int, VelocityFunction]:
    index, width = flow.survey.index, flow.preprocessing.supergather
    supporting: set[int] = set()
    if len(cdps) < MIN_LINE_CMPS:
        # A gather is judged against its neighbours even when they are not to be picked.
        stride = max(width, 3)
        supporting = {index.shifted(cdp, n * stride) for cdp in cdps for n in (-2, -1, 1, 2)}
        reach = 2 * stride * index.step
        unpicked = (at for at in supporting if not picks[at])
        supporting = {at for at in unpicked if min(abs(at - c) for c in cdps) <= reach}
    source = GatherSource(flow.gather, scan)
    picker = AutomaticPicker(source, scan, picking, picks, guide, (width + 1) // 2 * index.step)
    return picker.pick(cdps, sorted(supporting - set(cdps)), progress)


class ErrorEstimator:
    """Remembers its answers, so that an edit costs only the picks that it changed."""

    def __init__(self) -> None:
        self._estimate = lru_cache(50_000)(_estimate_at)

    def at(
        self, flow: Flow, scan: ScanSettings, cdp: int, function: VelocityFunction
    ) -> PickErrors:
        # The demultiple would make the picks that guided it look sure. The range plays no part.
        flow = flow.without(Demultiple)
        scan = ScanSettings(1, 2, 1, scan.window, scan.stretch_mute)
        return {pick: self._estimate(flow, scan, cdp, pick) for pick in function}

    def along(
        self, flow: Flow, scan: ScanSettings, picks: PickSet, progress: Progress = silent
    ) -> dict[int, PickErrors]:
        """For every picked CMP that the survey has."""
        cdps = np.intersect1d(picks.cdps, flow.survey.cdps).astype(int).tolist()
        tasks = [(cdp, picks[cdp]) for cdp in cdps]
        found = map_pieces(partial(self._at, flow, scan), tasks, progress, batch=16)
        return dict(zip(cdps, found, strict=True))

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return ErrorEstimator, ()  # What it remembers stays here.

    def _at(self, flow: Flow, scan: ScanSettings, task: tuple[int, VelocityFunction]) -> PickErrors:
        return self.at(flow, scan, *task)


def _estimate_at(flow: Flow, scan: ScanSettings, cdp: int, pick: Pick) -> PickError:
    return estimate_error(flow.gather(cdp), pick, scan)
