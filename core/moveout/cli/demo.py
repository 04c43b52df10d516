"""Open the window on a built-in synthetic line, or only write that line."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from tempfile import TemporaryDirectory

from moveout.cli import report
from moveout.cli.window import WindowRequest


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--write", type=Path, metavar="LINE.sgy", help="write it and exit")
    parser.add_argument("--blended", action="store_true", help="as simultaneous-source records")


def run(arguments: Namespace) -> WindowRequest | None:
    if arguments.write is None:
        return WindowRequest(demo=True, blended=arguments.blended)

    from moveout.workflows.demo import write_blended_demo, write_demo_line

    with report.progress_line("Modelling") as progress:
        if arguments.blended:
            with TemporaryDirectory() as folder:
                write_blended_demo(Path(folder), arguments.write, progress)
        else:
            write_demo_line(arguments.write, progress)
    return None
