"""The Help menu's dialogs: the list of gestures and keys, and the manual."""

from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QColor, QKeySequence, QTextCursor, QTextFrameFormat, QTextTable
from PySide6.QtWidgets import QDialogButtonBox, QGridLayout, QTextBrowser, QVBoxLayout, QWidget

from moveout_app.shell.plugins import plugins
from moveout_app.theme import theme_colours
from moveout_app.widgets import Dialog, label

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
    added = (gesture for plugin in plugins() for gesture in plugin.gestures.items())
    columns = [("Mouse", [*_GESTURES, *added]), ("Keys", keys[:half]), (" ", keys[half:])]
    dialog = Dialog(parent, "Mouse and keys", "Close")
    grid = QGridLayout(dialog)
    grid.setHorizontalSpacing(18)
    for number, (heading, entries) in enumerate(columns):
        grid.addWidget(label(heading, "heading"), 0, 2 * number, 1, 2)
        for row, (gesture, effect) in enumerate(entries, 1):
            grid.addWidget(label(gesture, "faint"), row, 2 * number)
            grid.addWidget(label(effect), row, 2 * number + 1)
    grid.addWidget(dialog.buttons, grid.rowCount(), 0, 1, -1)
    dialog.open()


def manual_folder() -> Path:
    """A wheel carries a copy of the clone's `docs`."""
    resources = Path(str(files("moveout_resources")))
    return packed if (packed := resources / "manual").is_dir() else resources.parents[1] / "docs"


class ManualDialog(Dialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "Moveout manual", "Close")
        self.pages = QTextBrowser(openExternalLinks=True)
        self.pages.document().setDocumentMargin(16)
        self.pages.sourceChanged.connect(self._format_page)
        contents, back = (
            self.buttons.addButton(text, QDialogButtonBox.ButtonRole.ResetRole)
            for text in ("Contents", "Back")
        )
        contents.clicked.connect(lambda: self.pages.setSource(QUrl("tutorial.md#where-next")))
        back.clicked.connect(self.pages.backward)
        layout = QVBoxLayout(self)
        layout.addWidget(self.pages)
        layout.addWidget(self.buttons)
        line, room = self.fontMetrics().height(), self.screen().availableGeometry()
        self.resize(min(62 * line, room.width()), min(52 * line, room.height() - 60))
        self.pages.setSource(QUrl.fromLocalFile(manual_folder() / "tutorial.md"))

    def _format_page(self, address: QUrl) -> None:
        """Qt sets Markdown tight, and gives its headings no anchors."""
        document, block = self.pages.document(), self.pages.document().begin()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                style = frame.format()
                style.setCellPadding(4)
                style.setTopMargin(8)
                style.setBottomMargin(8)
                style.setBorderCollapse(True)
                style.setBorderBrush(QColor(theme_colours().border))
                style.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
                frame.setFormat(style)
        while block.isValid():
            if (shape := block.blockFormat()).headingLevel():
                shape.setTopMargin(14)
                shape.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(shape)
                if block.text().lower().replace(" ", "-") == address.fragment():
                    top = document.documentLayout().blockBoundingRect(block).top()
                    self.pages.verticalScrollBar().setValue(round(top))
            block = block.next()
