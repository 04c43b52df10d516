"""Bars above the panes, for what the user should know but need not answer at once."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QWidget

from moveout_app.widgets import Answers, label, stack_vertically


class NoticeBars(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.bars: dict[str, QFrame] = {}
        self._layout = stack_vertically(self)

    def add(self, topic: str, text: str, answers: Answers, role: str = "notice") -> None:
        """Show `text` in place of what was said on `topic`, until that is removed."""
        self.remove(topic)
        bar = self.bars[topic] = QFrame()
        bar.setProperty("role", role)
        row = QHBoxLayout(bar)
        row.setContentsMargins(10, 3, 6, 3)
        row.addWidget(label(text, wrap=True), 1)
        for name, answer in answers.items():
            button = QPushButton(name)
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.clicked.connect(lambda _checked=False, answer=answer: answer())
            row.addWidget(button)
        self._layout.addWidget(bar)

    def add_dismissible(self, topic: str, text: str, answers: Answers | None = None) -> None:
        """Add one with a button that dismisses it."""
        self.add(topic, text, {**(answers or {}), "OK": lambda: self.remove(topic)})

    def remove(self, topic: str) -> None:
        if bar := self.bars.pop(topic, None):
            bar.hide()
            bar.deleteLater()
