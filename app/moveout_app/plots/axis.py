"""An axis whose numbers never crowd, however narrow its pane."""

import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from moveout_app.theme import theme_colours

_TICK = 4


class AxisItem(pg.AxisItem):
    def __init__(self, side: str, font: QFont, whole_numbers: bool = False) -> None:
        super().__init__(side, maxTickLength=_TICK)
        self._font, self._metrics, self._whole = font, QFontMetricsF(font), whole_numbers
        self._title = ""
        self.enableAutoSIPrefix(False)
        self.label.setFont(font)
        self.setStyle(tickFont=font, tickTextOffset=2, maxTextLevel=0, hideOverlappingLabels=False)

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
        self.setPen(pg.mkPen(None))
        self.setTickPen(theme_colours().faint)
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
            (step, list(step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)))
            for step in (major, minor)
        ]

    def tickStrings(self, values: list[float], _scale: float, spacing: float) -> list[str]:
        decimals = max(-math.floor(math.log10(spacing) + 1e-9), 0)
        return [f"{value:z.{decimals}f}".replace("-", "−") for value in values]

    def generateDrawSpecs(self, painter: QPainter) -> Any:
        specs = super().generateDrawSpecs(painter)
        if specs and self.orientation != "left":
            # A number that the pane's edge cut would read as another number.
            first, last = 1 - self.x(), self.getViewWidget().width() - 1 - self.x()
            for rect, _, text in specs[2]:
                half = self._metrics.horizontalAdvance(text) / 2
                centre = rect.center().x()
                rect.translate(min(max(centre, first + half), last - half) - centre, 0)
        return specs

    def boundingRect(self) -> QRectF:
        return QRectF(super().boundingRect()).adjusted(-20, 0, 20, 0)

    def resizeEvent(self, event: object = None) -> None:
        super().resizeEvent(event)
        if self.label is not None:  # pyqtgraph sets the title hard against the pane's edge.
            self.label.moveBy(*{"left": (3, 0), "top": (0, 2), "bottom": (0, -2)}[self.orientation])
