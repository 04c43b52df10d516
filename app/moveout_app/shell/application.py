"""Start Qt, show the window, and leave cleanly."""

import signal
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from moveout.cli.window import WindowRequest
from moveout_app import theme, user_folder
from moveout_app.shell.crash_report import reporting_exceptions
from moveout_app.shell.main_window import MainWindow
from moveout_app.shell.plugins import plugins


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
    signal_timer = QTimer(window, interval=250)
    signal_timer.timeout.connect(lambda: None)
    signal_timer.start()
    window.show()
    if request.demo:
        demos = {name: run for plugin in plugins() for name, run in plugin.demos.items()}
        demos.get(request.demo, lambda _: window.open_demo(request.demo))(window)
    elif request.paths:
        window.open(request.paths, request.options)
    with reporting_exceptions(window):
        status = application.exec()
    # Qt's objects go while Python is whole; left to its exit, they go in no safe order.
    window.deleteLater()
    application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return status


def prepare(application: QApplication) -> None:
    def apply_theme() -> None:
        theme.apply(str(user_folder.settings().value("theme", "System")))

    application.setApplicationName("Moveout")
    application.setDesktopFileName("moveout")  # Wayland finds the icon by it.
    application.setStyle("Fusion")
    apply_theme()
    application.styleHints().colorSchemeChanged.connect(apply_theme)
    application.setWindowIcon(theme.icon("moveout"))
