"""The File menu's imports and exports of picks and sections."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from moveout.data import PickSet
from moveout.errors import AmbiguousFileError, InputError
from moveout.io.picks import WRITTEN_FORMATS
from moveout.io.picks.reading import PickFile
from moveout.settings import LengthUnit
from moveout.settings.pick_options import PickOptions
from moveout.settings.units import LENGTH_UNITS
from moveout.workflows.line import Line
from moveout.workflows.pick import picks_with_errors
from moveout.workflows.picks import VelocityPicks, import_picks
from moveout.workflows.stack import PRODUCTS, stack_line
from moveout_app.shell import ProjectPage
from moveout_app.widgets import MenuItems, action, ask, choose_input, dynamic_menu, show_error
from moveout_app.workspaces.picking.import_dialog import PickImportDialog
from moveout_app.workspaces.picking.whole_line import export_velocities


def file_items(page: ProjectPage) -> MenuItems:
    session = page.session

    def add(name: str, picks: PickSet) -> None:
        session.document.add_set(session.state.sets.free_name(name), picks)
        first, last = picks.cdps[0], picks.cdps[-1]
        message = f"Imported CDP {first} to {last} as “{session.state.sets.active}”."
        session.document.status_message.emit(message)

    def export_csv() -> None:
        page.export("picks", picks_with_errors, {".csv": "CSV, in s and m/s"}, format="csv")

    def export_as(name: str) -> None:
        kinds = {WRITTEN_FORMATS[name].suffix: WRITTEN_FORMATS[name].title}
        page.export("picks", _picks_of, kinds, format=name, units=session.unit)

    def formats(menu: QWidget) -> list[QAction]:
        return [
            action(menu, f"{kind.title} in {session.unit}/s…", partial(export_as, name))
            for name, kind in WRITTEN_FORMATS.items()
            if name != "csv"
        ]

    def section(menu: QWidget, product: str) -> QAction:
        name, make = PRODUCTS[product], partial(stack_line, product=product)
        item = action(menu, f"{name}…", partial(page.export, name.lower().replace(" ", "_"), make))
        item.setEnabled(bool(session.state.picks.cdps))
        return item

    return [
        action(page, "&Import picks…", partial(choose_picks, page, add), "Ctrl+I"),
        action(
            page,
            "Import picks with options…",
            partial(choose_picks, page, add, True),
            "Ctrl+Shift+I",
        ),
        action(page, "&Export picks…", export_csv, "Ctrl+E"),
        dynamic_menu(page, "Export picks &as", formats),
        dynamic_menu(page, "Export SEG-&Y", lambda menu: [section(menu, p) for p in PRODUCTS]),
        action(page, "Export velocities and report…", partial(export_velocities, page)),
    ]


def choose_picks(
    page: ProjectPage, done: Callable[[str, PickSet], None], with_options: bool = False
) -> None:
    """Ask for a file, and for what it leaves in doubt. `done` gets a name and picks."""
    session, survey = page.session, page.session.survey

    def read(path: Path) -> None:
        def take(found: PickFile) -> None:
            done(path.stem, found.picks)

        def show_dialog() -> None:
            PickImportDialog(page, path, take).open()

        def finished(found: PickFile) -> None:
            # What was converted or left out is seen before it becomes picks.
            if found.notes:
                show_dialog()
            else:
                take(found)

        def rejected(error: InputError) -> None:
            if isinstance(error, AmbiguousFileError):
                show_dialog()
            else:
                show_error(page, error)

        if with_options:
            show_dialog()
        else:
            work = partial(import_picks, path, PickOptions(), session.survey, session.cursor.cdp)
            session.tasks.start(f"Reading {path.name}", work, finished, rejected)

    def choose(unit: LengthUnit | None = None) -> None:
        if unit:
            session.set_file_unit(unit)
        choose_input(page, "Read picks", ["All files (*)"], read)

    if survey.unit:
        choose()
    else:  # A later answer would rescale these velocities along with those picked on the data.
        answers = {name: partial(choose, unit) for unit, name in LENGTH_UNITS.items()}
        text = "Velocities from another file can be matched to the traces only once that is known."
        ask(page, f"In which unit are the offsets of {survey.path.name}?", text, answers)


def _picks_of(line: Line) -> VelocityPicks:
    return VelocityPicks.on_datum(line.state.picks, (), line.flow, line.protected)
