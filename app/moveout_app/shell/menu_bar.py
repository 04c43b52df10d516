"""The menu bar. An open project fills in most of it."""

from functools import partial
from importlib.metadata import version
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QHBoxLayout, QMenu, QMessageBox, QTabBar, QToolBar, QWidget

from moveout_app import theme, user_folder
from moveout_app.shell.dock_area import DockArea
from moveout_app.shell.help import ManualDialog, show_keys
from moveout_app.shell.plugins import plugins, workspaces
from moveout_app.shell.project_menus import SHELL_MENUS, workspace_key
from moveout_app.shell.welcome_page import recent_entries
from moveout_app.widgets import MenuItems, action, dynamic_menu

if TYPE_CHECKING:
    from moveout_app.shell.main_window import MainWindow


class MenuBar:
    """The menus, and the workspaces' tabs beside them. An open project adds its own items."""

    def __init__(self, window: "MainWindow", opening: MenuItems, leaving: MenuItems) -> None:
        """The File menu starts with `opening` and ends with `leaving`."""
        self._window, bar = window, window.menuBar()
        added = (title for each in plugins() for title in (*each.menus, *each.window_menus))
        own = [title for title in added if title not in SHELL_MENUS]
        titles = dict.fromkeys(["&File", "&Edit", *own, "&Go", "&View"])
        self._menus = {title: bar.addMenu(title) for title in titles}
        recent = dynamic_menu(window, "Open &recent", self._recent)
        self._first = {"&File": [opening[0], recent, *opening[1:]]}
        for plugin in plugins():
            for title, make in plugin.window_menus.items():
                self._first.setdefault(title, []).extend(make(window))
        self._first["&File"].append(None)
        self._last: dict[str, MenuItems] = {
            "&File": [None, *leaving],
            "&View": [None, self._theme_menu().menuAction()],
        }
        helps: MenuItems = [
            action(window, "Mouse and keys", self._show_keys, "F1"),
            action(window, "Manual", self._show_manual, "Shift+F1"),
            action(window, "About Moveout", self._show_about),
        ]
        _fill(bar.addMenu("&Help"), helps)
        self.workspaces = QTabBar(drawBase=False, expanding=False)
        self.workspaces.setProperty("role", "workspaces")
        self.workspaces.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for name in workspaces():
            self.workspaces.setTabToolTip(self.workspaces.addTab(name), workspace_key(name))
        self._corner, self._row = QWidget(), QToolBar(movable=False)
        for holder in (self._corner, under := QWidget()):
            QHBoxLayout(holder).setContentsMargins(0, 0, 0, 0)
        self._row.addWidget(under)
        self._row.toggleViewAction().setVisible(False)
        self._holders, self._has_project = (under, self._corner), False
        window.addToolBar(self._row)
        bar.setCornerWidget(self._corner)
        self.show_project({})

    def show_project(self, menus: dict[str, MenuItems]) -> None:
        for title, menu in self._menus.items():
            for item in menu.actions():
                menu.removeAction(item)
            for part in (self._first, menus, self._last):
                _fill(menu, part.get(title, []))
            menu.menuAction().setEnabled(not menu.isEmpty())
        self._has_project = bool(menus)
        self.place_tabs()

    def place_tabs(self) -> None:
        """Beside the menus, or in a row of their own if there is no room or the bar is macOS's."""
        bar = self._window.menuBar()
        padding = bar.fontMetrics().horizontalAdvance("00") + 2
        titles = (item.text().replace("&", "") for item in bar.actions())
        needed = sum(bar.fontMetrics().horizontalAdvance(title) + padding for title in titles)
        needed += self.workspaces.sizeHint().width()
        beside = not bar.isNativeMenuBar() and needed <= self._window.width()
        if self.workspaces.parent() is not (holder := self._holders[beside]):
            cast(QHBoxLayout, holder.layout()).addWidget(self.workspaces)
        self.workspaces.setVisible(self._has_project)
        self._corner.setVisible(self._has_project and beside)
        self._row.setVisible(self._has_project and not beside)

    def show_workspace(self, dock_area: DockArea) -> None:
        for number, name in enumerate(workspaces()):
            self.workspaces.setTabEnabled(number, name in dock_area.available)
        self.workspaces.setCurrentIndex(list(workspaces()).index(dock_area.name))

    def _theme_menu(self) -> QMenu:
        menu = QMenu("Theme", self._window)
        group = QActionGroup(menu)
        for scheme in theme.SCHEMES:
            item = action(group, scheme, partial(_choose_theme, scheme))
            item.setCheckable(True)
            item.setChecked(scheme == user_folder.settings().value("theme", "System"))
            menu.addAction(item)
        return menu

    def _recent(self, menu: QMenu) -> list[QAction]:
        texts = {e.path: f"{e.title}  ({e.detail})".replace("&", "&&") for e in recent_entries()}
        items = [
            action(menu, text, partial(self._window.open, path)) for path, text in texts.items()
        ]
        if not items:
            items.append(QAction("Nothing yet", menu, enabled=False))
        return items

    def _show_keys(self) -> None:
        show_keys(self._window, (item for menu in self._menus.values() for item in menu.actions()))

    def _show_manual(self) -> None:
        manual = self._window.findChild(ManualDialog) or ManualDialog(self._window)
        manual.show()
        manual.activateWindow()

    def _show_about(self) -> None:
        text = "Seismic velocity analysis. Free software under the MIT licence."
        QMessageBox.about(self._window, "About Moveout", f"Moveout {version('moveout')}\n\n{text}")


def _fill(menu: QMenu, items: MenuItems) -> None:
    for item in items:
        if item is None:
            menu.addSeparator()
        else:
            menu.addAction(item)


def _choose_theme(scheme: str) -> None:
    user_folder.settings().setValue("theme", scheme)
    theme.apply(scheme)
