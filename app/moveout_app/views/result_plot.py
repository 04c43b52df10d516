"""A plot of a computed result, which says when that is missing, outdated or has failed."""

from typing import Any

from PySide6.QtCore import Qt, QTimer

from moveout_app.jobs.supplier import Supplier
from moveout_app.state.desk import Desk
from moveout_app.state.span import Span
from moveout_app.theme import inks
from moveout_app.views.plot import Plot
from moveout_app.views.sketch import Sketch, faded

# A result that comes sooner than this would only make the notice flicker.
PATIENCE_MS = 100


class ResultPlot(Plot):
    """Draws `draw_data`, a veil if `source` has outdated it, then `draw_overlay`."""

    def __init__(
        self, desk: Desk, x: Span, y: Span, source: Supplier[Any] | None, whole_x: bool = False
    ) -> None:
        super().__init__(x, y, downward=True, whole_x=whole_x)
        self.desk, self._source = desk, source
        self._stale, self._done = False, 0.0
        self._patience = QTimer(self, singleShot=True, interval=PATIENCE_MS)
        self._patience.timeout.connect(self._mark_stale)
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)
        desk.document.changed.connect(self.refresh)
        desk.cursor.moved.connect(self.redraw)
        if source:
            source.changed.connect(self._follow_source)
            source.progressed.connect(self._follow_progress)

    def draw_data(self, sketch: Sketch) -> None:
        raise NotImplementedError

    def draw_overlay(self, sketch: Sketch) -> None:
        pass

    def draw_crosshair(self, sketch: Sketch) -> None:
        pass

    def outdated(self) -> str:
        """Why the result is no longer current, if no new one is on its way."""
        return ""

    def hint(self) -> str:
        """What a pane with nothing to show says."""
        return ""

    def remark(self) -> str:
        """A line over the bottom of the data."""
        return ""

    def error(self) -> str:
        return self._source.error if self._source else ""

    def draw(self, sketch: Sketch) -> None:
        colours, where = inks(), Qt.AlignmentFlag
        plate = faded(colours.paper, 0.9)
        self.draw_data(sketch)
        if self._stale or self.outdated():
            sketch.fill(faded(colours.paper, 0.65))
        self.draw_crosshair(sketch)
        self.draw_overlay(sketch)
        if error := self.error():
            sketch.note(error, colours.warning, plate, where.AlignVCenter)
        elif self._stale:
            done = f" {self._done:.0%}" if self._done else ""
            sketch.note(f"Updating…{done}", colours.text, plate, where.AlignVCenter)
        elif outdated := self.outdated():
            sketch.note(outdated, colours.text, plate, where.AlignVCenter)
        elif hint := self.hint():
            sketch.hint(hint)
        elif remark := self.remark():
            sketch.note(remark, colours.text, plate, where.AlignBottom)

    def _follow_source(self) -> None:
        if not (self._source and self._source.pending):
            self._stale = False
            self._patience.stop()
        elif self.desk.focus.editor.dragging or not self._patience.isActive():
            # A drag's results are always a step behind, which is no cause for a veil.
            self._patience.start()
        self._done = 0.0
        self.refresh()
        if self.resting is not None:  # What is under the pointer has changed.
            self.hovered(self.resting)

    def _follow_progress(self, fraction: float) -> None:
        if self._stale:
            self._done = fraction
            self.redraw()

    def _mark_stale(self) -> None:
        self._stale = True
        self.redraw()
