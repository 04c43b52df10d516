"""The blended records of a project, the gather of them that is on show, and the run."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal

from moveout.data import Survey
from moveout.deblending.settings import GatherSort
from moveout.display import Panel
from moveout.project.state import ProjectState, SeismicFile
from moveout.runtime import Progress
from moveout.workflows.blended_line import BlendedLine, GatherComparison, SpreadPanels, with_result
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
        self.spread = AsyncResult[SpreadPanels](self, 4)
        self.spread_offsets = AxisRange(self, *self.cursor.offsets.limits)
        self._open = lru_cache(1)(BlendedLine)
        self.gathers.changed.connect(self._update_limits)
        self.spread.changed.connect(self._update_limits)
        self.document.changed.connect(self.refresh)
        self.cursor.cdp_changed.connect(self.refresh)

    @property
    def result(self) -> Survey | None:
        """The survey, if it was deblended with the parameters as they now are."""
        settings = self.document.state.deblending
        return self.document.survey if settings.done == settings.recipe else None

    def run(self, path: Path) -> None:
        """The shots become the project's survey, as one undo step."""
        document, state, inputs = self.document, self.document.state, self.document.line.protected

        def work(progress: Progress) -> tuple[Survey, SeismicFile, float | None]:
            return self._open(state.records, state.truth).run(
                state.deblending, path, inputs, progress
            )

        def store(found: tuple[Survey, SeismicFile, float | None]) -> None:
            survey, source, ratio = found
            document.edit("deblend", with_result(document.state, source, state.deblending), survey)
            figure = "" if ratio is None else f" Its signal-to-noise ratio is {ratio:.1f} dB."
            document.status_message.emit(f"{path.name} is now the survey.{figure}")

        self.session.tasks.start("Deblending", work, store, writes=True)

    def refresh(self) -> None:
        state, cdp, result = self.document.state, self.cursor.cdp, self.result
        key, order = (state.records, state.truth, result), state.deblending.order
        gathers = Request(
            (cdp, order), self._compare, cdp, state, result, key=(key, state.deblending)
        )
        spectra_key = key, replace(state.deblending, order=GatherSort.CMP), state.scan
        spectra = Request(cdp, self._scan, cdp, state, result, key=spectra_key)
        method = replace(state.deblending, order=GatherSort.CMP, done="")
        spread = Request(cdp, self._spread, cdp, state, key=(state.records, method))
        requests: dict[AsyncResult[Any], Request] = {
            self.gathers: gathers, self.spectra: spectra, self.spread: spread
        }  # fmt: skip
        for shown, request in requests.items():
            shown.request(request if state.records and self.panes.showing(shown) else None)

    def _compare(
        self, cdp: int, state: ProjectState, result: Survey | None, progress: Progress
    ) -> GatherComparison:
        return self._open(state.records, state.truth).compare(
            cdp, state.deblending, result, progress
        )

    def _scan(
        self, cdp: int, state: ProjectState, result: Survey | None, progress: Progress
    ) -> list[Panel]:
        return self._open(state.records, state.truth).spectra(cdp, state, result, progress)

    def _spread(self, cdp: int, state: ProjectState, progress: Progress) -> SpreadPanels:
        return self._open(state.records, state.truth).spread(cdp, state.deblending, progress)

    def _update_limits(self) -> None:
        shown = (self.gathers.value, self.offsets), (self.spread.value, self.spread_offsets)
        for found, offsets in shown:
            if found:
                places, spacing = found.panels[0].positions, found.panels[0].spacing
                offsets.set_limits(places[0] - spacing / 2, places[-1] + spacing / 2)
