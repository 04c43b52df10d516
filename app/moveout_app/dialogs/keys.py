"""The list of gestures and keys."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QWidget

from moveout_app.views.fields import label

_GESTURES = [
    ("Click a spectrum", "Add a pick on the nearest peak"),
    ("Alt+click", "Add a pick exactly there"),
    ("Drag a pick", "Move it"),
    ("Right-click a pick", "Delete it"),
    ("Point at a spectrum", "Draw that hyperbola on the gather"),
    ("Wheel", "Zoom in time"),
    ("Ctrl+wheel", "Zoom sideways"),
    ("Shift+wheel", "Scroll"),
    ("Drag elsewhere", "Pan"),
    ("Click a section", "Go to that CMP"),
    ("Click a trial stack", "Pick its velocity"),
    ("Click the η scan", "Set velocity and η"),
    ("Right-click it", "Set η to zero"),
    ("Click the coherence", "Add a data point"),
    ("Drag on it", "Lasso points, for Delete"),
]


def show_keys(parent: QWidget, actions: Iterable[QAction]) -> None:
    """The keys are read from the menus' actions, so the list cannot fall out of date."""
    native = QKeySequence.SequenceFormat.NativeText
    keys = [
        (action.shortcut().toString(native), action.iconText())
        for action in actions
        if not action.shortcut().isEmpty()
    ]
    half = (len(keys) + 1) // 2
    columns = [("Mouse", _GESTURES), ("Keys", keys[:half]), (" ", keys[half:])]
    dialog = QDialog(parent)
    dialog.setWindowTitle("Mouse and keys")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    grid = QGridLayout(dialog)
    grid.setHorizontalSpacing(18)
    for number, (heading, entries) in enumerate(columns):
        grid.addWidget(label(heading, "heading"), 0, 2 * number, 1, 2)
        for row, (gesture, effect) in enumerate(entries, 1):
            grid.addWidget(label(gesture, "faint"), row, 2 * number)
            grid.addWidget(label(effect), row, 2 * number + 1)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    grid.addWidget(buttons, grid.rowCount(), 0, 1, -1)
    dialog.open()
