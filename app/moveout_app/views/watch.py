"""A result that is kept up to date for one pane, and only while that is on view."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject
from PySide6.QtWidgets import QWidget

from moveout_app.jobs.supplier import Call, Supplier, Value
from moveout_app.state.desk import Desk


class Watch(Supplier[Value]):
    def __init__(self, desk: Desk) -> None:
        super().__init__(desk.document, keep=2)
        self._desk = desk
        desk.analysis.adopt(self)

    def serve(self, pane: QWidget, ask: Callable[[], Call | None]) -> None:
        """`ask` is called again after every edit and move, and by `refresh`."""
        self._pane, self._ask = pane, ask
        pane.installEventFilter(self)
        self._desk.imaging.editor.changed.connect(self.refresh)
        self._desk.editor.changed.connect(self.refresh)

    def refresh(self) -> None:
        if self._pane.isVisible() and not self._desk.focus.editor.dragging:
            call = self._ask()
            self.want([call] if call else [])

    def eventFilter(self, _pane: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show:
            self.refresh()
        elif event.type() == QEvent.Type.Hide and not event.spontaneous():
            self.want([])
        return False
