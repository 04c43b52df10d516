"""The Depth menu."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction

from moveout.data import Thomsen
from moveout.depth.tomography.settings import TomographySettings
from moveout.project.models import LATEST, with_model_named, without_model
from moveout.workflows.conversion import delta_of_wells
from moveout.workflows.crs import CrsStack, crs_stack
from moveout.workflows.depth_gathers import DepthGathers, depth_gathers
from moveout.workflows.tomography import VelocityModel, thomsen_from
from moveout_app.shell import ProjectPage
from moveout_app.widgets import MenuItems, action, ask, ask_name, choose_input, enable_when
from moveout_app.workspaces.depth.gathers import GATHER_PANES
from moveout_app.workspaces.depth.view_model import DepthViewModel, depth_image


def depth_menu(page: ProjectPage) -> MenuItems:
    document, depth = page.session.document, DepthViewModel.of(page.session)

    def in_workspace(run: Callable[[], None]) -> None:
        if not depth.panes.any_visible:
            page.dock_area.switch_to("Depth")
        run()

    def rename(name: str) -> None:
        document.edit("name the model", with_model_named(document.state, name))

    def keep() -> None:
        old, count = document.state.depth_display.model, len(document.state.models)
        ask_name(page, "Keep the model as", f"Model {count}" if old == LATEST else old, rename)

    def delete() -> None:
        document.edit("delete the model", without_model(document.state))

    def take_delta() -> None:
        def store(delta: Thomsen) -> None:
            document.set_parameters("take δ from the wells", "tomography", delta=delta)
            document.status_message.emit("The tomography has the wells' δ. Ctrl+M builds a model.")

        page.session.tasks.start("Finding δ", partial(delta_of_wells, document.line), store)

    def show_gathers() -> None:
        for name in GATHER_PANES:
            page.dock_area.show_pane(name)

    def has_model() -> bool:
        return document.state.depth_display.model in document.state.models

    with_model = [
        action(page, "Keep the model as…", keep),
        action(page, "Delete the model", delete),
    ]
    export_gathers = partial(page.export_folder, DepthGathers, depth_gathers)
    gathers = action(page, "Export image gathers…", export_gathers)
    from_wells = action(page, "Take δ from the wells", take_delta)
    enable_when(document.changed, lambda: document.state.wells, from_wells)
    enable_when(document.changed, has_model, gathers, *with_model)
    return [
        action(page, "Make the CRS stack", partial(in_workspace, depth.stack), "Ctrl+T"),
        action(page, "Find points", partial(in_workspace, depth.find_points)),
        action(page, "Build the model", partial(in_workspace, depth.build), "Ctrl+M"),
        action(page, "Check the model on gathers", partial(in_workspace, show_gathers)),
        None,
        _load_item(page, "epsilon"),
        _load_item(page, "delta"),
        from_wells,
        None,
        *with_model,
        None,
        *_export_items(page, depth),
        gathers,
    ]


def _load_item(page: ProjectPage, name: str) -> QAction:
    session, symbol = page.session, TomographySettings.declared()[name].label

    def store(found: Thomsen) -> None:
        session.document.set_parameters(f"load {symbol}", "tomography", **{name: found})
        if session.tasks.warnings:
            ask(page, f"{found.source} is loaded.", session.tasks.warnings, {})

    def read(path: Path) -> None:
        work = partial(thomsen_from, path, name, session.survey)
        session.tasks.start(f"Reading {path.name}", work, store)

    def choose() -> None:
        choose_input(page, f"A depth table or section of {symbol}", ["All files (*)"], read)

    return action(page, f"Load {symbol}…", choose)


def _export_items(page: ProjectPage, depth: DepthViewModel) -> list[QAction]:
    def has_crs() -> object:
        return depth.panes.any_visible and depth.crs and not depth.outdated

    def export_model() -> None:
        if solution := depth.solution:
            page.export_folder(VelocityModel, partial(VelocityModel.of, solution))

    def image_item(title: str, name: str, vti: bool) -> QAction:
        def export() -> None:
            if (crs := depth.crs) and (solution := depth.solution):
                page.export(name, partial(depth_image, crs=crs, solution=solution, vti=vti))

        def has_image() -> object:
            return has_crs() and depth.solution and depth.solution.model_for(vti)

        item = action(page, f"Export the {title} image…", export)
        enable_when(depth.changed, has_image, item)
        return item

    sections = action(
        page, "Export the CRS sections…", partial(page.export_folder, CrsStack, crs_stack)
    )
    enable_when(depth.changed, has_crs, sections)
    whole = action(page, "Export the model…", export_model)
    enable_when(depth.changed, lambda: depth.solution, whole)
    return [
        sections,
        whole,
        image_item("isotropic", "depth", False),
        image_item("VTI", "depth_vti", True),
    ]
