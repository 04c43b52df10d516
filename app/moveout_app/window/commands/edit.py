"""The Edit menu."""

from functools import partial

from PySide6.QtWidgets import QWidget

from moveout_app.state.desk import Desk
from moveout_app.window.actions import Items, action, dress, switch


def edit_menu(owner: QWidget, desk: Desk) -> Items:
    focus, history = desk.focus, desk.document.history
    undo, redo = history.createUndoAction(owner, "Undo"), history.createRedoAction(owner, "Redo")
    undo.setIconText("Undo")
    redo.setIconText("Redo")
    snap = switch(owner, "Snap to peaks", partial(setattr, desk.tools, "snapping"), "S", "snap")
    snap.setChecked(desk.tools.snapping)
    snap.setVisible(not desk.survey.options.section)
    delete = action(
        owner, "Delete pick",
        lambda: desk.points.delete() if desk.points.selected else focus.editor.delete(),
        "Del, Backspace",
    )  # fmt: skip
    delete.setAutoRepeat(False)
    clear = action(owner, "Delete all picks at this CMP", lambda: focus.editor.clear(), "Ctrl+Del")

    def let_go() -> None:
        if focus.editor.dragging:
            focus.editor.cancel_drag()
        else:
            desk.tools.choose(None)
            desk.points.select(())
            focus.editor.select(None)

    def follow() -> None:
        delete.setEnabled(
            bool(focus.editor.selected or focus.editor.hovered or desk.points.selected)
        )
        clear.setEnabled(bool(focus.editor.function))

    focus.changed.connect(follow)
    desk.points.changed.connect(follow)
    follow()
    return [
        dress(undo, "Ctrl+Z", "undo"),
        dress(redo, "Ctrl+Shift+Z, Ctrl+Y", "redo"),
        None,
        action(owner, "Select pick above", lambda: focus.editor.select_next(-1), "Up"),
        action(owner, "Select pick below", lambda: focus.editor.select_next(1), "Down"),
        action(owner, "Cancel drag, tool or selection", let_go, "Esc"),
        delete,
        clear,
        None,
        snap,
        action(owner, "Estimate the scan from the data", desk.estimate_scan),
    ]
