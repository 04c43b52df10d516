"""A time section on which the data points are added, deleted and lassoed."""

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent, QPolygonF

from moveout.data import Floats
from moveout.depth.tomography.points import DataPoint
from moveout_app.state.desk import Desk
from moveout_app.theme import HALO, SELECTED
from moveout_app.views.depth_plot import follow_depth
from moveout_app.views.section_plot import SectionPlot
from moveout_app.views.sketch import Sketch, faded

_REACH_PIXELS = 5


class PointPlot(SectionPlot):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self.marks_picks = False
        self._lasso: list[QPointF] = []
        self._places: tuple[tuple[DataPoint, ...], Floats] = (), np.zeros((2, 0))
        follow_depth(self, desk)
        desk.points.changed.connect(self.redraw)
        self.shown.connect(lambda _: desk.points.select(()))  # Delete must not act unseen.

    @property
    def places(self) -> Floats:
        """The points' CDPs and times."""
        if (points := self.desk.state.points) is not self._places[0]:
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
        distances = np.hypot(frame.across(cdps) - pixel.x(), frame.down(times) - pixel.y())
        near = distances.min(initial=np.inf) <= _REACH_PIXELS
        return self.desk.state.points[distances.argmin()] if near else None

    def grabbed(self, pixel: QPointF) -> bool:
        self._lasso = [pixel]
        return True

    def dragged(self, pixel: QPointF) -> None:
        self._lasso.append(pixel)
        self.redraw()

    def dropped(self) -> None:
        lasso, self._lasso, frame, editor = self._lasso, [], self.frame, self.desk.points
        outline = QPolygonF(lasso)
        box = outline.boundingRect()
        if max(box.width(), box.height()) > 2 * _REACH_PIXELS:
            editor.select(
                point
                for point in self.desk.state.points
                if outline.containsPoint(frame.pixel(*point[:2]), Qt.FillRule.WindingFill)
            )
        elif point := self.point_under(lasso[0]):
            editor.select([point])
            self.desk.cursor.go_to(point.cdp)
        elif editor.selected:
            editor.select(())
        else:
            editor.add(*frame.data(lasso[0]))
            self.desk.cursor.go_to(frame.data(lasso[0])[0])
        self.redraw()

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.RightButton and (point := self.point_under(pixel)):
            self.desk.points.delete(None if point in self.desk.points.selected else [point])

    def draw_overlay(self, sketch: Sketch) -> None:
        super().draw_overlay(sketch)
        if selected := self.desk.points.selected:
            cdps, times = np.transpose([point[:2] for point in selected])
            sketch.points(cdps, times, self.dot_size + 2, SELECTED, HALO)
        if len(self._lasso) > 1:
            xs, ys = np.transpose([sketch.frame.data(pixel) for pixel in self._lasso])
            sketch.area(xs, ys, faded(SELECTED, 0.25))
            sketch.curve(xs, ys, SELECTED, halo=True)
