"""The records dialog: choose a line's files and their geometry, and see at once what that gives."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from moveout.data import Survey
from moveout.errors import AmbiguousFileError, InputError
from moveout.runtime import counted
from moveout.settings import ReadOptions
from moveout.settings.geometry import LineGeometry
from moveout.workflows.records_preview import IndexedFiles, RecordsInspection, inspect_with_tables
from moveout_app.shell.import_dialog import ImportDialog
from moveout_app.shell.inspecting_dialog import InspectingDialog
from moveout_app.shell.records_form import RecordsForm
from moveout_app.shell.records_preview import RecordsPreview
from moveout_app.text import without_advice

_ON_THE_LEFT = "Set it on the left."
_HINTS = {
    "geometry": "Choose tables, SPS or a regular spread. If that is true, set Repeats to Keep all.",
    "source_key": "Say on the left what to find them by, or describe the spread.",
    "receiver_key": "Say on the left what to find them by, or describe the spread.",
    "source_interval": _ON_THE_LEFT,
    "table_units": "Say on the left which unit the tables are in.",
    "not_a_line": "Keep the files of one line. Import options can take all as one line.",
}


class RecordsDialog(InspectingDialog):
    """`chosen` gets the survey. With that of an `opened` project, only its geometry can change."""

    def __init__(
        self,
        parent: QWidget,
        path: Path,
        options: ReadOptions,
        tables: Mapping[str, Path],
        chosen: Callable[[Survey], None],
        opened: Survey | None = None,
    ) -> None:
        form = RecordsForm(options.geometry or LineGeometry(), tables)
        preview = RecordsPreview(path, options.files, fixed=bool(opened))
        title = f"Geometry of {path.name}"
        super().__init__(parent, title, form, preview, "Ok" if opened else "Open")
        self.form, self.preview, self._path, self._options = form, preview, path, options
        self._survey: Survey | None = None
        self._fixed = bool(opened)
        plain = replace(options, geometry=None)
        self._files = IndexedFiles(plain, opened.as_read or opened, {}) if opened else None
        preview.files.unticked = {*options.left_out}
        form.importing.setVisible(not opened)
        form.importing.clicked.connect(self._choose_import_options)
        form.changed.connect(self.on_edited)
        preview.files.ticked.connect(self.on_edited)
        self.accepted.connect(lambda: self._survey and chosen(self._survey))
        self.inspect()

    def inspection(self) -> Callable[..., RecordsInspection]:
        options, tables = self._chosen_options(), self.form.tables
        return partial(inspect_with_tables, self._path, options, tables, self._files)

    def worded(self, error: InputError) -> str:
        remedy = without_advice(error.remedy)
        if isinstance(error, AmbiguousFileError):
            remedy = _HINTS.get(error.option, "Settle it under Import options.")
        named = error.path and error.path != self._path
        return f"{f'{error.path.name}: ' if error.path and named else ''}{error.cause} {remedy}"

    def show_found(self, found: RecordsInspection) -> None:
        self._files, self._survey = found.files, found.survey
        self.preview.show_records(found)
        bad, survey, facts, notes = found.files.bad, found.survey, "", []
        if survey and found.plan:
            index, shots = survey.index, len(found.plan.sources)
            facts = (
                f"{counted(shots, 'shot')}: {len(index.traces):,} traces of {survey.time.size:,} "
                f"samples at {1000 * survey.time.step:g} ms. {counted(len(index.cdps), 'CMP')}, "
                f"fold up to {index.folds.max()}, offsets up to "
                f"{index.longest / survey.metres:.4g} {survey.unit or 'm or ft'}."
            )
        notes = [*survey.warnings] if survey else []
        if bad:
            name, error = next(iter(bad.items()))
            more = f" So will {len(bad) - 1:,} more." * (len(bad) > 1)
            facts += f"\n{name} will be left out. {error.cause}{more}"
        self.show_texts(self.worded(found.problem) if found.problem else "", facts.strip(), notes)

    def _chosen_options(self) -> ReadOptions:
        options = replace(self._options, geometry=self.form.line_geometry)
        if self._fixed:
            return options
        left_out = tuple(name for name in options.files if name in self.preview.files.unticked)
        return replace(options, left_out=left_out, units=options.units or self.form.unit)

    def _choose_import_options(self) -> None:
        def chosen(options: ReadOptions) -> None:
            self._options = options
            self.inspect()

        known = self._survey or (self._files and self._files.survey)
        start = replace(known.options, bin_size=None) if known else self._options
        ImportDialog(self, self._path, start, chosen).open()
