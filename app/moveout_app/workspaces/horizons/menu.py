"""The items on horizons and wells in the Depth menu."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from moveout.data import Well
from moveout.workflows.conversion import with_horizons, with_wells
from moveout.workflows.horizon import horizon_depths
from moveout.workflows.line import Line
from moveout_app.document import HorizonTool
from moveout_app.shell import ProjectPage
from moveout_app.widgets import (
    MenuItems,
    action,
    ask,
    ask_name,
    check_when,
    choose_input,
    choose_inputs,
    dynamic_menu,
    enable_when,
    toggle_action,
)
from moveout_app.workspaces.horizons.view_model import HorizonsViewModel

_CSV = {".csv": "CSV"}


def horizon_items(page: ProjectPage) -> MenuItems:
    session, editor = page.session, page.session.horizons
    model = HorizonsViewModel.of(session)

    def on_a_section() -> None:
        if not any(page.dock_area.docks[name].isVisible() for name in ("stack", "image")):
            page.dock_area.switch_to("Horizons")

    def track(on: bool) -> None:
        on_a_section()
        session.set_tool(HorizonTool.TRACK if on else None)

    def start_new() -> None:
        on_a_section()
        editor.start_new()

    def rename() -> None:
        if current := editor.current:
            ask_name(page, "Rename the horizon", current.name, partial(editor.rename, current))

    def animate(on: bool) -> None:
        if not model.panes.any_visible:
            page.dock_area.switch_to("Horizons")
        model.animate(on)

    tool = toggle_action(page, "Track horizons", track, "H")
    check_when(session.tool_changed, lambda: session.tool == HorizonTool.TRACK, tool)
    moving = toggle_action(page, "Animate the realisations", animate, "R")
    check_when(model.changed, lambda: model.realisation is not None, moving)
    own = (
        action(page, "Rename the horizon…", rename),
        action(page, "Delete the horizon", editor.delete),
    )
    enable_when(editor.changed, lambda: editor.current, *own)
    return [
        tool,
        action(page, "Start a new horizon", start_new, "Shift+H"),
        *own,
        moving,
        None,
        *_import_items(page),
        dynamic_menu(page, "Export horizons and depths", partial(_export_items, page)),
        None,
    ]


def _import_items(page: ProjectPage) -> list[QAction]:
    session, document = page.session, page.session.document

    def read(what: str, work: Callable[[], Line], store: Callable[[Line], None]) -> None:
        def done(line: Line) -> None:
            if line.survey is session.survey:
                warnings = session.tasks.warnings
                store(line)
                if warnings:
                    ask(page, f"The {what} are imported, with a warning.", warnings, {})

        session.tasks.start(f"Reading {what}", work, done)

    def read_horizons(path: Path) -> None:
        def store(line: Line) -> None:
            new = {each.name: each for each in (*session.state.horizons, *line.state.horizons)}
            session.horizons.set_horizons("import horizons", [*new.values()])

        read("horizons", partial(with_horizons, session.line.changed(horizons=()), path), store)

    def read_wells(paths: list[Path]) -> None:
        def store(line: Line) -> None:
            document.edit("import wells", replace(session.state, wells=line.state.wells))
            page.dock_area.switch_to("Horizons")
            page.dock_area.show_pane("misties")

        read("wells", partial(with_wells, session.line, paths, session.cursor.cdp), store)

    def remove(well: Well) -> None:
        kept = tuple(each for each in session.state.wells if each != well)
        document.edit(f"remove well {well.name}", replace(session.state, wells=kept))

    def wells(menu: QMenu) -> list[QAction]:
        return [
            action(menu, w.name.replace("&", "&&"), partial(remove, w)) for w in session.state.wells
        ]

    removing = dynamic_menu(page, "Remove a well", wells)
    enable_when(document.changed, lambda: session.state.wells, removing)
    anything, about = ["All files (*)"], "Tables of checkshots or tops, and LAS files"
    return [
        action(page, "Import wells…", partial(choose_inputs, page, about, anything, read_wells)),
        removing,
        action(
            page,
            "Import horizons…",
            partial(choose_input, page, "Horizons", anything, read_horizons),
        ),
    ]


class _Misties:
    def __init__(self, line: Line) -> None:
        self._depths = horizon_depths(line)

    def save(self, path: Path) -> None:
        self._depths.save_misties(path)


def _export_items(page: ProjectPage, menu: QMenu) -> list[QAction]:
    state, export = page.session.state, page.export

    def section(line: Line) -> Any:
        return horizon_depths(line).depth_section

    columns = partial(export, "horizons", horizon_depths, {".dat": "Columns"}, format="opendtect")
    items = {
        "Horizons as CSV…": (partial(export, "horizons", horizon_depths, _CSV), state.horizons),
        "Horizons for OpendTect…": (columns, state.horizons),
        "The depth section…": (partial(export, "depth", section), state.picks.cdps),
        "Misties…": (partial(export, "misties", _Misties, _CSV), state.wells),
    }
    made = [action(menu, text, run) for text, (run, _) in items.items()]
    for item, (_, needed) in zip(made, items.values(), strict=True):
        item.setEnabled(bool(needed))
    return made
