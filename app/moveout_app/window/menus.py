"""The menu bar. An open project fills in most of it."""

from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox, QTabBar

from moveout_app import theme
from moveout_app.dialogs.keys import show_keys
from moveout_app.dialogs.manual import Manual
from moveout_app.state import home
from moveout_app.state.recent import recent_entries
from moveout_app.window.actions import Items, action, listed
from moveout_app.window.layouts import LAYOUTS

_TITLES = (
    "&File",
    "&Edit",
    "&Picks",
    "&Traces",
    "&Image",
    "P&hase",
    "&Depth",
    "De&blend",
    "&Go",
    "&View",
)


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        files: Items,
        leaving: Items,
        blending: Items,
        open_path: Callable[[Path], None],
    ) -> None:
        """The File menu starts with `files` and ends with `leaving`."""
        self._window, self._open_path = window, open_path
        bar = window.menuBar()
        self._menus = {title: bar.addMenu(title) for title in _TITLES}
        recent = listed(window, "Open &recent", self._recent)
        self._first: dict[str, Items] = {
            "&File": [files[0], recent, *files[1:], None],
            "De&blend": blending,
        }
        self._last: dict[str, Items] = {
            "&File": [None, *leaving],
            "&View": [None, self._theme_menu().menuAction()],
        }
        helps: Items = [
            action(window, "Mouse and keys", self._show_keys, "F1"),
            action(window, "Manual", self._show_manual, "Shift+F1"),
            action(window, "About Moveout", self._show_about),
        ]
        _fill(bar.addMenu("&Help"), helps)
        self.workspaces = QTabBar(drawBase=False, expanding=False)
        self.workspaces.setProperty("role", "workspaces")
        self.workspaces.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for number, name in enumerate(LAYOUTS):
            self.workspaces.setTabToolTip(self.workspaces.addTab(name), f"Ctrl+{number + 1}")
        bar.setCornerWidget(self.workspaces)
        self.show_project({})

    def show_project(self, menus: dict[str, Items]) -> None:
        for title, menu in self._menus.items():
            for item in menu.actions():
                menu.removeAction(item)
            for part in (self._first, menus, self._last):
                _fill(menu, part.get(title, []))
            menu.menuAction().setEnabled(not menu.isEmpty())
        self.workspaces.setVisible(bool(menus))

    def show_workspace(self, available: list[str], name: str) -> None:
        for number, each in enumerate(LAYOUTS):
            self.workspaces.setTabEnabled(number, each in available)
        self.workspaces.setCurrentIndex(list(LAYOUTS).index(name))

    def _theme_menu(self) -> QMenu:
        menu = QMenu("Theme", self._window)
        group = QActionGroup(menu)
        for scheme in theme.SCHEMES:
            item = action(group, scheme, partial(_choose_theme, scheme))
            item.setCheckable(True)
            item.setChecked(scheme == home.settings().value("theme", "System"))
            menu.addAction(item)
        return menu

    def _recent(self, menu: QMenu) -> list[QAction]:
        texts = {e.path: f"{e.title}  ({e.detail})".replace("&", "&&") for e in recent_entries()}
        items = [action(menu, text, partial(self._open_path, path)) for path, text in texts.items()]
        if not items:
            items.append(QAction("Nothing yet", menu, enabled=False))
        return items

    def _show_keys(self) -> None:
        show_keys(self._window, (item for menu in self._menus.values() for item in menu.actions()))

    def _show_manual(self) -> None:
        manual = self._window.findChild(Manual) or Manual(self._window)
        manual.show()
        manual.activateWindow()

    def _show_about(self) -> None:
        text = "Seismic velocity analysis. Free software under the MIT licence."
        QMessageBox.about(self._window, "About Moveout", f"Moveout {version('moveout')}\n\n{text}")


def _fill(menu: QMenu, items: list[QAction | None]) -> None:
    for item in items:
        if item is None:
            menu.addSeparator()
        else:
            menu.addAction(item)


def _choose_theme(scheme: str) -> None:
    home.settings().setValue("theme", scheme)
    theme.apply(scheme)
