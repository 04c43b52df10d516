"""Open a file in the background, and ask the user what it needs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from moveout.data import Survey
from moveout.deblending.settings import ScheduleSettings
from moveout.errors import AmbiguousFileError, InputError
from moveout.io.output import refuse_overwriting
from moveout.io.seismic.reading import NoMoveoutError
from moveout.io.tables.schedule import Schedule, read_schedule
from moveout.project.store import DamagedError, is_project
from moveout.runtime import Progress
from moveout.settings import LengthUnit, ReadOptions
from moveout.workflows.blending import BlendingTrial, blend_trial
from moveout.workflows.demo import blended_demo_in
from moveout.workflows.opening import SourceError
from moveout_app.dialogs import files
from moveout_app.dialogs.importing import ImportDialog
from moveout_app.dialogs.messages import ask, show_error
from moveout_app.dialogs.scheduling import ask_scheduling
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

    def blended_demo(self) -> None:
        self._trial(lambda progress: blended_demo_in(home.folder("demo"), progress))

    def blend(self, survey: Survey, inputs: list[Path]) -> None:
        """Ask how, blend the line, and open the records with the line as their truth."""

        def write(how: ScheduleSettings, path: Path) -> None:
            refuse_overwriting(path, inputs)
            self._trial(partial(blend_trial, survey.path, survey.options, how, path))

        def name(how: ScheduleSettings) -> None:
            title, stem = "Write the blended records", f"{survey.path.stem}_blended"
            files.choose_output(self._window, title, {".sgy": "SEG-Y"}, stem, partial(write, how))

        ask_scheduling(self._window, name)

    def blended(self, path: Path) -> None:
        """Ask for the schedule, and for whatever the records leave open."""

        def attempt(options: ReadOptions, schedule: Schedule) -> None:
            def refused(error: InputError) -> None:
                if not isinstance(error, AmbiguousFileError):
                    show_error(self._window, error)
                elif error.option == "units":
                    answers = {
                        unit.plural.capitalize(): partial(
                            attempt, replace(options, units=unit), schedule
                        )
                        for unit in LengthUnit
                    }
                    ask(self._window, f"In which unit are the lengths in {path.name}?", "", answers)
                else:
                    start = replace(options, schedule=schedule.rows)
                    ImportDialog(
                        self._window, path, start, partial(attempt, schedule=schedule)
                    ).open()

            work = partial(opening.open_blended, path, schedule, options)
            self._tasks.start(f"Opening {path.name}", work, self._done, refused)

        def read(table: Path) -> None:
            self._tasks.start(f"Reading {table.name}", lambda _: read_schedule(table), confirm)

        def confirm(schedule: Schedule) -> None:
            go_on = partial(attempt, ReadOptions(), schedule)
            if schedule.warnings:
                remedy = "For feet, name that column source_x_ft."
                ask(self._window, " ".join(schedule.warnings), remedy, {"Go on": go_on})
            else:
                go_on()

        files.choose_input(self._window, "Choose the firing schedule", ["All files (*)"], read)

    def _trial(self, blend: Callable[[Progress], BlendingTrial]) -> None:
        self._tasks.start("Blending", partial(opening.open_trial, blend), self._done)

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
