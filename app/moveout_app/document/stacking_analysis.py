"""The analysis of stacking velocities."""

from functools import partial
from typing import TYPE_CHECKING, Any

from moveout.data import Pick
from moveout.display import GatherPanels, GatherTraces, Panel, SpectrumPanels
from moveout.preprocess import Flow, Muting
from moveout.runtime import Progress
from moveout.spectra import MEASURES, SEMBLANCE, ScanSettings
from moveout.velocity.errors import ErrorEstimator, PickErrors
from moveout.velocity.inversion import Inversion
from moveout.workflows.line import scan_estimated_again
from moveout.workflows.pick import inversion_of
from moveout.workflows.spectrum import eta_function, scan_cmp
from moveout_app.document.velocity_analysis import VelocityAnalysis
from moveout_app.jobs import AsyncResult, Request

if TYPE_CHECKING:
    from moveout_app.document.session import Session

# In steps along the direction of travel: the current CMP, then those to fetch ahead.
_NEARBY = (0, 1, -1, 2)
_CACHE_SIZE = 6


class StackingAnalysis(VelocityAnalysis):
    """Keeps the current CMP's gather, NMO gather, spectra and standard errors up to date."""

    def __init__(self, session: "Session") -> None:
        super().__init__(session, session.cursor.velocities, migrated=False)
        self._paused = False
        self._has_scan = True
        self._panels = GatherPanels(2 * _CACHE_SIZE)
        self.error_estimator = ErrorEstimator()
        self.traces = AsyncResult[GatherTraces](self, _CACHE_SIZE)
        self.corrected = AsyncResult[Panel](self, _CACHE_SIZE)
        self.spectra = AsyncResult[SpectrumPanels](self, _CACHE_SIZE)
        self.pick_errors = AsyncResult[PickErrors](self, _CACHE_SIZE)
        self.pick_errors.give_way_to(self.corrected)
        self.pick_errors.changed.connect(self.errors_changed)

    @property
    def scan(self) -> ScanSettings:
        return self.document.state.scan

    @property
    def sigmas(self) -> dict[Pick, float]:
        own = {pick: found.sigma for pick, found in (self.pick_errors.value or {}).items()}
        return self.editor.picks.sigmas(self.cursor.cdp) | own

    @property
    def names(self) -> tuple[str, str]:
        sets = self.document.state.sets
        return sets.active, sets.guide or ""

    def inversion(self) -> Inversion:
        return inversion_of(self.document.line)

    def estimate_scan(self) -> None:
        document, line = self.document, self.document.line

        def store(scan: ScanSettings) -> None:
            if line.survey is document.survey:  # What the user changed meanwhile stands.
                new = vars(scan).items() - vars(line.state.scan).items()
                document.set_parameters("estimate the scan", "scan", **dict(new))

        work = partial(scan_estimated_again, line, self.cursor.cdp)
        self.session.tasks.start("Estimating the scan", work, store)

    def pause_prefetch(self, paused: bool) -> None:
        """So that a restack, which the user is waiting for, has the cores to itself."""
        if paused != self._paused:
            self._paused = paused
            if not paused:
                self.refresh()

    def set_has_scan(self, has_scan: bool) -> None:
        """No spectra are made until a new project's scan has been estimated."""
        self._has_scan = has_scan
        self.refresh()

    def refresh(self) -> None:
        flow, scan, display = self.document.line.flow, self.scan, self.document.state.display
        here, picks, absolute = self.cursor.cdp, self.editor.picks, display.absolute_offsets
        steps = _NEARBY[: 1 if self.editor.dragging or self._paused else None]
        nearby = (flow.survey.index.shifted(here, n * self.cursor.direction) for n in steps)
        cdps = list(dict.fromkeys(nearby))

        def at(cdp: int, function: Any, flow: Flow, *arguments: object) -> Request:
            return Request((flow.survey, cdp), function, flow, cdp, *arguments)

        if not self.editor.dragging:
            unmuted, traces = flow.without(Muting), self._panels.traces
            self.traces.request(*(at(cdp, traces, unmuted, absolute) for cdp in cdps))
            contoured = {display.contours or ""} & MEASURES.keys()
            shown = (self.measures or frozenset({SEMBLANCE})) | contoured, display.spectral_width
            if self._has_scan:
                self.spectra.request(
                    *(at(c, _spectra, flow, scan, eta_function(picks, c), *shown) for c in cdps)
                )
            else:
                self.spectra.expect()
            errors = self.error_estimator.at, flow, scan, here, picks.standing_alone[here]
            self.pick_errors.request(Request((flow.survey, here), *errors))
        correction = self._panels.corrected, flow, absolute, picks, scan.stretch_mute
        self.corrected.request(*(at(cdp, *correction) for cdp in cdps if picks.cdps))


def _spectra(
    flow: Flow,
    cdp: int,
    scan: ScanSettings,
    etas: tuple[tuple[float, float], ...],
    measures: frozenset[str],
    widths: bool,
    progress: Progress,
) -> SpectrumPanels:
    return SpectrumPanels.of(scan_cmp(flow, cdp, scan, etas, measures, progress), widths)
