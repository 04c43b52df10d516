"""The File menu's imports and exports of picks and sections."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from moveout.data import PickSet
from moveout.io.picks import WRITTEN_FORMATS
from moveout.io.picks.listing import PickListing
from moveout.io.picks.reading import read_listing
from moveout.settings import LengthUnit, ReadOptions
from moveout.settings.units import LENGTH_UNITS
from moveout.workflows.line import Line
from moveout.workflows.pick import picks_with_errors
from moveout.workflows.picks import VelocityPicks
from moveout.workflows.stack import PRODUCTS, stack_line
from moveout_app.shell import ProjectPage
from moveout_app.widgets import MenuItems, action, ask, choose_input, dynamic_menu


def file_items(page: ProjectPage) -> MenuItems:
    session = page.session

    def add(name: str, picks: PickSet) -> None:
        session.document.add_set(session.state.sets.free_name(name), picks)
        cdps, first, last = session.survey.cdps, picks.cdps[0], picks.cdps[-1]
        if last < cdps[0] or first > cdps[-1]:
            text = f"The line runs from CDP {cdps[0]} to {cdps[-1]}. Ctrl+Z undoes the import."
            ask(page, "None of the imported CDPs is on this line.", text, {})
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
        action(page, "&Import picks…", partial(import_picks, page, add), "Ctrl+I"),
        action(page, "&Export picks…", export_csv, "Ctrl+E"),
        dynamic_menu(page, "Export picks &as", formats),
        dynamic_menu(page, "Export SEG-&Y", lambda menu: [section(menu, p) for p in PRODUCTS]),
    ]


def import_picks(page: ProjectPage, done: Callable[[str, PickSet], None]) -> None:
    """Ask for a file, and for the units that it does not state. `done` gets a name and picks."""
    session, survey = page.session, page.session.survey

    def convert(listing: PickListing, unit: LengthUnit) -> None:
        work = partial(listing.pick_set, unit, session.cursor.cdp)
        session.tasks.start("Reading picks", work, partial(done, listing.path.stem))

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

    def read(path: Path) -> None:
        line = ReadOptions(inline=survey.options.inline, crossline=survey.options.crossline)
        session.tasks.start(f"Reading {path.name}", partial(read_listing, path, line), ask_units)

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
    return VelocityPicks(line.state.picks, inputs=line.protected)
