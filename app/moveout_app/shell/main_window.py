"""The main window: it shows the welcome or one project, and moves between them."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QMimeData, Qt, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from moveout.errors import InputError
from moveout.project.store import SUFFIX
from moveout.runtime import counted
from moveout.runtime.compile_jobs import stop_helpers
from moveout.settings import ReadOptions
from moveout.workflows.demo import demo_name
from moveout_app import user_folder
from moveout_app.document import OpenedProject
from moveout_app.jobs import TaskQueue
from moveout_app.shell.file_opener import FileOpener
from moveout_app.shell.inspecting_dialog import InspectingDialog
from moveout_app.shell.menu_bar import MenuBar
from moveout_app.shell.project_page import ProjectPage
from moveout_app.shell.status_bar import StatusBar
from moveout_app.shell.welcome_page import RecentFile, WelcomePage
from moveout_app.widgets import (
    OPEN_FILTERS,
    SEISMIC_FILTERS,
    action,
    ask,
    choose_input,
    choose_input_folder,
    choose_inputs,
    choose_output,
    recolour_icons,
    show_error,
)

_MESSAGE_MS = 4000
_DEMOS = {
    "plain": "&demo line",
    "land": "&land demo",
    "marine": "&marine demo",
    "shots": "demo of s&hot records",
}


class MainWindow(QMainWindow):
    """Opens, saves and closes projects. `page` is the open one, if there is one."""

    project_changed = Signal()
    """A project has been opened, edited, saved or closed."""

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.setMinimumSize(900, 560)
        self.page: ProjectPage | None = None
        self.tasks = TaskQueue(self)
        self.opener = FileOpener(self, self.tasks, self._on_opened)
        self.status = StatusBar(self.tasks)
        self.setStatusBar(self.status)
        self._open = action(self, "&Open…", self._choose_file, "Ctrl+O", "open")
        folder = action(self, "Open a folder of shot r&ecords…", self._choose_folder)
        self._save = action(self, "&Save project", self._save_project, "Ctrl+S", "save")
        demos = {
            kind: action(self, f"Open the {title}", partial(self.open_demo, kind))
            for kind, title in _DEMOS.items()
        }
        importing = action(self, "Open with import op&tions…", self._choose_import, "Ctrl+Shift+O")
        self._reread = action(self, "&Read this file differently…", self._read_differently)
        self._afresh = action(self, "Start a&fresh on this file", self._start_afresh)
        self._for_project = [
            self._save,
            action(self, "Save project &as…", self._choose_name, "Ctrl+Shift+S"),
            action(self, "&Close", partial(self._leave, self._show_welcome), "Ctrl+W"),
        ]
        leave = action(self, "&Quit", self.close, "Ctrl+Q")
        *saving, close = self._for_project
        opening = [
            self._open,
            folder,
            importing,
            self._reread,
            self._afresh,
            *demos.values(),
            None,
            *saving,
        ]
        self.menus = MenuBar(self, opening, [close, leave])
        self.menus.workspaces.tabBarClicked.connect(self._switch_workspace)
        self.welcome = WelcomePage(self._open, folder, demos)
        self.welcome.chosen.connect(self.open)
        self.welcome.removal_requested.connect(self._remove_recent)
        self.tasks.changed.connect(lambda: self.welcome.show_task(self.tasks.label))
        self.tasks.rejected.connect(partial(show_error, self))
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self.setCentralWidget(self._pages)
        self._update_title()
        geometry = user_folder.settings().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            screen = self.screen().availableGeometry()
            self.resize(screen.size() * 0.88)
            if screen.width() < 1700:
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def open(self, given: Path | Sequence[Path], options: ReadOptions | None = None) -> None:
        paths = [given] if isinstance(given, Path) else given
        if self.page is None or [self.page.path.resolve()] != [path.resolve() for path in paths]:
            self.opener.open(paths, options or ReadOptions())

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._is_saved(then=self._quit_anyway):
            event.ignore()
            return
        user_folder.settings().setValue("geometry", self.saveGeometry())
        for dialog in self.findChildren(InspectingDialog):
            dialog.stop()
        stop_helpers()
        self._close_page()
        self.hide()
        self.tasks.close()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.menus.place_tabs()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            recolour_icons(self)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _local_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := _local_files(event.mimeData()):
            event.acceptProposedAction()
            self.open(paths)

    def _choose_file(self) -> None:
        choose_inputs(self, "Open", OPEN_FILTERS, self.open)

    def _choose_folder(self) -> None:
        choose_input_folder(self, "Open a folder of shot records", self.open)

    def _choose_import(self) -> None:
        choose_input(self, "Import", SEISMIC_FILTERS, self.opener.with_options)

    def _read_differently(self) -> None:
        """As another project, since this one's picks belong to the CMPs as they are now."""
        if self.page:
            survey = self.page.session.survey
            self.opener.with_options(survey.path, survey.options)

    def _start_afresh(self) -> None:
        """This project stays, under Recent."""
        if self.page:
            source = self.page.session.state.source
            self.opener.seismic(source.path, source.options, False)

    def open_demo(self, kind: str) -> None:
        page = self.page
        if not (page and user_folder.is_demo(page.path) and page.path.name == demo_name(kind)):
            self.opener.demo(kind)

    def _on_opened(self, opened: OpenedProject) -> None:
        self._leave(partial(self._show_project, opened))

    def _show_project(self, opened: OpenedProject) -> None:
        self._close_page()
        page = self.page = ProjectPage(opened, self.tasks, [self._open, self._save])
        page.save_as_requested.connect(self._choose_name)
        page.project_requested.connect(self.open)
        page.fresh_start_requested.connect(self._start_afresh)
        page.session.cursor.readout_changed.connect(self.status.readout.setText)
        page.session.document.status_message.connect(
            lambda text: self.status.showMessage(text, _MESSAGE_MS)
        )
        page.session.document.changed.connect(self._update_title)
        page.session.document.save_changed.connect(self._update_title)
        page.dock_area.switched.connect(partial(self.menus.show_workspace, page.dock_area))
        self.menus.show_project(page.menus)
        self._pages.addWidget(page)
        self._pages.setCurrentWidget(page)
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        page.restore_layout()
        page.setFocus()
        if not user_folder.is_demo(page.path):
            user_folder.add_recent(page.path)
        self._update_title()

    def _switch_workspace(self, tab: int) -> None:
        if self.page and tab >= 0:
            self.page.dock_area.switch_to(self.menus.workspaces.tabText(tab))

    def _show_welcome(self) -> None:
        self._close_page()
        self._update_title()

    def _close_page(self) -> None:
        page, self.page = self.page, None
        if page:
            self.tasks.cancel()
            page.close_project()
            self.menus.show_project({})
            self._pages.removeWidget(page)
            page.deleteLater()
            self.status.readout.clear()

    def _leave(self, then: Callable[[], object]) -> None:
        if self._is_saved(then):
            then()

    def _is_saved(self, then: Callable[[], object]) -> bool:
        """Whether the project can be left. If not, ask, and call `then` if it is to be even so."""
        if self.page is None:
            return True
        if self.tasks.writing:
            text = "Wait for it, or stop it and try again. A stopped export leaves no file."
            ask(self, f"{self.tasks.label} has not finished.", text, {"Stop it": self.tasks.cancel})
            return False
        self.page.session.document.save()
        if error := self.page.session.document.save_error:
            answers = {"Save as…": self._choose_name, "Lose the changes": then}
            ask(self, "Your latest changes are not on disk.", str(error), answers)
        return error is None

    def _quit_anyway(self) -> None:
        self._close_page()
        self.close()

    def _update_title(self) -> None:
        page = self.page
        for item in (*self._for_project, self._reread, self._afresh):
            item.setEnabled(page is not None)
        self.project_changed.emit()
        self.setWindowTitle(f"{page.title} – Moveout" if page else "Moveout")
        summary = ""
        if page:
            kept = "saved" if page.is_named else "kept; Ctrl+S names the project"
            kept = "NOT SAVED" if page.session.document.save_error else kept
            count = page.session.state.count
            summary = f"{counted(count, 'pick')} {kept}" if count else "No picks yet"
        self.status.summary.setText(summary)

    def _save_project(self) -> None:
        if self.page and self.page.is_named:
            self.page.session.document.save()
            if not self.page.session.document.save_error:
                self.status.showMessage("Saved. Changes are saved as you make them.", _MESSAGE_MS)
                return
        self._choose_name()

    def _choose_name(self) -> None:
        if self.page:
            kinds = {SUFFIX: "Moveout projects"}
            choose_output(self, "Save project", kinds, self.page.path.stem, self._confirm_name)

    def _confirm_name(self, path: Path) -> None:
        """The dialog takes any dot for a suffix, and Open would not list such a file."""
        whole = path if path.suffix.lower() == SUFFIX else path.with_name(path.name + SUFFIX)
        if whole != path and whole.exists():
            ask(self, f"Replace {whole.name}?", "", {"Replace": partial(self._save_as, whole)})
        else:
            self._save_as(whole)

    def _save_as(self, path: Path) -> None:
        assert self.page
        seismic = self.page.session.survey.path
        try:
            self.page.save_as(path)
        except InputError as error:
            show_error(self, error)
        else:
            user_folder.remove_recent(seismic.resolve())
            user_folder.add_recent(path)

    def _remove_recent(self, entry: RecentFile) -> None:
        def remove() -> None:
            user_folder.remove_recent(entry.path)
            if user_folder.is_unnamed(entry.path) and user_folder.is_free(entry.path):
                user_folder.discard(entry.path)
            self.welcome.list_recent()

        if user_folder.is_unnamed(entry.path):
            ask(self, f"Discard the picks on {entry.title}?", entry.detail, {"Discard": remove})
        else:
            remove()


def _local_files(mime: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in mime.urls() if url.isLocalFile()]
