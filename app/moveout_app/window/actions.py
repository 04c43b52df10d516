"""Make a menu item."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from moveout_app import theme

Items = list[QAction | None]
"""None is a separator."""


def listed(owner: QWidget, title: str, items: Callable[[QMenu], Sequence[QAction]]) -> QAction:
    """A submenu whose `items` are made afresh each time that it opens."""
    menu = QMenu(title, owner)

    def fill() -> None:
        menu.clear()
        menu.addActions(items(menu))

    menu.aboutToShow.connect(fill)
    return menu.menuAction()


def action(
    owner: QObject, text: str, run: Callable[[], object], keys: str = "", icon: str = ""
) -> QAction:
    """`keys` are shortcuts joined by a comma and a space."""
    result = QAction(text, owner)
    result.triggered.connect(lambda: run())
    return dress(result, keys, icon)


def switch(
    owner: QObject, text: str, run: Callable[[bool], object], keys: str = "", icon: str = ""
) -> QAction:
    result = QAction(text, owner, checkable=True)
    result.triggered.connect(lambda checked: run(checked))
    return dress(result, keys, icon)


def dress(item: QAction, keys: str, icon: str = "") -> QAction:
    if keys:
        item.setShortcuts([QKeySequence(key) for key in keys.split(", ")])
        shown = item.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        item.setToolTip(f"{item.toolTip()} ({shown})")
    if icon:
        item.setProperty("icon_name", icon)
        item.setIcon(theme.icon(icon))
        item.setIconVisibleInMenu(False)
    return item


def follow_theme(window: QWidget, event: QEvent) -> None:
    if event.type() == QEvent.Type.PaletteChange:
        for item in window.findChildren(QAction):
            if name := item.property("icon_name"):
                item.setIcon(theme.icon(name))
