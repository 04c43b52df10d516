"""A plot of velocity against time, on which picks are shown and edited."""

import math
from typing import Any

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent

from moveout.picking.function import Pick
from moveout_app.jobs.supplier import Supplier
from moveout_app.state.desk import Desk
from moveout_app.theme import HOVER
from moveout_app.views.functions import KeyEntry, draw_picks
from moveout_app.views.plot import Scale
from moveout_app.views.sketch import Sketch, faded
from moveout_app.views.time_plot import TimePlot

_GRAB_PIXELS = 8
_SNAP_PIXELS = 12
_ROOM_FOR_KEY = 150


class PickPlot(TimePlot):
    def __init__(self, desk: Desk, source: Supplier[Any]) -> None:
        super().__init__(desk, desk.cursor.velocities, source)
        self._grip = QPointF()
        desk.analysis.appraisals.changed.connect(self.redraw)

    def snapped(self, click: Pick, time_reach: float, velocity_reach: float) -> Pick:
        raise NotImplementedError

    def x_scale(self) -> Scale:
        return Scale(f"Velocity ({self.desk.unit}/s)", self.desk.unit.metres)

    def draw_overlay(self, sketch: Sketch) -> None:
        if (velocity := self.desk.cursor.crosshair.velocity) is not None:
            sketch.upright(velocity, faded(HOVER, 0.75))
        key = self.draw_behind_picks(sketch)
        draw_picks(sketch, self.desk)
        if key and sketch.frame.width > _ROOM_FOR_KEY:
            sketch.key(key)

    def draw_behind_picks(self, sketch: Sketch) -> list[KeyEntry]:
        """Returns the key to what it drew."""
        return []

    def hovered(self, pixel: QPointF | None) -> None:
        pick = None if pixel is None else self._pick_near(pixel)
        self.desk.editor.hover(pick)
        shape = Qt.CursorShape.OpenHandCursor if pick else Qt.CursorShape.CrossCursor
        self.viewport().setCursor(shape)
        if pick:
            self.point(pick.velocity, pick.time)
        else:
            super().hovered(pixel)

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        editor, frame = self.desk.editor, self.frame
        if event.button() == Qt.MouseButton.RightButton and (pick := self._pick_near(pixel)):
            editor.delete(pick)
        if event.button() != Qt.MouseButton.LeftButton:
            return
        click = self._pick_at(pixel)
        if editor.snapping and not event.modifiers() & Qt.KeyboardModifier.AltModifier:
            window = self.desk.contents.scan.window
            seconds = _SNAP_PIXELS * (frame.bottom - frame.top) / frame.height
            velocity_reach = _SNAP_PIXELS * (frame.right - frame.left) / frame.width
            # Zoomed out, a few pixels span several events; zoomed in, not even one.
            time_reach = min(max(seconds, window / 2), window)
            editor.add(self.snapped(click, time_reach, velocity_reach), within=window / 2)
        else:
            editor.add(click, within=self.desk.survey.time.step / 2)

    def grabbed(self, pixel: QPointF) -> bool:
        if pick := self._pick_near(pixel):
            self._grip = self.frame.pixel(pick.velocity, pick.time) - pixel
            self.desk.editor.grab(pick)
        return pick is not None

    def dragged(self, pixel: QPointF) -> None:
        editor, to = self.desk.editor, self._pick_at(pixel + self._grip)
        editor.drag_to(to.time, to.velocity)
        if editor.dragging and editor.selected:
            self.point(editor.selected.velocity, editor.selected.time)

    def dropped(self) -> None:
        self.desk.editor.drop()

    def _pick_at(self, pixel: QPointF) -> Pick:
        frame = self.frame
        velocity, time = frame.data(pixel)
        velocity = min(max(velocity, frame.left), frame.right)
        time = max(min(max(time, frame.top), frame.bottom), 0.0)
        return Pick(round(time, 4), max(round(velocity, 1), 0.1))

    def _pick_near(self, pixel: QPointF) -> Pick | None:
        frame = self.frame

        def distance(pick: Pick) -> float:
            apart = frame.pixel(pick.velocity, pick.time) - pixel
            return math.hypot(apart.x(), apart.y())

        nearest = min(self.desk.editor.function, key=distance, default=None)
        return nearest if nearest and distance(nearest) <= _GRAB_PIXELS else None
