"""The File menu's imports and exports."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDockWidget, QWidget

from moveout.data import PickSet
from moveout.errors import InputError
from moveout.workflows.exports import Exporter
from moveout_app.dialogs import files
from moveout_app.dialogs.messages import ask, show_error
from moveout_app.state.cursor import Crosshair
from moveout_app.state.desk import Desk
from moveout_app.views.figure import save_figure
from moveout_app.views.section_plot import SectionPlot
from moveout_app.window.actions import Items, action, listed
from moveout_app.window.commands.pick_files import export_items, read_picks, report_export
from moveout_app.window.workspace import Workspace

_SEGY = {".sgy": "SEG-Y"}
_SECTIONS = {
    "stack": "Stack",
    "nmo_gathers": "NMO gathers",
    "rms_velocity": "RMS velocity",
    "interval_velocity": "Interval velocity",
}


def file_menu(owner: QWidget, desk: Desk, workspace: Workspace) -> Items:
    def add(name: str, picks: PickSet) -> None:
        desk.line.add_set(desk.state.sets.free_name(name), picks)
        cdps = desk.survey.cdps
        if picks.cdps[-1] < cdps[0] or picks.cdps[0] > cdps[-1]:
            text = f"The line runs from CDP {cdps[0]} to {cdps[-1]}. Ctrl+Z undoes the import."
            ask(owner, "None of the imported CDPs is on this line.", text, {})
        desk.document.told.emit(
            f"Imported CDP {picks.cdps[0]} to {picks.cdps[-1]} as “{desk.state.sets.active}”."
        )

    def sections(menu: QWidget) -> list[QAction]:
        items = [
            action(menu, f"{title}…", partial(_export, owner, desk, product, _SEGY))
            for product, title in _SECTIONS.items()
        ]
        for item in items:
            item.setEnabled(bool(desk.state.picks.cdps))
        return items

    def panes(menu: QWidget) -> list[QAction]:
        return [
            action(
                menu,
                f"{dock.toggleViewAction().text()}…",
                partial(_export_figure, owner, desk, dock),
            )
            for dock in workspace.docks.values()
            if dock.widget() and dock.widget().isVisible()
        ]

    csv = partial(_export, owner, desk, "picks", {".csv": "CSV, in s and m/s"})
    return [
        action(owner, "&Import picks…", partial(read_picks, owner, desk, add), "Ctrl+I"),
        action(owner, "&Export picks…", csv, "Ctrl+E"),
        listed(owner, "Export picks &as", partial(export_items, owner, desk)),
        listed(owner, "Export SEG-&Y", sections),
        listed(owner, "Export a &pane as PNG or PDF", panes),
    ]


def _export(owner: QWidget, desk: Desk, product: str, kinds: dict[str, str]) -> None:
    def chosen(path: Path) -> None:
        done = partial(report_export, owner, desk, path)
        exporter = Exporter(desk.document.flow, desk.state, (*desk.inputs,))
        work = partial(getattr(exporter, product), path)
        desk.tasks.start(f"Writing {path.name}", work, done, writes=True)

    title = f"Export {product.replace('_', ' ')}"
    files.choose_output(owner, title, kinds, f"{desk.survey.path.stem}_{product}", chosen)


def _export_figure(owner: QWidget, desk: Desk, dock: QDockWidget) -> None:
    def chosen(path: Path) -> None:
        pane, survey = dock.widget(), desk.survey
        place = _picks_of(pane, desk) if isinstance(pane, SectionPlot) else f"CDP {desk.cursor.cdp}"
        desk.cursor.point(Crosshair())
        try:
            title = f"{dock.toggleViewAction().text()}: {survey.path.name}, {place}"
            save_figure(pane, title, path, desk.inputs)
        except InputError as error:
            show_error(owner, error)
        else:
            desk.document.told.emit(f"Exported {path}")

    name = f"{desk.survey.path.stem}_{dock.objectName()}"
    files.choose_output(owner, "Export a pane", {".png": "PNG", ".pdf": "PDF"}, name, chosen)


def _picks_of(pane: SectionPlot, desk: Desk) -> str:
    return "migration picks" if pane.bench.editor.migrated else desk.state.sets.active
