"""The blended records of a project, the gather of them that is on show, and the run."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from moveout.data import Survey
from moveout.deblending.settings import DeblendSettings, GatherSort
from moveout.display.panel import Panel, spectrum_panel
from moveout.project.state import SeismicFile
from moveout.runtime import Progress
from moveout.spectra.scan import scan_velocities
from moveout.spectra.settings import Measure, ScanSettings
from moveout.workflows.deblending import GatherComparison, Separation, with_result
from moveout_app.jobs.supplier import Call, Supplier
from moveout_app.jobs.tasks import Tasks
from moveout_app.state.cursor import Cursor
from moveout_app.state.document import Document
from moveout_app.state.span import Span


class Deblender(QObject):
    """Nothing is computed while no pane watches."""

    run_wanted = Signal()

    def __init__(self, document: Document, cursor: Cursor, tasks: Tasks) -> None:
        super().__init__(document)
        self.offsets = Span(self, *cursor.offsets.limits)
        self._document, self._cursor, self._tasks = document, cursor, tasks
        self.gathers = Supplier[GatherComparison](document, 6)
        self.spectra = Supplier[list[Panel]](document, 4)
        self._watchers: dict[object, Supplier[GatherComparison] | Supplier[list[Panel]]] = {}
        self._open = lru_cache(1)(Separation)
        self.gathers.changed.connect(self._frame_gather)
        document.changed.connect(self._refresh)
        cursor.cdp_changed.connect(self._refresh)

    @property
    def result(self) -> Survey | None:
        """The survey, if it was deblended with the parameters as they now are."""
        settings = self._document.state.deblending
        return self._document.survey if settings.done == settings.recipe else None

    def watch(self, watcher: object, spectra: bool, watching: bool) -> None:
        self._watchers.pop(watcher, None)
        if watching:
            self._watchers[watcher] = self.spectra if spectra else self.gathers
        self._refresh()

    def run(self, path: Path, inputs: list[Path]) -> None:
        """The shots become the project's survey, as one undo step."""
        document, state = self._document, self._document.state

        def work(progress: Progress) -> tuple[Survey, SeismicFile, float | None]:
            assert state.records
            separation = self._open(state.records, state.truth)
            return separation.run(state.deblending, path, inputs, progress)

        def adopt(found: tuple[Survey, SeismicFile, float | None]) -> None:
            survey, source, ratio = found
            document.edit("deblend", with_result(document.state, source, state.deblending), survey)
            figure = "" if ratio is None else f" Its signal-to-noise ratio is {ratio:.1f} dB."
            document.told.emit(f"{path.name} is now the survey.{figure}")

        self._tasks.start("Deblending", work, adopt, writes=True)

    def _frame_gather(self) -> None:
        if found := self.gathers.value:
            places, spacing = found.panels[0].positions, found.panels[0].spacing
            self.offsets.set_limits(places[0] - spacing / 2, places[-1] + spacing / 2)

    def _refresh(self) -> None:
        state, cdp = self._document.state, self._cursor.cdp
        watched = self._watchers.values() if state.records else ()
        settings = state.deblending
        common = state.records, state.truth, cdp, self.result
        gathers = Call((cdp, settings.order), self._compare, (*common, settings))
        self.gathers.want([gathers] if self.gathers in watched else [])
        if self.spectra in watched:
            arguments = *common, replace(settings, order=GatherSort.CMP), state.scan
            self.spectra.want([Call(cdp, self._scan, arguments)])
        else:
            self.spectra.want([])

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
