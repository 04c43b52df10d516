"""The data points of the tomography: their editor, and the panes that they are edited on."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPolygonF

from moveout.data import Floats, significant
from moveout.depth.crs.sections import Attribute
from moveout.depth.tomography.points import DataPoint, point_near
from moveout.depth.tomography.rays import TURNED
from moveout.runtime import counted
from moveout_app.document import Session, ViewModel
from moveout_app.plots import RED_BLUE, ColourBar, Legend, PlotPainter, colour_table, faded
from moveout_app.theme import HALO, HOVER, IMPOSSIBLE, PICK, SELECTED
from moveout_app.workspaces.depth.crs import CrsPlot
from moveout_app.workspaces.depth.view_model import DepthViewModel

_REACH_PIXELS = 5
_SHADES = 15


class PointEditor(ViewModel):
    """It is the session's selection while any point is selected."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._depth = DepthViewModel.of(session)
        self.selected = frozenset[DataPoint]()
        self.document.changed.connect(lambda: self.select(self.selected))
        self.panes.changed.connect(self.deselect)  # Delete must not act unseen.

    def select(self, points: Iterable[DataPoint]) -> None:
        selected = frozenset(points)
        selected = selected and selected.intersection(self.document.state.points)
        if selected != self.selected:
            self.selected = selected
            self.session.set_selection(self if selected else None)
            self.changed.emit()

    def deselect(self) -> None:
        self.select(())

    def add(self, cdp: float, time: float) -> None:
        """It replaces one on the same wavelet."""
        if self._depth.crs is None or self._depth.outdated:
            self.document.status_message.emit("Make the CRS stack first (Ctrl+T).")
        elif point := point_near(sections := self._depth.crs.result.sections, cdp, time):
            others = (
                n
                for n in self.document.state.points
                if n.cdp != point.cdp or abs(n.time - point.time) > sections.period / 2
            )
            self._store("add a point", [*others, point])
        else:
            self.document.status_message.emit("Nothing is coherent there, so it gives no point.")

    def delete(self, points: Iterable[DataPoint] | None = None) -> None:
        """Those selected, unless others are given."""
        gone = self.selected if points is None else frozenset(points)
        left = (point for point in self.document.state.points if point not in gone)
        self._store(f"delete {counted(len(gone), 'point')}", left)

    def _store(self, text: str, points: Iterable[DataPoint]) -> None:
        self.document.edit(text, replace(self.document.state, points=tuple(sorted(points))))


class PointPlot(CrsPlot):
    """A CRS section on which the data points are added, deleted and lassoed."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._lasso: list[QPointF] = []
        self._places: tuple[tuple[DataPoint, ...], Floats] = (), np.zeros((2, 0))
        self.point_editor = PointEditor.of(session)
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


class CoherencePane(PointPlot):
    def caption(self) -> str:
        selected = len(self.point_editor.selected)
        return f"Delete removes {counted(selected, 'point')}" if selected else ""

    def legend(self) -> Legend:
        if not (scaled := self.view_model.attribute_panel(Attribute.COHERENCE)):
            return None
        count = counted(len(self.session.state.points), "point")
        return ColourBar(self.display.spectrum_colours, "0", f"{scaled.high:g}   {count}")

    def draw_data(self, painter: PlotPainter) -> None:
        if scaled := self.view_model.attribute_panel(Attribute.COHERENCE):
            self._image.draw(painter, scaled, self.display.spectrum_colours)
        automatic = np.array([point.automatic for point in self.session.state.points], bool)
        for which, colour in ((automatic, PICK), (~automatic, HOVER)):
            cdps, times = self.places[:, which]
            painter.points(cdps, times, self.dot_size, colour, HALO)


class ResidualPane(PointPlot):
    """Red where the model is faster than the point asks for."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.view_model.model_panels.changed.connect(self.refresh)

    @property
    def _limit(self) -> float:
        """In per cent."""
        panels = self.view_model.model_panels.value
        return significant(np.clip(5 * panels.rays.misfit, 1, 30), 1) if panels else 1.0

    def placeholder_text(self) -> str:
        return self.view_model.model_placeholder_text

    def outdated(self) -> str:
        return ""  # Residuals are of the points, whatever has become of the stack.

    def caption(self) -> str:
        panels = self.view_model.model_panels.value
        return f"Rings: {panels.rays.loss_summary}" if panels and panels.rays.loss_summary else ""

    def legend(self) -> Legend:
        if self.view_model.model_panels.value is None:
            return None
        return ColourBar(RED_BLUE, f"Model slow −{self._limit:g}", f"{self._limit:g} % fast")

    def values_at(self, cdp: int, time: float) -> list[str]:
        panels = self.view_model.model_panels.value
        point = self.hover_position and self.point_under(self.hover_position)
        if not (panels and point and point in panels.points):
            return []
        rays, n = panels.rays, panels.points.index(point)
        if not rays.arrived[n]:
            return ["its ray turns" if rays.status[n] == TURNED else "its ray leaves the model"]
        depth = self.session.length_text(rays.paths[n, -1, 1])
        velocity = self.session.velocity_text(point.velocity)
        return [velocity, f"model {-100 * rays.residuals[n]:+.2f} %", f"at {depth}"]

    def draw_data(self, painter: PlotPainter) -> None:
        if self.panel:
            super().draw_data(painter)
            painter.dim(0.75)
        if not ((panels := self.view_model.model_panels.value) and panels.points):
            return
        places, rays = np.transpose([point[:2] for point in panels.points]), panels.rays
        shares = (0.5 - 50 * rays.residuals / self._limit).clip(0, 1)
        shades = np.rint(shares * (_SHADES - 1)).astype(int)
        for shade in np.unique(shades):
            colour = QColor(int(colour_table(RED_BLUE)[shade * 255 // (_SHADES - 1)])).name()
            cdps, times = places[:, rays.arrived & (shades == shade)]
            painter.points(cdps, times, self.dot_size + 1, colour, faded(HALO, 0.5))
        for cdp, time in places[:, ~rays.arrived].T:
            painter.marker(cdp, time, 3, IMPOSSIBLE)
