"""A plot with two axes and a legend, which zooms, pans and reports the pointer."""

from collections.abc import Callable
from dataclasses import dataclass

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QImage,
    QMouseEvent,
    QPainter,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QWidget

from moveout.data import TimeUnit
from moveout.display import DisplaySettings
from moveout.settings import LengthUnit
from moveout_app.document import AxisRange, Crosshair, Session, ViewModel
from moveout_app.plots.axis import AxisItem
from moveout_app.plots.legend import Legend
from moveout_app.plots.painter import Frame, PlotPainter
from moveout_app.theme import ThemeColours, theme_colours

_ZOOM_PER_NOTCH = 0.8
_MARGIN = 6

Readout = tuple[Crosshair, list[str]]
Range = AxisRange | tuple[float, float]
"""One that panes share, or the first limits of a pane's own."""


@dataclass(frozen=True)
class AxisLabel:
    """An axis title, and the size of its unit in the data's."""

    title: str
    unit: float = 1.0

    @classmethod
    def length(cls, name: str, unit: LengthUnit) -> "AxisLabel":
        return cls(f"{name} ({unit})", unit.metres)

    @classmethod
    def time(cls, unit: TimeUnit) -> "AxisLabel":
        return cls(unit.title, unit.seconds)

    @classmethod
    def velocity(cls, unit: LengthUnit) -> "AxisLabel":
        return cls(f"Velocity ({unit}/s)", unit.metres)


class _Layer(QWidget):
    """Lies opaque over the scene, so that a drag repaints it alone and not the axes too."""

    def __init__(self, parent: QWidget, font: QFont, draw: Callable[[QPainter], None]) -> None:
        super().__init__(parent)
        self._font, self._draw = font, draw
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def paintEvent(self, event: QEvent) -> None:
        with QPainter(self) as painter:
            self.paint_on(painter)

    def paint_on(self, painter: QPainter) -> None:
        painter.fillRect(self.rect(), QColor(theme_colours().base))
        painter.setFont(self._font)
        self._draw(painter)


class Plot(pg.GraphicsView):
    """The base of every plotted pane: axes, legend, zoom, pan and mouse gestures.

    A subclass gives `axis_labels` and `draw`, and calls `redraw` or `refresh` when those change.
    With `downward`, y is time or depth: it runs down, the wheel zooms it, and x is on top.
    """

    resized = Signal()
    whole_x = False
    """Whether x takes only whole numbers, as CDP does."""

    def __init__(self, session: Session, x: Range, y: Range, downward: bool) -> None:
        self._ready = False
        super().__init__()
        self.session = session
        self._downward = downward
        self.x_range = x if isinstance(x, AxisRange) else AxisRange(self, *x)
        self.y_range = y if isinstance(y, AxisRange) else AxisRange(self, *y)
        self._font = QFont(QApplication.font())
        self._font.setPointSizeF(0.92 * self._font.pointSizeF())
        self._x_axis = AxisItem("top" if downward else "bottom", self._font, self.whole_x)
        self._y_axis = AxisItem("left", self._font)
        self.addItem(self._x_axis)
        self.addItem(self._y_axis)
        self._canvas = _Layer(self.viewport(), self._font, self._paint_canvas)
        self._legend_bar = _Layer(self.viewport(), self._font, self._paint_legend)
        self._legend: Legend = None
        self._pressed: QPointF | None = None
        self._panning = False
        self.hover_position: QPointF | None = None
        """Where the pointer is in the frame, while no button is down."""
        self.setMinimumSize(90, 110)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.setAcceptDrops(False)
        self.viewport().setAcceptDrops(False)
        self._ready = True
        self._apply_theme()
        self.x_range.changed.connect(self.refresh)
        self.y_range.changed.connect(self.refresh)

    def axis_labels(self) -> tuple[AxisLabel, AxisLabel]:
        raise NotImplementedError

    def draw(self, painter: PlotPainter) -> None:
        raise NotImplementedError

    def legend(self) -> Legend:
        return None

    def layout_legend(self, bar: QRect) -> QRect:
        """The part of the bar that the legend gets. A pane may put a control in the rest."""
        return bar

    def readout_at(self, x: float, y: float) -> Readout | None:
        """The crosshair for this place, and what the status bar says of it."""
        return None

    def hovered(self, pixel: QPointF | None) -> None:
        """The pointer is at `pixel` of the frame, or has left it."""
        self.show_readout(None if pixel is None else self.readout_at(*self.frame.to_data(pixel)))

    def clicked(self, pixel: QPointF, event: QMouseEvent) -> None:
        """A button went down and up with no drag between."""

    def drag_started(self, pixel: QPointF) -> bool:
        """The left button went down. Return True to have the drag, in place of a pan."""
        return False

    def drag_moved(self, pixel: QPointF) -> None:
        pass

    def drag_finished(self) -> None:
        pass

    @property
    def frame(self) -> Frame:
        size, x, y = self._canvas.size(), self.x_range, self.y_range
        top, bottom = (y.low, y.high) if self._downward else (y.high, y.low)
        return Frame(x.low, x.high, top, bottom, max(size.width(), 1), max(size.height(), 1))

    @property
    def display(self) -> DisplaySettings:
        return self.session.state.display

    @property
    def theme(self) -> ThemeColours:
        return theme_colours()

    @property
    def origin(self) -> QPointF:
        """Where the frame's top left corner is in the widget."""
        return QPointF(self._canvas.pos())

    def attach(self, view_model: ViewModel, content: object = None) -> None:
        """Have it compute while this pane is visible, and refresh the pane when it changes."""
        view_model.panes.add(self, content)
        view_model.changed.connect(self.refresh)

    def show_readout(self, readout: Readout | None) -> None:
        self.session.cursor.set_crosshair(*readout or (Crosshair(), []))

    def snaps(self, event: QMouseEvent) -> bool:
        """Whether this click is to go to the nearest peak."""
        return self.session.snapping and not event.modifiers() & Qt.KeyboardModifier.AltModifier

    def redraw(self) -> None:
        self._canvas.update()

    def refresh(self) -> None:
        """Redraw, and bring axes and legend up to date."""
        if not self.isVisible():
            return
        (x, y), frame = self.axis_labels(), self.frame
        self._x_axis.set_title_and_range(x.title, frame.left / x.unit, frame.right / x.unit)
        self._y_axis.set_title_and_range(y.title, frame.bottom / y.unit, frame.top / y.unit)
        if (legend := self.legend()) != self._legend:
            self._legend = legend
            self._legend_bar.update()
        self.redraw()

    def print_on(self, painter: QPainter, scale: float) -> None:
        """Draw with both axes numbered. The data have `scale` pixels to the screen's."""
        numbered = self._y_axis.style["showValues"]
        self.show_y_numbers(True)
        self._lay_out()
        self.scene().render(painter, QRectF(self.rect()), QRectF(self.rect()))
        image = QImage(self._canvas.size() * scale, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(scale)
        with QPainter(image) as data:
            self._canvas.paint_on(data)
        painter.drawImage(QRectF(self._canvas.geometry()), image)
        painter.translate(self._legend_bar.pos())
        self._legend_bar.paint_on(painter)
        self.show_y_numbers(numbered)

    def show_y_numbers(self, shown: bool) -> None:
        if shown != self._y_axis.style["showValues"]:
            self._y_axis.show_numbers(shown)
            self._lay_out()

    def scrollContentsBy(self, _dx: int, _dy: int) -> None:
        """The scene always fills the view, and scrolling would carry the layers off."""
        self.viewport().update()

    def sizeHint(self) -> QSize:
        return QSize(200, 200)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._ready:
            self._lay_out()
            self.resized.emit()

    def showEvent(self, event: QEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self._ready:
            self._apply_theme()
            self.refresh()

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        x, y = self.frame.to_data(event.position() - self.origin)
        along_x = not self._downward or event.modifiers() & Qt.KeyboardModifier.ControlModifier
        axis, about = (self.x_range, x) if along_x else (self.y_range, y)
        if event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            axis.pan(-(turn.y() or turn.x()) / 1200 * axis.width)
        else:
            axis.zoom(about, _ZOOM_PER_NOTCH ** (turn.y() / 120))
        self._hover(event.position() - self.origin)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        pixel = event.position() - self.origin
        if self._pressed is None and self.frame.rect.contains(pixel):
            self._pressed, self._button, self._moved = pixel, event.button(), False
            self.hover_position = None
            left = event.button() == Qt.MouseButton.LeftButton
            self._panning = not (left and self.drag_started(pixel))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel = event.position() - self.origin
        if self._pressed is not None and not event.buttons() & self._button:
            self._release()  # A dialog or another program took the release.
        if self._pressed is None:
            self._hover(pixel)
            return
        # A hand that clicks quickly slips a few pixels, and that is still a click.
        slack = QApplication.startDragDistance() if self._panning else 3
        self._moved |= (pixel - self._pressed).manhattanLength() >= slack
        if self._moved and self._panning:
            (x, y), (to_x, to_y) = self.frame.to_data(self._pressed), self.frame.to_data(pixel)
            self._pressed = pixel
            self.x_range.pan(x - to_x)
            self.y_range.pan(y - to_y)
        elif self._moved:
            self.drag_moved(pixel)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is not None and event.button() == self._button:
            if self._panning and not self._moved:
                self.clicked(self._pressed, event)
            self._release()
            self._hover(event.position() - self.origin)

    def leaveEvent(self, event: QEvent) -> None:
        self.hover_position = None
        self.hovered(None)

    def _release(self) -> None:
        self._pressed = None
        if not self._panning:
            self.drag_finished()

    def _hover(self, pixel: QPointF) -> None:
        self.hover_position = pixel if self.frame.rect.contains(pixel) else None
        self.hovered(self.hover_position)

    def _apply_theme(self) -> None:
        self.setBackground(theme_colours().base)
        self._x_axis.apply_theme()
        self._y_axis.apply_theme()
        self._legend_bar.update()

    def _lay_out(self) -> None:
        left, across = self._y_axis.thickness, self._x_axis.thickness
        bar = QFontMetrics(self._font).height() + _MARGIN
        width = max(self.width() - left - _MARGIN, 1)
        height = max(self.height() - across - bar, 1)
        top = across if self._downward else bar
        self._x_axis.setHeight(across)
        self._y_axis.setWidth(left)
        self._canvas.setGeometry(left, top, width, height)
        self._y_axis.setGeometry(QRectF(0, top, left, height))
        self._x_axis.setGeometry(QRectF(left, 0 if self._downward else top + height, width, across))
        self._legend_bar.setGeometry(
            self.layout_legend(QRect(left, top + height if self._downward else 0, width, bar))
        )

    def _paint_canvas(self, painter: QPainter) -> None:
        frame = self.frame
        self.draw(PlotPainter(painter, frame))
        painter.setPen(QColor(theme_colours().border))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(frame.rect.adjusted(0.5, 0.5, -0.5, -0.5))

    def _paint_legend(self, painter: QPainter) -> None:
        if self._legend:
            self._legend.draw(painter, QRectF(self._legend_bar.rect()))
