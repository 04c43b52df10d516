"""A plot of velocity against time, on which picks are shown and edited."""

import math
from typing import Any

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent

from moveout.data import Pick
from moveout_app.document import Crosshair, Session, VelocityAnalysis
from moveout_app.jobs import AsyncResult
from moveout_app.plots.painter import PlotPainter, faded
from moveout_app.plots.plot import AxisLabel, Readout
from moveout_app.plots.time_plot import TimePlot
from moveout_app.plots.velocity_functions import LegendEntry, draw_picks
from moveout_app.theme import HOVER, SELECTED

_GRAB_PIXELS = 8
_SNAP_PIXELS = 12
_LEGEND_WIDTH = 150


class PickPlot(TimePlot):
    """Hands clicks and drags to the analysis's editor. A subclass says where a click snaps to."""

    def __init__(
        self, session: Session, source: AsyncResult[Any], analysis: VelocityAnalysis
    ) -> None:
        super().__init__(session, analysis.velocities, source, analysis=analysis)
        self._drag_offset = QPointF()
        analysis.errors_changed.connect(self.redraw)

    def snapped(self, click: Pick, time_reach: float, velocity_reach: float) -> Pick:
        raise NotImplementedError

    def placeholder_text(self) -> str:
        return self.analysis.placeholder_text

    def x_label(self) -> AxisLabel:
        return AxisLabel.velocity(self.session.unit)

    def readout_at(self, x: float, time: float) -> Readout:
        return Crosshair(time, velocity=x), self.analysis.readout(x, time)

    def draw_overlay(self, painter: PlotPainter) -> None:
        if self.analysis.placeholder_text:
            return
        if (velocity := self.session.cursor.crosshair.velocity) is not None:
            painter.vertical_line(velocity, faded(HOVER, 0.75))
        key = self.draw_behind_picks(painter)
        self._draw_markers(painter)
        draw_picks(painter, self.session, self.analysis)
        if key and painter.frame.width > _LEGEND_WIDTH:
            painter.line_legend(key)

    def draw_behind_picks(self, painter: PlotPainter) -> list[LegendEntry]:
        """Returns the key to what it drew."""
        return []

    def hovered(self, pixel: QPointF | None) -> None:
        if pixel is not None:
            self.session.activate(self.analysis)
        pick = None if pixel is None else self._pick_near(pixel)
        self.analysis.editor.hover(pick)
        shape = Qt.CursorShape.OpenHandCursor if pick else Qt.CursorShape.CrossCursor
        self.viewport().setCursor(shape)
        if pick:
            self.show_readout(self.readout_at(pick.velocity, pick.time))
        else:
            super().hovered(pixel)

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        editor, frame = self.analysis.editor, self.frame
        if event.button() == Qt.MouseButton.RightButton and (pick := self._pick_near(pixel)):
            editor.delete(pick)
        if event.button() != Qt.MouseButton.LeftButton or self.analysis.placeholder_text:
            return
        click = self._pick_at(pixel)
        if self.snaps(event):
            window = self.analysis.scan.window
            seconds = _SNAP_PIXELS * (frame.bottom - frame.top) / frame.height
            velocity_reach = _SNAP_PIXELS * (frame.right - frame.left) / frame.width
            # Zoomed out, a few pixels span several events; zoomed in, not even one.
            time_reach = min(max(seconds, window / 2), window)
            editor.add(self.snapped(click, time_reach, velocity_reach), within=window / 2)
        else:
            editor.add(click, within=self.session.survey.time.step / 2)

    def drag_started(self, pixel: QPointF) -> bool:
        if pick := self._pick_near(pixel):
            self._drag_offset = self.frame.to_pixel(pick.velocity, pick.time) - pixel
            self.analysis.editor.start_drag(pick)
        return pick is not None

    def drag_moved(self, pixel: QPointF) -> None:
        editor, to = self.analysis.editor, self._pick_at(pixel + self._drag_offset)
        editor.drag_to(to.time, to.velocity)
        if editor.dragging and editor.selected:
            self.show_readout(self.readout_at(editor.selected.velocity, editor.selected.time))

    def drag_finished(self) -> None:
        self.analysis.editor.finish_drag()

    def _draw_markers(self, painter: PlotPainter) -> None:
        markers = self.analysis.markers
        if markers.time is not None:
            painter.horizontal_line(markers.time, SELECTED)
        if markers.velocity is not None:
            painter.vertical_line(markers.velocity, SELECTED)

    def _pick_at(self, pixel: QPointF) -> Pick:
        velocity, time = self.frame.clamped(pixel)
        return Pick(self.session.scale.rounded_time(max(time, 0.0)), max(round(velocity, 1), 0.1))

    def _pick_near(self, pixel: QPointF) -> Pick | None:
        frame = self.frame

        def distance(pick: Pick) -> float:
            apart = frame.to_pixel(pick.velocity, pick.time) - pixel
            return math.hypot(apart.x(), apart.y())

        nearest = min(self.analysis.editor.function, key=distance, default=None)
        return nearest if nearest and distance(nearest) <= _GRAB_PIXELS else None
