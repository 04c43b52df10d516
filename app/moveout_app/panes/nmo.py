"""The gather after NMO with the picks as they stand."""

from PySide6.QtCore import QLineF

from moveout.display.panel import Panel
from moveout_app.state.desk import Desk
from moveout_app.theme import SELECTED
from moveout_app.views.sketch import Sketch, faded
from moveout_app.views.trace_plot import TracePlot


class NmoPane(TracePlot):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, desk.analysis.corrected)
        self._drawn: Panel | None = None

    @property
    def panel(self) -> Panel | None:
        return self.desk.analysis.corrected.value

    def redraw(self) -> None:
        # In a drag the next correction is a moment away, and draws the pane anyway.
        if not (self.desk.editor.dragging and self.desk.analysis.corrected.pending):
            super().redraw()

    def refresh(self) -> None:
        super().refresh()
        if self.panel is not self._drawn:
            self._drawn = self.panel
            super().redraw()

    def hint(self) -> str:
        if self.desk.editor.picks.cdps:
            return ""
        return "Click a peak in a spectrum. Well-picked events lie flat here."

    def remark(self) -> str:
        return "" if self.desk.editor.function else "Velocities from other CMPs"

    def draw_overlay(self, sketch: Sketch) -> None:
        super().draw_overlay(sketch)
        editor, frame = self.desk.editor, sketch.frame
        # Ticks at the edges, since a line along the event would hide how flat it is.
        rows = [frame.down(pick.time) for pick in editor.function]
        ticks = [QLineF(x, row, x + 7, row) for row in rows for x in (0, frame.width - 7)]
        sketch.lines(ticks, SELECTED, 2)
        if editor.selected:
            sketch.level(editor.selected.time, faded(SELECTED, 0.6))
