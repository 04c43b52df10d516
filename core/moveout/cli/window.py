"""Open the window, on a seismic file or a project if one is named."""

from argparse import ArgumentParser, Namespace
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from moveout.cli import options
from moveout.errors import unreadable

if TYPE_CHECKING:
    from moveout.settings import ReadOptions


@dataclass(frozen=True)
class WindowRequest:
    """What the app is to open. The core cannot show a window itself."""

    path: Path | None = None
    options: "ReadOptions | None" = None
    demo: bool = False
    blended: bool = False


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, nargs="?", metavar="FILE | PROJECT")
    options.add_reading(parser)


def run(arguments: Namespace) -> WindowRequest:
    if arguments.file is not None:
        try:
            arguments.file.open("rb").close()
        except OSError as error:
            raise unreadable(arguments.file, error) from error
    return WindowRequest(arguments.file, options.reading(arguments))
