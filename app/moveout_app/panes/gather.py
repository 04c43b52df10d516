"""The CMP gather, with the curves of the picks and of the pointer, its mutes and killed traces."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent

from moveout.display.panel import Panel
from moveout.nmo.correction import traveltime
from moveout_app.state.desk import Desk
from moveout_app.state.tools import Tool
from moveout_app.state.words import counted
from moveout_app.theme import HOVER, IMPOSSIBLE, SELECTED
from moveout_app.views.mute_layer import MuteLayer
from moveout_app.views.sketch import Sketch, faded
from moveout_app.views.trace_plot import TracePlot

_ADVICE = {
    Tool.TOP_MUTE: "Top mute: click adds a point, right-click deletes",
    Tool.INNER_MUTE: "Inner mute: click adds a point, right-click deletes",
    Tool.KILL: "Click a trace to kill or revive it",
}


class GatherPane(TracePlot):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, desk.analysis.traces)
        self._mutes = MuteLayer(desk)
        desk.tools.changed.connect(self.redraw)

    @property
    def panel(self) -> Panel | None:
        traces = self.desk.analysis.traces.value
        return traces.panel if traces else None

    def remark(self) -> str:
        traces, tool = self.desk.analysis.traces.value, self.desk.tools.current
        return _ADVICE[tool] if tool else " ".join(traces.warnings) if traces else ""

    def draw_overlay(self, sketch: Sketch) -> None:
        self._mutes.draw(sketch)
        if traces := self.desk.analysis.traces.value:
            for column in np.unique(traces.columns[traces.killed]):
                sketch.upright(traces.panel.positions[column], IMPOSSIBLE)
        super().draw_overlay(sketch)
        editor, at = self.desk.editor, self.desk.cursor.crosshair
        offsets = np.linspace(sketch.frame.left, sketch.frame.right, 41)
        if self.desk.state.display.pick_hyperbolas and not self.desk.tools.current:
            for pick in editor.function:
                times = traveltime(pick.time, pick.velocity, offsets, pick.eta)
                if pick == editor.selected:
                    sketch.curve(offsets, times, SELECTED, 1.8)
                else:
                    sketch.curve(offsets, times, faded(SELECTED, 0.85), 1.0)
        if at.time is not None and at.velocity is not None:
            eta = at.eta
            if eta is None:
                eta = editor.picks.eta_at(self.desk.cursor.cdp, np.array([at.time]))[0]
            sketch.curve(offsets, traveltime(at.time, at.velocity, offsets, eta), HOVER, 1.8)

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        left = event.button() == Qt.MouseButton.LeftButton
        if self.desk.tools.current != Tool.KILL:
            (self._mutes.add if left else self._mutes.delete)(self.frame, pixel)
        elif left:
            self._kill(self.frame.data(pixel)[0])

    def grabbed(self, pixel: QPointF) -> bool:
        return self._mutes.grab(self.frame, pixel)

    def dragged(self, pixel: QPointF) -> None:
        self._mutes.drag(self.frame, pixel)
        self.hovered(pixel)

    def dropped(self) -> None:
        self._mutes.drop()

    def _kill(self, offset: float) -> None:
        """All the traces that are drawn as the one at `offset`."""
        traces, killed = self.desk.analysis.traces.value, self.desk.state.edits.killed
        if traces is None or (column := traces.panel.trace_at(offset)) is None:
            return
        chosen = frozenset(traces.numbers[traces.columns == column].tolist())
        verb, killed = ("revive", killed - chosen) if chosen & killed else ("kill", killed | chosen)
        text = f"{verb} {counted(len(chosen), 'trace')}"
        self.desk.document.set_edits(text, self.desk.cursor.cdp, killed=killed)
