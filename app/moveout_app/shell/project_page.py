"""The window's content while a project is open."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from moveout.errors import InputError
from moveout.geometry.applying import ONE_SHOT
from moveout.geometry.choosing import OVERRULED
from moveout.io.output import refuse_overwriting
from moveout.project.store import Project
from moveout.runtime import Progress, counted, stage
from moveout.settings import LengthUnit
from moveout.workflows.results import Folder
from moveout_app import user_folder
from moveout_app.document import Crosshair, OpenedProject, Session
from moveout_app.jobs import TaskQueue, call_job
from moveout_app.shell.dock_area import DockArea
from moveout_app.shell.notice_bars import NoticeBars
from moveout_app.shell.plugins import plugins
from moveout_app.shell.preparation import Preparation, watch_geometry
from moveout_app.shell.project_menus import project_menus
from moveout_app.shell.tool_bar import ToolBar
from moveout_app.text import without_options
from moveout_app.widgets import (
    SEGY,
    MenuItems,
    ask,
    choose_folder,
    choose_output,
    show_error,
    stack_vertically,
)

_SAVE_VIEW_MS, _BACKUP_MS = 2000, 60_000


class ProjectPage(QWidget):
    """The tool bar, notices and docks of one project. A plugin's menus are given it."""

    save_as_requested = Signal()
    fresh_start_requested = Signal()
    project_requested = Signal(Path)

    def __init__(self, opened: OpenedProject, tasks: TaskQueue, file_tools: MenuItems) -> None:
        super().__init__()
        self._lock = opened.lock
        self.session = session = Session(self, tasks, opened)
        for plugin in plugins():
            for view_model in plugin.view_models:
                view_model(session)
        self._restore_cursor(opened.project.view)
        self.dock_area = DockArea(session)
        self.menus = project_menus(self)
        self.tool_bar = ToolBar(session, self.dock_area, self.menus | {"&File": file_tools})
        self.notices = NoticeBars()
        stack_vertically(self, self.tool_bar, self.notices).addWidget(self.dock_area, 1)
        self._view_timer = QTimer(self, singleShot=True, interval=_SAVE_VIEW_MS)
        self._view_timer.timeout.connect(self._save_view)
        session.cursor.cdp_changed.connect(self._view_timer.start)
        session.document.changed.connect(self._ask_unit)
        session.document.save_changed.connect(self._show_save_error)
        self._backup_timer = QTimer(self, singleShot=True, interval=_BACKUP_MS)
        self._backup_timer.timeout.connect(self._back_up)
        session.document.changed.connect(self._back_up_soon)
        self._show_opening_notices(opened)
        needs_steps = opened.new and not opened.survey.options.section
        self._preparation = Preparation(session, self.notices) if needs_steps else None
        watch_geometry(session, self.notices, self._preparation)

    @property
    def is_named(self) -> bool:
        return not user_folder.is_unnamed(self.session.document.project.path)

    @property
    def path(self) -> Path:
        """The file that the user knows this by: the project if it has a name, or else the data."""
        return self.session.document.project.path if self.is_named else self.session.survey.path

    @property
    def title(self) -> str:
        return ", ".join(filter(None, [self.path.name, self.session.survey.options.chosen_line]))

    def restore_layout(self) -> None:
        """Call once the page has its size. A new project starts as the last one was left."""
        view = self.session.document.project.view
        panes = view.get("panes") or user_folder.settings().value("panes")
        self.dock_area.restore(panes, view.get("workspace"))
        self.session.stacking.refresh()
        if self._preparation:
            self._preparation.start()

    def when_prepared(self, then: Callable[[bool], object]) -> None:
        """Call `then` once a new project has its steps, with whether those were chosen here."""
        if self._preparation:
            self._preparation.finish(partial(then, True))
        else:
            then(False)

    def export(
        self, name: str, make: Callable[..., Any], kinds: dict[str, str] = SEGY, **options: Any
    ) -> None:
        """Ask for a file. Then, in the background, save the result of `make(line)` to it."""
        stem = f"{self.session.survey.path.stem}_{name}"
        title = f"Export {name.replace('_', ' ')}"
        choose_output(self, title, kinds, stem, partial(self._write, make, **options))

    def export_folder(self, kind: type[Folder], make: Callable[..., Folder]) -> None:
        choose_folder(self, kind.files(), partial(self._write, make))

    def export_figure(
        self, title: str, kinds: dict[str, str], name: str, save: Callable[[Path], None]
    ) -> None:
        """Ask for a file, and call `save` on the GUI thread, which alone can draw panes."""

        def chosen(path: Path) -> None:
            self.session.cursor.set_crosshair(Crosshair())
            try:
                save(path)
            except InputError as error:
                show_error(self, error)
            else:
                self.session.document.status_message.emit(f"Exported {path}")

        choose_output(self, title, kinds, f"{self.session.survey.path.stem}_{name}", chosen)

    def save_as(self, path: Path) -> None:
        document = self.session.document
        old = document.project.path
        refuse_overwriting(path, self.session.state.files)
        lock = self._lock if path.resolve() == old.resolve() else user_folder.lock(path)
        project = Project.create(path, document.state, self._view())
        was_named, before, self._lock = self.is_named, self._lock, lock
        document.move_to(project)
        if lock is not before:
            if not was_named:
                user_folder.discard(old)
            before.unlock()
        user_folder.set_project_of(document.state.source.fingerprint, path)
        self.notices.remove("resumed")
        self._back_up()

    def close_project(self) -> None:
        self.session.active.editor.cancel_drag()
        self._save_view()
        user_folder.settings().setValue("panes", self.dock_area.arrangements)
        project = self.session.document.project
        if not self.is_named and not project.saved.holds_work:
            user_folder.discard(project.path)
        else:
            self._back_up()
        self._lock.unlock()
        self.session.close()

    def _write(self, make: Callable[..., Any], path: Path, **options: Any) -> None:
        line, tasks = self.session.line, self.session.tasks

        def work(progress: Progress) -> None:
            refuse_overwriting(path, line.protected)  # Before the work, and not only after it.
            result = call_job(partial(make, line), stage(progress, 0, 0.5))
            call_job(partial(result.save, path, **options), stage(progress, 0.5, 1))

        def report(_: None) -> None:
            self.session.document.status_message.emit(f"Exported {path}")
            if tasks.warnings:
                ask(self, f"{path.name} has been written, with a warning.", tasks.warnings, {})

        tasks.start(f"Writing {path.name}", work, report, writes=True)

    def _show_opening_notices(self, opened: OpenedProject) -> None:
        preprocessing = opened.state.preprocessing
        self._ask_unit()
        self._show_save_error()
        chosen = preprocessing.summary
        if preprocessing.supergather > 1:
            chosen.insert(0, f"supergathers of {preprocessing.supergather} CMPs")
        warnings = opened.survey.warnings
        fresh, lasting = opened.new and not opened.warned, (OVERRULED, ONE_SHOT)
        notes = [without_options(w) for w in warnings if fresh or w.startswith(lasting)]
        if any(note.startswith(OVERRULED) for note in notes):
            notes.append("See File › Read this file differently.")
        if opened.new and chosen:
            text = f"Chosen from the data: {', '.join(chosen)} (see Parameters › Traces)."
            self.notices.add_dismissible("chosen", text)
        if notes:
            self.notices.add_dismissible("file", " ".join(notes))
        self._offer_earlier_work(opened)

    def _offer_earlier_work(self, opened: OpenedProject) -> None:
        identity = opened.state.source.fingerprint
        if when := opened.project.view.get("restored"):
            text = f"The project file was damaged. This is its backup of {when}; Ctrl+S names it."
            self.notices.add_dismissible("resumed", text)
        elif self.is_named:
            user_folder.set_project_of(identity, self.path)
        elif opened.resumed:
            picks = counted(opened.state.count, "pick")
            text = (
                f"This file is as you left it, with {picks}. "
                "If you start afresh, they stay under File › Open recent."
            )
            self.notices.add_dismissible(
                "resumed", text, {"Start afresh": self.fresh_start_requested.emit}
            )
        elif project := user_folder.project_of(identity):
            answers = {"Open it": partial(self.project_requested.emit, project)}
            self.notices.add_dismissible(
                "resumed", f"This file has a project: {project.name}.", answers
            )

    def _ask_unit(self) -> None:
        if self.session.survey.unit is not None or self.session.survey.options.section:
            self.notices.remove("unit")
        elif "unit" not in self.notices.bars:
            farthest = self.session.survey.index.offset_range(absolute=True)[1]
            self.notices.add(
                "unit",
                f"The file does not say whether its offsets (up to {farthest:,.0f}) are in metres "
                "or feet. Until you do, they are taken as metres.",
                {u.plural.capitalize(): partial(self.session.set_file_unit, u) for u in LengthUnit},
            )

    def _show_save_error(self) -> None:
        if error := self.session.document.save_error:
            text = f"Your latest changes are not on disk. {error.path}: {error.cause}"
            answers = {
                "Try again": self.session.document.save,
                "Save as…": self.save_as_requested.emit,
            }
            self.notices.add("saving", text, answers, role="alarm")
        else:
            self.notices.remove("saving")

    def _view(self) -> dict[str, Any]:
        cursor = self.session.cursor
        times = [cursor.times.low, cursor.times.high]
        panes = {"panes": self.dock_area.arrangements, "workspace": self.dock_area.name}
        return {"cdp": cursor.cdp, "times": times, **panes}

    def _restore_cursor(self, view: dict[str, Any]) -> None:
        with suppress(KeyError, TypeError, ValueError):
            self.session.cursor.go_to(view["cdp"])
            self.session.cursor.times.set_range(*view["times"])

    def _back_up_soon(self) -> None:
        if not self._backup_timer.isActive():
            self._backup_timer.start()

    def _back_up(self) -> None:
        user_folder.backups().keep(
            self.session.document.project.path, self.session.state, self._view()
        )

    def _save_view(self) -> None:
        # Losing one's place is not worth an alarm; losing an edit raises its own.
        with suppress(InputError):
            self.session.document.project.save_view(self._view())
