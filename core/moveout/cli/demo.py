"""Open the window on a built-in synthetic line, or only write that line."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from moveout.cli import report
from moveout.cli.window import WindowRequest


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--write", type=Path, metavar="LINE.sgy", help="write it and exit")


def run(arguments: Namespace) -> WindowRequest | None:
    if arguments.write is None:
        return WindowRequest(demo=True)

    from moveout.project.demo import write_demo_line

    with report.progress_line("Modelling") as progress:
        write_demo_line(arguments.write, progress)
    return None
