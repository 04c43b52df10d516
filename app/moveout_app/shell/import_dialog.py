"""The import dialog: say how a seismic file is to be read, and see at once what that gives."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from moveout.errors import AmbiguousFileError
from moveout.io.seismic.preview import FileInspection, inspect_file
from moveout.settings import ReadOptions
from moveout_app.shell.import_form import ImportForm
from moveout_app.shell.import_preview import ImportPreview
from moveout_app.shell.inspecting_dialog import InspectingDialog

# In place of the remedies, which name the command line's options.
_HINTS = {
    "dt": "Enter it from the survey's records.",
    "line": "Choose under Line what to work on.",
    "not_a_line": "Set the inline and crossline bytes and choose a line, or take all as one line.",
    "inline": "Set the inline and crossline bytes and choose a line, or take all as one line.",
    "cdp": "Set the CDP's byte, number the CMPs by midpoint, or take all as one line.",
    "delay": "If that field holds something else, set its byte to 0. If not, trust the delays.",
    "offset": "Set the byte of a finer offset, or trust the offsets.",
    "offset_scalar": "Set the offset scalar to 1 if that field is right, or to its true scale. To "
    "use the coordinates, set the offset's byte to 0.",
    "trace_code": "Enter the code of those to take, or set the trace code's byte to 0.",
}


class ImportDialog(InspectingDialog):
    """`chosen` gets the final options."""

    def __init__(
        self,
        parent: QWidget,
        path: Path,
        options: ReadOptions,
        chosen: Callable[[ReadOptions], None],
    ) -> None:
        form, preview = ImportForm(options), ImportPreview()
        super().__init__(parent, f"Import {path.name}", form, preview)
        self.form, self.preview, self._path, self._first = form, preview, path, True
        self.form.changed.connect(self.on_edited)
        self.accepted.connect(lambda: chosen(self.form.options))
        self.inspect()

    def inspection(self) -> Callable[..., FileInspection]:
        return partial(inspect_file, self._path, self.form.options)

    def show_found(self, found: FileInspection) -> None:
        self.preview.show_file(found)
        problem, preview, text = found.problem, found.preview, ""
        if isinstance(problem, AmbiguousFileError):
            text = f"{problem.cause} {_HINTS.get(problem.option, 'Set it on the left.')}"
            if self._first:
                self.form.focus_field(problem.option)
        elif problem:
            text = f"{problem.cause} Check the settings on the left against the headers."
        if preview:
            self.form.set_lines(preview.lines)
        self._first = False
        self.show_texts(text, preview.facts if preview else "", preview.warnings if preview else [])
