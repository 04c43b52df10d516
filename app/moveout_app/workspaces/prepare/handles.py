"""Lines on a pane that stand for a step's settings, and set them when dragged."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, Qt

from moveout.data import Floats
from moveout.errors import InputError
from moveout.preprocess import Step
from moveout_app.plots import Plot, PlotPainter
from moveout_app.theme import GUIDE
from moveout_app.workspaces.prepare.view_model import PrepareViewModel

_GRAB_PIXELS = 7


@dataclass(frozen=True, eq=False)
class Handle:
    """A curve, and the step that would make it pass through a point. It is dashed unless `on`."""

    xs: Floats
    ys: Floats
    through: Callable[[float, float], Step]
    on: bool


class HandlePlot(Plot):
    """A pane whose `handles` can be dragged. A subclass sets `view_model`, and draws them."""

    view_model: PrepareViewModel
    _held: Handle | None = None

    def handles(self) -> Sequence[Handle]:
        raise NotImplementedError

    def draw_handles(self, painter: PlotPainter) -> None:
        for handle in self.handles():
            painter.curve(handle.xs, handle.ys, GUIDE, 1.5, dashed=not handle.on)

    def hovered(self, pixel: QPointF | None) -> None:
        near, shapes = pixel is not None and self._near(pixel), Qt.CursorShape
        self.viewport().setCursor(shapes.SizeAllCursor if near else shapes.CrossCursor)
        super().hovered(pixel)

    def drag_started(self, pixel: QPointF) -> bool:
        self._held = self._near(pixel)
        return self._held is not None

    def drag_moved(self, pixel: QPointF) -> None:
        frame = self.frame
        inside = QPointF(min(max(pixel.x(), 0), frame.width), min(max(pixel.y(), 0), frame.height))
        # Past the other corner there is no such step, and the last one stays.
        with suppress(InputError, ZeroDivisionError):
            if self._held:
                step = self._held.through(*frame.to_data(inside))
                step.check_against(self.session.survey.time)
                self.view_model.drag(step)

    def drag_finished(self) -> None:
        self._held = None
        self.view_model.drop()

    def _near(self, pixel: QPointF) -> Handle | None:
        frame, point = self.frame, complex(pixel.x(), pixel.y())

        def distance(handle: Handle) -> float:
            corners = frame.pixel_x(handle.xs) + 1j * frame.pixel_y(handle.ys)
            starts, lengths = corners[:-1], np.diff(corners) + 1e-9
            return float(
                np.abs(
                    starts + ((point - starts) / lengths).real.clip(0, 1) * lengths - point
                ).min()
            )

        nearest = min(self.handles(), key=distance, default=None)
        return nearest if nearest and distance(nearest) <= _GRAB_PIXELS else None
