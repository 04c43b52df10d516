"""The `moveout` entry point. Qt is imported only when the window opens."""

import sys

from moveout.cli.main import run
from moveout.cli.window import WindowRequest


def main() -> int:
    return run(sys.argv[1:], _show_window)


def _show_window(request: WindowRequest) -> int:
    from moveout_app.window.application import run_application

    return run_application(request)
