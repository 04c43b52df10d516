"""An axis whose numbers never crowd, however narrow its pane."""

import math

import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen

from moveout_app.theme import theme_colours

_TICK = 4


class AxisItem(pg.AxisItem):
    def __init__(self, side: str, font: QFont, whole_numbers: bool = False) -> None:
        super().__init__(side, maxTickLength=_TICK)
        self._font, self._metrics, self._whole = font, QFontMetricsF(font), whole_numbers
        self._title = ""
        self.enableAutoSIPrefix(False)
        self.label.setFont(font)
        self.setStyle(tickFont=font)

    @property
    def thickness(self) -> int:
        """The room that ticks, numbers and title take across the axis."""
        line = self._metrics.height()
        if not self.style["showValues"]:
            return _TICK + 2
        numbers = self._metrics.horizontalAdvance("00000") if self.orientation == "left" else line
        return round(numbers + line + _TICK + 4)

    def set_title_and_range(self, title: str, start: float, end: float) -> None:
        """`start` is the value at the left or bottom end."""
        if title != self._title:
            self._title = title
            self.setLabel(title)
            self.showLabel(self.style["showValues"])
            self.resizeEvent()  # Centres it.
        if [start, end] != list(self.range):
            self.setRange(start, end)

    def show_numbers(self, shown: bool) -> None:
        self.setStyle(showValues=shown)
        self.showLabel(shown)

    def apply_theme(self) -> None:
        self.setTextPen(theme_colours().faint)
        self.showLabel(self.style["showValues"])

    def tickValues(self, start: float, end: float, size: float) -> list[tuple[float, list[float]]]:
        low, high = sorted((start, end))
        room = 2.2 * self._metrics.height()
        if self.orientation != "left":
            room = self._metrics.horizontalAdvance(f"{max(-low, high):.0f}00")
            room += self._metrics.horizontalAdvance("−." if high - low < 5 else "−") * (low < 0)
            if low >= 0 and (high - low) * room / size < 1 and not self._whole:  # With decimals.
                room += self._metrics.horizontalAdvance(".0")
        least = max((high - low) * room / size, self._whole)
        decade = 10.0 ** math.floor(math.log10(least))
        factor = next(factor for factor in (1, 2, 5, 10) if factor * decade >= least)
        major = factor * decade
        minor = max(major / (4 if factor == 2 else 5), self._whole)
        return [
            (step, [step * n for n in range(math.ceil(low / step), math.floor(high / step) + 1)])
            for step in (major, minor)
        ]

    def tickStrings(self, values: list[float], _scale: float, spacing: float) -> list[str]:
        decimals = max(-math.floor(math.log10(spacing) + 1e-9), 0)
        return [f"{value:z.{decimals}f}".replace("-", "−") for value in values]

    def paint(self, painter: QPainter, *_: object) -> None:
        """pyqtgraph's own takes over a millisecond an axis, and a zoom redraws six."""
        (start, end), box, upright = self.range, self.size(), self.orientation == "left"
        length = box.height() if upright else box.width()
        if start == end or length < 1:
            return
        base, outward = {"left": (box.width(), -1), "top": (box.height(), -1)}.get(
            self.orientation, (0, 1)
        )
        levels, colour = self.tickValues(start, end, length), QColor(theme_colours().faint)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setFont(self._font)
        for level, (step, values) in reversed(list(enumerate(levels))):
            shares = [(value - start) / (end - start) for value in values]
            places = [length * (1 - share if upright else share) for share in shares]
            near, far = base + outward, base + outward * (1 + _TICK / (1 + level / 2))
            colour.setAlphaF(0.5 if level else 1)
            painter.setPen(QPen(colour, 0))
            painter.drawLines(
                [
                    QLineF(near, at, far, at) if upright else QLineF(at, near, at, far)
                    for at in places
                ]
            )
            if not level and self.style["showValues"]:
                texts = self.tickStrings(values, 1, step)
                self._draw_numbers(painter, texts, places, far + 2 * outward)

    def _draw_numbers(
        self, painter: QPainter, texts: list[str], places: list[float], edge: float
    ) -> None:
        metrics = self._metrics
        # A number that the pane's edge cut would read as another number.
        first, last = 1 - self.x(), self.getViewWidget().width() - 1 - self.x()
        for text, at in zip(texts, places, strict=True):
            width = metrics.horizontalAdvance(text)
            if self.orientation == "left":
                x, y = edge - width, at + metrics.ascent() - metrics.height() / 2
            else:
                x = min(max(at - width / 2, first), last - width)
                y = edge + metrics.ascent() - metrics.height() * (self.orientation == "top")
            painter.drawText(QPointF(x, y), text)

    def boundingRect(self) -> QRectF:
        """With room for the numbers at its ends."""
        return QRectF(QPointF(), self.size()).adjusted(-20, -15, 20, 15)

    def resizeEvent(self, event: object = None) -> None:
        super().resizeEvent(event)
        if self.label is not None:  # pyqtgraph sets the title hard against the pane's edge.
            self.label.moveBy(*{"left": (3, 0), "top": (0, 2), "bottom": (0, -2)}[self.orientation])
