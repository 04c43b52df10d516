"""The Phase menu."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from moveout.errors import InputError
from moveout_app.dialogs import files
from moveout_app.dialogs.messages import show_error
from moveout_app.state.desk import Desk
from moveout_app.window.actions import Items, action, switch
from moveout_app.window.workspace import Workspace

_PRODUCTS = {"after": "corrected section", "degrees": "phase", "confidence": "confidence"}


def phase_menu(owner: QWidget, desk: Desk, workspace: Workspace) -> Items:
    def put(text: str, **values: object) -> None:
        desk.document.set_parameters(text, "phase", **values)

    def write(product: str, path: Path) -> None:
        result, inputs = desk.phase.result, desk.inputs
        if result.value is None or result.pending:
            show_error(
                owner,
                InputError(
                    "There is no current phase estimate.", desk.phase.lack or "Wait for it."
                ),
            )
            return
        done = result.value.corrected
        desk.tasks.start(
            f"Writing {path.name}", lambda _: done.write(product, path, inputs),
            lambda _: desk.document.told.emit(f"Exported {path}"), writes=True,
        )  # fmt: skip

    def export(product: str) -> None:
        workspace.switch_to("Phase")  # Which brings the estimate up to date.
        name = f"{desk.survey.path.stem}_{_PRODUCTS[product].split()[0]}"
        files.choose_output(owner, "Export", {".sgy": "SEG-Y"}, name, partial(write, product))

    apply = switch(
        owner, "Apply to stack and image", lambda on: put("apply the phase correction", applied=on)
    )
    apply.setVisible(not desk.survey.options.section)
    desk.document.changed.connect(lambda: apply.setChecked(desk.state.phase.applied))
    apply.setChecked(desk.state.phase.applied)
    return [
        switch(owner, "Flip After to before", desk.phase.flip, "B"),
        apply,
        action(owner, "Delete all phase picks", partial(put, "delete the phase picks", picks=())),
        None,
        *(
            action(owner, f"Export the {name}…", partial(export, key))
            for key, name in _PRODUCTS.items()
        ),
    ]
