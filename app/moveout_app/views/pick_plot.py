"""A plot of velocity against time, on which picks are shown and edited."""

import math
from typing import Any

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent

from moveout.data import Pick
from moveout_app.jobs.supplier import Supplier
from moveout_app.state.bench import Bench
from moveout_app.state.desk import Desk
from moveout_app.theme import HOVER, SELECTED
from moveout_app.views.functions import KeyEntry, draw_picks
from moveout_app.views.plot import Scale
from moveout_app.views.sketch import Sketch, faded
from moveout_app.views.time_plot import TimePlot

_GRAB_PIXELS = 8
_SNAP_PIXELS = 12
_ROOM_FOR_KEY = 150


class PickPlot(TimePlot):
    def __init__(self, desk: Desk, source: Supplier[Any], bench: Bench) -> None:
        super().__init__(desk, bench.velocities, source, bench=bench)
        self._grip = QPointF()
        bench.errors_changed.connect(self.redraw)

    def snapped(self, click: Pick, time_reach: float, velocity_reach: float) -> Pick:
        raise NotImplementedError

    def hint(self) -> str:
        return self.bench.lack

    def x_scale(self) -> Scale:
        return Scale.velocity(self.desk.unit)

    def draw_overlay(self, sketch: Sketch) -> None:
        if self.bench.lack:
            return
        if (velocity := self.desk.cursor.crosshair.velocity) is not None:
            sketch.upright(velocity, faded(HOVER, 0.75))
        key = self.draw_behind_picks(sketch)
        self._draw_spot(sketch)
        draw_picks(sketch, self.desk, self.bench)
        if key and sketch.frame.width > _ROOM_FOR_KEY:
            sketch.key(key)

    def draw_behind_picks(self, sketch: Sketch) -> list[KeyEntry]:
        """Returns the key to what it drew."""
        return []

    def hovered(self, pixel: QPointF | None) -> None:
        if pixel is not None:
            self.desk.focus.turn_to(self.bench)
        pick = None if pixel is None else self._pick_near(pixel)
        self.bench.editor.hover(pick)
        shape = Qt.CursorShape.OpenHandCursor if pick else Qt.CursorShape.CrossCursor
        self.viewport().setCursor(shape)
        if pick:
            self.point(pick.velocity, pick.time)
        else:
            super().hovered(pixel)

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        editor, frame = self.bench.editor, self.frame
        if event.button() == Qt.MouseButton.RightButton and (pick := self._pick_near(pixel)):
            editor.delete(pick)
        if event.button() != Qt.MouseButton.LeftButton or self.bench.lack:
            return
        click = self._pick_at(pixel)
        if self.desk.tools.snapping and not event.modifiers() & Qt.KeyboardModifier.AltModifier:
            window = self.bench.scan.window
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
            self.bench.editor.grab(pick)
        return pick is not None

    def dragged(self, pixel: QPointF) -> None:
        editor, to = self.bench.editor, self._pick_at(pixel + self._grip)
        editor.drag_to(to.time, to.velocity)
        if editor.dragging and editor.selected:
            self.point(editor.selected.velocity, editor.selected.time)

    def dropped(self) -> None:
        self.bench.editor.drop()

    def _draw_spot(self, sketch: Sketch) -> None:
        imaging = self.desk.imaging
        if self.bench is not imaging or imaging.cubes is None:
            return
        if imaging.spot and imaging.spot[0] == self.desk.cursor.cdp:
            sketch.level(imaging.spot[1], SELECTED)
        if imaging.film is not None:
            sketch.upright(imaging.cubes.plan.velocity.values[imaging.film], SELECTED)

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

        nearest = min(self.bench.editor.function, key=distance, default=None)
        return nearest if nearest and distance(nearest) <= _GRAB_PIXELS else None
