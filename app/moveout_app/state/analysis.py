"""The gather, its NMO correction, spectra and standard errors at the current CMP."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from moveout.data import Floats, Ints, Mask, Pick, PickSet, VelocityFunction
from moveout.display.panel import Panel, corrected_panel, gather_panel
from moveout.preprocess.flow import Flow
from moveout.runtime import Progress
from moveout.spectra.scan import scan_velocities
from moveout.spectra.settings import Measure, ScanSettings
from moveout.velocity.line_picking import ErrorEstimator, PickErrors
from moveout_app.jobs.supplier import Call, Supplier
from moveout_app.state.bench import Bench, SpectrumPanels
from moveout_app.state.cursor import Cursor
from moveout_app.state.document import Document
from moveout_app.state.editor import PickEditor

# In steps along the heading: the current CMP, then those to fetch ahead.
_NEARBY = (0, 1, -1, 2)
_KEPT = 6


@dataclass(frozen=True, eq=False)
class Traces:
    """The gather before its mutes. Each trace has its `number` in the file and its `column`."""

    panel: Panel
    numbers: Ints
    columns: Ints
    killed: Mask
    warnings: list[str]


class Analysis(Bench):
    def __init__(self, document: Document, cursor: Cursor, editor: PickEditor) -> None:
        super().__init__(document, cursor, editor, cursor.velocities)
        self._held = False
        self.error_estimator = ErrorEstimator()
        self._panel = lru_cache(2 * _KEPT)(_panel)
        self.traces = self.adopt(Supplier[Traces](self, _KEPT))
        self.corrected = self.adopt(Supplier[Panel](self, _KEPT))
        self.spectra = self.adopt(Supplier[SpectrumPanels](self, _KEPT))
        self.pick_errors = self.adopt(Supplier[PickErrors](self, _KEPT))
        self.pick_errors.changed.connect(self.errors_changed)

    @property
    def scan(self) -> ScanSettings:
        return self._document.state.scan

    @property
    def sigmas(self) -> dict[Pick, float]:
        return {pick: found.sigma for pick, found in (self.pick_errors.value or {}).items()}

    def hold_back(self, held: bool) -> None:
        """While held, nothing is fetched ahead."""
        if held != self._held:
            self._held = held
            if not held:
                self.refresh()

    def refresh(self) -> None:
        flow, state, cursor = self._document.flow, self._document.state, self._cursor
        index, scan, picks = flow.survey.index, state.scan, self.editor.picks
        absolute, dragging = state.display.absolute_offsets, self.editor.dragging
        steps = _NEARBY[: 1 if dragging or self._held else None]
        cdps = list(dict.fromkeys(index.shifted(cursor.cdp, n * cursor.heading) for n in steps))

        def call(function: Any, cdp: int, *arguments: object) -> Call:
            return Call((flow.survey, cdp), function, (cdp, *arguments))

        if not dragging:
            measures, widths = self.measures or {Measure.SEMBLANCE}, state.display.spectral_width
            self.traces.want([call(self._read, at, flow.unmuted, absolute) for at in cdps])
            self.spectra.want(
                [call(_scan, at, flow, scan, _etas(picks, at), measures, widths) for at in cdps]
            )
            self.pick_errors.want(
                [call(self._appraise, cursor.cdp, flow, scan, self.editor.function)]
            )
        self.corrected.want(
            [call(self._correct, at, flow, absolute, picks, scan.stretch_mute) for at in cdps]
            if picks.cdps
            else []
        )

    def _read(self, cdp: int, flow: Flow, absolute: bool, _progress: Progress) -> Traces:
        gather, panel = flow.gather(cdp), self._panel(flow, cdp, absolute)
        offsets = np.abs(gather.offsets) if absolute else gather.offsets
        columns = np.searchsorted(panel.positions, offsets, "right") - 1
        return Traces(panel, gather.traces, columns, flow.killed_in(gather), gather.warnings)

    def _correct(
        self, cdp: int, flow: Flow, absolute: bool, picks: PickSet, stretch: float, _: Progress
    ) -> Panel:
        times, panel = flow.survey.time.values, self._panel(flow, cdp, absolute)
        return corrected_panel(
            panel, picks.velocity_at(cdp, times), stretch, picks.eta_at(cdp, times)
        )

    def _appraise(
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
