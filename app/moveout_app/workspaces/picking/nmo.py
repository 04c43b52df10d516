"""The gather after NMO with the picks as they stand."""

from PySide6.QtCore import QLineF

from moveout.display import Panel
from moveout_app.document import Session
from moveout_app.plots import PlotPainter, TracePlot, faded
from moveout_app.theme import SELECTED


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
        return "" if self.analysis.editor.function else "Velocities from other CMPs"

    def draw_overlay(self, painter: PlotPainter) -> None:
        super().draw_overlay(painter)
        editor, frame = self.analysis.editor, painter.frame
        # Ticks at the edges, since a line along the event would hide how flat it is.
        rows = [frame.pixel_y(pick.time) for pick in editor.function]
        ticks = [QLineF(x, row, x + 7, row) for row in rows for x in (0, frame.width - 7)]
        painter.lines(ticks, SELECTED, 2)
        if editor.selected:
            painter.horizontal_line(editor.selected.time, faded(SELECTED, 0.6))
