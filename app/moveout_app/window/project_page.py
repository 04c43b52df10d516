"""The window's content while a project is open."""

from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from moveout.errors import InputError
from moveout.io.output import refuse_overwriting
from moveout.project.store import Project
from moveout.settings import LengthUnit
from moveout_app.jobs.tasks import Tasks
from moveout_app.state import home
from moveout_app.state.desk import Desk
from moveout_app.state.opening import Opened
from moveout_app.state.words import counted, without_options
from moveout_app.window.actions import Items
from moveout_app.window.commands.toolbar import Commands
from moveout_app.window.notices import Notices
from moveout_app.window.workspace import Workspace

_SAVE_VIEW_MS, _BACKUP_MS = 2000, 60_000


class ProjectPage(QWidget):
    save_as_wanted = Signal()
    fresh_start_wanted = Signal()
    project_wanted = Signal(Path)

    def __init__(self, opened: Opened, tasks: Tasks, files: Items) -> None:
        super().__init__()
        self._lock = opened.lock
        self.desk = desk = Desk(self, tasks, opened.survey, opened.project, opened.state)
        self._restore_place(opened.project.view)
        self.workspace = Workspace(desk)
        self.commands = Commands(desk, self.workspace, files)
        self.notices = Notices()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.commands)
        layout.addWidget(self.notices)
        layout.addWidget(self.workspace, 1)

        self._saving_view = QTimer(self, singleShot=True, interval=_SAVE_VIEW_MS)
        self._saving_view.timeout.connect(self._save_view)
        desk.cursor.cdp_changed.connect(self._saving_view.start)
        desk.document.changed.connect(self._ask_unit)
        desk.document.save_changed.connect(self._report_saving)
        self._backing_up = QTimer(self, singleShot=True, interval=_BACKUP_MS)
        self._backing_up.timeout.connect(self._back_up)
        desk.document.changed.connect(self._back_up_soon)
        self._greet(opened)

    @property
    def is_named(self) -> bool:
        return not home.is_unnamed(self.desk.document.project.path)

    @property
    def path(self) -> Path:
        """The file that the user knows this by: the project if it has a name, or else the data."""
        return self.desk.document.project.path if self.is_named else self.desk.survey.path

    @property
    def title(self) -> str:
        lines = {name: getattr(self.desk.survey.options, name) for name in ("inline", "crossline")}
        return ", ".join([self.path.name, *(f"{k} {n}" for k, n in lines.items() if n is not None)])

    def arrange(self) -> None:
        """Call once the page has its size. A new project starts as the last one was left."""
        view = self.desk.document.project.view
        panes = view.get("panes") or home.settings().value("panes")
        self.workspace.restore(
            panes, view.get("workspace", "Deblend" * bool(self.desk.state.records))
        )
        self.desk.analysis.refresh()

    def save_as(self, path: Path) -> None:
        document = self.desk.document
        old = document.project.path
        refuse_overwriting(path, self.desk.state.files)
        lock = self._lock if path.resolve() == old.resolve() else home.lock(path)
        project = Project.create(path, document.state, self._view())
        was_named, before, self._lock = self.is_named, self._lock, lock
        document.move_to(project)
        if lock is not before:
            if not was_named:
                home.discard(old)
            before.unlock()
        home.note_project(document.state.source.fingerprint, path)
        self.notices.withdraw("resumed")
        self._back_up()

    def close_project(self) -> None:
        self.desk.focus.editor.cancel_drag()
        self._save_view()
        home.settings().setValue("panes", self.workspace.arrangements)
        project = self.desk.document.project
        if not self.is_named and not project.saved.holds_work:
            home.discard(project.path)
        else:
            self._back_up()
        self._lock.unlock()
        self.desk.close()

    def _greet(self, opened: Opened) -> None:
        conditioning = opened.state.conditioning
        self._ask_unit()
        self._report_saving()
        chosen = conditioning.steps
        if conditioning.supergather > 1:
            chosen.insert(0, f"supergathers of {conditioning.supergather} CMPs")
        remarks = [*map(without_options, opened.survey.warnings)] if opened.new else []
        if opened.new and chosen:
            remarks.append(f"Chosen from the data: {', '.join(chosen)} (see Parameters › Traces).")
        if remarks:
            self.notices.tell("file", " ".join(remarks))
        self._recall_earlier_work(opened)

    def _recall_earlier_work(self, opened: Opened) -> None:
        identity = opened.state.source.fingerprint
        if when := opened.project.view.get("restored"):
            text = f"The project file was damaged. This is its backup of {when}; Ctrl+S names it."
            self.notices.tell("resumed", text)
        elif self.is_named:
            home.note_project(identity, self.path)
        elif opened.resumed:
            picks = counted(opened.state.count, "pick")
            text = (
                f"This file is as you left it, with {picks}. "
                "If you start afresh, they stay under File › Open recent."
            )
            self.notices.tell("resumed", text, {"Start afresh": self.fresh_start_wanted.emit})
        elif project := home.project_of(identity):
            answers = {"Open it": partial(self.project_wanted.emit, project)}
            self.notices.tell("resumed", f"This file has a project: {project.name}.", answers)

    def _ask_unit(self) -> None:
        if self.desk.survey.unit is not None or self.desk.survey.options.section:
            self.notices.withdraw("unit")
        elif "unit" not in self.notices.bars:
            farthest = self.desk.survey.index.offset_range(absolute=True)[1]
            self.notices.post(
                "unit",
                f"The file does not say whether its offsets (up to {farthest:,.0f}) are in metres "
                "or feet. Until you do, they are taken as metres.",
                {u.plural.capitalize(): partial(self.desk.set_file_unit, u) for u in LengthUnit},
            )

    def _report_saving(self) -> None:
        if error := self.desk.document.save_error:
            text = f"Your latest changes are not on disk. {error.path}: {error.cause}"
            answers = {"Try again": self.desk.document.save, "Save as…": self.save_as_wanted.emit}
            self.notices.post("saving", text, answers, role="alarm")
        else:
            self.notices.withdraw("saving")

    def _view(self) -> dict[str, Any]:
        cursor = self.desk.cursor
        times = [cursor.times.low, cursor.times.high]
        panes = {"panes": self.workspace.arrangements, "workspace": self.workspace.name}
        return {"cdp": cursor.cdp, "times": times, **panes}

    def _restore_place(self, view: dict[str, Any]) -> None:
        with suppress(KeyError, TypeError, ValueError):
            self.desk.cursor.go_to(view["cdp"])
            self.desk.cursor.times.show(*view["times"])

    def _back_up_soon(self) -> None:
        if not self._backing_up.isActive():
            self._backing_up.start()

    def _back_up(self) -> None:
        home.backups().keep(self.desk.document.project.path, self.desk.state, self._view())

    def _save_view(self) -> None:
        # Losing one's place is not worth an alarm; losing an edit raises its own.
        with suppress(InputError):
            self.desk.document.project.save_view(self._view())
