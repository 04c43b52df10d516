"""Everything that the panes of one open project share."""

from dataclasses import replace
from enum import Enum
from typing import Protocol

from PySide6.QtCore import QObject, Signal

from moveout.data import Survey
from moveout.project.rescaling import with_file_unit
from moveout.project.state import ProjectState
from moveout.settings import LengthUnit
from moveout.workflows.line import Line
from moveout_app.document.cursor import Cursor
from moveout_app.document.document import Document
from moveout_app.document.horizon_editor import HorizonEditor
from moveout_app.document.live_depths import LiveDepths
from moveout_app.document.live_stack import LiveStack
from moveout_app.document.opening import OpenedProject
from moveout_app.document.scale import Scale
from moveout_app.document.stacking_analysis import StackingAnalysis
from moveout_app.document.velocity_analysis import VelocityAnalysis
from moveout_app.document.view_model import ViewModel, VisiblePanes
from moveout_app.jobs import AsyncResult, TaskQueue, Worker


class Selection(Protocol):
    """Selected things other than velocity picks, on which Delete and Esc act."""

    def delete(self) -> None: ...
    def deselect(self) -> None: ...


class Session(QObject):
    """One open project. Every pane, page and menu is given it, and they meet only through it.

    `document` holds what is saved and undone, and `cursor` where the user is looking. `stacking`
    is the analysis of stacking velocities, and `stack` their stack. `active` is the analysis
    that the keys and the pick table act on. `horizons` edits those, and `depths` has their depths.
    A workspace keeps its own state in a `ViewModel`.
    """

    picks_changed = Signal()
    """Picks, their selection, the document, the CMP or the active analysis have changed."""
    errors_changed = Signal()
    """The standard errors of the current CMP's picks have changed."""
    results_changed = Signal()
    """A run has put a result in the disk cache, where other workspaces can find it."""
    tool_changed = Signal()
    selection_changed = Signal()

    def __init__(self, parent: QObject, tasks: TaskQueue, opened: OpenedProject) -> None:
        super().__init__(parent)
        self.tasks = tasks
        self.document = Document(self, opened)
        self.cursor = Cursor(self.document)
        self.view_models: dict[type, ViewModel] = {}
        self.snapping = True
        self.tool: Enum | None = None
        self.selection: Selection | None = None
        # Before the analysis, so that it is the first to hear of an edit and to start work.
        self.stack = LiveStack(self)
        self.stacking = StackingAnalysis(self)
        self.active: VelocityAnalysis = self.stacking
        self.horizons, self.depths = HorizonEditor(self), LiveDepths(self)
        self.stack.changed.connect(lambda: self.stacking.pause_prefetch(self.stack.restacking))

    @property
    def idle(self) -> bool:
        results: list[AsyncResult[object]] = [*self.findChildren(AsyncResult)]
        workers = self.findChildren(Worker)
        return all(each.idle for each in results) and all(each.idle for each in workers)

    @property
    def line(self) -> Line:
        return self.document.line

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

    @property
    def scale(self) -> Scale:
        return Scale.of(self.survey)

    def time_text(self, time: float, rough: bool = False) -> str:
        return self.scale.time.text(time, rough)

    def length_text(self, metres: float) -> str:
        return f"{metres / self.unit.metres:z.{self.scale.length_decimals}f} {self.unit}"

    def velocity_text(self, velocity: float) -> str:
        return f"{velocity / self.unit.metres:.0f} {self.unit}/s"

    def activate(self, analysis: VelocityAnalysis) -> None:
        if analysis is not self.active and not self.active.editor.dragging:
            before, self.active = self.active, analysis
            before.editor.select(None)
            self.picks_changed.emit()
            self.errors_changed.emit()

    def set_tool(self, tool: Enum | None) -> None:
        """A tool changes what a click does. Each workspace has its own, and Esc puts any down."""
        self.tool = tool
        self.tool_changed.emit()

    def set_selection(self, selection: Selection | None) -> None:
        self.selection = selection
        self.selection_changed.emit()

    def set_file_unit(self, unit: LengthUnit) -> None:
        survey, state = with_file_unit(self.survey, self.state, unit)
        state = replace(state, display=replace(state.display, unit=unit))
        self.document.edit(f"take offsets as {unit.plural}", state, survey)

    def close(self) -> None:
        """Stop every worker. No pane hears of anything afterwards."""
        for child in (*self.findChildren(AsyncResult), *self.findChildren(VisiblePanes)):
            child.blockSignals(True)
        for worker in self.findChildren(Worker):
            worker.close()
        self.deleteLater()
