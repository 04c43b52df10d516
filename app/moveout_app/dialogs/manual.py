"""The manual, for those who have an installer and no clone."""

from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QColor, QTextCursor, QTextFrameFormat, QTextTable
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QVBoxLayout, QWidget

from moveout_app.theme import inks


def manual_folder() -> Path:
    """A wheel carries a copy of the clone's `docs`."""
    resources = Path(str(files("moveout_resources")))
    return packed if (packed := resources / "manual").is_dir() else resources.parents[1] / "docs"


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Moveout manual")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.pages = QTextBrowser(openExternalLinks=True)
        self.pages.document().setDocumentMargin(16)
        self.pages.sourceChanged.connect(self._dress)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        state, back = (
            buttons.addButton(text, QDialogButtonBox.ButtonRole.ResetRole)
            for text in ("Contents", "Back")
        )
        state.clicked.connect(lambda: self.pages.setSource(QUrl("tutorial.md#where-next")))
        back.clicked.connect(self.pages.backward)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.pages)
        layout.addWidget(buttons)
        line, room = self.fontMetrics().height(), self.screen().availableGeometry()
        self.resize(min(62 * line, room.width()), min(52 * line, room.height() - 60))
        self.pages.setSource(QUrl.fromLocalFile(manual_folder() / "tutorial.md"))

    def _dress(self, address: QUrl) -> None:
        """Qt sets Markdown tight, and gives its headings no anchors."""
        document, block = self.pages.document(), self.pages.document().begin()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                style = frame.format()
                style.setCellPadding(4)
                style.setTopMargin(8)
                style.setBottomMargin(8)
                style.setBorderCollapse(True)
                style.setBorderBrush(QColor(inks().rule))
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
