"""An exception that nothing expected is logged and shown, and the window carries on."""

import logging
import sys
import traceback
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtWidgets import QMessageBox, QWidget

from moveout.errors import InputError
from moveout_app import user_folder
from moveout_app.widgets import ask, show_error

_LOG_BYTES = 1 << 20


@contextmanager
def reporting_exceptions(window: QWidget) -> Iterator[None]:
    def report(
        kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        logged = _log(details)
        # A fault in painting would repeat without end.
        if any(box.isVisible() for box in window.findChildren(QMessageBox)):
            return
        if isinstance(error, InputError):
            show_error(window, error)
        elif isinstance(error, MemoryError):
            ask(window, "There is not enough memory for that.", "Your picks are safe.", {}, details)
        else:
            text = f"This is a fault in Moveout. Your picks are safe, and you can carry on.{logged}"
            ask(window, f"Something went wrong: {error}", text, {}, details)

    before, sys.excepthook = sys.excepthook, report
    try:
        yield
    finally:
        sys.excepthook = before


def _log(details: str) -> str:
    sys.stderr.write(details)
    with suppress(InputError, OSError):
        path = user_folder.subfolder() / "faults.log"
        with closing(RotatingFileHandler(path, "a", _LOG_BYTES, 1, "utf-8")) as log:
            log.setFormatter(logging.Formatter("%(asctime)s\n%(message)s"))
            log.handle(logging.makeLogRecord({"msg": details}))
        return f" It is logged in {path}."
    return ""
