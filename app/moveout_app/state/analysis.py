"""The gather, its NMO correction and its spectra at the current CMP, computed by workers."""

from dataclasses import dataclass
from functools import lru_cache

from PySide6.QtCore import QObject

from moveout.data.gather import Gather
from moveout.data.survey import Survey
from moveout.display.panel import Panel, corrected_panel, gather_panel, spectrum_panel
from moveout.parallel import Progress
from moveout.picking.pick_set import PickSet
from moveout.spectra.conditioning import Conditioning, conditioned_gather
from moveout.spectra.parameters import Measure, Scan
from moveout.spectra.scan import Spectra, scan_velocities
from moveout_app.jobs.supplier import Supplier
from moveout_app.state.cursor import Cursor
from moveout_app.state.document import Document
from moveout_app.state.editor import PickEditor

# In steps along the heading: the current CMP, then those to fetch ahead.
_NEARBY = (0, 1, -1, 2)
_KEPT = 6


@dataclass(frozen=True)
class _AtCmp:
    survey: Survey
    cdp: int
    conditioning: Conditioning

    @property
    def subject(self) -> object:
        return self.survey, self.cdp


@dataclass(frozen=True)
class _TracesRequest(_AtCmp):
    absolute_offsets: bool


@dataclass(frozen=True)
class _NmoRequest(_TracesRequest):
    picks: PickSet
    stretch_mute: float


@dataclass(frozen=True)
class _SpectraRequest(_AtCmp):
    scan: Scan
    measures: frozenset[Measure]


@dataclass(frozen=True)
class Traces:
    gather: Gather
    panel: Panel
    warnings: list[str]


@dataclass(frozen=True)
class SpectrumPanels:
    spectra: Spectra
    panels: dict[Measure, Panel]


class Analysis(QObject):
    def __init__(self, document: Document, cursor: Cursor, editor: PickEditor) -> None:
        super().__init__(document)
        self._document, self._cursor, self._editor = document, cursor, editor
        self._measures: frozenset[Measure] = frozenset()
        # The three workers read and condition each gather once between them.
        self._gather = lru_cache(_KEPT)(conditioned_gather)
        self._panel = lru_cache(_KEPT)(gather_panel)
        self.traces = Supplier(self, self._read, _KEPT)
        self.corrected = Supplier(self, self._correct, _KEPT)
        self.spectra = Supplier(self, self._scan, _KEPT)
        # The editor signals every change of the document and of the CMP too.
        editor.changed.connect(self.refresh)

    @property
    def idle(self) -> bool:
        return self.traces.idle and self.corrected.idle and self.spectra.idle

    def set_shown(self, measure: Measure, shown: bool) -> None:
        """Only the measures on view are computed."""
        self._measures = self._measures | {measure} if shown else self._measures - {measure}
        self.refresh()

    def refresh(self) -> None:
        survey, contents, cursor = self._document.survey, self._document.contents, self._cursor
        cdps = dict.fromkeys(survey.index.shifted(cursor.cdp, n * cursor.heading) for n in _NEARBY)
        places = [(survey, cdp, contents.conditioning) for cdp in cdps]
        absolute, picks = contents.display.absolute_offsets, self._editor.picks
        if self._editor.dragging:
            places = places[:1]
        else:
            measures = self._measures or frozenset([Measure.SEMBLANCE])
            self.traces.want([_TracesRequest(*place, absolute) for place in places])
            self.spectra.want([_SpectraRequest(*p, contents.scan, measures) for p in places])
        stretch = contents.scan.stretch_mute
        self.corrected.want(
            [_NmoRequest(*p, absolute, picks, stretch) for p in places if picks.cdps]
        )

    def close(self) -> None:
        for supplier in (self.traces, self.corrected, self.spectra):
            supplier.close()

    def _read(self, request: _TracesRequest, _progress: Progress) -> Traces:
        gather = self._gather(request.survey, request.cdp, request.conditioning)
        return Traces(gather, self._panel(gather, request.absolute_offsets), gather.warnings)

    def _correct(self, request: _NmoRequest, progress: Progress) -> Panel:
        velocity = request.picks.velocity_at(request.cdp, request.survey.time.values)
        assert velocity is not None
        return corrected_panel(self._read(request, progress).panel, velocity, request.stretch_mute)

    def _scan(self, request: _SpectraRequest, progress: Progress) -> SpectrumPanels:
        gather = self._gather(request.survey, request.cdp, request.conditioning)
        spectra = scan_velocities(gather, request.scan, request.measures, progress)
        return SpectrumPanels(spectra, {m: spectrum_panel(spectra, m) for m in spectra.coherence})
