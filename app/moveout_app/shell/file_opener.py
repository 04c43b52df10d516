"""Open a file in the background, and ask the user what it needs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from moveout.errors import AmbiguousFileError, InputError
from moveout.io.seismic.reading import NoMoveoutError
from moveout.project.store import DamagedError, is_project
from moveout.runtime import Progress
from moveout.settings import ReadOptions
from moveout.workflows.opening import SourceError
from moveout_app import user_folder
from moveout_app.document import OpenedProject, open_backup, open_demo, open_project, open_seismic
from moveout_app.jobs import TaskQueue
from moveout_app.shell.import_dialog import ImportDialog
from moveout_app.widgets import SEISMIC_FILTERS, choose_input, show_error

_NO_MOVEOUT = "If offsets or CDP numbers are in unusual bytes, set those in the import options."


class FileOpener:
    """`done` is called only once a file has opened, so a failure leaves the window as it was."""

    def __init__(
        self, window: QWidget, tasks: TaskQueue, done: Callable[[OpenedProject], None]
    ) -> None:
        self._window, self._tasks, self._done = window, tasks, done

    def open(self, path: Path, options: ReadOptions) -> None:
        if is_project(path):
            self.project(path)
        else:
            self.seismic(path, options)

    def start(
        self,
        label: str,
        work: Callable[[Progress], OpenedProject],
        rejected: Callable[[InputError], None] | None = None,
    ) -> None:
        """Run `work` as a task, and show the project that it opens."""
        self._tasks.start(label, work, self._done, rejected)

    def demo(self, kind: str = "plain") -> None:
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
            if isinstance(error, AmbiguousFileError):
                self.with_options(path, options)
            elif isinstance(error, NoMoveoutError):
                as_section = replace(options, section=True)
                answers = {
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
            title = "Locate the seismic file"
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
