"""The gather, its NMO correction, spectra and standard errors at the current CMP."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from moveout.data import Floats, Ints, Mask, Pick, PickSet, VelocityFunction
from moveout.display.panel import Panel, corrected_panel, gather_panel
from moveout.preprocess.flow import Flow
from moveout.runtime import Progress
from moveout.spectra.defaults import estimate_line_scan
from moveout.spectra.scan import scan_velocities
from moveout.spectra.settings import Measure, ScanSettings
from moveout.velocity.line_picking import ErrorEstimator, PickErrors, pick_automatically
from moveout.workflows.opening import rounded_scan
from moveout_app.document.velocity_analysis import (
    AutomaticPicking,
    SpectrumPanels,
    VelocityAnalysis,
)
from moveout_app.jobs import AsyncResult, Request

if TYPE_CHECKING:
    from moveout_app.document.session import Session

_ESTIMATED = ("vmin", "vmax", "dv", "window", "svd_slope", "svd_threshold")
# In steps along the direction of travel: the current CMP, then those to fetch ahead.
_NEARBY = (0, 1, -1, 2)
_CACHE_SIZE = 6


@dataclass(frozen=True, eq=False)
class GatherTraces:
    """The gather before its mutes. Each trace has its `number` in the file and its `column`."""

    panel: Panel
    numbers: Ints
    columns: Ints
    killed: Mask
    warnings: list[str]


class StackingAnalysis(VelocityAnalysis):
    """Stacking velocities: the current CMP's gather, NMO gather, spectra and standard errors."""

    def __init__(self, session: "Session") -> None:
        super().__init__(session, session.cursor.velocities, migrated=False)
        self._paused = False
        self.error_estimator = ErrorEstimator()
        self._panel = lru_cache(2 * _CACHE_SIZE)(_panel)
        self.traces = AsyncResult[GatherTraces](self, _CACHE_SIZE)
        self.corrected = AsyncResult[Panel](self, _CACHE_SIZE)
        self.spectra = AsyncResult[SpectrumPanels](self, _CACHE_SIZE)
        self.pick_errors = AsyncResult[PickErrors](self, _CACHE_SIZE)
        self.pick_errors.changed.connect(self.errors_changed)

    @property
    def scan(self) -> ScanSettings:
        return self.document.state.scan

    @property
    def sigmas(self) -> dict[Pick, float]:
        return {pick: found.sigma for pick, found in (self.pick_errors.value or {}).items()}

    @property
    def names(self) -> tuple[str, str]:
        sets = self.document.state.sets
        return sets.active, sets.guide or ""

    def automatic_picker(self, cdps: Sequence[int]) -> AutomaticPicking:
        flow, state = self.document.flow, self.document.state
        guide = state.sets.guide_picks
        return partial(
            pick_automatically, flow, state.scan, state.picking, cdps, state.picks, guide
        )

    def estimate_scan(self) -> None:
        document, survey = self.document, self.document.survey

        def store(scan: ScanSettings) -> None:
            if survey is document.survey:
                scan = rounded_scan(scan, self.session.unit)
                values = {name: getattr(scan, name) for name in _ESTIMATED}
                document.set_parameters("estimate the scan", "scan", **values)

        work = partial(estimate_line_scan, survey, self.cursor.cdp, document.flow.gather)
        self.session.tasks.start("Estimating the scan", work, store)

    def pause_prefetch(self, paused: bool) -> None:
        """So that a restack, which the user is waiting for, has the cores to itself."""
        if paused != self._paused:
            self._paused = paused
            if not paused:
                self.refresh()

    def refresh(self) -> None:
        flow, state, cursor = self.document.flow, self.document.state, self.cursor
        index, scan, picks = flow.survey.index, state.scan, self.editor.picks
        absolute, dragging = state.display.absolute_offsets, self.editor.dragging
        steps = _NEARBY[: 1 if dragging or self._paused else None]
        cdps = list(dict.fromkeys(index.shifted(cursor.cdp, n * cursor.direction) for n in steps))

        def at_cmp(function: Any, cdp: int, *arguments: object) -> Request:
            return Request((flow.survey, cdp), function, (cdp, *arguments))

        if not dragging:
            measures, widths = self.measures or {Measure.SEMBLANCE}, state.display.spectral_width
            self.traces.request(*(at_cmp(self._read, at, flow.unmuted, absolute) for at in cdps))
            self.spectra.request(
                *(at_cmp(_scan, at, flow, scan, _etas(picks, at), measures, widths) for at in cdps)
            )
            self.pick_errors.request(
                at_cmp(self._estimate_errors, cursor.cdp, flow, scan, self.editor.function)
            )
        correction = flow, absolute, picks, scan.stretch_mute
        self.corrected.request(
            *(at_cmp(self._correct, at, *correction) for at in cdps if picks.cdps)
        )

    def _read(self, cdp: int, flow: Flow, absolute: bool, _progress: Progress) -> GatherTraces:
        gather, panel = flow.gather(cdp), self._panel(flow, cdp, absolute)
        offsets = np.abs(gather.offsets) if absolute else gather.offsets
        columns = np.searchsorted(panel.positions, offsets, "right") - 1
        return GatherTraces(panel, gather.traces, columns, flow.killed_in(gather), gather.warnings)

    def _correct(
        self, cdp: int, flow: Flow, absolute: bool, picks: PickSet, stretch: float, _: Progress
    ) -> Panel:
        times, panel = flow.survey.time.values, self._panel(flow, cdp, absolute)
        return corrected_panel(
            panel, picks.velocity_at(cdp, times), stretch, picks.eta_at(cdp, times)
        )

    def _estimate_errors(
        self,
        cdp: int,
        flow: Flow,
        scan: ScanSettings,
        function: VelocityFunction,
        _progress: Progress,
    ) -> PickErrors:
        return self.error_estimator.at(flow, scan, cdp, function)


def _panel(flow: Flow, cdp: int, absolute: bool) -> Panel:
    return gather_panel(flow.gather(cdp), absolute)


def _etas(picks: PickSet, cdp: int) -> tuple[tuple[float, float], ...]:
    """(time, η) at `cdp`, or nothing where moveout is hyperbolic and the picks change no scan."""
    if not picks.cdps or not any(picks[at].has_eta for at in picks.shares(cdp)):
        return ()
    return tuple((pick.time, pick.eta) for pick in picks.function_at(cdp))


def _scan(
    cdp: int,
    flow: Flow,
    scan: ScanSettings,
    etas: tuple[tuple[float, float], ...],
    measures: Collection[Measure],
    widths: bool,
    progress: Progress,
) -> SpectrumPanels:
    eta: Floats | None = np.interp(flow.survey.time.values, *np.transpose(etas)) if etas else None
    spectra = scan_velocities(flow.gather(cdp), scan, measures, progress, eta)
    return SpectrumPanels.of(spectra, widths)
