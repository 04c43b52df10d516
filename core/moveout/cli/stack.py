"""Stack a line, or write its NMO gathers or its velocity field, as SEG-Y."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from moveout.cli import batch, options, report

_PRODUCTS = {
    "stack": "stack",
    "gathers": "nmo_gathers",
    "rms": "rms_velocity",
    "interval": "interval_velocity",
}


def configure(parser: ArgumentParser) -> None:
    parser.epilog = "With no picks given and none in the project, the line is picked automatically."
    options.add_line(parser, "STACK.sgy", "big-endian IEEE SEG-Y")
    add = parser.add_argument
    add("--picks", type=Path, metavar="PICKS", help="the velocities")
    add("--product", choices=list(_PRODUCTS), default="stack", help="default: stack")
    add("--stretch-mute", type=float, metavar="PERCENT", help="default: 50")
    add("--smooth-seconds", type=float, metavar="SECONDS", help="smooth the field up and down")
    add("--smooth-cmps", type=int, metavar="N", help="smooth the field to each side")


def run(arguments: Namespace) -> None:
    batch.run_lines(arguments, _run_line, ".sgy")


def _run_line(arguments: Namespace) -> None:
    from moveout.cli.line import Line

    line = Line(arguments)
    line.find_picks()
    with report.progress_line("Writing") as progress:
        write = getattr(line.exporter, _PRODUCTS[arguments.product])
        warnings = write(arguments.output, progress)
    for warning in warnings:
        report.warn(arguments.output, warning)
