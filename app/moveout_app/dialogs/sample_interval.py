"""Ask for the sample interval of a file that does not give one."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from moveout.errors import SampleIntervalError
from moveout_app.views.fields import label


def ask_sample_interval(
    parent: QWidget, error: SampleIntervalError, given: Callable[[float], None]
) -> None:
    """`given` gets seconds. The field starts empty, since any default would be a guess."""
    dialog = QDialog(parent)
    dialog.setWindowTitle("Sample interval")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    entry, kind = QLineEdit(), QDialogButtonBox.StandardButton
    buttons = QDialogButtonBox(kind.Open | kind.Cancel)
    form = QFormLayout(dialog)
    form.addRow(label(f"{error.path and error.path.name}: {error.cause}", wrap=True))
    form.addRow(label("Enter it from the survey's records. Every velocity depends on it.", "faint"))
    form.addRow("Sample interval (ms)", entry)
    form.addRow(buttons)

    def seconds() -> float:
        try:
            return float(entry.text()) / 1000
        except ValueError:
            return 0.0

    buttons.button(kind.Open).setEnabled(False)
    entry.textChanged.connect(lambda: buttons.button(kind.Open).setEnabled(seconds() > 0))
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    dialog.accepted.connect(lambda: given(seconds()))
    dialog.open()
