"""Keeps an inverted field solved for the hand picks, as they are edited."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QAbstractItemView, QApplication, QLineEdit

from moveout.data import PickSet
from moveout.errors import InputError
from moveout.velocity.inversion import Inversion
from moveout.velocity.picking import FieldUpdate, invert_around
from moveout_app.document.cursor import Cursor
from moveout_app.document.document import Document
from moveout_app.document.pick_editor import PickEditor
from moveout_app.jobs import CancelledError, Worker

_REST_MS = 600  # At one CMP, before the spectra around it are scanned for an edit to come.


class FieldSolver(QObject):
    """A pick is stored at once, and the field solved around it joins the same undo step.

    `inversion` gives that of the project as it stands, or None if there is nothing to invert.
    """

    def __init__(
        self,
        document: Document,
        cursor: Cursor,
        editor: PickEditor,
        inversion: Callable[[], Inversion | None],
    ) -> None:
        super().__init__(document)
        self._document, self._cursor = document, cursor
        self._editor, self._inversion = editor, inversion
        self._worker, self._solving = Worker(self), PickSet()
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self._scan_ahead)
        editor.changed.connect(self.solve)
        cursor.cdp_changed.connect(self._rest.start)
        self._rest.start()

    def solve(self) -> None:
        picks = self._editor.stored
        due = picks is not self._solving and not self._editor.dragging and picks.unsolved
        if due and (inversion := self._inversion()):
            self._solving = picks
            self._worker.start(partial(invert_around, inversion, []), partial(self._store, picks))

    def _scan_ahead(self) -> None:
        self.solve()
        if (
            self._worker.idle
            and self._editor.stored.is_inverted
            and (inversion := self._inversion())
        ):
            work = partial(inversion.scan_around, self._cursor.cdp)
            self._worker.start(work, lambda _outcome: None)  # An edit would report any error.

    def _store(self, picks: PickSet, outcome: FieldUpdate | Exception) -> None:
        document = self._document
        if picks is self._solving and not isinstance(outcome, InputError):  # Or it would repeat.
            self._solving = PickSet()
        if isinstance(outcome, InputError):
            document.status_message.emit(f"The field is only bent to the picks. {outcome.cause}")
        elif isinstance(outcome, Exception):
            if not isinstance(outcome, CancelledError):
                raise outcome
        # A change of the document would close a cell or end a drag. It is solved again afterwards.
        elif _is_typing_in_a_table():
            self._rest.start()
        elif picks == self._editor.stored and not self._editor.dragging:
            solved = outcome.applied_to(picks, document.survey.time.step)
            document.amend(document.state.with_picks(solved, self._editor.migrated))


def _is_typing_in_a_table() -> bool:
    focus = QApplication.focusWidget()
    viewport = focus.parent() if isinstance(focus, QLineEdit) else None
    return bool(viewport and isinstance(viewport.parent(), QAbstractItemView))
