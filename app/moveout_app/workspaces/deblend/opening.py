"""Open blended records: from a file, the demo, or a line that is blended as a trial."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFormLayout, QWidget

from moveout.deblending.settings import ScheduleSettings
from moveout.errors import AmbiguousFileError, InputError
from moveout.io.output import refuse_overwriting
from moveout.io.seismic.trace_file import TraceFile
from moveout.io.tables.schedule import Schedule, read_schedule
from moveout.runtime import Progress, stage
from moveout.settings import LengthUnit, ReadOptions
from moveout.settings.units import LENGTH_UNITS
from moveout.workflows.blending import BlendingTrial, blend_trial
from moveout.workflows.demo import blended_demo_in
from moveout_app import user_folder
from moveout_app.document import OpenedProject, open_seismic
from moveout_app.shell import ImportDialog, MainWindow
from moveout_app.widgets import (
    SEGY,
    SEISMIC_FILTERS,
    Dialog,
    MenuItems,
    SettingEditor,
    action,
    ask,
    choose_input,
    choose_output,
    enable_when,
    label,
    show_error,
)


def opening_items(window: MainWindow) -> MenuItems:
    def choose() -> None:
        choose_input(
            window, "Open blended records", SEISMIC_FILTERS, partial(_open_records, window)
        )

    blend = action(window, "Blend this line as a trial…", partial(_blend_line, window))
    enable_when(
        window.project_changed, lambda: window.page and not window.page.session.state.records, blend
    )
    return [
        action(window, "Open blended records…", choose),
        action(window, "Open the blended demo", partial(open_blended_demo, window)),
        blend,
    ]


def open_blended_demo(window: MainWindow) -> None:
    def blend(progress: Progress) -> BlendingTrial:
        return blended_demo_in(user_folder.subfolder("demo"), progress)

    window.opener.start("Blending", partial(_open_trial, blend))


def _blend_line(window: MainWindow) -> None:
    """Ask how, blend the line, and open the records with the line as their truth."""
    assert window.page
    survey, inputs = window.page.session.survey, window.page.session.line.protected

    def write(how: ScheduleSettings, path: Path) -> None:
        refuse_overwriting(path, inputs)
        blend = partial(blend_trial, survey.path, survey.options, how, path)
        window.opener.start("Blending", partial(_open_trial, blend))

    def name(how: ScheduleSettings) -> None:
        title, stem = "Write the blended records", f"{survey.path.stem}_blended"
        choose_output(window, title, SEGY, stem, partial(write, how))

    _ask_schedule(window, name)


def _open_records(window: MainWindow, path: Path) -> None:
    """Ask for the schedule, and for whatever the records leave open."""

    def attempt(schedule: Schedule, options: ReadOptions) -> None:
        again = partial(attempt, schedule)

        def rejected(error: InputError) -> None:
            if not isinstance(error, AmbiguousFileError):
                show_error(window, error)
            elif error.option == "units":
                answers = {
                    name: partial(again, replace(options, units=unit))
                    for unit, name in LENGTH_UNITS.items()
                }
                ask(window, f"In which unit are the lengths in {path.name}?", "", answers)
            else:
                ImportDialog(window, path, replace(options, schedule=schedule.rows), again).open()

        work = partial(_open_blended, path, schedule, options)
        window.opener.start(f"Opening {path.name}", work, rejected)

    def read(table: Path) -> None:
        window.tasks.start(f"Reading {table.name}", partial(read_schedule, table), confirm)

    def confirm(schedule: Schedule) -> None:
        go_on = partial(attempt, schedule, ReadOptions())
        if schedule.warnings:
            remedy = "For feet, name that column source_x_ft."
            ask(window, " ".join(schedule.warnings), remedy, {"Go on": go_on})
        else:
            go_on()

    choose_input(window, "Choose the firing schedule", ["All files (*)"], read)


def _ask_schedule(parent: QWidget, accepted: Callable[[ScheduleSettings], None]) -> None:
    dialog = Dialog(parent, "Blend this line", "Ok", "Cancel")
    form, editors = QFormLayout(dialog), {}
    form.addRow(label("The records and their schedule are written, and open as a new project."))
    for name, setting in ScheduleSettings.declared().items():
        editor = editors[name] = SettingEditor(setting, lambda: None)
        editor.show_value(setting.default, LengthUnit.METRES)
        editor.widget.setObjectName(f"schedule.{name}")
        form.addRow(setting.label, editor.widget)
    form.addRow(dialog.buttons)
    dialog.accepted.connect(
        lambda: accepted(ScheduleSettings(**{name: each.value for name, each in editors.items()}))
    )
    dialog.open()


def _open_trial(blend: Callable[[Progress], BlendingTrial], progress: Progress) -> OpenedProject:
    trial = blend(stage(progress, 0, 0.6))
    opened = open_seismic(trial.path, trial.options, True, stage(progress, 0.6, 1))
    return replace(opened, state=replace(opened.state, truth=trial.truth))


def _open_blended(
    path: Path, schedule: Schedule, options: ReadOptions, progress: Progress
) -> OpenedProject:
    """Source x is in metres, so the receivers' unit cannot be left for later."""
    if TraceFile(path, replace(options, schedule=()), stage(progress, 0, 0.3)).unit is None:
        raise AmbiguousFileError("It states no length unit.", "Say which.", path, "units")
    with schedule.naming_rows():
        return open_seismic(path, replace(options, schedule=schedule.rows), True, progress)
