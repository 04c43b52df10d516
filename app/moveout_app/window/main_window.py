"""The main window: it shows the welcome or one project, and moves between them."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QMimeData, Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget

from moveout.errors import InputError
from moveout.project.store import SUFFIX
from moveout.settings import ReadOptions
from moveout_app.dialogs import files
from moveout_app.dialogs.importing import ImportDialog
from moveout_app.dialogs.messages import ask, show_error
from moveout_app.jobs.tasks import Tasks
from moveout_app.state import home
from moveout_app.state.opening import Opened
from moveout_app.state.recent import Recent
from moveout_app.state.words import counted
from moveout_app.window.actions import Items, action, follow_theme
from moveout_app.window.menus import Menus
from moveout_app.window.opener import Opener
from moveout_app.window.project_page import ProjectPage
from moveout_app.window.status import StatusBar
from moveout_app.window.welcome import Welcome

_MESSAGE_MS = 4000


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)
        self.setMinimumSize(900, 560)
        self.page: ProjectPage | None = None
        self.tasks = Tasks(self)
        self.opener = Opener(self, self.tasks, self._adopt)
        self.status = StatusBar(self.tasks)
        self.setStatusBar(self.status)

        self._open = action(self, "&Open…", self._choose_file, "Ctrl+O", "open")
        self._save = action(self, "&Save project", self._save_project, "Ctrl+S", "save")
        demo = action(self, "Open the &demo line", self._open_demo)
        importing = action(self, "Open with import op&tions…", self._choose_import, "Ctrl+Shift+O")
        self._rereading = action(self, "&Read this file differently…", self._read_differently)
        self._afresh = action(self, "Start a&fresh on this file", self._start_afresh)
        self._for_project = [
            self._save,
            action(self, "Save project &as…", self._choose_name, "Ctrl+Shift+S"),
            action(self, "&Close", partial(self._leave, self._show_welcome), "Ctrl+W"),
        ]
        self._blending = action(self, "Blend this line as a trial…", self._blend)
        blending: Items = [
            action(self, "Open blended records…", self._choose_blended),
            action(self, "Open the blended demo", self.opener.blended_demo),
            self._blending,
        ]
        leave = action(self, "&Quit", self.close, "Ctrl+Q")
        *saving, close = self._for_project
        self.menus = Menus(
            self,
            [self._open, importing, self._rereading, self._afresh, demo, None, *saving],
            [close, leave],
            blending,
            self.open,
        )
        self.menus.workspaces.tabBarClicked.connect(self._switch_workspace)

        self.welcome = Welcome(self._open, demo)
        self.welcome.chosen.connect(self.open)
        self.welcome.unwanted.connect(self._forget)
        self.tasks.changed.connect(lambda: self.welcome.show_task(self.tasks.label))
        self.tasks.refused.connect(partial(show_error, self))
        self._pages = QStackedWidget()
        self._pages.addWidget(self.welcome)
        self.setCentralWidget(self._pages)
        self._follow_project()
        geometry = home.settings().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            screen = self.screen().availableGeometry()
            self.resize(screen.size() * 0.88)
            if screen.width() < 1700:
                self.setWindowState(Qt.WindowState.WindowMaximized)

    def open(self, path: Path, options: ReadOptions | None = None) -> None:
        if self.page is None or path.resolve() != self.page.path.resolve():
            self.opener.open(path, options or ReadOptions())

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._is_saved(then=self._quit_anyway):
            event.ignore()
            return
        home.settings().setValue("geometry", self.saveGeometry())
        for dialog in self.findChildren(ImportDialog):
            dialog.stop()
        self._drop_page()
        self.hide()
        self.tasks.close()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        follow_theme(self, event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _local_file(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _local_file(event.mimeData()):
            event.acceptProposedAction()
            self.open(path)

    def _choose_file(self) -> None:
        files.choose_input(self, "Open", files.ANYTHING, self.open)

    def _choose_import(self) -> None:
        files.choose_input(self, "Import", files.SEISMIC, self.opener.with_options)

    def _read_differently(self) -> None:
        """As another project, since this one's picks belong to the CMPs as they are now."""
        if self.page:
            self.opener.with_options(self.page.desk.survey.path, self.page.desk.survey.options)

    def _start_afresh(self) -> None:
        """This project stays, under Recent."""
        if self.page:
            source = self.page.desk.state.source
            self.opener.seismic(source.path, source.options, False)

    def _choose_blended(self) -> None:
        files.choose_input(self, "Open blended records", files.SEISMIC, self.opener.blended)

    def _blend(self) -> None:
        if self.page:
            self.opener.blend(self.page.desk.survey, self.page.desk.inputs)

    def _open_demo(self) -> None:
        if not self.page or self.page.desk.state.records or not home.is_demo(self.page.path):
            self.opener.demo()

    def _adopt(self, opened: Opened) -> None:
        self._leave(partial(self._show_project, opened))

    def _show_project(self, opened: Opened) -> None:
        self._drop_page()
        page = self.page = ProjectPage(opened, self.tasks, [self._open, self._save])
        page.save_as_wanted.connect(self._choose_name)
        page.project_wanted.connect(self.open)
        page.fresh_start_wanted.connect(self._start_afresh)
        page.desk.cursor.read_out.connect(self.status.readout.setText)
        page.desk.document.told.connect(lambda text: self.status.showMessage(text, _MESSAGE_MS))
        page.desk.document.changed.connect(self._follow_project)
        page.desk.document.save_changed.connect(self._follow_project)
        page.workspace.switched.connect(
            partial(self.menus.show_workspace, page.workspace.available)
        )
        self.menus.show_project(page.commands.menus)
        self._pages.addWidget(page)
        self._pages.setCurrentWidget(page)
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)
        page.arrange()
        page.setFocus()
        if not home.is_demo(page.path):
            home.remember(page.path)
        self._follow_project()

    def _switch_workspace(self, tab: int) -> None:
        if self.page and tab >= 0:
            self.page.workspace.switch_to(self.menus.workspaces.tabText(tab))

    def _show_welcome(self) -> None:
        self._drop_page()
        self._follow_project()

    def _drop_page(self) -> None:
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
        self.page.desk.document.save()
        if error := self.page.desk.document.save_error:
            answers = {"Save as…": self._choose_name, "Lose the changes": then}
            ask(self, "Your latest changes are not on disk.", str(error), answers)
        return error is None

    def _quit_anyway(self) -> None:
        self._drop_page()
        self.close()

    def _follow_project(self) -> None:
        page = self.page
        for item in (*self._for_project, self._rereading, self._afresh):
            item.setEnabled(page is not None)
        self._blending.setEnabled(page is not None and not page.desk.state.records)
        self.setWindowTitle(f"{page.title} – Moveout" if page else "Moveout")
        summary = ""
        if page:
            kept = "saved" if page.is_named else "kept; Ctrl+S names the project"
            kept = "NOT SAVED" if page.desk.document.save_error else kept
            count = page.desk.state.count
            summary = f"{counted(count, 'pick')} {kept}" if count else "No picks yet"
        self.status.summary.setText(summary)

    def _save_project(self) -> None:
        if self.page and self.page.is_named:
            self.page.desk.document.save()
            if not self.page.desk.document.save_error:
                self.status.showMessage("Saved. Changes are saved as you make them.", _MESSAGE_MS)
                return
        self._choose_name()

    def _choose_name(self) -> None:
        if self.page:
            kinds = {SUFFIX: "Moveout projects"}
            files.choose_output(self, "Save project", kinds, self.page.path.stem, self._name_as)

    def _name_as(self, path: Path) -> None:
        """The dialog takes any dot for a suffix, and Open would not list such a file."""
        whole = path if path.suffix.lower() == SUFFIX else path.with_name(path.name + SUFFIX)
        if whole != path and whole.exists():
            ask(self, f"Replace {whole.name}?", "", {"Replace": partial(self._save_as, whole)})
        else:
            self._save_as(whole)

    def _save_as(self, path: Path) -> None:
        assert self.page
        seismic = self.page.desk.survey.path
        try:
            self.page.save_as(path)
        except InputError as error:
            show_error(self, error)
        else:
            home.forget(seismic.resolve())
            home.remember(path)

    def _forget(self, entry: Recent) -> None:
        def forget() -> None:
            home.forget(entry.path)
            if home.is_unnamed(entry.path) and home.is_free(entry.path):
                home.discard(entry.path)
            self.welcome.list_recent()

        if home.is_unnamed(entry.path):
            ask(self, f"Discard the picks on {entry.title}?", entry.detail, {"Discard": forget})
        else:
            forget()


def _local_file(dragged: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in dragged.urls() if url.isLocalFile()), None)
