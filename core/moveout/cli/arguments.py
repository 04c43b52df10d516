"""What the commands share: their files, their workflows' flags, and their saving."""

import sys
from argparse import ArgumentParser
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from moveout.cli.options import add_options
from moveout.cli.window import WindowRequest
from moveout.errors import InputError

Run = Callable[..., WindowRequest | None]
ESTIMATED = "Settings that are left out are the project's, or estimated from the data."
AUTOMATIC = "With no picks given and none in the project, the line is picked automatically."
WELLS = "A table of well, cdp (or x and y), time_s and depth_m, or a LAS file; may be repeated."


def checked_outputs(file: Path, options: dict[str, Any], names: Sequence[str]) -> list[Any]:
    """Takes those paths, or Nones, out of the `options`, and checks them before any work."""
    paths = [options.pop(name) for name in names]
    wanted = [path for path in paths if path]
    if len({path.resolve() for path in wanted}) < len(wanted):
        raise InputError("Two outputs have the same name.", "Give each its own.", wanted[0])
    for path in wanted:
        check(file, path, options)
    return paths


def add_files(parser: ArgumentParser, source: str, output: str, about: str = "") -> None:
    parser.add_argument("file", type=Path, metavar=source)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar=output, help=about)


def offer(parser: ArgumentParser, function: Callable[..., Any]) -> Callable[..., Any]:
    """Add a workflow's options as flags. Returns it with a progress bar, if that can be seen."""
    from moveout.workflows.workflow import OPTION_GROUPS

    add_options(parser, OPTION_GROUPS[function.__name__])
    return partial(function, progress=bars())


def saving(function: Callable[..., Any]) -> Callable[..., None]:
    def run(file: Path, output: Path, **options: Any) -> None:
        check(file, output, options)
        function(file, **options).save(output, progress=bars())

    return run


def check(file: Path, output: Path, options: Mapping[str, Any]) -> None:
    from moveout.io.output import check_output

    check_output(output, [file, *(value for value in options.values() if isinstance(value, Path))])


def bars() -> bool:
    return sys.stderr.isatty()
