"""The CMP gather, before and after NMO."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, Qt
from PySide6.QtGui import QMouseEvent

from moveout.display import Panel
from moveout.nmo import traveltime
from moveout.preprocess import Kill
from moveout.runtime import counted
from moveout_app.document import Session
from moveout_app.plots import PlotPainter, TracePlot, faded
from moveout_app.theme import HOVER, IMPOSSIBLE, SELECTED
from moveout_app.workspaces.picking.mute_editor import MuteEditor, TraceTool

_HINTS: dict[object, str] = {
    TraceTool.TOP_MUTE: "Top mute: click adds a point, right-click deletes",
    TraceTool.INNER_MUTE: "Inner mute: click adds a point, right-click deletes",
    TraceTool.KILL: "Click a trace to kill or revive it",
}


class GatherPane(TracePlot):
    """With the curves of the picks and of the pointer, its mutes and its killed traces."""

    has_moveout = True

    def __init__(self, session: Session) -> None:
        super().__init__(session, session.stacking.traces)
        self._mutes = MuteEditor(session)
        session.tool_changed.connect(self.redraw)

    @property
    def panel(self) -> Panel | None:
        traces = self.session.stacking.traces.value
        return traces.panel if traces else None

    def caption(self) -> str:
        traces, tool = self.session.stacking.traces.value, self.session.tool
        return _HINTS.get(tool, " ".join(traces.warnings) if traces else "")

    def draw_overlay(self, painter: PlotPainter) -> None:
        self._mutes.draw(painter)
        if traces := self.session.stacking.traces.value:
            for column in np.unique(traces.columns[traces.killed]):
                painter.vertical_line(traces.panel.positions[column], IMPOSSIBLE)
        super().draw_overlay(painter)
        editor, at = self.analysis.editor, self.session.cursor.crosshair
        offsets = np.linspace(painter.frame.left, painter.frame.right, 41)
        if self.display.pick_hyperbolas and not isinstance(self.session.tool, TraceTool):
            for pick in editor.function:
                times = traveltime(pick.time, pick.velocity, offsets, pick.eta)
                if pick == editor.selected:
                    painter.curve(offsets, times, SELECTED, 1.8)
                else:
                    painter.curve(offsets, times, faded(SELECTED, 0.85), 1.0)
        if at.time is not None and at.velocity is not None:
            eta = at.eta
            if eta is None:
                eta = editor.picks.eta_at(self.session.cursor.cdp, np.array([at.time]))[0]
            painter.curve(offsets, traveltime(at.time, at.velocity, offsets, eta), HOVER, 1.8)

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        left = event.button() == Qt.MouseButton.LeftButton
        if self.session.tool != TraceTool.KILL:
            (self._mutes.add if left else self._mutes.delete)(self.frame, pixel)
        elif left:
            self._kill(self.frame.to_data(pixel)[0])

    def drag_started(self, pixel: QPointF) -> bool:
        return self._mutes.start_drag(self.frame, pixel)

    def drag_moved(self, pixel: QPointF) -> None:
        self._mutes.drag_to(self.frame, pixel)
        self.hovered(pixel)

    def drag_finished(self) -> None:
        self._mutes.finish_drag()

    def _kill(self, offset: float) -> None:
        """All the traces that are drawn as the one at `offset`."""
        traces = self.session.stacking.traces.value
        killed = self.session.state.preprocessing.get(Kill).traces
        if traces is None or (column := traces.panel.trace_at(offset)) is None:
            return
        chosen = frozenset(traces.numbers[traces.columns == column].tolist())
        verb, killed = ("revive", killed - chosen) if chosen & killed else ("kill", killed | chosen)
        text = f"{verb} {counted(len(chosen), 'trace')}"
        self.session.document.set_step(text, Kill(killed), self.session.cursor.cdp)


class NmoPane(TracePlot):
    def __init__(self, session: Session) -> None:
        super().__init__(session, session.stacking.corrected)
        self._drawn: Panel | None = None

    def redraw(self) -> None:
        # In a drag the next correction is a moment away, and draws the pane anyway.
        if not (self.analysis.editor.dragging and self.session.stacking.corrected.pending):
            super().redraw()

    def refresh(self) -> None:
        super().refresh()
        if self.panel is not self._drawn:
            self._drawn = self.panel
            super().redraw()

    def placeholder_text(self) -> str:
        if self.analysis.editor.picks.cdps:
            return ""
        return "Click a peak in a spectrum. Well-picked events lie flat here."

    def caption(self) -> str:
        own = self.analysis.editor.function or self.analysis.curves
        return "" if own else "Velocities from other CMPs"

    def draw_overlay(self, painter: PlotPainter) -> None:
        super().draw_overlay(painter)
        editor, frame = self.analysis.editor, painter.frame
        # Ticks at the edges, since a line along the event would hide how flat it is.
        rows = [frame.pixel_y(pick.time) for pick in editor.function]
        ticks = [QLineF(x, row, x + 7, row) for row in rows for x in (0, frame.width - 7)]
        painter.lines(ticks, SELECTED, 2)
        if editor.selected:
            painter.horizontal_line(editor.selected.time, faded(SELECTED, 0.6))
