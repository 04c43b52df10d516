"""A time section on which the data points are added, deleted and lassoed."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent, QPolygonF

from moveout.data import Floats
from moveout.depth.tomography.points import DataPoint
from moveout_app.document import Session
from moveout_app.plots import PlotPainter, SectionPlot, faded
from moveout_app.theme import HALO, SELECTED
from moveout_app.workspaces.depth.point_editor import PointEditor
from moveout_app.workspaces.depth.view_model import DepthViewModel

_REACH_PIXELS = 5


class PointPlot(SectionPlot):
    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.marks_picks = False
        self._lasso: list[QPointF] = []
        self._places: tuple[tuple[DataPoint, ...], Floats] = (), np.zeros((2, 0))
        self.view_model, self.point_editor = DepthViewModel.of(session), PointEditor.of(session)
        self.attach(self.view_model)
        self.attach(self.point_editor)

    @property
    def places(self) -> Floats:
        """The points' CDPs and times."""
        if (points := self.session.state.points) is not self._places[0]:
            self._places = points, np.reshape([point[:2] for point in points], (-1, 2)).T
        return self._places[1]

    @property
    def dot_size(self) -> float:
        """Smaller where the points on view are many."""
        cdps, frame = np.unique(self.places[0]), self.frame
        seen = int(np.sum((cdps >= frame.left) & (cdps <= frame.right)))
        return float(np.clip(round(0.5 * frame.width / max(seen, 1)), 2, 4))

    def point_under(self, pixel: QPointF) -> DataPoint | None:
        (cdps, times), frame = self.places, self.frame
        distances = np.hypot(frame.pixel_x(cdps) - pixel.x(), frame.pixel_y(times) - pixel.y())
        near = distances.min(initial=np.inf) <= _REACH_PIXELS
        return self.session.state.points[distances.argmin()] if near else None

    def drag_started(self, pixel: QPointF) -> bool:
        self._lasso = [pixel]
        return True

    def drag_moved(self, pixel: QPointF) -> None:
        self._lasso.append(pixel)
        self.redraw()

    def drag_finished(self) -> None:
        lasso, self._lasso, frame, editor = self._lasso, [], self.frame, self.point_editor
        outline = QPolygonF(lasso)
        box = outline.boundingRect()
        if max(box.width(), box.height()) > 2 * _REACH_PIXELS:
            editor.select(
                point
                for point in self.session.state.points
                if outline.containsPoint(frame.to_pixel(*point[:2]), Qt.FillRule.WindingFill)
            )
        elif point := self.point_under(lasso[0]):
            editor.select([point])
            self.session.cursor.go_to(point.cdp)
        elif editor.selected:
            editor.select(())
        else:
            editor.add(*frame.to_data(lasso[0]))
            self.session.cursor.go_to(frame.to_data(lasso[0])[0])
        self.redraw()

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.RightButton and (point := self.point_under(pixel)):
            self.point_editor.delete(None if point in self.point_editor.selected else [point])

    def draw_overlay(self, painter: PlotPainter) -> None:
        super().draw_overlay(painter)
        if selected := self.point_editor.selected:
            cdps, times = np.transpose([point[:2] for point in selected])
            painter.points(cdps, times, self.dot_size + 2, SELECTED, HALO)
        if len(self._lasso) > 1:
            xs, ys = np.transpose([painter.frame.to_data(pixel) for pixel in self._lasso])
            painter.area(xs, ys, faded(SELECTED, 0.25))
            painter.curve(xs, ys, SELECTED, halo=True)
