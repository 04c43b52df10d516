"""Long jobs that the user asks for, watches and may cancel."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QObject, Signal

from moveout.errors import InputError
from moveout.parallel import Progress
from moveout_app.jobs.worker import Worker

Value = TypeVar("Value")


class Tasks(QObject):
    """One task at a time. `label` says what it is doing, and is empty when there is none."""

    changed = Signal()
    refused = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.label = ""
        self._worker = Worker(self)
        self._current: object = None
        self.progressed = self._worker.progressed

    def start(
        self,
        label: str,
        work: Callable[[Progress], Value],
        done: Callable[[Value], None],
        refused: Callable[[InputError], None] | None = None,
    ) -> None:
        def end(outcome: Value | Exception) -> None:
            if self._current is not end:
                return
            self._become("", None)
            if isinstance(outcome, InputError):
                (refused or self.refused.emit)(outcome)
            elif isinstance(outcome, Exception):
                raise outcome
            else:
                done(outcome)

        self._become(label, end)
        self._worker.start(work, end)

    def cancel(self) -> None:
        self._worker.cancel()
        self._become("", None)

    def close(self) -> None:
        self._worker.close()

    def _become(self, label: str, current: object) -> None:
        self.label, self._current = label, current
        self.changed.emit()
