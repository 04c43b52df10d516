"""Long jobs that the user asks for, watches and may cancel."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from moveout.errors import InputError
from moveout_app.jobs.worker import Value, Worker


@dataclass(frozen=True, eq=False)
class _QueuedTask:
    label: str
    work: Callable[..., Any]
    done: Callable[[Any], None]
    rejected: Callable[[InputError], None]
    writes: bool
    stopped: Callable[[], None] | None


class TaskQueue(QObject):
    """Runs the jobs that the status bar shows, one at a time and in the order asked for.

    `rejected` carries the InputError of a task that has no handler of its own for it.
    """

    changed = Signal()
    rejected = Signal(object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._worker = Worker(self)
        self._queue: list[_QueuedTask] = []
        self.progressed = self._worker.progressed

    @property
    def label(self) -> str:
        """What is being done; empty if nothing is."""
        return self._queue[0].label if self._queue else ""

    @property
    def writing(self) -> bool:
        """Whether cancelling would cost the user a file."""
        return any(task.writes for task in self._queue)

    @property
    def warnings(self) -> str:
        """Of the task that has just finished, for its `done` to show. They name no file."""
        return " ".join(text.partition(": ")[2] for text in self._worker.warnings)

    def start(
        self,
        label: str,
        work: Callable[..., Value],
        done: Callable[[Value], None],
        rejected: Callable[[InputError], None] | None = None,
        writes: bool = False,
        stopped: Callable[[], None] | None = None,
    ) -> None:
        """`stopped` is called if the task is cancelled or fails, to save what there is."""
        if not any(task.label == label and not writes for task in self._queue):
            rejected = rejected or self.rejected.emit
            self._queue.append(_QueuedTask(label, work, done, rejected, writes, stopped))
            if len(self._queue) == 1:
                self._start_next()

    def cancel(self) -> None:
        self._worker.cancel()
        cancelled, self._queue = self._queue, []
        for task in cancelled:
            if task.stopped:
                task.stopped()
        self.changed.emit()

    def close(self) -> None:
        self._worker.close()

    def _start_next(self) -> None:
        if self._queue:
            self._worker.start(self._queue[0].work, partial(self._finish, self._queue[0]))
        self.changed.emit()

    def _finish(self, task: _QueuedTask, outcome: object) -> None:
        if task not in self._queue:
            return
        self._queue.remove(task)
        self._start_next()
        if isinstance(outcome, Exception) and task.stopped:
            task.stopped()
        if isinstance(outcome, InputError):
            task.rejected(outcome)
        elif isinstance(outcome, Exception):
            raise outcome
        else:
            task.done(outcome)
