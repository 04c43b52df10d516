"""Open a file in the background, and ask the user what it needs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from moveout.data import Survey
from moveout.errors import AmbiguousFileError, InputError
from moveout.io.seismic.reading import NoMoveoutError
from moveout.project.store import DamagedError, is_project
from moveout.runtime import Progress
from moveout.settings import ReadOptions
from moveout.workflows.demo import demo_shots_in
from moveout.workflows.opening import SourceError, located
from moveout.workflows.records_preview import records_and_tables, tables_beside
from moveout_app import user_folder
from moveout_app.document import (
    OpenedProject,
    new_project,
    open_backup,
    open_demo,
    open_project,
    open_seismic,
    resume_records,
)
from moveout_app.jobs import TaskQueue
from moveout_app.shell.import_dialog import ImportDialog
from moveout_app.shell.records_dialog import RecordsDialog
from moveout_app.widgets import SEISMIC_FILTERS, choose_input, show_error

_NO_MOVEOUT = (
    "If these are shot records, assign their geometry. If offsets or CDP numbers are in unusual "
    "bytes, set those in the import options."
)


class FileOpener:
    """`done` is called only once a file has opened, so a failure leaves the window as it was."""

    def __init__(
        self, window: QWidget, tasks: TaskQueue, done: Callable[[OpenedProject], None]
    ) -> None:
        self._window, self._tasks, self._done = window, tasks, done

    def open(self, paths: Sequence[Path], options: ReadOptions) -> None:
        """One project or seismic file, or else shot records: many files, or folders of them."""
        if len(paths) > 1 or paths[0].is_dir():
            self.records(paths, options)
        elif is_project(paths[0]):
            self.project(paths[0])
        else:
            self.seismic(paths[0], options)

    def records(self, paths: Sequence[Path], options: ReadOptions) -> None:
        """Tables among the `paths`, or else beside the records, are offered for the geometry."""

        def look(progress: Progress) -> OpenedProject | tuple[Path, ReadOptions, dict[str, Path]]:
            files, tables = records_and_tables(paths)
            path, listed = located(files, options)
            resumed = resume_records(path, listed, progress) if listed.files else None
            return resumed or (path, listed, tables or tables_beside(path, listed.files))

        def found(outcome: OpenedProject | tuple[Path, ReadOptions, dict[str, Path]]) -> None:
            if isinstance(outcome, OpenedProject):
                self._done(outcome)
            else:
                self.with_geometry(*outcome)

        self._tasks.start("Looking for shot records", look, found)

    def with_geometry(
        self, path: Path, options: ReadOptions, tables: Mapping[str, Path] | None = None
    ) -> None:
        def chosen(survey: Survey) -> None:
            def work(progress: Progress) -> OpenedProject:
                return replace(new_project(survey, progress), warned=True)

            self.start(f"Opening {path.name}", work)

        RecordsDialog(self._window, path, options, tables or {}, chosen).open()

    def start(
        self,
        label: str,
        work: Callable[[Progress], OpenedProject],
        rejected: Callable[[InputError], None] | None = None,
    ) -> None:
        """Run `work` as a task, and show the project that it opens."""
        self._tasks.start(label, work, self._done, rejected)

    def demo(self, kind: str = "plain") -> None:
        if kind == "shots":
            work = partial(demo_shots_in, user_folder.subfolder("demo"))
            self._tasks.start("Preparing the demo", work, lambda at: self.open([at], ReadOptions()))
        else:
            self.start("Preparing the demo line", partial(open_demo, kind))

    def with_options(self, path: Path, options: ReadOptions | None = None) -> None:
        if is_project(path):
            self.project(path)
        else:
            opened = partial(self.seismic, path, asked=True)
            ImportDialog(self._window, path, options or ReadOptions(), opened).open()

    def seismic(
        self, path: Path, options: ReadOptions, resume: bool = True, asked: bool = False
    ) -> None:
        """Options that were `asked` for resume only the work that was done with the same."""

        def rejected(error: InputError) -> None:
            error.path = error.path or path
            if isinstance(error, AmbiguousFileError) and error.option == "geometry":
                self.with_geometry(path, options)
            elif isinstance(error, AmbiguousFileError):
                self.with_options(path, options)
            elif isinstance(error, NoMoveoutError):
                as_section = replace(options, section=True)
                answers = {
                    "Assign geometry…": partial(self.with_geometry, path, options),
                    "Open as a section": partial(self.seismic, path, as_section),
                    "Import options…": partial(self.with_options, path, options),
                }
                show_error(self._window, InputError(error.cause, _NO_MOVEOUT, path), answers)
            else:
                show_error(self._window, error)

        work = partial(open_seismic, path, options, resume, exactly=asked)
        self.start(f"Opening {path.name}", work, rejected)

    def project(self, path: Path, seismic: Path | None = None, trusted: bool = False) -> None:
        def locate() -> None:
            title = "Locate the seismic file, or any one of the records"
            choose_input(self._window, title, SEISMIC_FILTERS, partial(self.project, path))

        def rejected(error: InputError) -> None:
            answers: dict[str, Callable[[], None]] = {}
            if isinstance(error, SourceError):
                answers["Locate…"] = locate
                if error.path and error.path.is_file():
                    answers["Use it anyway"] = partial(self.project, path, error.path, True)
            elif isinstance(error, DamagedError) and (when := user_folder.backups().made(path)):
                answers[f"Open the backup of {when:%d %b %H:%M}"] = partial(
                    self.start, "Restoring", partial(open_backup, path)
                )
            show_error(self._window, error, answers)

        name = "your picks" if user_folder.is_unnamed(path) else path.name
        work = partial(open_project, path, seismic, trusted)
        self.start(f"Opening {name}", work, rejected)
