"""The blended records of a project, the gather of them that is on show, and the run."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from PySide6.QtCore import Signal

from moveout.data import Survey
from moveout.deblending.settings import DeblendSettings, GatherSort
from moveout.display.panel import Panel, spectrum_panel
from moveout.project.state import SeismicFile
from moveout.runtime import Progress
from moveout.spectra.scan import scan_velocities
from moveout.spectra.settings import Measure, ScanSettings
from moveout.workflows.deblending import GatherComparison, Separation, with_result
from moveout_app.document import AxisRange, Session, ViewModel
from moveout_app.jobs import AsyncResult, Request


class DeblendViewModel(ViewModel):
    """Previews the separation on one gather, and runs it on the line."""

    run_requested = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.offsets = AxisRange(self, *self.cursor.offsets.limits)
        self.gathers = AsyncResult[GatherComparison](self, 6)
        self.spectra = AsyncResult[list[Panel]](self, 4)
        self._open = lru_cache(1)(Separation)
        self.gathers.changed.connect(self._update_limits)
        self.document.changed.connect(self.refresh)
        self.cursor.cdp_changed.connect(self.refresh)

    @property
    def result(self) -> Survey | None:
        """The survey, if it was deblended with the parameters as they now are."""
        settings = self.document.state.deblending
        return self.document.survey if settings.done == settings.recipe else None

    def run(self, path: Path, inputs: list[Path]) -> None:
        """The shots become the project's survey, as one undo step."""
        document, state = self.document, self.document.state

        def work(progress: Progress) -> tuple[Survey, SeismicFile, float | None]:
            assert state.records
            separation = self._open(state.records, state.truth)
            return separation.run(state.deblending, path, inputs, progress)

        def store(found: tuple[Survey, SeismicFile, float | None]) -> None:
            survey, source, ratio = found
            document.edit("deblend", with_result(document.state, source, state.deblending), survey)
            figure = "" if ratio is None else f" Its signal-to-noise ratio is {ratio:.1f} dB."
            document.status_message.emit(f"{path.name} is now the survey.{figure}")

        self.session.tasks.start("Deblending", work, store, writes=True)

    def _update_limits(self) -> None:
        if found := self.gathers.value:
            places, spacing = found.panels[0].positions, found.panels[0].spacing
            self.offsets.set_limits(places[0] - spacing / 2, places[-1] + spacing / 2)

    def refresh(self) -> None:
        state, cdp = self.document.state, self.cursor.cdp

        settings = state.deblending
        common = state.records, state.truth, cdp, self.result
        gathers = Request((cdp, settings.order), self._compare, (*common, settings))
        spectra = Request(
            cdp, self._scan, (*common, replace(settings, order=GatherSort.CMP), state.scan)
        )
        for result, request in ((self.gathers, gathers), (self.spectra, spectra)):
            result.request(request if state.records and self.panes.showing(result) else None)

    def _compare(
        self, records: SeismicFile, truth: SeismicFile | None, cdp: int, result: Survey | None,
        settings: DeblendSettings, progress: Progress,
    ) -> GatherComparison:  # fmt: skip
        return self._open(records, truth).compare(cdp, settings, result, progress)

    def _scan(
        self, records: SeismicFile, truth: SeismicFile | None, cdp: int, result: Survey | None,
        settings: DeblendSettings, scan: ScanSettings, progress: Progress,
    ) -> list[Panel]:  # fmt: skip
        found, measure = (
            self._compare(records, truth, cdp, result, settings, progress),
            Measure.SEMBLANCE,
        )
        gathers = filter(None, (found.before, found.after))
        return [spectrum_panel(scan_velocities(each, scan, [measure]), measure) for each in gathers]
