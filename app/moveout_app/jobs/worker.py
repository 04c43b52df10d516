"""A thread whose results arrive on the GUI thread."""

import inspect
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from threading import Event
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from moveout.runtime import Progress
from moveout.runtime.messages import listening

Value = TypeVar("Value")


def call_job(work: Callable[..., Value], progress: Progress) -> Value:
    """It is given `progress` if it has a parameter of that name."""
    takes_progress = "progress" in inspect.signature(work).parameters
    return work(progress=progress) if takes_progress else work()


class CancelledError(Exception):
    """Raised through a job's progress callback, to stop it."""


class Worker(QObject):
    """Runs jobs one after another. Each ends in a call with its value or its exception.

    During that call, `warnings` holds what the job warned of.
    """

    progressed = Signal(float)
    _ended = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._thread = ThreadPoolExecutor(1, thread_name_prefix="moveout-job")
        self._cancelled = Event()
        self._closed = False
        self._undelivered = 0
        self.warnings: list[str] = []
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def idle(self) -> bool:
        return not self._undelivered

    def start(self, work: Callable[..., Value], done: Callable[[Value | Exception], None]) -> None:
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
            warnings: list[str] = []
            try:
                progress(0.0)
                with listening(logging.getLogger("moveout").info, warnings.append):
                    outcome = call_job(work, progress)
            except Exception as error:
                outcome = error
            self._ended.emit(partial(done, outcome), warnings)

        self._undelivered += 1
        self._thread.submit(run)

    def cancel(self) -> None:
        self._cancelled.set()

    def close(self) -> None:
        """Wait for the thread to stop. Nothing is delivered afterwards."""
        self._closed = True
        self.cancel()
        self._thread.shutdown()

    def _deliver(self, call: Callable[[], Any], warnings: list[str]) -> None:
        self.warnings = warnings
        self._undelivered -= 1
        if not self._closed:
            call()
