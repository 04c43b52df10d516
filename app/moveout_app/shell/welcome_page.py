"""What the window shows with nothing open."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QAction, QShortcut
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from moveout.runtime import counted
from moveout_app import theme, user_folder
from moveout_app.document import unnamed_projects
from moveout_app.widgets import label

_PROMPT = "Or drop seismic files, a folder of shots or a project on this window."


class WelcomePage(QWidget):
    chosen = Signal(Path)
    removal_requested = Signal(object)

    def __init__(
        self, open_action: QAction, open_folder: QAction, demos: Mapping[str, QAction]
    ) -> None:
        super().__init__()
        self._entries: list[RecentFile] = []
        logo, title = QLabel(), label("Moveout")
        logo.setPixmap(theme.icon("moveout").pixmap(64))
        font = title.font()
        font.setPointSizeF(2.4 * font.pointSizeF())
        title.setFont(font)
        buttons, more, last = QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        self._add_button("Open…", open_action, buttons)
        self._add_button("Open a folder of shots…", open_folder, buttons)
        self._add_button("Try the demo line", demos["plain"], more)
        self._add_button("Field demo: 60 SEG-2 shots", demos["shots"], more)
        self._add_button("Land demo: statics, ground roll", demos["land"], last)
        self._add_button("Marine demo: multiples", demos["marine"], last)
        self._line = label(_PROMPT, "faint")
        self._heading = label("Recent", "faint")
        self.recent = QListWidget()
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setProperty("role", "recent")
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.recent.itemClicked.connect(self._choose)
        enter = QShortcut(Qt.Key.Key_Return, self.recent, context=Qt.ShortcutContext.WidgetShortcut)
        enter.activated.connect(lambda: self._choose(self.recent.currentItem()))
        self.recent.customContextMenuRequested.connect(self._show_context_menu)
        column = QWidget()
        column.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 62))
        layout = QVBoxLayout(column)
        for widget in (logo, title, label("Seismic velocity analysis", "faint")):
            layout.addWidget(widget, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addSpacing(20)
        for row in (buttons, more, last):
            layout.addLayout(row)
        layout.addWidget(self._line, alignment=Qt.AlignmentFlag.AlignHCenter)
        layout.addSpacing(16)
        layout.addWidget(self._heading)
        layout.addWidget(self.recent)
        QVBoxLayout(self).addWidget(column, alignment=Qt.AlignmentFlag.AlignCenter)

    def show_task(self, task: str) -> None:
        self._line.setText(f"{task}…" if task else _PROMPT)

    def list_recent(self) -> None:
        self._entries = recent_entries()
        self.recent.clear()
        self.recent.addItems([f"{entry.title}\n{entry.detail}" for entry in self._entries])
        self.recent.setFixedHeight(min(len(self._entries), 6) * self.recent.sizeHintForRow(0) + 12)
        for widget in (self._heading, self.recent):
            widget.setVisible(bool(self._entries))

    def showEvent(self, event: QEvent) -> None:
        self.list_recent()

    def _add_button(self, text: str, action: QAction, row: QHBoxLayout) -> None:
        button = QPushButton(text)
        button.setMinimumHeight(round(2.4 * self.fontMetrics().height()))
        button.clicked.connect(action.trigger)
        row.addWidget(button, 1)

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(self._entries[self.recent.row(item)].path)

    def _show_context_menu(self, point: QPoint) -> None:
        if item := self.recent.itemAt(point):
            entry, menu = self._entries[self.recent.row(item)], QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            text = (
                "Discard these picks…"
                if user_folder.is_unnamed(entry.path)
                else "Remove from the list"
            )
            menu.addAction(text).triggered.connect(lambda: self.removal_requested.emit(entry))
            menu.popup(self.recent.viewport().mapToGlobal(point))


@dataclass(frozen=True)
class RecentFile:
    path: Path
    title: str
    detail: str


def recent_entries() -> list[RecentFile]:
    """Picks that have no project name come first, since no file dialog would find them."""
    entries, listed = [], set()
    for project in unnamed_projects():
        when = datetime.fromtimestamp(project.path.stat().st_mtime)
        detail = f"{counted(project.saved.count, 'pick')}, not yet named, {when:%d %b %H:%M}"
        entries.append(RecentFile(project.path, project.saved.source.path.name, detail))
        listed.add(project.saved.source.path)
    files = (path for path in user_folder.recent_files() if path not in listed)
    return entries + [RecentFile(path, path.name, str(path.parent)) for path in files]
