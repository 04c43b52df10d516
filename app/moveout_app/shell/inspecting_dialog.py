"""A dialog with a form on the left, that shows on the right what the form would give."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialogButtonBox, QFrame, QGridLayout, QScrollArea, QWidget

from moveout.errors import InputError
from moveout_app.jobs import CancelledError, Worker
from moveout_app.text import without_options
from moveout_app.widgets import Dialog, label

_TYPING_MS = 250


class InspectingDialog(Dialog):
    """It inspects again after each change, and can be accepted only while nothing is wrong."""

    def __init__(
        self, parent: QWidget, title: str, form: QWidget, preview: QWidget, accept: str = "Open"
    ) -> None:
        super().__init__(parent, title, accept, "Cancel")
        self._worker, self.pending, self._edits = Worker(self), True, 0
        self._facts, self._problem = label(wrap=True), label(role="warning", wrap=True)
        self._notes = label(role="faint", wrap=True)
        self._accept = self.buttons.button(QDialogButtonBox.StandardButton[accept])
        side = QScrollArea(widgetResizable=True)
        side.setFrameShape(QFrame.Shape.NoFrame)
        side.setWidget(form)
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 44))
        grid = QGridLayout(self)
        grid.addWidget(side, 0, 0, 4, 1)
        for row, widget in enumerate((self._problem, self._facts, self._notes, preview)):
            grid.addWidget(widget, row, 1)
        grid.addWidget(self.buttons, 4, 0, 1, 2)
        grid.setRowStretch(3, 1)
        line = self.fontMetrics().height()
        room = self.screen().availableGeometry()
        self.resize(min(76 * line, room.width() - 40), min(46 * line, room.height() - 60))
        self._typing_timer = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._typing_timer.timeout.connect(self.inspect)
        self.finished.connect(self.stop)

    def inspection(self) -> Callable[..., Any]:
        """The work for the form as it stands. Raises InputError for an entry that cannot be."""
        raise NotImplementedError

    def show_found(self, found: Any) -> None:
        raise NotImplementedError

    def stop(self) -> None:
        self._typing_timer.stop()
        self._worker.close()

    def on_edited(self) -> None:
        self.pending, self._edits = True, self._edits + 1
        self._accept.setEnabled(False)
        self._facts.setText("Reading the headers…")
        self._facts.show()
        self._typing_timer.start()

    def inspect(self) -> None:
        self.on_edited()
        self._typing_timer.stop()
        try:
            self._worker.start(self.inspection(), partial(self._show, self._edits))
        except InputError as error:
            self._worker.cancel()
            self.show_texts(self.worded(error), "", [])

    def worded(self, error: InputError) -> str:
        return f"{error.cause} {error.remedy}"

    def show_texts(self, problem: str, facts: str, warnings: list[str]) -> None:
        self.pending = False
        notes = without_options(" ".join(warnings), "see the settings on the left")
        for place, text in {self._problem: problem, self._facts: facts, self._notes: notes}.items():
            place.setText(text)
            place.setVisible(bool(text))
        self._accept.setEnabled(not problem)

    def _show(self, edits: int, found: object) -> None:
        if edits != self._edits or isinstance(found, CancelledError):
            return
        if isinstance(found, Exception):
            self.show_texts(str(found), "", [])
            raise found
        self.show_found(found)
