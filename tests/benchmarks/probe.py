"""Runs the real program in a process of its own. It imports nothing that the program would not."""

import sys
import time
from contextlib import suppress
from functools import partial

from moveout_app.main import main


def command(*words):
    sys.argv[1:] = map(str, words)
    return main()


def first_read(started, name, path, *words):
    """Seconds from `started` until the command opens its input, where it is stopped."""
    opened = []

    def on_open(event, arguments):
        if event == "open" and str(arguments[0]) == path and not opened:
            opened.append(time.time())
            raise KeyboardInterrupt

    sys.addaudithook(on_open)
    with suppress(KeyboardInterrupt):
        command(name, path, *words)
    return opened[0] - started


def launch(started, *words):
    """Seconds from `started` until each sight, and the longest that the window stood still."""
    seen, ticks = {}, []

    def look(application):
        ticks.append(time.time())
        window = next(w for w in application.topLevelWidgets() if hasattr(w, "opener"))
        page = window.page
        preview = {
            "window": window.isVisible() and window.windowHandle().isExposed(),
            "note": window.status.compiling_label.isVisible(),
            "gather": page and page.dock_area.pane("gather").panel is not None,
            "spectra": page and page.dock_area.pane("svd").panel is not None,
        }
        for sight in {name for name, there in preview.items() if there} - set(seen):
            window.repaint()
            seen[sight] = time.time() - started
        if "spectra" in seen or (not words and "window" in seen):
            window.close()

    def watch(application, prepare):
        from PySide6.QtCore import QTimer

        prepare(application)
        timer = QTimer(application, interval=5)
        timer.timeout.connect(partial(look, application))
        timer.start()

    def on_import(event, arguments):
        """Once the program has come to its plugins, and so in the order of its own imports."""
        module = sys.modules.get("moveout_app.shell.application")
        if event == "import" and hasattr(module, "prepare") and not watching:
            watching.append(True)
            module.prepare = partial(watch, prepare=module.prepare)

    watching = []
    sys.addaudithook(on_import)
    assert command(*words) == 0
    return seen | {"stall": max(map(float.__sub__, ticks[1:], ticks), default=0)}
