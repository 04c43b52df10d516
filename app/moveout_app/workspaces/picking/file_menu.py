"""The File menu's imports and exports of picks and sections."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from moveout.data import PickSet
from moveout.io.picks.listing import PickListing
from moveout.io.picks.reading import read_listing
from moveout.io.picks.writing import write_picks
from moveout.settings import LengthUnit, ReadOptions
from moveout.workflows.exports import Exporter
from moveout_app.shell import ProjectPage
from moveout_app.widgets import MenuItems, action, ask, choose_input, choose_output, dynamic_menu

_FORMATS = {
    "text": ("Column text", ".txt"),
    "su": ("SU parameters", ".par"),
    "handvel": ("HANDVEL", ".handvel"),
    "velf": ("VELF", ".velf"),
    "vfunc": ("VFUNC", ".vfunc"),
}


def import_picks(page: ProjectPage, done: Callable[[str, PickSet], None]) -> None:
    """Ask for a file, and for the units that it does not state. `done` gets a name and picks."""

    def convert(listing: PickListing, unit: LengthUnit) -> None:
        work = partial(listing.pick_set, unit, page.session.cursor.cdp)
        page.session.tasks.start(
            "Reading picks", lambda _: work(), partial(done, listing.path.stem)
        )

    def ask_units(listing: PickListing) -> None:
        name = listing.path.name
        if listing.time_unit is None:
            sizes = {"Seconds": 1.0, "Milliseconds": 0.001}
            answers = {n: partial(ask_units, replace(listing, seconds=s)) for n, s in sizes.items()}
            ask(page, f"In which unit are the times of {name}?", "They could be either.", answers)
        elif listing.metres:
            convert(listing, LengthUnit.METRES)
        else:
            span = "They run from {:,.0f} to {:,.0f}.".format(*listing.velocity_range)
            units = {f"{unit}/s": partial(convert, listing, unit) for unit in LengthUnit}
            text = " ".join([span, *listing.notes])
            ask(page, f"In which unit are the velocities of {name}?", text, units)

    def chosen(path: Path) -> None:
        line = ReadOptions(
            inline=page.session.survey.options.inline,
            crossline=page.session.survey.options.crossline,
        )
        page.session.tasks.start(
            f"Reading {path.name}", partial(read_listing, path, line), ask_units
        )

    def choose(unit: LengthUnit | None = None) -> None:
        if unit:
            page.session.set_file_unit(unit)
        choose_input(page, "Read picks", ["All files (*)"], chosen)

    if page.session.survey.unit:
        choose()
    else:  # A later answer would rescale these velocities along with those picked on the data.
        answers = {unit.plural.capitalize(): partial(choose, unit) for unit in LengthUnit}
        text = "Velocities from another file can be matched to the traces only once that is known."
        ask(
            page,
            f"In which unit are the offsets of {page.session.survey.path.name}?",
            text,
            answers,
        )


def export_items(page: ProjectPage, menu: QWidget) -> list[QAction]:
    """In the unit on show, which each item names."""

    def write(kind: str, path: Path) -> None:
        work = partial(
            write_picks,
            path,
            page.session.state.picks,
            kind,
            page.session.unit,
            page.session.inputs,
        )
        done = partial(report_export, page, path)
        page.session.tasks.start(f"Writing {path.name}", lambda _: work(), done, writes=True)

    def export(kind: str) -> None:
        (title, suffix), name = _FORMATS[kind], f"{page.session.survey.path.stem}_picks"
        choose_output(page, "Export picks", {suffix: title}, name, partial(write, kind))

    return [
        action(menu, f"{title} in {page.session.unit}/s…", partial(export, kind))
        for kind, (title, _) in _FORMATS.items()
    ]


def report_export(page: ProjectPage, path: Path, warnings: list[str]) -> None:
    page.session.document.status_message.emit(f"Exported {path}")
    if warnings:
        ask(page, f"{path.name} has been written, with a warning.", " ".join(warnings), {})


_SEGY = {".sgy": "SEG-Y"}
_SECTIONS = {
    "stack": "Stack",
    "nmo_gathers": "NMO gathers",
    "rms_velocity": "RMS velocity",
    "interval_velocity": "Interval velocity",
}


def file_items(page: ProjectPage) -> MenuItems:
    def add(name: str, picks: PickSet) -> None:
        page.session.document.add_set(page.session.state.sets.free_name(name), picks)
        cdps = page.session.survey.cdps
        if picks.cdps[-1] < cdps[0] or picks.cdps[0] > cdps[-1]:
            text = f"The line runs from CDP {cdps[0]} to {cdps[-1]}. Ctrl+Z undoes the import."
            ask(page, "None of the imported CDPs is on this line.", text, {})
        name = page.session.state.sets.active
        message = f"Imported CDP {picks.cdps[0]} to {picks.cdps[-1]} as “{name}”."
        page.session.document.status_message.emit(message)

    def sections(menu: QWidget) -> list[QAction]:
        items = [
            action(menu, f"{title}…", partial(_export, page, product, _SEGY))
            for product, title in _SECTIONS.items()
        ]
        for item in items:
            item.setEnabled(bool(page.session.state.picks.cdps))
        return items

    csv = partial(_export, page, "picks", {".csv": "CSV, in s and m/s"})
    return [
        action(page, "&Import picks…", partial(import_picks, page, add), "Ctrl+I"),
        action(page, "&Export picks…", csv, "Ctrl+E"),
        dynamic_menu(page, "Export picks &as", partial(export_items, page)),
        dynamic_menu(page, "Export SEG-&Y", sections),
    ]


def _export(page: ProjectPage, product: str, kinds: dict[str, str]) -> None:
    def chosen(path: Path) -> None:
        done = partial(report_export, page, path)
        exporter = Exporter(page.session.document.flow, page.session.state, (*page.session.inputs,))
        work = partial(getattr(exporter, product), path)
        page.session.tasks.start(f"Writing {path.name}", work, done, writes=True)

    title = f"Export {product.replace('_', ' ')}"
    choose_output(page, title, kinds, f"{page.session.survey.path.stem}_{product}", chosen)
