"""A plot of a computed result, which says when that is missing, outdated or has failed."""

from typing import Any

from PySide6.QtCore import Qt, QTimer

from moveout.display import Panel
from moveout_app.document import PaneResult, Session
from moveout_app.jobs import AsyncResult
from moveout_app.plots.legend import Legend
from moveout_app.plots.painter import PlotPainter
from moveout_app.plots.panel_image import TraceImage
from moveout_app.plots.plot import Plot, Range

# A result that comes sooner than this would only make the notice flicker.
STALE_DELAY_MS = 100


class ResultPlot(Plot):
    """A plot of `source`: it draws `draw_data`, dims that if it is stale, then `draw_overlay`."""

    def __init__(
        self, session: Session, x: Range, y: Range, source: AsyncResult[Any] | None
    ) -> None:
        super().__init__(session, x, y, downward=True)
        self._source, self.traces = source, TraceImage()
        self._stale, self._progress = False, 0.0
        self._stale_timer = QTimer(self, singleShot=True, interval=STALE_DELAY_MS)
        self._stale_timer.timeout.connect(self._mark_stale)
        self.viewport().setCursor(Qt.CursorShape.CrossCursor)
        session.document.changed.connect(self.refresh)
        session.cursor.moved.connect(self.redraw)
        if source:
            source.changed.connect(self._on_source_changed)
            source.progressed.connect(self._on_progress)
        if isinstance(source, PaneResult):
            source.panes.add(self)

    @property
    def panel(self) -> Panel | None:
        """The data. Unless `draw_data` and `legend` say otherwise, they are seismic traces."""
        value = self._source.value if self._source else None
        return value if isinstance(value, Panel) else None

    def legend(self) -> Legend:
        return self.traces.legend(self.panel, self.display)

    def amplitude_at(self, x: float, y: float, digits: int = 4) -> list[str]:
        value = self.panel.value_at(x, y) if self.panel else None
        return [] if value is None else [f"amplitude {value:.{digits}g}"]

    def draw_data(self, painter: PlotPainter) -> None:
        self.traces.draw(painter, self.panel, self.display)

    def draw_overlay(self, painter: PlotPainter) -> None:
        pass

    def draw_horizons(self, painter: PlotPainter) -> None:
        pass

    def draw_crosshair(self, painter: PlotPainter) -> None:
        pass

    def outdated(self) -> str:
        """Why the result is no longer current, if no new one is on its way."""
        return ""

    def placeholder_text(self) -> str:
        """What a pane with nothing to show says."""
        return ""

    def caption(self) -> str:
        """A line over the bottom of the data."""
        return ""

    def error(self) -> str:
        return self._source.error if self._source else ""

    def draw(self, painter: PlotPainter) -> None:
        self.draw_data(painter)
        if self._stale or self.outdated():
            painter.dim()
        self.draw_horizons(painter)
        self.draw_crosshair(painter)
        self.draw_overlay(painter)
        if error := self.error():
            painter.note(error, self.theme.warning)
        elif self._stale:
            done = f" {self._progress:.0%}" if self._progress else ""
            painter.note(f"Updating…{done}", self.theme.text)
        elif outdated := self.outdated():
            painter.note(outdated, self.theme.text)
        elif placeholder_text := self.placeholder_text():
            painter.placeholder(placeholder_text)
        elif caption := self.caption():
            painter.note(caption, self.theme.text, at_bottom=True)

    def _on_source_changed(self) -> None:
        if not (self._source and self._source.pending):
            self._stale = False
            self._stale_timer.stop()
        elif self.session.active.editor.dragging or not self._stale_timer.isActive():
            # A drag's results are always a step behind, which is no cause to dim them.
            self._stale_timer.start()
        self._progress = 0.0
        self.refresh()
        if self.hover_position is not None:  # What is under the pointer has changed.
            self.hovered(self.hover_position)

    def _on_progress(self, fraction: float) -> None:
        if self._stale:
            self._progress = fraction
            self.redraw()

    def _mark_stale(self) -> None:
        self._stale = True
        self.redraw()
