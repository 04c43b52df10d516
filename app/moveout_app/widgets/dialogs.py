"""Errors, and questions with a button for each answer."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QMessageBox,
    QWidget,
)

from moveout.errors import InputError
from moveout_app.widgets.fields import ErrorLabel

Answers = Mapping[str, Callable[[], object]]


class Dialog(QDialog):
    """It is deleted when it closes. `buttons` accept and reject it, once laid out."""

    def __init__(self, parent: QWidget, title: str, *buttons: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.buttons = QDialogButtonBox()
        for name in buttons:
            self.buttons.addButton(QDialogButtonBox.StandardButton[name])
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)


def show_error(parent: QWidget, error: InputError, answers: Answers | None = None) -> None:
    place = f"\n\n{error.path}" if error.path else ""
    ask(parent, error.cause, error.remedy + place, answers or {})


def ask(parent: QWidget, headline: str, text: str, answers: Answers, details: str = "") -> None:
    """Cancel, which does nothing, is always on offer and is what Escape gives."""
    box = QMessageBox(QMessageBox.Icon.Warning, "Moveout", headline, parent=parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setInformativeText(text)
    box.setDetailedText(details)
    buttons = {box.addButton(name, QMessageBox.ButtonRole.AcceptRole): name for name in answers}
    kind = QMessageBox.StandardButton
    box.setEscapeButton(box.addButton(kind.Cancel if answers else kind.Ok))

    def answer() -> None:
        for button, name in buttons.items():
            if button is box.clickedButton():
                answers[name]()

    box.finished.connect(answer)
    box.open()


def ask_name(parent: QWidget, title: str, name: str, accepted: Callable[[str], None]) -> None:
    """The dialog stays open, with the reason, while `accepted` refuses the name."""
    dialog = Dialog(parent, title, "Ok", "Cancel")
    entry, error_label = QLineEdit(name), ErrorLabel()
    entry.setMinimumWidth(entry.fontMetrics().horizontalAdvance("0" * 36))
    entry.selectAll()
    form = QFormLayout(dialog)
    form.addRow("Name", entry)
    form.addRow(error_label)
    form.addRow(dialog.buttons)

    def accept() -> None:
        try:
            accepted(entry.text())
        except InputError as error:
            error_label.show_message(str(error))
            dialog.resize(dialog.width(), dialog.heightForWidth(dialog.width()))
        else:
            dialog.accept()

    dialog.buttons.accepted.disconnect()
    dialog.buttons.accepted.connect(accept)
    dialog.open()
