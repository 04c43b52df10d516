"""The `moveout` entry point. Qt is imported only when the window opens."""

import gc
import io
import os
import sys
from typing import TYPE_CHECKING

from moveout.errors import InputError
from moveout_app.tuning import tune_process

if TYPE_CHECKING:
    from moveout.cli.window import WindowRequest

_DISPLAYS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


def main() -> int:
    tune_process()
    _prepare_streams()
    from moveout.cli.main import run  # It loads NumPy, which must find the process tuned.

    return run(sys.argv[1:], _show_window)


def _prepare_streams() -> None:
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:  # Windows gives none to a program without a console.
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):  # A legacy code page has no σ or ε.
            stream.reconfigure(errors="backslashreplace")


def _show_window(request: "WindowRequest") -> int:
    if sys.platform == "linux" and not any(map(os.environ.get, _DISPLAYS)):
        raise InputError(
            "There is no display to open the window on.",
            "Run it on a desktop, or use a command that needs none: see 'moveout --help'.",
        )
    # Imports make many objects and no garbage, so collecting meanwhile only delays the window.
    gc.disable()
    # Before any thread starts: as it loads, it aborts if another imports anything.
    import PySide6.QtWidgets  # noqa: F401

    from moveout.settings import ReadOptions
    from moveout.workflows.warm_up import warming_up
    from moveout_app.read_ahead import reading_ahead

    with reading_ahead(request.paths, request.options or ReadOptions()), warming_up():
        from moveout_app.shell import run_application
        from moveout_app.shell.plugins import plugins

        plugins()
        gc.freeze()
        gc.enable()
        return run_application(request)
