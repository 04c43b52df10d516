"""The Go and View menus."""

from functools import partial

from PySide6.QtWidgets import QWidget

from moveout.display.settings import TraceStyle
from moveout_app.state.desk import Desk
from moveout_app.views.fields import NumberField
from moveout_app.window.actions import Items, action, listed, switch
from moveout_app.window.layouts import LAYOUTS
from moveout_app.window.workspace import Workspace

_GAIN_STEP, _MOST_GAIN = 3, 60


def go_menu(owner: QWidget, desk: Desk, workspace: Workspace, field: NumberField) -> Items:
    cursor = desk.cursor

    def to_picked(heading: int) -> None:
        cursor.step_to_picked(desk.focus.editor.stored, heading)

    def ask_cdp() -> None:
        field.setFocus()
        field.selectAll()

    def next_finding() -> None:
        workspace.reveal("qc")
        workspace.qc.visit_next()

    return [
        action(owner, "Previous CMP", partial(cursor.step, -1), "Left", "previous"),
        action(owner, "Next CMP", partial(cursor.step, 1), "Right", "next"),
        action(owner, "Previous on the grid", partial(cursor.step_on_grid, -1), "PgUp", "back"),
        action(owner, "Next on the grid", partial(cursor.step_on_grid, 1), "PgDown", "forward"),
        action(owner, "Previous picked CMP", partial(to_picked, -1), "Shift+Left"),
        action(owner, "Next picked CMP", partial(to_picked, 1), "Shift+Right"),
        None,
        action(owner, "Next QC finding", next_finding, "N"),
        action(owner, "Go to CDP…", ask_cdp, "Ctrl+G"),
    ]


def view_menu(owner: QWidget, desk: Desk, workspace: Workspace) -> Items:
    density = TraceStyle.GREY

    def put(title: str, **values: object) -> None:
        desk.document.set_parameters(f"change “{title}”", "display", **values)

    def add_gain(decibels: float) -> None:
        put("Gain", gain=min(max(desk.state.display.gain + decibels, -_MOST_GAIN), _MOST_GAIN))

    def set_wiggle(wiggle: bool) -> None:
        put("Style", style=TraceStyle.WIGGLE if wiggle else density)

    def follow() -> None:
        nonlocal density
        display = desk.state.display
        wiggle.setChecked(display.style == TraceStyle.WIGGLE)
        overlay.setChecked(display.field_over_stack)
        density = density if wiggle.isChecked() else display.style

    wiggle = switch(owner, "Wiggle traces", set_wiggle, "W", "wiggle")
    overlay = switch(
        owner, "Velocity over the stack", lambda on: put("Over the stack", field_over_stack=on), "V"
    )
    desk.document.changed.connect(follow)
    follow()
    return [
        *(
            action(owner, f"{name} workspace", partial(workspace.switch_to, name), f"Ctrl+{number}")
            for number, name in enumerate(LAYOUTS, 1)
        ),
        None,
        action(owner, "Reset zoom", desk.cursor.reset_zoom, "Home", "fit"),
        wiggle,
        overlay,
        action(owner, "More gain", partial(add_gain, _GAIN_STEP), "+, ="),
        action(owner, "Less gain", partial(add_gain, -_GAIN_STEP), "-"),
        None,
        listed(owner, "Panes", lambda _: [d.toggleViewAction() for d in workspace.docks.values()]),
        action(owner, "Reset the panes", workspace.reset),
    ]
