"""The line from above: its stations, midpoints and CMPs, and the line that the bins lie along."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QWheelEvent

from moveout.data import Floats, Positions
from moveout.display import Pixels
from moveout.display.geometry import LinePlan, map_origin
from moveout.errors import InputError
from moveout.geometry.centre_line import CentreLine
from moveout_app.document import Crosshair, Session
from moveout_app.plots import (
    AxisLabel,
    ColourBar,
    Legend,
    PanelImage,
    Plot,
    PlotPainter,
    Readout,
    colour_table,
    faded,
)
from moveout_app.theme import GUIDE, HOVER, IMPOSSIBLE, SELECTED
from moveout_app.workspaces.geometry.view_model import GeometryTool, GeometryViewModel

_COLOURS, _MIDPOINT = "viridis", "#9aa4b1"
_BAND = 15  # Pixels, for the colours to show on either side of the stations.
_MARGIN, _ZOOM_PER_NOTCH, _GRAB_PIXELS = 1.12, 0.8, 9


class MapPane(Plot):
    """Both axes have one scale, and count from `_origin`."""

    def __init__(self, session: Session) -> None:
        self.view_model = model = GeometryViewModel.of(session)
        super().__init__(session, (0, 1), (0, 1), downward=False)
        self._origin, self._titles = 0j, ("x", "y")
        self._images = [PanelImage() for _ in range(2)]
        self._draft: Positions | None = None
        self._held = -1
        self.attach(model)
        for signal in (model.changed, self.resized):
            signal.connect(self._update_limits)
        for signal in (session.cursor.cdp_changed, session.tool_changed):
            signal.connect(self.redraw)
        for axis in (self.x_range, self.y_range):
            session.cursor.zoom_reset.connect(axis.reset)

    @property
    def _redrawing(self) -> bool:
        return self.session.tool == GeometryTool.REDRAW and bool(self.view_model.plan)

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        size = self.session.unit.metres
        return AxisLabel(self._titles[0], size), AxisLabel(self._titles[1], size)

    def legend(self) -> Legend:
        if not (plan := self.view_model.plan):
            return None
        if not self.view_model.by_elevation:
            return ColourBar(_COLOURS, "Fold 0", str(plan.folds.max()))
        low, high = (self.session.length_text(f(plan.elevations)) for f in (np.min, np.max))
        return ColourBar(_COLOURS, f"Elevation {low}", high)

    def draw(self, painter: PlotPainter) -> None:
        model, theme = self.view_model, self.theme
        if not (plan := model.plan):
            if model.why_no_plan:
                painter.placeholder(model.why_no_plan)
            return
        key, by_height = (plan, theme, model.by_elevation, self._origin), model.by_elevation
        tints = np.where(plan.used, QColor(_MIDPOINT).rgb(), QColor(theme.warning).rgb())
        self._images[0].dots(painter, key, lambda: self._coloured(plan, by_height), (_BAND, _BAND))
        self._images[1].dots(
            painter, key, lambda: (plan.midpoints - self._origin, tints.astype(np.uint32)), (2, 2)
        )
        painter.points(*self._xy(plan.receivers), 0.5, theme.text, theme.text)
        painter.points(*self._xy(plan.receivers_of(model.shot)), 1, HOVER, HOVER)
        self._draw_sources(painter, plan)
        self._draw_line(painter, plan)
        here = plan.cmps[np.abs(plan.cdps - self.session.cursor.cdp).argmin()] - self._origin
        painter.marker(here.real, here.imag, 6, SELECTED)
        self._draw_key(painter, plan)
        if self._redrawing:
            text = "Drag a point, click to add one, or right-click to remove it. Esc ends."
            painter.note(text, theme.text, at_bottom=True)

    def readout_at(self, x: float, y: float) -> Readout | None:
        if not (plan := self.view_model.plan):
            return None
        at, text = complex(x, y) + self._origin, self.session.length_text
        cmp, station = (int(np.abs(each - at).argmin()) for each in (plan.cmps, plan.receivers))
        values = [f"x {text(at.real)}", f"y {text(at.imag)}", f"CDP {plan.cdps[cmp]}"]
        values.append(f"fold {plan.folds[cmp]}")
        if plan.elevations.any():
            values.append(f"elevation {text(plan.receiver_elevations[station])}")
        name = plan.placed.records.name(int(np.abs(plan.sources - at).argmin()))
        return Crosshair(), [*values, f"nearest shot {name}"]

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        if not (plan := self.view_model.plan):
            return
        at, points = self._place(pixel), plan.line.points
        if not self._redrawing:
            self.view_model.select(int(np.abs(plan.sources - at).argmin()), follow=False)
            self.session.cursor.go_to(plan.cdps[np.abs(plan.cmps - at).argmin()])
        elif event.button() == Qt.MouseButton.LeftButton:
            along = plan.line.locate(np.append(points, at)).real
            place = int(np.searchsorted(along[:-1], along[-1]))
            self.view_model.redraw_line(np.insert(points, place, at))
        elif (near := self._point_near(pixel)) >= 0 and len(points) > 2:
            self.view_model.redraw_line(np.delete(points, near))

    def drag_started(self, pixel: QPointF) -> bool:
        self._held = self._point_near(pixel) if self._redrawing else -1
        return self._held >= 0

    def drag_moved(self, pixel: QPointF) -> None:
        if plan := self.view_model.plan:
            self._draft = plan.line.points.copy()
            self._draft[self._held] = self._place(pixel)
            self.redraw()

    def drag_finished(self) -> None:
        self._held = -1
        if self._draft is not None:
            self.view_model.redraw_line(self._draft)

    def wheelEvent(self, event: QWheelEvent) -> None:
        x, y = self.frame.to_data(event.position() - self.origin)
        for axis, about in ((self.x_range, x), (self.y_range, y)):
            axis.zoom(about, _ZOOM_PER_NOTCH ** (event.angleDelta().y() / 120))

    def _place(self, pixel: QPointF) -> complex:
        return complex(*self.frame.to_data(pixel)) + self._origin

    def _xy(self, places: Positions) -> tuple[Floats, Floats]:
        return (places - self._origin).real, (places - self._origin).imag

    def _point_near(self, pixel: QPointF) -> int:
        assert self.view_model.plan
        misses = np.abs(self.view_model.plan.line.points - self._place(pixel))
        reach = _GRAB_PIXELS * self.x_range.width / self.frame.width
        return int(misses.argmin()) if misses.min() <= reach else -1

    def _coloured(self, plan: LinePlan, by_elevation: bool) -> tuple[Positions, Pixels]:
        places, shares = plan.cmps, plan.folds / plan.folds.max()
        if by_elevation:
            places, heights = np.append(plan.sources, plan.receivers), plan.elevations
            shares = (heights - heights.min()) / (np.ptp(heights) or 1)
        return places - self._origin, colour_table(_COLOURS)[(255 * shares).astype(np.int64)]

    def _draw_sources(self, painter: PlotPainter, plan: LinePlan) -> None:
        model, colour = self.view_model, self.theme.series[1]
        painter.points(*self._xy(plan.sources), 2, colour, colour)
        for shot in {flag.shot for flag in model.flags} - {model.shot}:
            at = plan.sources[shot] - self._origin
            painter.marker(at.real, at.imag, 5, IMPOSSIBLE, diamond=True)
        at = plan.sources[model.shot] - self._origin
        painter.marker(at.real, at.imag, 6, HOVER, diamond=True)

    def _draw_line(self, painter: PlotPainter, plan: LinePlan) -> None:
        try:
            line = plan.line if self._draft is None else CentreLine(self._draft)
        except InputError:
            line = plan.line
        middle = line.at(along := np.linspace(0, line.distances[-1], 300))
        if limit := self.view_model.geometry.crossline_limit:
            left = 1j * np.exp(1j * np.angle(np.gradient(middle, along)))
            for side in (-limit, limit):
                painter.curve(*self._xy(middle + side * left), GUIDE, 1, dashed=True)
        if self._redrawing:
            painter.curve(*self._xy(middle), GUIDE, 1.5, halo=True)
            for x, y in zip(*self._xy(line.points), strict=True):
                painter.dot(x, y, 4.5, GUIDE)

    def _draw_key(self, painter: PlotPainter, plan: LinePlan) -> None:
        """In the upper corner that the line leaves the freer."""
        theme, canvas = self.theme, painter.qpainter
        entries = {"Sources": theme.series[1], "Receivers": theme.text, "Midpoints": _MIDPOINT}
        entries |= {"This shot": HOVER} | ({} if plan.used.all() else {"Not used": theme.warning})
        entries |= {"Flagged": IMPOSSIBLE} if self.view_model.flags else {}
        height, width = (
            (metrics := canvas.fontMetrics()).height(),
            metrics.horizontalAdvance("0" * 12),
        )
        rising = np.cov(plan.cmps.real, plan.cmps.imag, bias=True)[0, 1] >= 0
        left = 4 if rising else painter.frame.width - width - 4
        box = QRectF(left, 3, width, height * len(entries))
        canvas.fillRect(box, QColor(faded(theme.base, 0.85)))
        canvas.setPen(QColor(theme.faint))
        for row, (name, colour) in enumerate(entries.items()):
            canvas.fillRect(QRectF(left + 2, height * (row + 0.5), 6, 6), QColor(colour))
            canvas.drawText(QPointF(left + 13, 3 + height * row + metrics.ascent()), name)

    def _update_limits(self) -> None:
        if self._held < 0 and not self.view_model.busy:
            self._draft = None
        if plan := self.view_model.plan:
            self._origin, self._titles = map_origin(plan, self.session.unit)
            x, y = self._xy(np.append(plan.sources, plan.receivers))
            frame = self.frame
            scale = _MARGIN * max(np.ptp(x) / frame.width, np.ptp(y) / frame.height, 1e-6)
            before = self.x_range.limits, self.y_range.limits
            for axis, values, size in (
                (self.x_range, x, frame.width),
                (self.y_range, y, frame.height),
            ):
                middle, half = (values.min() + values.max()) / 2, scale * size / 2
                axis.set_limits(middle - half, middle + half)
            if before != (self.x_range.limits, self.y_range.limits):  # Both, to keep one scale.
                self.x_range.reset()
                self.y_range.reset()
        self.refresh()
