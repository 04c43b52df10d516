"""The Depth menu."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from moveout.data import Thomsen
from moveout.depth.crs.sections import Attribute
from moveout.io.tables.thomsen import read_thomsen
from moveout.project.models import LATEST, with_model_named, without_model
from moveout.runtime import Progress
from moveout.workflows.crs import CRS_FILES, write_crs
from moveout.workflows.model_files import MODEL_FILES, write_image, write_model
from moveout_app.shell import ProjectPage
from moveout_app.widgets import (
    MenuItems,
    action,
    ask,
    ask_name,
    choose_folder,
    choose_input,
    choose_output,
    enable_when,
)
from moveout_app.workspaces.depth.pages import SYMBOLS
from moveout_app.workspaces.depth.view_model import DepthViewModel


def depth_menu(page: ProjectPage) -> MenuItems:
    session, document = page.session, page.session.document
    depth = DepthViewModel.of(session)

    def in_workspace(run: Callable[[], None]) -> None:
        if not depth.panes.any_visible:
            page.dock_area.switch_to("Depth")
        run()

    def load(name: str) -> None:
        def store(found: tuple[Thomsen, list[str]]) -> None:
            document.set_parameters(f"load {SYMBOLS[name]}", "tomography", **{name: found[0]})
            if found[1]:
                ask(page, f"{found[0].source} is loaded.", " ".join(found[1]), {})

        def read(path: Path) -> None:
            cdps = session.survey.cdps
            session.tasks.start(
                f"Reading {path.name}", lambda _: read_thomsen(path, name, cdps), store
            )

        choose_input(page, f"A depth table or section of {SYMBOLS[name]}", ["All files (*)"], read)

    def rename() -> None:
        old = session.state.depth_display.model
        offered = f"Model {len(session.state.models)}" if old == LATEST else old
        ask_name(
            page,
            "Keep the model as",
            offered,
            lambda name: document.edit("name the model", with_model_named(session.state, name)),
        )

    with_model = [
        action(page, "Keep the model as…", rename),
        action(
            page,
            "Delete the model",
            lambda: document.edit("delete the model", without_model(session.state)),
        ),
    ]

    enable_when(
        document.changed,
        lambda: session.state.depth_display.model in session.state.models,
        *with_model,
    )
    return [
        action(page, "Make the CRS stack", partial(in_workspace, depth.stack), "Ctrl+T"),
        action(page, "Find points", partial(in_workspace, depth.find_points)),
        action(page, "Build the model", partial(in_workspace, depth.build), "Ctrl+M"),
        None,
        *(action(page, f"Load {symbol}…", partial(load, name)) for name, symbol in SYMBOLS.items()),
        None,
        *with_model,
        None,
        *_exports(page),
    ]


def _exports(page: ProjectPage) -> MenuItems:
    session, depth = page.session, DepthViewModel.of(page.session)

    def start(path: Path, write: Callable[[Progress], None]) -> None:
        status_message = partial(
            session.document.status_message.emit, f"Exported in m and s: {path}"
        )
        session.tasks.start(f"Writing {path.name}", write, lambda _: status_message(), writes=True)

    def into_folder(names: Sequence[str], write: Callable[[Path], None]) -> None:
        choose_folder(page, names, lambda folder: start(folder, lambda _: write(folder)))

    def sections() -> None:
        assert depth.crs
        arguments = depth.crs.sections, session.document.flow, session.inputs
        into_folder(CRS_FILES, partial(write_crs, *arguments))

    def model() -> None:
        assert depth.solution
        into_folder(
            MODEL_FILES, partial(write_model, depth.solution, session.survey, session.inputs)
        )

    def image(vti: bool) -> None:
        solution, crs = depth.solution, depth.crs
        assert solution
        assert crs
        stack, chosen = crs.sections.values[Attribute.STACK], solution.model_for(vti)
        assert chosen
        arguments = session.survey, stack, chosen, solution.metres, solution.depth, session.inputs
        name = f"{session.survey.path.stem}_depth{'_vti' * vti}"
        choose_output(
            page,
            "Export",
            {".sgy": "SEG-Y"},
            name,
            lambda path: start(path, partial(write_image, path, *arguments)),
        )

    items = [
        action(page, "Export the CRS sections…", sections),
        action(page, "Export the model…", model),
        action(page, "Export the isotropic image…", partial(image, False)),
        action(page, "Export the VTI image…", partial(image, True)),
    ]

    def update_enabled() -> None:
        crs, solution = depth.panes.any_visible and depth.crs and not depth.outdated, depth.solution
        images = (crs and solution and solution.model_for(vti) for vti in (False, True))
        for item, possible in zip(items, (crs, solution, *images), strict=True):
            item.setEnabled(bool(possible))

    depth.changed.connect(update_enabled)
    update_enabled()
    return [*items]
