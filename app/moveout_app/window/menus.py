"""The menu bar. An open project fills in its Edit, Go and View menus."""

from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path

from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox

from moveout_app import theme
from moveout_app.dialogs.keys import show_keys
from moveout_app.state import home
from moveout_app.state.recent import recent_entries
from moveout_app.window.actions import action
from moveout_app.window.commands import Items


class Menus:
    def __init__(
        self, window: QMainWindow, files: Items, open_path: Callable[[Path], None]
    ) -> None:
        self._window, self._open_path = window, open_path
        bar = window.menuBar()
        self._menus = {title: bar.addMenu(title) for title in ("&File", "&Edit", "&Go", "&View")}
        _fill(self._menus["&File"], files)
        self.recent = QMenu("Open &recent", window)
        self.recent.aboutToShow.connect(self._list_recent)
        self._menus["&File"].insertMenu(self._menus["&File"].actions()[1], self.recent)
        self._themes = self._theme_menu()
        keys = action(window, "Mouse and keys", self._show_keys, "F1")
        _fill(bar.addMenu("&Help"), [keys, action(window, "About Moveout", self._show_about)])
        self.show_project({})

    def show_project(self, menus: dict[str, Items]) -> None:
        for title, menu in list(self._menus.items())[1:]:
            for item in menu.actions():
                menu.removeAction(item)
            _fill(menu, menus.get(title, []))
            menu.menuAction().setEnabled(title in menus or title == "&View")
        _fill(self._menus["&View"], [None, self._themes.menuAction()])

    def _theme_menu(self) -> QMenu:
        menu = QMenu("Theme", self._window)
        group = QActionGroup(menu)
        for scheme in theme.SCHEMES:
            item = action(group, scheme, partial(_choose_theme, scheme))
            item.setCheckable(True)
            item.setChecked(scheme == home.settings().value("theme", "System"))
            menu.addAction(item)
        return menu

    def _list_recent(self) -> None:
        self.recent.clear()
        for entry in recent_entries():
            text = f"{entry.title}  ({entry.detail})".replace("&", "&&")
            self.recent.addAction(action(self.recent, text, partial(self._open_path, entry.path)))
        if self.recent.isEmpty():
            self.recent.addAction("Nothing yet").setEnabled(False)

    def _show_keys(self) -> None:
        show_keys(self._window, (item for menu in self._menus.values() for item in menu.actions()))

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
