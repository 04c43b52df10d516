"""The mapping between data and pixels, and the painter that panes draw with."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeVar

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF

from moveout.data import Floats
from moveout_app.theme import HALO, theme_colours

Numbers = TypeVar("Numbers", float, Floats)


@dataclass(frozen=True)
class Frame:
    """The data values at the edges of `width` by `height` pixels."""

    left: float
    right: float
    top: float
    bottom: float
    width: float
    height: float

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width, self.height)

    def pixel_x(self, x: Numbers) -> Numbers:
        return (x - self.left) * (self.width / (self.right - self.left))

    def pixel_y(self, y: Numbers) -> Numbers:
        return (y - self.top) * (self.height / (self.bottom - self.top))

    def to_pixel(self, x: float, y: float) -> QPointF:
        return QPointF(self.pixel_x(x), self.pixel_y(y))

    def to_data(self, pixel: QPointF) -> tuple[float, float]:
        return (
            self.left + pixel.x() / self.width * (self.right - self.left),
            self.top + pixel.y() / self.height * (self.bottom - self.top),
        )

    def clamped(self, pixel: QPointF) -> tuple[float, float]:
        """The data values at the place in the frame that is nearest to `pixel`. y runs down."""
        x, y = self.to_data(pixel)
        return min(max(x, self.left), self.right), min(max(y, self.top), self.bottom)


@cache
def faded(colour: str, opacity: float) -> str:
    result = QColor(colour)
    result.setAlphaF(result.alphaF() * opacity)
    return result.name(QColor.NameFormat.HexArgb)


class PlotPainter:
    """Draws in a plot's data coordinates, with pens and markers that are sized in pixels.

    A `halo` is a dark edge, which keeps a line readable over any colour map.
    """

    def __init__(self, painter: QPainter, frame: Frame) -> None:
        self.qpainter, self.frame = painter, frame
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def curve(
        self,
        xs: ArrayLike,
        ys: ArrayLike,
        colour: str,
        width: float = 1.5,
        dashed: bool = False,
        halo: bool = False,
    ) -> None:
        points = self._points(xs, ys)
        if halo:
            self.qpainter.setPen(_pen(faded(HALO, 0.7), width + 1.6, dashed=False))
            self.qpainter.drawPolyline(points)
        self.qpainter.setPen(_pen(colour, width, dashed))
        self.qpainter.drawPolyline(points)

    def link(self, start: QPointF, end: QPointF, gap: float, colour: str, width: float) -> None:
        """A line between two pixels that stops `gap` short of both, to leave peaks uncovered."""
        line = QLineF(start, end)
        if line.length() > 2 * gap:
            share = gap / line.length()
            for pen in (_pen(faded(HALO, 0.7), width + 1.6), _pen(colour, width)):
                self.qpainter.setPen(pen)
                self.qpainter.drawLine(line.pointAt(share), line.pointAt(1 - share))

    def thin_curve(self, xs: ArrayLike, ys: ArrayLike, colour: str, shift: float = 0) -> None:
        """A curve of many points: two hairlines, which Qt draws far faster than one wide line."""
        points = self._points(xs, ys).translated(0, shift)
        self.qpainter.setPen(_pen(colour, 0))
        pixel = 1 / self.qpainter.device().devicePixelRatioF()
        for step in np.arange(-0.25, 0.5, 0.5 * pixel):
            self.qpainter.drawPolyline(points.translated(step, step))

    def lines(self, lines: Sequence[QLineF], colour: str, width: float) -> None:
        """Straight lines between pixels."""
        self.qpainter.setPen(_pen(colour, width))
        self.qpainter.drawLines(lines)

    def columns(self, heights: ArrayLike, colour: str) -> None:
        """A bar from the bottom for each column of pixels."""
        tops = self.frame.pixel_y(np.asarray(heights, float))
        starts = np.flatnonzero(np.diff(tops, prepend=np.inf)).tolist()
        for start, stop in zip(starts, [*starts[1:], len(tops)], strict=True):
            bar = QRectF(start, round(tops[start]), stop - start, self.frame.height)
            self.qpainter.fillRect(bar, QColor(colour))

    def right_label(self, text: str, y: float, colour: str) -> None:
        self.qpainter.setPen(QColor(colour))
        row = QRectF(0, self.frame.pixel_y(y) - 20, self.frame.width - 4, 40)
        self.qpainter.drawText(
            row, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter, text
        )

    def tag(self, text: str, x: float, y: float, colour: str) -> None:
        """A name on a dark ground, above and to the right of a place, and kept inside the frame."""
        metrics, at = self.qpainter.fontMetrics(), self.frame.to_pixel(x, y)
        width, height = metrics.horizontalAdvance(text) + 8, metrics.height()
        left = min(max(at.x(), 0) + 3, self.frame.width - width)
        box = QRectF(left, max(at.y() - height - 3, 1), width, height)
        if -1 <= at.y() <= self.frame.height:
            self.qpainter.fillRect(box, QColor(HALO))
            self.qpainter.setPen(QColor(colour))
            self.qpainter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def area(self, xs: ArrayLike, ys: ArrayLike, colour: str) -> None:
        self.qpainter.setPen(Qt.PenStyle.NoPen)
        self.qpainter.setBrush(QColor(colour))
        self.qpainter.drawPolygon(self._points(xs, ys))

    def fill(self, colour: str) -> None:
        self.qpainter.fillRect(self.frame.rect, QColor(colour))

    def dim(self, opacity: float = 0.65) -> None:
        """Fade what is drawn so far into the background."""
        self.fill(faded(theme_colours().base, opacity))

    def band(self, top: float, bottom: float, colour: str) -> None:
        first, last = self.frame.pixel_y(top), self.frame.pixel_y(bottom)
        self.qpainter.fillRect(QRectF(0, first, self.frame.width, last - first), QColor(colour))

    def horizontal_line(self, y: float, colour: str) -> None:
        row = np.floor(self.frame.pixel_y(y)) + 0.5
        self.qpainter.setPen(_pen(colour, 1))
        self.qpainter.drawLine(QLineF(0, row, self.frame.width, row))

    def vertical_line(self, x: float, colour: str, width: float = 1) -> None:
        column = np.floor(self.frame.pixel_x(x)) + 0.5
        self.qpainter.setPen(_pen(colour, width))
        self.qpainter.drawLine(QLineF(column, 0, column, self.frame.height))

    def dot(self, x: float, y: float, radius: float, fill: str, edge: str = HALO) -> None:
        self.qpainter.setPen(_pen(edge, 1.3))
        self.qpainter.setBrush(QColor(fill))
        self.qpainter.drawEllipse(self.frame.to_pixel(x, y), radius, radius)

    def points(self, xs: ArrayLike, ys: ArrayLike, size: float, fill: str, edge: str) -> None:
        """Many small squares, for the cost of one."""
        points = self._points(np.asarray(xs), np.asarray(ys))
        self.qpainter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for colour, width in ((edge, size + 2), (fill, size)):
            self.qpainter.setPen(_pen(colour, width))
            self.qpainter.drawPoints(points)
        self.qpainter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def marker(self, x: float, y: float, radius: float, colour: str, diamond: bool = False) -> None:
        """A marker that leaves what it marks in view."""
        self.qpainter.setBrush(Qt.BrushStyle.NoBrush)
        at, tip = self.frame.to_pixel(x, y), 1.25 * radius
        for pen_colour, width in ((HALO, 3.2), (colour, 1.7)):
            self.qpainter.setPen(_pen(pen_colour, width))
            if diamond:
                corners = ((tip, 0), (0, tip), (-tip, 0), (0, -tip))
                self.qpainter.drawPolygon([at + QPointF(*corner) for corner in corners])
            else:
                self.qpainter.drawEllipse(at, radius, radius)

    def line_legend(self, entries: Sequence[tuple[str, str, bool]]) -> None:
        """Names, each with its line's colour and whether that is dashed, at the top right."""
        metrics = self.qpainter.fontMetrics()
        names = [metrics.elidedText(e[0], Qt.TextElideMode.ElideRight, 96) for e in entries]
        left = self.frame.width - max(map(metrics.horizontalAdvance, names)) - 26
        box = QRectF(left, 0, self.frame.width, len(entries) * metrics.height() + 4)
        self.qpainter.fillRect(box, QColor(HALO))
        for row, (name, (_, colour, dashed)) in enumerate(zip(names, entries, strict=True)):
            top = 2 + row * metrics.height()
            self.qpainter.setPen(_pen(colour, 1.4, dashed))
            self.qpainter.drawLine(
                QLineF(0, 0, 14, 0).translated(left + 4, top + metrics.height() / 2)
            )
            self.qpainter.drawText(QPointF(left + 22, top + metrics.ascent()), name)

    def placeholder(self, text: str) -> None:
        """What a pane with nothing to show says."""
        self.note(text, theme_colours().faint)

    def note(self, text: str, colour: str, at_bottom: bool = False) -> None:
        """Wrapped text in a box, in the middle or at the bottom."""
        text = re.sub(r"(?<=\d) ", "\N{NO-BREAK SPACE}", text)  # A number stays with its unit.
        where = Qt.AlignmentFlag.AlignBottom if at_bottom else Qt.AlignmentFlag.AlignVCenter
        flags = where.value | Qt.AlignmentFlag.AlignHCenter.value | Qt.TextFlag.TextWordWrap.value
        room = self.frame.rect.adjusted(10, 8, -10, -8)
        box = QFontMetricsF(self.qpainter.font()).boundingRect(room, flags, text)
        box.adjust(-6, -3, 6, 3)
        self.qpainter.setPen(Qt.PenStyle.NoPen)
        self.qpainter.setBrush(QColor(faded(theme_colours().base, 0.9)))
        self.qpainter.drawRoundedRect(box, 4, 4)
        self.qpainter.setPen(QColor(colour))
        self.qpainter.drawText(room, flags, text)

    def _points(self, xs: ArrayLike, ys: ArrayLike) -> QPolygonF:
        if isinstance(xs, list) and isinstance(ys, list):  # A few points are quicker one by one.
            return QPolygonF([self.frame.to_pixel(x, y) for x, y in zip(xs, ys, strict=True)])
        across = self.frame.pixel_x(np.asarray(xs, float))
        down = self.frame.pixel_y(np.asarray(ys, float))
        if not across.size:
            return QPolygonF()
        polygon: QPolygonF = pg.functions.arrayToQPolygonF(across, down)
        return polygon


@cache
def _pen(colour: str, width: float, dashed: bool = False) -> QPen:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return QPen(QColor(colour), width, style, Qt.PenCapStyle.FlatCap)
