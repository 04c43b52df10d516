"""A thread whose results arrive on the GUI thread."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from threading import Event
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from moveout.runtime import Progress

Value = TypeVar("Value")


class CancelledError(Exception):
    """Raised through a job's progress callback, to stop it."""


class Worker(QObject):
    """Runs jobs one after another. Each ends in a call with its value or its exception."""

    progressed = Signal(float)
    _ended = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="moveout-job")
        self._cancelled = Event()
        self._closed = False
        self._undelivered = 0
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def idle(self) -> bool:
        return not self._undelivered

    def start(
        self, work: Callable[[Progress], Value], done: Callable[[Value | Exception], None]
    ) -> None:
        """Cancel the job before, and run `work`."""
        if self._closed:
            return
        self.cancel()
        cancelled = self._cancelled = Event()

        def progress(fraction: float) -> None:
            if cancelled.is_set():
                raise CancelledError
            self.progressed.emit(fraction)

        def run() -> None:
            outcome: Value | Exception
            try:
                progress(0.0)
                outcome = work(progress)
            except Exception as error:
                outcome = error
            self._ended.emit(lambda: done(outcome))

        self._undelivered += 1
        self._thread.submit(run)

    def cancel(self) -> None:
        self._cancelled.set()

    def close(self) -> None:
        """Wait for the thread to stop. Nothing is delivered afterwards."""
        self._closed = True
        self.cancel()
        self._thread.shutdown()

    def _deliver(self, call: Callable[[], Any]) -> None:
        self._undelivered -= 1
        if not self._closed:
            call()
