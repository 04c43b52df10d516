"""The strip under a plot that says what its colours mean."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from moveout_app.plots.colour_maps import colour_table, image_of
from moveout_app.theme import theme_colours

_GAP = 5


@dataclass(frozen=True)
class ColourBar:
    colours: str
    low: str
    high: str

    def draw(self, painter: QPainter, rect: QRectF) -> None:
        painter.setPen(QColor(theme_colours().faint))
        middle = Qt.AlignmentFlag.AlignVCenter
        painter.drawText(rect, middle | Qt.AlignmentFlag.AlignLeft, self.low)
        painter.drawText(rect, middle | Qt.AlignmentFlag.AlignRight, self.high)
        left, right = (
            painter.fontMetrics().horizontalAdvance(t) + _GAP for t in (self.low, self.high)
        )
        bar = QRectF(left, rect.height() // 2 - 4, rect.width() - left - right, 8)
        if bar.width() > 0:
            painter.drawImage(bar, image_of(colour_table(self.colours).reshape(1, -1)))
            painter.setPen(QColor(theme_colours().faint))
            painter.drawRect(bar)


@dataclass(frozen=True)
class KeyLegend:
    """Names with their colours. One with no colour is a plain remark."""

    entries: Sequence[tuple[str, str | None]]

    def draw(self, painter: QPainter, rect: QRectF) -> None:
        left = 0.0
        painter.setPen(QColor(theme_colours().faint))
        for name, colour in self.entries:
            if colour:
                painter.fillRect(QRectF(left, rect.height() // 2 - 1, 10, 3), QColor(colour))
                left += 13
            painter.drawText(rect.adjusted(left, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, name)
            left += painter.fontMetrics().horizontalAdvance(name) + 2 * _GAP


Legend = ColourBar | KeyLegend | None
