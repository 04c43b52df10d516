"""The Image menu."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from moveout.errors import InputError
from moveout.workflows.image import IMAGE_FILES, export_image
from moveout_app.dialogs import files
from moveout_app.dialogs.messages import show_error
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.window.actions import Items, action
from moveout_app.window.layouts import LAYOUTS
from moveout_app.window.report import save_report
from moveout_app.window.workspace import Workspace


def image_menu(owner: QWidget, desk: Desk, workspace: Workspace) -> Items:
    imaging = desk.imaging

    def migrate() -> None:
        if not LAYOUTS[workspace.name].migrated:
            workspace.switch_to("Image")
        imaging.migrate()

    def scrub(step: int) -> None:
        if imaging.cubes:
            count = imaging.cubes.plan.velocity.size
            at = count // 2 if imaging.film is None else imaging.film + step
            imaging.show_film(min(max(at, 0), count - 1))

    def export(folder: Path) -> None:
        if imaging.cubes is None or imaging.outdated:
            show_error(owner, InputError("There is no current image.", "Migrate first (Ctrl+R)."))
            return
        arguments = desk.document.flow, desk.state, imaging.cubes, desk.inputs
        desk.tasks.start(
            "Writing the image", partial(export_image, *arguments, folder),
            lambda note: desk.document.told.emit(f"Exported in m and s to {folder}. {note}"),
            writes=True,
        )  # fmt: skip

    def report(path: Path) -> None:
        desk.cursor.point(Crosshair())
        try:
            save_report(desk, path)
        except InputError as error:
            show_error(owner, error)
        else:
            desk.document.told.emit(f"Exported {path}")

    name, kinds = f"{desk.survey.path.stem}_uncertainty", {".pdf": "PDF"}
    needing = [
        action(owner, "Slower image", partial(scrub, -1), "["),
        action(owner, "Faster image", partial(scrub, 1), "]"),
        action(owner, "Image along the picks", partial(imaging.show_film, None), "P"),
        action(
            owner,
            "Export the image and maps…",
            lambda: files.choose_folder(owner, IMAGE_FILES, export),
        ),
        action(
            owner,
            "Uncertainty report…",
            lambda: files.choose_output(owner, "Report", kinds, name, report),
        ),
    ]

    def follow() -> None:
        for item in needing:
            item.setEnabled(imaging.cubes is not None)

    imaging.changed.connect(follow)
    follow()
    return [
        action(owner, "Migrate", migrate, "Ctrl+R"),
        action(owner, "Start from the stacking picks", desk.line.start_from_stacking),
        action(owner, "Suit the parameters to the stacking picks", imaging.suit_stacking),
        None,
        *needing,
    ]
