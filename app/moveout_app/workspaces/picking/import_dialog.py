"""The dialog that says what a file of velocities holds, and shows at once what that gives."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QComboBox,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QLineEdit,
    QPlainTextEdit,
)

from moveout.errors import AmbiguousFileError, InputError
from moveout.io.picks.lines import SeveralLinesError
from moveout.io.picks.reading import PickFile, first_lines
from moveout.runtime import Progress, counted
from moveout.settings.pick_options import PickOptions
from moveout.workflows.picks import import_picks
from moveout_app.jobs import CancelledError, Worker
from moveout_app.shell import ProjectPage
from moveout_app.text import without_advice
from moveout_app.widgets import ChoiceField, Dialog, label

_FROM_FILE = "From the file"


class PickImportDialog(Dialog):
    """Reads the file again after each change. Its fields are named for their options."""

    def __init__(self, page: ProjectPage, path: Path, chosen: Callable[[PickFile], None]) -> None:
        super().__init__(page, f"Import {path.name}", "Ok", "Cancel")
        self._session, self._path, self._worker = page.session, path, Worker(page.session)
        self._found: PickFile | None = None
        self._fields: dict[str, ChoiceField | QComboBox | QLineEdit] = {}
        self._import = self.buttons.button(QDialogButtonBox.StandardButton.Ok)
        self._import.setText("Import")
        self._problem, self._summary = label(role="warning", wrap=True), label(wrap=True)
        self._text = QPlainTextEdit(readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        self._text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        grid = QGridLayout(self)
        grid.addLayout(self._form(), 0, 0)
        grid.addWidget(self._text, 0, 1)
        for row, widget in enumerate((self._problem, self._summary, self.buttons), 1):
            grid.addWidget(widget, row, 0, 1, 2)
        grid.setColumnStretch(1, 1)
        grid.setRowStretch(0, 1)
        self.resize(48 * self.fontMetrics().height(), 22 * self.fontMetrics().height())
        self.accepted.connect(lambda: self._found and chosen(self._found))
        self.finished.connect(self._worker.close)
        self.finished.connect(self._worker.deleteLater)
        self._read()

    @property
    def options(self) -> PickOptions:
        values: dict[str, Any] = {}
        for name, field in self._fields.items():
            if isinstance(field, QLineEdit):
                values[name] = field.text().strip() or None
            else:
                values[name] = (
                    field.value if isinstance(field, ChoiceField) else field.currentData()
                )
        return PickOptions(**values)

    def _form(self) -> QFormLayout:
        form = QFormLayout()
        for name, setting in PickOptions.declared().items():
            field: QComboBox | QLineEdit
            if name == "pick_columns":
                field = QLineEdit(placeholderText=_FROM_FILE)
                field.textChanged.connect(self._read)
            elif setting.choices:
                field = ChoiceField({None: _FROM_FILE, **setting.choices})
                field.activated.disconnect()  # Here it keeps the focus.
                field.activated.connect(self._read)
            else:
                field = self._lines = QComboBox()
                field.addItem(_FROM_FILE)
                field.activated.connect(self._read)
            field.setObjectName(name)
            field.setToolTip(setting.help)
            field.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 24))
            self._fields[name] = field
            form.addRow(setting.label, field)
        return form

    def _read(self) -> None:
        path, options, session = self._path, self.options, self._session
        read = partial(import_picks, path, options, session.survey, session.cursor.cdp)

        shown = self._text.toPlainText()

        def work(progress: Progress) -> tuple[str, PickFile | InputError]:
            text = shown or first_lines(path)
            try:
                return text, read(progress)
            except InputError as error:
                return text, error

        self.pending = True
        self._import.setEnabled(False)
        self._worker.start(work, partial(self._show, options))

    def _show(
        self, options: PickOptions, outcome: tuple[str, PickFile | InputError] | Exception
    ) -> None:
        if options != self.options or isinstance(outcome, CancelledError):
            return
        self.pending = False
        if isinstance(outcome, Exception):
            raise outcome
        text, found = outcome
        if text != self._text.toPlainText():
            self._text.setPlainText(text)
        if isinstance(found, SeveralLinesError) and self._lines.count() == 1:
            for name in found.names:
                self._lines.addItem(name, name)
        self._found = found if isinstance(found, PickFile) else None
        problem, asked = _question(found)
        if options == PickOptions() and (field := self._fields.get(asked)):
            field.setFocus()  # Only at first, or the next arrow key would answer another question.
        self._problem.setText(problem)
        self._problem.setVisible(bool(problem))
        self._summary.setText(_summary(self._found) if self._found and not problem else "")
        self._import.setEnabled(not problem)


def _question(found: PickFile | InputError) -> tuple[str, str]:
    """What stands in the way, and the option that would settle it."""
    if isinstance(found, AmbiguousFileError) and found.option in PickOptions.declared():
        setting = PickOptions.declared()[found.option]
        example = setting.help if found.option == "pick_columns" else ""
        return f"{found.cause} Set “{setting.label}”. {example}", found.option
    if isinstance(found, InputError):
        return f"{found.cause} {without_advice(found.remedy)}", ""
    if found.meaning.unit_assumed:
        return (
            "It does not say whether its velocities are in m/s or ft/s. Set “Velocity unit”.",
            "pick_units",
        )
    return "", ""


def _summary(found: PickFile) -> str:
    picks = found.picks
    facts = (
        f"{found.meaning}: {counted(picks.count, 'pick')}, CDP {picks.cdps[0]} to {picks.cdps[-1]}."
    )
    notes = (note for note in found.notes if not note.startswith(str(found.meaning)))
    return " ".join([facts, *map(without_advice, notes)])
