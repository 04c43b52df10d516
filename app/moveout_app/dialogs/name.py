"""Ask for a name."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from moveout.errors import InputError
from moveout_app.views.fields import Complaint


def ask_name(parent: QWidget, title: str, name: str, given: Callable[[str], None]) -> None:
    """The dialog stays open, with the reason, while `given` refuses the name."""
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    entry, complaint, kind = QLineEdit(name), Complaint(), QDialogButtonBox.StandardButton
    entry.setMinimumWidth(entry.fontMetrics().horizontalAdvance("0" * 36))
    entry.selectAll()
    buttons = QDialogButtonBox(kind.Ok | kind.Cancel)
    form = QFormLayout(dialog)
    form.addRow("Name", entry)
    form.addRow(complaint)
    form.addRow(buttons)

    def accept() -> None:
        try:
            given(entry.text())
        except InputError as error:
            complaint.say(str(error))
            dialog.resize(dialog.width(), dialog.heightForWidth(dialog.width()))
        else:
            dialog.accept()

    buttons.accepted.connect(accept)
    buttons.rejected.connect(dialog.reject)
    dialog.open()
