"""Open a file in the background, and ask the user what it needs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from moveout.data.survey import ReadOptions
from moveout.errors import InputError, SampleIntervalError
from moveout.formats.prestack import NoMoveoutError
from moveout.project.opening import SourceError
from moveout.project.store import is_project
from moveout_app.dialogs import files
from moveout_app.dialogs.messages import show_error
from moveout_app.dialogs.sample_interval import ask_sample_interval
from moveout_app.jobs.tasks import Tasks
from moveout_app.state import home, opening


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

    def seismic(self, path: Path, options: ReadOptions, resume: bool = True) -> None:
        def refused(error: InputError) -> None:
            if isinstance(error, SampleIntervalError):
                ask_sample_interval(
                    self._window, error, lambda dt: self.seismic(path, replace(options, dt=dt))
                )
            else:
                error.path = error.path or path
                as_section = partial(self.seismic, path, replace(options, section=True))
                stacked = isinstance(error, NoMoveoutError)
                show_error(
                    self._window, error, {"Open as a section": as_section} if stacked else {}
                )

        work = partial(opening.open_seismic, path, options, resume)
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
            show_error(self._window, error, answers)

        name = "your picks" if home.is_unnamed(path) else path.name
        work = partial(opening.open_project, path, seismic, trusted)
        self._tasks.start(f"Opening {name}", work, self._done, refused)
