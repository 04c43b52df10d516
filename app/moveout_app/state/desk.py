"""Everything that the panes of one open project share."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject

from moveout.data import PickSet, Survey
from moveout.project.rescaling import with_cdp_spacing, with_file_unit
from moveout.project.state import ProjectState
from moveout.project.store import Project
from moveout.settings import LengthUnit
from moveout.spectra.defaults import estimate_line_scan
from moveout.spectra.settings import ScanSettings
from moveout.workflows.opening import rounded_scan
from moveout_app.jobs.supplier import Supplier
from moveout_app.jobs.tasks import Tasks
from moveout_app.state.analysis import Analysis
from moveout_app.state.bench import Focus
from moveout_app.state.cursor import Cursor
from moveout_app.state.deblending import Deblender
from moveout_app.state.depth import Depth
from moveout_app.state.document import Document
from moveout_app.state.editor import PickEditor
from moveout_app.state.imaging import Imaging
from moveout_app.state.line_editor import LineEditor
from moveout_app.state.live_stack import LiveStack
from moveout_app.state.phase import Phase
from moveout_app.state.point_editor import PointEditor
from moveout_app.state.tools import Tools

_ESTIMATED = ("vmin", "vmax", "dv", "window", "svd_slope", "svd_threshold")


class Desk:
    def __init__(
        self, parent: QObject, tasks: Tasks, survey: Survey, project: Project, state: ProjectState
    ) -> None:
        self.tasks = tasks
        self.document = Document(parent, survey, project, state)
        self.cursor = Cursor(self.document)
        # Before the editor, so that it is the first to hear of an edit and to start work.
        self.stack = LiveStack(self.document, self.cursor)
        self.editor = PickEditor(self.document, self.cursor)
        self.analysis = Analysis(self.document, self.cursor, self.editor)
        self.stack.changed.connect(lambda: self.analysis.hold_back(self.stack.catching_up))
        self.imaging = Imaging(self.document, self.cursor, tasks)
        self.phase = Phase(self.document, self.imaging)
        self.deblender = Deblender(self.document, self.cursor, tasks)
        self.depth = Depth(self.document, self.cursor, tasks)
        self.points = PointEditor(self.document, self.depth)
        self.focus = Focus(self.analysis, self.imaging)
        self.line = LineEditor(self.document, self.cursor, tasks, self.focus, self.imaging)
        self.tools = Tools(self.document)

    @property
    def idle(self) -> bool:
        benches = self.analysis.idle and self.stack.idle and self.imaging.idle
        return benches and all(supplier.idle for supplier in self._suppliers)

    @property
    def _suppliers(self) -> list[Supplier[Any]]:
        return [
            self.phase.result,
            self.deblender.gathers,
            self.deblender.spectra,
            *self.depth.suppliers,
        ]

    @property
    def inputs(self) -> list[Path]:
        """The files that no export may replace."""
        return [*self.state.files, self.document.project.path]

    @property
    def survey(self) -> Survey:
        return self.document.survey

    @property
    def state(self) -> ProjectState:
        return self.document.state

    @property
    def unit(self) -> LengthUnit:
        """The unit that lengths and velocities are shown in."""
        return self.state.display.unit

    def length_text(self, metres: float) -> str:
        return f"{metres / self.unit.metres:.0f} {self.unit}"

    def velocity_text(self, velocity: float) -> str:
        return f"{self.length_text(velocity)}/s"

    def set_file_unit(self, unit: LengthUnit) -> None:
        survey, state = with_file_unit(self.survey, self.state, unit)
        state = replace(state, display=replace(state.display, unit=unit))
        self.document.edit(f"take offsets as {unit.plural}", state, survey)

    def set_cdp_spacing(self, metres: float) -> None:
        survey, state = with_cdp_spacing(self.survey, self.state, metres)
        self.document.edit("set the CMP spacing", state, survey)

    def remove_nmo(self, applied: PickSet) -> None:
        """An empty set leaves the traces as the file has them."""
        text = "remove the applied NMO" if applied.cdps else "keep the applied NMO"
        self.document.set_edits(text, applied_nmo=applied)
        if applied.cdps:  # The range so far was estimated from flat events.
            self.estimate_scan()

    def estimate_scan(self) -> None:
        survey = self.survey

        def adopt(found: ScanSettings) -> None:
            if survey is self.survey:
                found = rounded_scan(found, self.unit)
                values = {name: getattr(found, name) for name in _ESTIMATED}
                self.document.set_parameters("estimate the scan", "scan", **values)

        work = partial(estimate_line_scan, survey, self.cursor.cdp, self.document.flow.gather)
        self.tasks.start("Estimating the scan", work, adopt)

    def close(self) -> None:
        self.analysis.close()
        self.stack.close()
        self.imaging.close()
        for supplier in self._suppliers:
            supplier.close()
        self.document.deleteLater()
