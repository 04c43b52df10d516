"""Start Qt, show the window, and leave cleanly."""

import signal
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from moveout.cli.window import WindowRequest
from moveout.workflows.warm_up import warm_up
from moveout_app import theme
from moveout_app.jobs.worker import Worker
from moveout_app.state import home
from moveout_app.window.faults import reporting_faults
from moveout_app.window.main_window import MainWindow

_FIRST_PAINT_MS = 50


class _Application(QApplication):
    file_given = Signal(Path)
    """macOS hands over a double-clicked file in this way, and not as an argument."""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self.file_given.emit(Path(event.file()))
        return super().event(event)


def run_application(request: WindowRequest) -> int:
    application = _Application(["moveout"])
    prepare(application)
    window = MainWindow()
    application.file_given.connect(window.open)
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: QTimer.singleShot(0, window, application.closeAllWindows))
    # Python sees a signal only while it runs, and Qt's loop can idle for hours without it.
    pulse = QTimer(window, interval=250)
    pulse.timeout.connect(lambda: None)
    pulse.start()
    window.show()
    warming = Worker(window)
    QTimer.singleShot(_FIRST_PAINT_MS, warming, lambda: warming.start(warm_up, _raise_fault))
    if request.blended:
        window.opener.blended_demo()
    elif request.demo:
        window.opener.demo()
    elif request.path:
        window.open(request.path, request.options)
    with reporting_faults(window):
        status = application.exec()
    warming.close()
    # Qt's objects go while Python is whole; left to its exit, they go in no safe order.
    window.deleteLater()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return status


def _raise_fault(outcome: Exception | None) -> None:
    if outcome:
        raise outcome


def prepare(application: QApplication) -> None:
    def follow_theme() -> None:
        theme.apply(str(home.settings().value("theme", "System")))

    application.setApplicationName("Moveout")
    application.setDesktopFileName("moveout")  # Wayland finds the icon by it.
    application.setStyle("Fusion")
    follow_theme()
    application.styleHints().colorSchemeChanged.connect(follow_theme)
    application.setWindowIcon(theme.icon("moveout"))
