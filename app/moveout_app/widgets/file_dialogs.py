"""Choose a file to read or to write."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from moveout.io.seismic.listing import SEISMIC_SUFFIXES
from moveout_app import user_folder
from moveout_app.widgets.dialogs import ask

_SEISMIC = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in SEISMIC_SUFFIXES)
SEISMIC_FILTERS = [f"Seismic files ({_SEISMIC})", "All files (*)"]
OPEN_FILTERS = [f"Seismic files and projects ({_SEISMIC} *.moveout)", "All files (*)"]
SEGY = {".sgy": "SEG-Y"}


def choose_input(
    parent: QWidget, title: str, filters: list[str], chosen: Callable[[Path], None]
) -> None:
    dialog = _dialog(parent, title, filters, chosen)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    dialog.open()


def choose_inputs(
    parent: QWidget, title: str, filters: list[str], chosen: Callable[[list[Path]], None]
) -> None:
    dialog = _dialog(parent, title, filters, lambda _: chosen([*map(Path, dialog.selectedFiles())]))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    dialog.open()


def choose_input_folder(parent: QWidget, title: str, chosen: Callable[[Path], None]) -> None:
    dialog = _dialog(parent, title, [], chosen)
    dialog.setFileMode(QFileDialog.FileMode.Directory)
    dialog.open()


def choose_folder(parent: QWidget, names: Iterable[str], chosen: Callable[[Path], None]) -> None:
    """For files of these `names`. Those that are there already are replaced only if asked."""

    def confirm(folder: Path) -> None:
        if taken := [name for name in names if (folder / name).exists()]:
            answers = {"Replace": partial(chosen, folder)}
            ask(parent, "Replace these files?", f"{', '.join(taken)}\n\n{folder}", answers)
        else:
            chosen(folder)

    choose_input_folder(parent, "Export to", confirm)


def choose_output(
    parent: QWidget, title: str, kinds: dict[str, str], name: str, chosen: Callable[[Path], None]
) -> None:
    """`kinds` names each suffix on offer. The first is added to `name`."""
    filters = {f"{kind} (*{suffix})": suffix for suffix, kind in kinds.items()}
    dialog = _dialog(parent, title, list(filters), chosen)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(next(iter(kinds)))
    dialog.filterSelected.connect(lambda selected: dialog.setDefaultSuffix(filters[selected]))
    dialog.selectFile(name + next(iter(kinds)))
    dialog.open()


def _dialog(
    parent: QWidget, title: str, filters: list[str], chosen: Callable[[Path], None]
) -> QFileDialog:
    def accept() -> None:
        path = Path(dialog.selectedFiles()[0])
        user_folder.settings().setValue("folder", str(path.parent))
        chosen(path)

    dialog = QFileDialog(parent, title, str(user_folder.settings().value("folder", "")))
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setNameFilters(filters)
    dialog.setOption(QFileDialog.Option.HideNameFilterDetails, _SEISMIC in "".join(filters))
    dialog.accepted.connect(accept)
    return dialog
