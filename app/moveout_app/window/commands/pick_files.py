"""Import and export picks, asking whatever a file leaves open."""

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
from moveout_app.dialogs import files
from moveout_app.dialogs.messages import ask
from moveout_app.state.desk import Desk
from moveout_app.window.actions import action

_FORMATS = {
    "text": ("Column text", ".txt"),
    "su": ("SU parameters", ".par"),
    "handvel": ("HANDVEL", ".handvel"),
    "velf": ("VELF", ".velf"),
    "vfunc": ("VFUNC", ".vfunc"),
}


def read_picks(owner: QWidget, desk: Desk, done: Callable[[str, PickSet], None]) -> None:
    """Ask for a file, and for the units that it does not state. `done` gets a name and picks."""

    def convert(listing: PickListing, unit: LengthUnit) -> None:
        work = partial(listing.pick_set, unit, desk.cursor.cdp)
        desk.tasks.start("Reading picks", lambda _: work(), partial(done, listing.path.stem))

    def listed(listing: PickListing) -> None:
        name = listing.path.name
        if listing.time_unit is None:
            sizes = {"Seconds": 1.0, "Milliseconds": 0.001}
            answers = {n: partial(listed, replace(listing, seconds=s)) for n, s in sizes.items()}
            ask(owner, f"In which unit are the times of {name}?", "They could be either.", answers)
        elif listing.metres:
            convert(listing, LengthUnit.METRES)
        else:
            span = "They run from {:,.0f} to {:,.0f}.".format(*listing.velocity_range)
            units = {f"{unit}/s": partial(convert, listing, unit) for unit in LengthUnit}
            text = " ".join([span, *listing.notes])
            ask(owner, f"In which unit are the velocities of {name}?", text, units)

    def chosen(path: Path) -> None:
        line = ReadOptions(
            inline=desk.survey.options.inline, crossline=desk.survey.options.crossline
        )
        desk.tasks.start(f"Reading {path.name}", partial(read_listing, path, line), listed)

    def choose(unit: LengthUnit | None = None) -> None:
        if unit:
            desk.set_file_unit(unit)
        files.choose_input(owner, "Read picks", ["All files (*)"], chosen)

    if desk.survey.unit:
        choose()
    else:  # A later answer would rescale these velocities along with those picked on the data.
        answers = {unit.plural.capitalize(): partial(choose, unit) for unit in LengthUnit}
        text = "Velocities from another file can be matched to the traces only once that is known."
        ask(owner, f"In which unit are the offsets of {desk.survey.path.name}?", text, answers)


def export_items(owner: QWidget, desk: Desk, menu: QWidget) -> list[QAction]:
    """In the unit on show, which each item names."""

    def write(kind: str, path: Path) -> None:
        work = partial(write_picks, path, desk.state.picks, kind, desk.unit, desk.inputs)
        done = partial(report_export, owner, desk, path)
        desk.tasks.start(f"Writing {path.name}", lambda _: work(), done, writes=True)

    def export(kind: str) -> None:
        (title, suffix), name = _FORMATS[kind], f"{desk.survey.path.stem}_picks"
        files.choose_output(owner, "Export picks", {suffix: title}, name, partial(write, kind))

    return [
        action(menu, f"{title} in {desk.unit}/s…", partial(export, kind))
        for kind, (title, _) in _FORMATS.items()
    ]


def report_export(owner: QWidget, desk: Desk, path: Path, warnings: list[str]) -> None:
    desk.document.told.emit(f"Exported {path}")
    if warnings:
        ask(owner, f"{path.name} has been written, with a warning.", " ".join(warnings), {})
