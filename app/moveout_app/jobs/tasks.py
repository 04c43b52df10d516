"""Long jobs that the user asks for, watches and may cancel."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal

from moveout.errors import InputError
from moveout.runtime import Progress
from moveout_app.jobs.worker import Worker

Value = TypeVar("Value")


@dataclass(frozen=True, eq=False)
class _Task:
    label: str
    work: Callable[[Progress], Any]
    done: Callable[[Any], None]
    refused: Callable[[InputError], None]
    writes: bool
    stopped: Callable[[], None] | None


class Tasks(QObject):
    """They run in the order asked for, so that none is lost to a later one."""

    changed = Signal()
    refused = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._worker = Worker(self)
        self._queue: list[_Task] = []
        self.progressed = self._worker.progressed

    @property
    def label(self) -> str:
        """What is being done; empty if nothing is."""
        return self._queue[0].label if self._queue else ""

    @property
    def writing(self) -> bool:
        """Whether cancelling would cost the user a file."""
        return any(task.writes for task in self._queue)

    def start(
        self,
        label: str,
        work: Callable[[Progress], Value],
        done: Callable[[Value], None],
        refused: Callable[[InputError], None] | None = None,
        writes: bool = False,
        stopped: Callable[[], None] | None = None,
    ) -> None:
        """`stopped` is called if the task is cancelled or fails, to save what there is."""
        if not any(task.label == label and not writes for task in self._queue):
            refused = refused or self.refused.emit
            self._queue.append(_Task(label, work, done, refused, writes, stopped))
            if len(self._queue) == 1:
                self._begin()

    def cancel(self) -> None:
        self._worker.cancel()
        dropped, self._queue = self._queue, []
        for task in dropped:
            if task.stopped:
                task.stopped()
        self.changed.emit()

    def close(self) -> None:
        self._worker.close()

    def _begin(self) -> None:
        if self._queue:
            self._worker.start(self._queue[0].work, partial(self._end, self._queue[0]))
        self.changed.emit()

    def _end(self, task: _Task, outcome: object) -> None:
        if task not in self._queue:
            return
        self._queue.remove(task)
        self._begin()
        if isinstance(outcome, Exception) and task.stopped:
            task.stopped()
        if isinstance(outcome, InputError):
            task.refused(outcome)
        elif isinstance(outcome, Exception):
            raise outcome
        else:
            task.done(outcome)
