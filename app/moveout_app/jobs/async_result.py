"""A value that is computed in the background, and kept up to date with what is asked for."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Generic

from PySide6.QtCore import QObject, QTimer, Signal

from moveout.errors import InputError
from moveout_app.jobs.worker import CancelledError, Value, Worker

# What is not yet needed waits so long, since it would take the GIL from the painting of what is.
_FRAME_MS = 20


class Request:
    """A call of `function(*arguments)`. Equal requests share one result.

    `subject` is what the result is a picture of, such as a CMP. While a new result is on its way,
    the old one stays on show only if it has the same subject. A `key` is compared in place of the
    arguments, for a call that depends on only a part of them.
    """

    def __init__(
        self, subject: object, function: Callable[..., Any], *arguments: object, key: object = None
    ) -> None:
        self.subject, self.work = subject, partial(function, *arguments)
        self._identity = subject, function, arguments if key is None else key

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Request) and self._identity == other._identity


class AsyncResult(QObject, Generic[Value]):
    """The result of the latest request, computed on a thread of its own.

    A newer request cancels an older one, and the last few results are cached. `value` answers
    the latest request, unless that is still `pending` or ended in `error`.
    """

    changed = Signal()

    def __init__(self, parent: QObject, cache_size: int) -> None:
        super().__init__(parent)
        self.value: Value | None = None
        self.error = ""
        self.pending = False
        self._cache_size = cache_size
        self._requests: Sequence[Request] = ()
        self._cache: list[tuple[Request, Value | Exception]] = []
        self._running: Request | None = None
        self._worker = Worker(self)
        self.progressed = self._worker.progressed
        self._first: AsyncResult[Any] | None = None
        self._turn = QTimer(self, singleShot=True, interval=_FRAME_MS)
        self._turn.timeout.connect(self._start_next)

    @property
    def idle(self) -> bool:
        return not self._turn.isActive()

    def give_way_to(self, first: "AsyncResult[Any]") -> None:
        """While `first` is on its way no work is started here, so that it has the cores."""
        self._first = first
        first.changed.connect(self._start_soon)

    def request(self, *calls: Request | None) -> None:
        """The first is to be shown and the others are fetched ahead. With none, `value` is None."""
        requests = [call for call in calls if call]
        before = self._requests[0] if self._requests else None
        self._requests = requests
        if not requests:
            self._publish(None)
        elif requests[0] != before:
            # What failed is tried again: the disk may be back.
            self._cache = [pair for pair in self._cache if not isinstance(pair[1], Exception)]
            if (outcome := self._find(requests[0])) is not None:
                self._publish(outcome)
            else:
                same = before is not None and before.subject == requests[0].subject
                self._publish(self.value if same else None, pending=True)
        self._start_soon()

    def expect(self) -> None:
        """Be `pending`, though the request cannot be made yet."""
        self._requests = ()
        if not self.pending:
            self._publish(None, pending=True)

    def _find(self, request: Request) -> Value | Exception | None:
        return next((outcome for cached, outcome in self._cache if cached == request), None)

    def _start_soon(self) -> None:
        if self.pending and not (self._first and self._first._requests):
            self._start_next()
        elif self._running is not None or any(self._find(each) is None for each in self._requests):
            self._turn.start()

    def _start_next(self) -> None:
        request = next((each for each in self._requests if self._find(each) is None), None)
        if self._running is not None:
            if self._running != request:
                self._worker.cancel()
        elif request is not None and not (self._first and self._first.pending):
            self._running = request
            self._worker.start(request.work, self._finish)

    def _finish(self, outcome: Value | Exception) -> None:
        request, self._running = self._running, None
        if request is not None and self._requests and not isinstance(outcome, CancelledError):
            self._cache.sort(key=lambda pair: pair[0] in self._requests)
            self._cache.append((request, outcome))
            del self._cache[: -max(self._cache_size, len(self._requests))]
            if request == self._requests[0]:
                self._publish(outcome)
            elif self.pending and request.subject == self._requests[0].subject:
                # During a drag every result is a little late, and still the best there is.
                self._publish(
                    self.value if isinstance(outcome, Exception) else outcome, pending=True
                )
        self._start_soon()
        if isinstance(outcome, Exception) and not isinstance(outcome, InputError | CancelledError):
            raise outcome

    def _publish(self, outcome: Value | Exception | None, pending: bool = False) -> None:
        if isinstance(outcome, Exception):
            self.value, self.error = None, str(outcome) or type(outcome).__name__
        else:
            self.value, self.error = outcome, ""
        self.pending = pending
        self.changed.emit()
