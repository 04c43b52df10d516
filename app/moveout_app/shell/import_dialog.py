"""The import dialog: say how a seismic file is to be read, and see at once what that gives."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QDialogButtonBox, QFrame, QGridLayout, QScrollArea, QWidget

from moveout.errors import AmbiguousFileError, InputError
from moveout.io.seismic.preview import FileInspection, inspect_file
from moveout.settings import ReadOptions
from moveout_app.jobs import CancelledError, Worker
from moveout_app.shell.import_form import ImportForm
from moveout_app.shell.import_preview import ImportPreview
from moveout_app.text import without_options
from moveout_app.widgets import Dialog, label

_TYPING_MS = 250
# In place of the remedies, which name the command line's options.
_HINTS = {
    "dt": "Enter it from the survey's records.",
    "line": "Choose under Line what to work on.",
    "inline": "Set the inline and crossline bytes and choose a line, or take all as one line.",
    "cdp": "Set the CDP's byte, number the CMPs by midpoint, or take all as one line.",
    "delay": "If that field holds something else, set its byte to 0. If not, trust the delays.",
    "offset": "Set the byte of a finer offset, or trust the offsets.",
    "offset_scalar": "Set the offset scalar to 1 if that field is right, or to its true scale. To "
    "use the coordinates, set the offset's byte to 0.",
    "trace_code": "Enter the code of those to take, or set the trace code's byte to 0.",
}


class ImportDialog(Dialog):
    """Inspects the file again after each change of its form. `chosen` gets the final options."""

    def __init__(
        self,
        parent: QWidget,
        path: Path,
        options: ReadOptions,
        chosen: Callable[[ReadOptions], None],
    ) -> None:
        super().__init__(parent, f"Import {path.name}", "Open", "Cancel")
        self._path, self._worker, self._first = path, Worker(self), True
        self.form, self.preview, self.pending = ImportForm(options), ImportPreview(), True
        self._facts, self._problem = label(wrap=True), label(role="warning", wrap=True)
        self._notes = label(role="faint", wrap=True)
        self._open = self.buttons.button(QDialogButtonBox.StandardButton.Open)
        side = QScrollArea(widgetResizable=True)
        side.setFrameShape(QFrame.Shape.NoFrame)
        side.setWidget(self.form)
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 44))
        grid = QGridLayout(self)
        grid.addWidget(side, 0, 0, 4, 1)
        for row, widget in enumerate((self._problem, self._facts, self._notes, self.preview)):
            grid.addWidget(widget, row, 1)
        grid.addWidget(self.buttons, 4, 0, 1, 2)
        grid.setRowStretch(3, 1)
        line = self.fontMetrics().height()
        room = self.screen().availableGeometry()
        self.resize(min(76 * line, room.width() - 40), min(46 * line, room.height() - 60))
        self._typing_timer = QTimer(self, singleShot=True, interval=_TYPING_MS)
        self._typing_timer.timeout.connect(self._inspect)
        self.form.changed.connect(self._on_edited)
        self.accepted.connect(lambda: chosen(self.form.options))
        self.finished.connect(self.stop)
        self._on_edited()
        self._inspect()

    def stop(self) -> None:
        self._typing_timer.stop()
        self._worker.close()

    def _on_edited(self) -> None:
        self.pending = True
        self._open.setEnabled(False)
        self._facts.setText("Reading the headers…")
        self._typing_timer.start()

    def _inspect(self) -> None:
        self._typing_timer.stop()
        try:
            work = partial(inspect_file, self._path, options := self.form.options)
        except InputError as error:
            self._worker.cancel()
            self._show_texts(f"{error.cause} {error.remedy}", "", [])
        else:
            self._worker.start(work, partial(self._show, options))

    def _show(self, options: ReadOptions, found: FileInspection | Exception) -> None:
        outdated = self._typing_timer.isActive() or not self._still_has(options)
        if outdated or isinstance(found, CancelledError):
            return
        if isinstance(found, Exception):
            self._show_texts(str(found), "", [])
            raise found
        self.preview.show_file(found)
        problem, preview, text = found.problem, found.preview, ""
        if isinstance(problem, AmbiguousFileError):
            text = f"{problem.cause} {_HINTS.get(problem.option, 'Set it on the left.')}"
            if self._first:
                self.form.focus_field(problem.option)
        elif problem:
            text = f"{problem.cause} Check the settings on the left against the headers."
        if preview:
            self.form.set_lines(preview.lines)
        self._show_texts(
            text, preview.facts if preview else "", preview.warnings if preview else []
        )

    def _still_has(self, options: ReadOptions) -> bool:
        try:
            return self.form.options == options
        except InputError:
            return False

    def _show_texts(self, problem: str, facts: str, warnings: list[str]) -> None:
        self.pending = self._first = False
        notes = without_options(" ".join(warnings), "see the settings on the left")
        texts = {self._problem: problem, self._facts: facts, self._notes: notes}
        for place, text in texts.items():
            place.setText(text)
            place.setVisible(bool(text))
        self._open.setEnabled(not problem)
