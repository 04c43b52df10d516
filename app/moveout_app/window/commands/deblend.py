"""The Deblend menu's items for an open project."""

from functools import partial

from PySide6.QtWidgets import QWidget

from moveout_app.dialogs import files
from moveout_app.state.desk import Desk
from moveout_app.window.actions import Items, action
from moveout_app.window.workspace import Workspace


def deblend_menu(owner: QWidget, desk: Desk, workspace: Workspace) -> Items:
    def choose() -> None:
        assert desk.state.records
        workspace.switch_to("Deblend")
        name = f"{desk.state.records.path.stem}_{desk.state.deblending.method}"
        run = partial(desk.deblender.run, inputs=desk.inputs)
        files.choose_output(owner, "Write the deblended shots", {".sgy": "SEG-Y"}, name, run)

    desk.deblender.run_wanted.connect(choose)
    item = action(owner, "Deblend the line…", choose)
    item.setEnabled(desk.state.records is not None)
    return [None, item]
