"""A plot down the shared time axis, with the shared crosshair."""

from typing import Any

from PySide6.QtCore import QPointF, Qt, QTimer

from moveout_app.jobs.supplier import Supplier
from moveout_app.state.bench import Bench
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.state.span import Span
from moveout_app.theme import HOVER, inks
from moveout_app.views.plot import Plot, Scale
from moveout_app.views.sketch import Sketch, faded

# A result that comes sooner than this would only make the notice flicker.
PATIENCE_MS = 100


class TimePlot(Plot):
    """Draws `draw_data`, a veil if `source` has outdated it, then `draw_overlay`."""

    def __init__(
        self,
        desk: Desk,
        x: Span,
        source: Supplier[Any] | None = None,
        whole_x: bool = False,
        bench: Bench | None = None,
    ) -> None:
        super().__init__(x, desk.cursor.times, downward=True, whole_x=whole_x)
        self.desk, self._source, self.bench = desk, source, bench or desk.analysis
        self._stale, self._done = False, 0.0
        self._patience = QTimer(self, singleShot=True, interval=PATIENCE_MS)
        self._patience.timeout.connect(self._mark_stale)
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)
        desk.document.changed.connect(self.refresh)
        self.bench.editor.changed.connect(self.redraw)
        desk.cursor.moved.connect(self.redraw)
        if source:
            source.changed.connect(self._follow_source)
            source.progressed.connect(self._follow_progress)

    def x_scale(self) -> Scale:
        raise NotImplementedError

    def draw_data(self, sketch: Sketch) -> None:
        raise NotImplementedError

    def draw_overlay(self, sketch: Sketch) -> None:
        pass

    def point_at(self, x: float, time: float) -> tuple[Crosshair, list[str]]:
        """The crosshair for this place, and what the status bar says of it."""
        raise NotImplementedError

    def hint(self) -> str:
        """What a pane with nothing to show says."""
        return ""

    def remark(self) -> str:
        """A line over the bottom of the data."""
        return ""

    def error(self) -> str:
        return self._source.error if self._source else ""

    def scales(self) -> tuple[Scale, Scale]:
        return self.x_scale(), Scale("Time (s)")

    def hovered(self, pixel: QPointF | None) -> None:
        if pixel is None:
            self.desk.cursor.point(Crosshair())
        else:
            self.point(*self.frame.data(pixel))

    def point(self, x: float, time: float) -> None:
        self.desk.cursor.point(*self.point_at(x, time))

    def draw(self, sketch: Sketch) -> None:
        colours, where = inks(), Qt.AlignmentFlag
        plate = faded(colours.paper, 0.9)
        self.draw_data(sketch)
        if self._stale or self.bench.outdated:
            sketch.fill(faded(colours.paper, 0.65))
        if (time := self.desk.cursor.crosshair.time) is not None:
            sketch.level(time, faded(HOVER, 0.75))
        self.draw_overlay(sketch)
        if error := self.error():
            sketch.note(error, colours.warning, plate, where.AlignVCenter)
        elif self._stale:
            done = f" {self._done:.0%}" if self._done else ""
            sketch.note(f"Updating…{done}", colours.text, plate, where.AlignVCenter)
        elif self.bench.outdated:
            sketch.note(self.bench.outdated, colours.text, plate, where.AlignVCenter)
        elif hint := self.hint():
            sketch.note(hint, colours.faint, plate, where.AlignVCenter)
        elif remark := self.remark():
            sketch.note(remark, colours.text, plate, where.AlignBottom)

    def _follow_source(self) -> None:
        if not (self._source and self._source.pending):
            self._stale = False
            self._patience.stop()
        elif self.bench.editor.dragging or not self._patience.isActive():
            # A drag's results are always a step behind, which is no cause for a veil.
            self._patience.start()
        self._done = 0.0
        self.refresh()
        if self.resting is not None:  # What is under the pointer has changed.
            self.point(*self.frame.data(self.resting))

    def _follow_progress(self, fraction: float) -> None:
        if self._stale:
            self._done = fraction
            self.redraw()

    def _mark_stale(self) -> None:
        self._stale = True
        self.redraw()
