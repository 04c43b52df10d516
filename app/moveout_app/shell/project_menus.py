"""The menus of an open project: the shell's own items, with those of the plugins among them."""

from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDockWidget, QWidget

from moveout.display import TraceStyle
from moveout_app.document import PickEditor
from moveout_app.plots import SectionPlot, save_figure
from moveout_app.shell.plugins import plugins, usual_workspace, workspaces
from moveout_app.widgets import (
    MenuItems,
    action,
    dynamic_menu,
    enable_when,
    set_keys_and_icon,
    toggle_action,
)

if TYPE_CHECKING:
    from moveout_app.shell.project_page import ProjectPage

_GAIN_STEP, _MAX_GAIN = 3, 60


def project_menus(page: "ProjectPage") -> dict[str, MenuItems]:
    """By title. The items of a menu that does not suit the data are invisible."""
    menus: dict[str, MenuItems] = defaultdict(list)
    for plugin in plugins():
        unsuited = plugin.needs_gathers and page.session.survey.options.section
        for title, make in plugin.menus.items():
            items = make(page)
            menus[title] += items
            if unsuited and title not in SHELL_MENUS:
                for item in filter(None, items):
                    item.setVisible(False)
    return menus | {title: make(page, menus[title]) for title, make in SHELL_MENUS.items()}


def workspace_key(name: str) -> str:
    """The usual workspace has Ctrl+1, and those before it go back round from Ctrl+0."""
    if key := workspaces()[name].key:
        return key
    names = [title for title, each in workspaces().items() if not each.key]
    number = names.index(name) - names.index(usual_workspace()) + 1
    return f"Ctrl+{number % 10}" if names.index(name) < 10 else ""


def _file_menu(page: "ProjectPage", added: MenuItems) -> MenuItems:
    def panes(menu: QWidget) -> list[QAction]:
        return [
            action(menu, f"{dock.toggleViewAction().text()}…", partial(_export_pane, page, dock))
            for dock in page.dock_area.docks.values()
            if dock.widget() and dock.widget().isVisible()
        ]

    return [*added, dynamic_menu(page, "Export a &pane as PNG or PDF", panes)]


def _export_pane(page: "ProjectPage", dock: QDockWidget) -> None:
    session, pane = page.session, dock.widget()

    def save(path: Path) -> None:
        cmp = f"CDP {session.cursor.cdp}"
        subject = pane.analysis.names[0] if isinstance(pane, SectionPlot) else cmp
        title = f"{dock.toggleViewAction().text()}: {session.survey.path.name}, {subject}"
        save_figure(pane, title, path, session.line.protected)

    page.export_figure("Export a pane", {".png": "PNG", ".pdf": "PDF"}, dock.objectName(), save)


def _edit_menu(page: "ProjectPage", added: MenuItems) -> MenuItems:
    session, history = page.session, page.session.document.history

    def editor() -> PickEditor:
        return session.active.editor

    def cancel() -> None:
        if editor().dragging:
            editor().cancel_drag()
            return
        session.set_tool(None)
        if session.selection:
            session.selection.deselect()
        editor().select(None)

    def can_delete() -> object:
        return editor().selected or editor().hovered or session.selection

    undo, redo = history.createUndoAction(page, "Undo"), history.createRedoAction(page, "Redo")
    undo.setIconText("Undo")
    redo.setIconText("Redo")
    snap = toggle_action(page, "Snap to peaks", partial(setattr, session, "snapping"), "S", "snap")
    snap.setChecked(session.snapping)
    snap.setVisible(not session.survey.options.section)
    delete = action(
        page, "Delete pick", lambda: (session.selection or editor()).delete(), "Del, Backspace"
    )
    delete.setAutoRepeat(False)
    enable_when(session.picks_changed, can_delete, delete)
    enable_when(session.selection_changed, can_delete, delete)
    clear = action(page, "Delete all picks at this CMP", lambda: editor().clear(), "Ctrl+Del")
    enable_when(session.picks_changed, lambda: editor().function, clear)
    return [
        set_keys_and_icon(undo, "Ctrl+Z", "undo"),
        set_keys_and_icon(redo, "Ctrl+Shift+Z, Ctrl+Y", "redo"),
        None,
        action(page, "Select pick above", lambda: editor().select_next(-1), "Up"),
        action(page, "Select pick below", lambda: editor().select_next(1), "Down"),
        action(page, "Cancel drag, tool or selection", cancel, "Esc"),
        delete,
        clear,
        None,
        snap,
        action(page, "Estimate the scan from the data", session.stacking.estimate_scan),
        *added,
    ]


def _go_menu(page: "ProjectPage", added: MenuItems) -> MenuItems:
    cursor = page.session.cursor

    def to_picked(direction: int) -> None:
        cursor.step_among(page.session.active.editor.stored.cdps, direction)

    def on_grid(direction: int) -> None:
        cursor.step_among(page.session.active.grid, direction)

    def ask_cdp() -> None:
        page.tool_bar.cdp.setFocus()
        page.tool_bar.cdp.selectAll()

    return [
        action(page, "Previous CMP", partial(cursor.step, -1), "Left", "previous"),
        action(page, "Next CMP", partial(cursor.step, 1), "Right", "next"),
        action(page, "Previous on the grid", partial(on_grid, -1), "PgUp", "back"),
        action(page, "Next on the grid", partial(on_grid, 1), "PgDown", "forward"),
        action(page, "Previous picked CMP", partial(to_picked, -1), "Shift+Left"),
        action(page, "Next picked CMP", partial(to_picked, 1), "Shift+Right"),
        None,
        *added,
        action(page, "Go to CDP…", ask_cdp, "Ctrl+G"),
    ]


def _view_menu(page: "ProjectPage", added: MenuItems) -> MenuItems:
    session, area, density = page.session, page.dock_area, TraceStyle.GREY

    def add_gain(decibels: float) -> None:
        gain = min(max(session.state.display.gain + decibels, -_MAX_GAIN), _MAX_GAIN)
        session.document.set_parameters("change “Gain”", "display", gain=gain)

    def set_wiggle(wiggle: bool) -> None:
        style = TraceStyle.WIGGLE if wiggle else density
        session.document.set_parameters("change “Style”", "display", style=style)

    def update_style() -> None:
        nonlocal density
        wiggle.setChecked(session.state.display.style == TraceStyle.WIGGLE)
        density = density if wiggle.isChecked() else session.state.display.style

    wiggle = toggle_action(page, "Wiggle traces", set_wiggle, "W", "wiggle")
    session.document.changed.connect(update_style)
    update_style()
    return [
        *(
            action(page, f"{name} workspace", partial(area.switch_to, name), workspace_key(name))
            for name in workspaces()
        ),
        None,
        action(page, "Reset zoom", session.cursor.reset_zoom, "Home", "fit"),
        wiggle,
        *added,
        action(page, "More gain", partial(add_gain, _GAIN_STEP), "+, ="),
        action(page, "Less gain", partial(add_gain, -_GAIN_STEP), "-"),
        None,
        dynamic_menu(page, "Panes", lambda _: [d.toggleViewAction() for d in area.docks.values()]),
        action(page, "Reset the panes", area.reset),
    ]


SHELL_MENUS = {"&File": _file_menu, "&Edit": _edit_menu, "&Go": _go_menu, "&View": _view_menu}
