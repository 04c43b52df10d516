"""Keep a computed value up to date with what the panes want to show."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, Signal

from moveout.errors import InputError
from moveout_app.jobs.worker import CancelledError, Worker


@dataclass(frozen=True)
class Call:
    """A request for `function(*arguments, progress)`.

    `subject` is what the result is a picture of. An outdated one stands in only for the same.
    """

    subject: object
    function: Callable[..., Any]
    arguments: tuple[Any, ...]


Value = TypeVar("Value")


class Supplier(QObject, Generic[Value]):
    """`value` answers the first wanted request, unless it is `pending` or ended in `error`."""

    changed = Signal()

    def __init__(self, parent: QObject, keep: int) -> None:
        super().__init__(parent)
        self.value: Value | None = None
        self.error = ""
        self.pending = False
        self._keep = keep
        self._wanted: Sequence[Call] = ()
        self._known: list[tuple[Call, Value | Exception]] = []
        self._running: Call | None = None
        self._worker = Worker(self)
        self.progressed = self._worker.progressed

    @property
    def idle(self) -> bool:
        return self._running is None

    def want(self, requests: Sequence[Call]) -> None:
        """The first request is to be shown, and the others are fetched ahead in their order."""
        before = self._wanted[0] if self._wanted else None
        self._wanted = requests
        if not requests:
            self._show(None)
        elif requests[0] != before:
            # What failed is tried again: the disk may be back.
            self._known = [pair for pair in self._known if not isinstance(pair[1], Exception)]
            if (outcome := self._find(requests[0])) is not None:
                self._show(outcome)
            else:
                same = before is not None and before.subject == requests[0].subject
                self._show(self.value if same else None, pending=True)
        self._advance()

    def close(self) -> None:
        self.blockSignals(True)
        self._worker.close()

    def _find(self, request: Call) -> Value | Exception | None:
        return next((outcome for known, outcome in self._known if known == request), None)

    def _advance(self) -> None:
        request = next((wanted for wanted in self._wanted if self._find(wanted) is None), None)
        if self._running is not None:
            if self._running != request:
                self._worker.cancel()
        elif request is not None:
            self._running = request
            self._worker.start(partial(request.function, *request.arguments), self._finish)

    def _finish(self, outcome: Value | Exception) -> None:
        request, self._running = self._running, None
        if request is not None and self._wanted and not isinstance(outcome, CancelledError):
            self._known.sort(key=lambda pair: pair[0] in self._wanted)
            self._known = [*self._known, (request, outcome)][-max(self._keep, len(self._wanted)) :]
            if request == self._wanted[0]:
                self._show(outcome)
            elif self.pending and request.subject == self._wanted[0].subject:
                # During a drag every result is a little late, and still the best there is.
                self._show(self.value if isinstance(outcome, Exception) else outcome, pending=True)
        self._advance()
        if isinstance(outcome, Exception) and not isinstance(outcome, InputError | CancelledError):
            raise outcome

    def _show(self, outcome: Value | Exception | None, pending: bool = False) -> None:
        if isinstance(outcome, Exception):
            self.value, self.error = None, str(outcome) or type(outcome).__name__
        else:
            self.value, self.error = outcome, ""
        self.pending = pending
        self.changed.emit()
