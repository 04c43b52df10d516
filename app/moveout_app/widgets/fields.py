"""Fields that apply at once, and then hand the keys back to the panes."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QEvent, QLocale, QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter, QWheelEvent
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QLabel, QSizePolicy, QVBoxLayout, QWidget

_ERROR_MS = 10_000


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    """Plain text, whatever a file's name holds. `role` picks a rule of the style sheet."""
    result = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    result.setProperty("role", role)
    return result


def stack_vertically(parent: QWidget, *widgets: QWidget, spacing: int = 0) -> QVBoxLayout:
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(spacing)
    for widget in widgets:
        layout.addWidget(widget)
    return layout


class ErrorLabel(QLabel):
    """Why an entry was refused. It takes no room while there is nothing to say."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText, wordWrap=True)
        self.hide()
        self.setProperty("role", "warning")
        self._expiry = QTimer(self, singleShot=True, interval=_ERROR_MS)
        self._expiry.timeout.connect(self.hide)

    def show_message(self, text: str) -> None:
        self.setText(text)
        self.setVisible(bool(text))
        if text:
            self._expiry.start()


class ElidedLabel(QLabel):
    """A faint line that ends in an ellipsis where it is too long."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setProperty("role", "faint")

    def paintEvent(self, event: QEvent) -> None:
        room = self.contentsRect().adjusted(max(self.indent(), 0), 0, 0, 0)
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, room.width())
        with QPainter(self) as painter:
            painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, text)


class NumberField(QDoubleSpinBox):
    def __init__(self, low: float, high: float, step: float, decimals: int) -> None:
        super().__init__(decimals=decimals, minimum=low, maximum=high, singleStep=step)
        locale = QLocale.c()
        locale.setNumberOptions(QLocale.NumberOption.RejectGroupSeparator | locale.numberOptions())
        self.setLocale(locale)
        self.valueChanged.connect(self._pluralise_suffix)
        self.setKeyboardTracking(False)
        self.setCorrectionMode(self.CorrectionMode.CorrectToNearestValue)
        _fit_in_form(self)

    def show_value(self, value: float) -> None:
        """Show `value` without reporting it as an edit."""
        with QSignalBlocker(self):
            self.setValue(value)
            self._pluralise_suffix()

    def _pluralise_suffix(self) -> None:
        if self.suffix() in (" CMP", " CMPs"):
            self.setSuffix(" CMP" if self.value() == 1 else " CMPs")

    def event(self, event: QEvent) -> bool:
        return _overrides_shortcut(event) or super().event(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        # After the click that gave the focus, which would leave the caret behind the unit.
        QTimer.singleShot(0, self, self._select_number)

    def _select_number(self) -> None:
        if self.hasFocus() and not self.lineEdit().isModified():
            self.selectAll()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        super().keyPressEvent(event)
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.clearFocus()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        # Only clicks on the arrows come here: those on the text go to the line edit.
        super().mouseReleaseEvent(event)
        self.clearFocus()

    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling the panel must not change the values that pass under the pointer.
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class ChoiceField(QComboBox):
    def __init__(self, choices: Mapping[Any, str]) -> None:
        super().__init__()
        self._values: list[Any] = []
        self.set_choices(choices)
        self.activated.connect(self.clearFocus)
        _fit_in_form(self)

    @property
    def value(self) -> Any:
        return self._values[self.currentIndex()]

    def set_choices(self, choices: Mapping[Any, str]) -> None:
        if list(choices) != self._values:
            self._values = list(choices)
            self.clear()
            self.addItems(list(choices.values()))

    def show_value(self, value: Any) -> None:
        self.setCurrentIndex(self._values.index(value) if value in self._values else -1)

    def event(self, event: QEvent) -> bool:
        return _overrides_shortcut(event) or super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


def _fit_in_form(field: QWidget) -> None:
    field.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
    field.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
    field.setMinimumWidth(field.fontMetrics().horizontalAdvance("0" * 7))


def _overrides_shortcut(event: QEvent) -> bool:
    """Up and Down belong to the field that has the focus, and not to the window's shortcuts."""
    overrides = (
        event.type() == QEvent.Type.ShortcutOverride
        and isinstance(event, QKeyEvent)
        and event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down)
    )
    if overrides:
        event.accept()
    return overrides
