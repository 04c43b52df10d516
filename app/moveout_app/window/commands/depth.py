"""The Depth menu."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from moveout.data import Thomsen
from moveout.depth.crs.sections import Attribute
from moveout.io.tables.thomsen import read_thomsen
from moveout.project.models import LATEST, with_model_named, without_model
from moveout.runtime import Progress
from moveout.workflows.crs import CRS_FILES, write_crs
from moveout.workflows.model_files import MODEL_FILES, write_image, write_model
from moveout_app.dialogs import files
from moveout_app.dialogs.messages import ask
from moveout_app.dialogs.name import ask_name
from moveout_app.forms.depth import SYMBOLS
from moveout_app.state.desk import Desk
from moveout_app.window.actions import Items, action
from moveout_app.window.workspace import Workspace


def depth_menu(owner: QWidget, desk: Desk, workspace: Workspace) -> Items:
    depth, document = desk.depth, desk.document

    def in_workspace(run: Callable[[], None]) -> None:
        if not depth.watched:
            workspace.switch_to("Depth")
        run()

    def load(name: str) -> None:
        def adopt(found: tuple[Thomsen, list[str]]) -> None:
            document.set_parameters(f"load {SYMBOLS[name]}", "tomography", **{name: found[0]})
            if found[1]:
                ask(owner, f"{found[0].source} is loaded.", " ".join(found[1]), {})

        def read(path: Path) -> None:
            cdps = desk.survey.cdps
            desk.tasks.start(
                f"Reading {path.name}", lambda _: read_thomsen(path, name, cdps), adopt
            )

        files.choose_input(
            owner, f"A depth table or section of {SYMBOLS[name]}", ["All files (*)"], read
        )

    def rename() -> None:
        old = desk.state.depth_display.model
        offered = f"Model {len(desk.state.models)}" if old == LATEST else old
        ask_name(
            owner, "Keep the model as", offered,
            lambda name: document.edit("name the model", with_model_named(desk.state, name)),
        )  # fmt: skip

    with_model = [
        action(owner, "Keep the model as…", rename),
        action(
            owner,
            "Delete the model",
            lambda: document.edit("delete the model", without_model(desk.state)),
        ),
    ]

    def follow() -> None:
        for item in with_model:
            item.setEnabled(desk.state.depth_display.model in desk.state.models)

    document.changed.connect(follow)
    follow()
    return [
        action(owner, "Make the CRS stack", partial(in_workspace, depth.stack), "Ctrl+T"),
        action(owner, "Find points", partial(in_workspace, depth.find_points)),
        action(owner, "Build the model", partial(in_workspace, depth.build), "Ctrl+M"),
        None,
        *(
            action(owner, f"Load {symbol}…", partial(load, name))
            for name, symbol in SYMBOLS.items()
        ),
        None,
        *with_model,
        None,
        *_exports(owner, desk),
    ]


def _exports(owner: QWidget, desk: Desk) -> Items:
    depth = desk.depth

    def start(path: Path, write: Callable[[Progress], None]) -> None:
        told = partial(desk.document.told.emit, f"Exported in m and s: {path}")
        desk.tasks.start(f"Writing {path.name}", write, lambda _: told(), writes=True)

    def into_folder(names: Sequence[str], write: Callable[[Path], None]) -> None:
        files.choose_folder(owner, names, lambda folder: start(folder, lambda _: write(folder)))

    def sections() -> None:
        assert depth.stacked
        arguments = depth.stacked.sections, desk.document.flow, desk.inputs
        into_folder(CRS_FILES, partial(write_crs, *arguments))

    def model() -> None:
        assert depth.solution
        into_folder(MODEL_FILES, partial(write_model, depth.solution, desk.survey, desk.inputs))

    def image(vti: bool) -> None:
        solution, stacked = depth.solution, depth.stacked
        assert solution
        assert stacked
        stack, chosen = stacked.sections.values[Attribute.STACK], solution.model_for(vti)
        assert chosen
        arguments = desk.survey, stack, chosen, solution.metres, solution.depth, desk.inputs
        name = f"{desk.survey.path.stem}_depth{'_vti' * vti}"
        files.choose_output(
            owner, "Export", {".sgy": "SEG-Y"}, name,
            lambda path: start(path, partial(write_image, path, *arguments)),
        )  # fmt: skip

    items = [
        action(owner, "Export the CRS sections…", sections),
        action(owner, "Export the model…", model),
        action(owner, "Export the isotropic image…", partial(image, False)),
        action(owner, "Export the VTI image…", partial(image, True)),
    ]

    def follow() -> None:
        stacked, solution = depth.watched and depth.stacked and not depth.outdated, depth.solution
        images = (stacked and solution and solution.model_for(vti) for vti in (False, True))
        for item, possible in zip(items, (stacked, solution, *images), strict=True):
            item.setEnabled(bool(possible))

    depth.changed.connect(follow)
    follow()
    return [*items]
