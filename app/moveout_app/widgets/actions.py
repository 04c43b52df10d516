"""Make menu items, and keep them in step with the state."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, SignalInstance
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from moveout_app import theme

MenuItems = list[QAction | None]
"""None is a separator."""


def dynamic_menu(
    owner: QWidget, title: str, items: Callable[[QMenu], Sequence[QAction]]
) -> QAction:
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
    return set_keys_and_icon(result, keys, icon)


def toggle_action(
    owner: QObject, text: str, run: Callable[[bool], object], keys: str = "", icon: str = ""
) -> QAction:
    result = QAction(text, owner, checkable=True)
    result.triggered.connect(lambda checked: run(checked))
    return set_keys_and_icon(result, keys, icon)


def set_keys_and_icon(item: QAction, keys: str, icon: str = "") -> QAction:
    if keys:
        item.setShortcuts([QKeySequence(key) for key in keys.split(", ")])
        shown = item.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        item.setToolTip(f"{item.toolTip()} ({shown})")
    if icon:
        item.setProperty("icon_name", icon)
        item.setIcon(theme.icon(icon))
        item.setIconVisibleInMenu(False)
    return item


def enable_when(changed: SignalInstance, condition: Callable[[], object], *items: QAction) -> None:
    """Keep `items` enabled just while `condition` holds. It is tested now and on `changed`."""

    def update() -> None:
        for item in items:
            item.setEnabled(bool(condition()))

    changed.connect(update)
    update()


def check_when(changed: SignalInstance, condition: Callable[[], bool], item: QAction) -> None:
    changed.connect(lambda: item.setChecked(condition()))
    item.setChecked(condition())


def recolour_icons(window: QWidget) -> None:
    for item in window.findChildren(QAction):
        if name := item.property("icon_name"):
            item.setIcon(theme.icon(name))
