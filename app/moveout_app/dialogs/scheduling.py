"""Ask how the shots of a trial are to be fired."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from moveout.deblending.settings import Grouping, ScheduleSettings
from moveout_app.views.fields import ChoiceField, NumberField, label


def ask_scheduling(parent: QWidget, given: Callable[[ScheduleSettings], None]) -> None:
    dialog, usual = QDialog(parent), ScheduleSettings()
    dialog.setWindowTitle("Blend this line")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    shots = NumberField(1, 1000, 1, 0, start=usual.shots)
    dither = NumberField(0.001, 99, 0.25, 3, " s", usual.dither)
    grouping = ChoiceField({each: each.capitalize() for each in Grouping})
    kind = QDialogButtonBox.StandardButton
    buttons, form = QDialogButtonBox(kind.Ok | kind.Cancel), QFormLayout(dialog)
    form.addRow(label("The records and their schedule are written, and open as a new project."))
    for title, field, tip in (
        ("Shots at once", shots, "How many share a record, or overlap in a continuous one."),
        ("Grouping", grouping, "Which shots share a record."),
        ("Longest delay", dither, "Each shot fires at a random time up to this, in s."),
    ):
        field.setToolTip(tip)
        form.addRow(title, field)
    form.addRow(buttons)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    dialog.accepted.connect(
        lambda: given(ScheduleSettings(int(shots.value()), grouping.value, dither.value()))
    )
    dialog.open()
