"""The Phase menu."""

from functools import partial
from pathlib import Path

from moveout.errors import InputError
from moveout_app.shell import ProjectPage
from moveout_app.widgets import (
    MenuItems,
    action,
    check_when,
    choose_output,
    show_error,
    toggle_action,
)
from moveout_app.workspaces.phase.view_model import PhaseViewModel

_PRODUCTS = {"after": "corrected section", "degrees": "phase", "confidence": "confidence"}


def phase_menu(page: ProjectPage) -> MenuItems:
    session = page.session
    view_model = PhaseViewModel.of(session)

    def set_phase(text: str, **values: object) -> None:
        session.document.set_parameters(text, "phase", **values)

    def write(product: str, path: Path) -> None:
        result, inputs = view_model.result, session.inputs
        if result.value is None or result.pending:
            show_error(
                page,
                InputError(
                    "There is no current phase estimate.",
                    view_model.placeholder_text or "Wait for it.",
                ),
            )
            return
        done = result.value.corrected
        session.tasks.start(
            f"Writing {path.name}",
            lambda _: done.write(product, path, inputs),
            lambda _: session.document.status_message.emit(f"Exported {path}"),
            writes=True,
        )

    def export(product: str) -> None:
        page.dock_area.switch_to("Phase")  # Which brings the estimate up to date.
        name = f"{session.survey.path.stem}_{_PRODUCTS[product].split()[0]}"
        choose_output(page, "Export", {".sgy": "SEG-Y"}, name, partial(write, product))

    apply = toggle_action(
        page,
        "Apply to stack and image",
        lambda on: set_phase("apply the phase correction", applied=on),
    )
    apply.setVisible(not session.survey.options.section)
    check_when(session.document.changed, lambda: session.state.phase.applied, apply)
    return [
        toggle_action(page, "Flip After to before", view_model.set_flipped, "B"),
        apply,
        action(
            page, "Delete all phase picks", partial(set_phase, "delete the phase picks", picks=())
        ),
        None,
        *(
            action(page, f"Export the {name}…", partial(export, key))
            for key, name in _PRODUCTS.items()
        ),
    ]
