"""The strip under a plot that says what its colours mean."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from moveout_app.theme import inks
from moveout_app.views.colours import image_of, table

_GAP = 5


@dataclass(frozen=True)
class ColourBar:
    colours: str
    low: str
    high: str

    def draw(self, painter: QPainter, rect: QRectF) -> None:
        painter.setPen(QColor(inks().faint))
        middle = Qt.AlignmentFlag.AlignVCenter
        painter.drawText(rect, middle | Qt.AlignmentFlag.AlignLeft, self.low)
        painter.drawText(rect, middle | Qt.AlignmentFlag.AlignRight, self.high)
        left, right = (
            painter.fontMetrics().horizontalAdvance(t) + _GAP for t in (self.low, self.high)
        )
        bar = QRectF(left, rect.height() // 2 - 4, rect.width() - left - right, 8)
        if bar.width() > 0:
            painter.drawImage(bar, image_of(table(self.colours).reshape(1, -1)))
            painter.setPen(QColor(inks().faint))
            painter.drawRect(bar)


@dataclass(frozen=True)
class Key:
    """Names with their colours. One with no colour is a plain remark."""

    entries: Sequence[tuple[str, str | None]]

    def draw(self, painter: QPainter, rect: QRectF) -> None:
        left = 0.0
        painter.setPen(QColor(inks().faint))
        for name, colour in self.entries:
            if colour:
                painter.fillRect(QRectF(left, rect.height() // 2 - 1, 10, 3), QColor(colour))
                left += 13
            painter.drawText(rect.adjusted(left, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, name)
            left += painter.fontMetrics().horizontalAdvance(name) + 2 * _GAP


Legend = ColourBar | Key
