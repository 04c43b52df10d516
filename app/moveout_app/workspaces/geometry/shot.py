"""One shot as it was recorded, with a line of constant velocity over its first breaks."""

import numpy as np
from PySide6.QtCore import QPointF, Qt

from moveout.data import significant
from moveout.geometry.mending import shots_of
from moveout.workflows.shot_checks import flag_text
from moveout_app.document import AxisRange, Crosshair, Session
from moveout_app.plots import AxisLabel, PlotPainter, Readout, TimePlot
from moveout_app.theme import GUIDE, HALO, HOVER
from moveout_app.workspaces.geometry.view_model import GeometryViewModel

_GRAB_PIXELS = 7


class ShotPane(TimePlot):
    shows_cmp = False

    def __init__(self, session: Session) -> None:
        self.view_model = model = GeometryViewModel.of(session)
        super().__init__(session, AxisRange(model), model.gather)
        self.attach(model, model.gather)
        model.gather.changed.connect(self._update_limits)
        session.cursor.zoom_reset.connect(self.x_range.reset)

    def x_label(self) -> AxisLabel:
        return AxisLabel.length("Offset", self.session.unit)

    def placeholder_text(self) -> str:
        return self.view_model.why_no_plan

    def caption(self) -> str:
        model = self.view_model
        if not model.plan:
            return ""
        faults = [flag_text(f, self.session.unit) for f in model.flags if f.shot == model.shot]
        line = f"line at {self.session.velocity_text(model.break_line[1])}"
        return f"{model.plan.placed.records.name(model.shot)}: {'; '.join(faults) or line}"

    def draw_overlay(self, painter: PlotPainter) -> None:
        model, frame = self.view_model, painter.frame
        if not self.panel:
            return
        x = np.sort([frame.left, min(max(0, frame.left), frame.right), frame.right])
        intercept, velocity = model.break_line
        painter.curve(x, intercept + np.abs(x) / velocity, GUIDE, 1.5, halo=True)
        if (found := model.findings) and found.check and model.shot in found.check.breaks:
            times, offsets = (
                found.check.breaks[model.shot],
                shots_of(found.survey)[model.shot].offsets,
            )
            picked = np.isfinite(times)
            painter.points(offsets[picked], times[picked], 2, HOVER, HALO)

    def readout_at(self, x: float, time: float) -> Readout:
        values = [f"offset {self.session.length_text(x)}"]
        if velocity := self._velocity_through(x, time):
            values.append(f"linear velocity {self.session.velocity_text(velocity)}")
        return Crosshair(time), values

    def hovered(self, pixel: QPointF | None) -> None:
        near, shapes = pixel is not None and self.drag_started(pixel), Qt.CursorShape
        self.viewport().setCursor(shapes.SizeVerCursor if near else shapes.CrossCursor)
        super().hovered(pixel)

    def drag_started(self, pixel: QPointF) -> bool:
        intercept, velocity = self.view_model.break_line
        row = self.frame.pixel_y(intercept + abs(self.frame.to_data(pixel)[0]) / velocity)
        return bool(self.panel) and abs(row - pixel.y()) <= _GRAB_PIXELS

    def drag_moved(self, pixel: QPointF) -> None:
        if velocity := self._velocity_through(*self.frame.clamped(pixel)):
            self.view_model.set_view(velocity=significant(velocity, 3))

    def _velocity_through(self, offset: float, time: float) -> float:
        delay = time - self.view_model.break_line[0]
        return abs(offset) / delay if delay > 0 else 0.0

    def _update_limits(self) -> None:
        """The source is always in view, since the breaks should point at it."""
        if panel := self.panel:
            low, high = min(panel.positions[0], 0), max(panel.positions[-1], 0)
            self.x_range.set_limits(low - panel.spacing / 2, high + panel.spacing / 2)
