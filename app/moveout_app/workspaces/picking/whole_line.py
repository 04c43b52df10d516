"""The one button that takes a line from its gathers to a field, a stack and a report."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from moveout.preprocess import Statics
from moveout.runtime import Progress
from moveout.workflows.choosing import Choice
from moveout.workflows.line import Line
from moveout.workflows.setting_up import merged, set_up_statics
from moveout.workflows.velocity import LineVelocities, velocities_of
from moveout_app.shell import ProjectPage
from moveout_app.widgets import Answers

_TOPIC = "velocities"


def find_velocities(page: ProjectPage) -> None:
    """Steps that the user has set, or switched off, stay as they are."""
    session = page.session

    def prepare(just_chosen: bool) -> None:
        line = session.line
        if just_chosen or any(isinstance(s, Statics) for s in line.state.preprocessing.steps):
            invert()
        else:
            work = partial(set_up_statics, line, "auto")
            session.tasks.start("Finding statics", work, partial(apply, line))

    def apply(start: Line, choice: Choice) -> None:
        if start.survey is session.survey:
            now = session.state
            steps = merged(now.preprocessing, start.state.preprocessing, choice.preprocessing)
            session.document.edit("find the statics", replace(now, preprocessing=steps))
            invert()

    def invert() -> None:
        session.stacking.pick_line(then=report)

    def report() -> None:
        page.dock_area.switch_to("Stack")
        project = session.document.project.path
        path = project.with_name(f"{project.stem}_report.pdf" if page.is_named else "report.pdf")
        work = partial(_write_report, session.line, path)
        session.tasks.start("Writing the report", work, lambda _: offer(path))

    def offer(path: Path) -> None:
        answers: Answers = {
            "Open the report": partial(QDesktopServices.openUrl, QUrl.fromLocalFile(path)),
            "Export all…": partial(export_velocities, page),
        }
        text = session.tasks.warnings or "Press D for the most doubtful place."
        page.notices.add_dismissible(_TOPIC, f"The line has a field and a report. {text}", answers)

    page.notices.remove(_TOPIC)
    page.when_prepared(prepare)


def export_velocities(page: ProjectPage) -> None:
    if page.session.state.picks.is_inverted:
        page.export_folder(LineVelocities, velocities_of)
    else:
        page.session.document.status_message.emit("Find velocities first (Ctrl+Shift+A).")


def _write_report(line: Line, path: Path, progress: Progress) -> None:
    velocities_of(line, progress).save_report(path)
