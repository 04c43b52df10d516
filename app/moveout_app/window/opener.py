"""Open a file in the background, and ask the user what it needs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from moveout.data.read_options import ReadOptions
from moveout.errors import AmbiguousFileError, InputError
from moveout.formats.prestack import NoMoveoutError
from moveout.project.opening import SourceError
from moveout.project.store import DamagedError, is_project
from moveout_app.dialogs import files
from moveout_app.dialogs.importing import ImportDialog
from moveout_app.dialogs.messages import show_error
from moveout_app.jobs.tasks import Tasks
from moveout_app.state import home, opening

_NO_MOVEOUT = "If offsets or CDP numbers are in unusual bytes, set those in the import options."


class Opener:
    """`done` is called only once a file has opened, so a failure leaves the window as it was."""

    def __init__(
        self, window: QWidget, tasks: Tasks, done: Callable[[opening.Opened], None]
    ) -> None:
        self._window, self._tasks, self._done = window, tasks, done

    def open(self, path: Path, options: ReadOptions) -> None:
        if is_project(path):
            self.project(path)
        else:
            self.seismic(path, options)

    def demo(self) -> None:
        self._tasks.start("Preparing the demo line", opening.open_demo, self._done)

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

        def refused(error: InputError) -> None:
            error.path = error.path or path
            if isinstance(error, AmbiguousFileError):
                self.with_options(path, options)
            elif isinstance(error, NoMoveoutError):
                answers = {
                    "Open as a section": partial(
                        self.seismic, path, replace(options, section=True)
                    ),
                    "Import options…": partial(self.with_options, path, options),
                }
                show_error(self._window, InputError(error.cause, _NO_MOVEOUT, path), answers)
            else:
                show_error(self._window, error)

        work = partial(opening.open_seismic, path, options, resume, exactly=asked)
        self._tasks.start(f"Opening {path.name}", work, self._done, refused)

    def project(self, path: Path, seismic: Path | None = None, trusted: bool = False) -> None:
        def locate() -> None:
            title = "Locate the seismic file"
            files.choose_input(self._window, title, files.SEISMIC, partial(self.project, path))

        def refused(error: InputError) -> None:
            answers: dict[str, Callable[[], None]] = {}
            if isinstance(error, SourceError):
                answers["Locate…"] = locate
                if error.path and error.path.is_file():
                    answers["Use it anyway"] = partial(self.project, path, error.path, True)
            elif isinstance(error, DamagedError) and (when := home.backups().made(path)):
                answers[f"Open the backup of {when:%d %b %H:%M}"] = partial(
                    self._tasks.start, "Restoring", partial(opening.open_backup, path), self._done
                )
            show_error(self._window, error, answers)

        name = "your picks" if home.is_unnamed(path) else path.name
        work = partial(opening.open_project, path, seismic, trusted)
        self._tasks.start(f"Opening {name}", work, self._done, refused)
