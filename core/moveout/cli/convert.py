"""Write a file of picks, or a project's, in another format."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from moveout.cli import options, report
from moveout.settings import LengthUnit

_FORMATS = ["csv", "text", "su", "handvel", "velf", "vfunc"]


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="PICKS", help="in any format, or a velocity section")
    add("-o", "--output", type=Path, required=True, metavar="OUT")
    add("--format", choices=_FORMATS, help="default: the output's suffix if it is one, or csv")
    add("--output-units", choices=["m", "ft"], default="m", help="default: m")
    add("--cdp", type=int, metavar="N", help="for one function that names no CDP")
    options.add_pick_units(parser)
    options.add_reading(parser)


def run(arguments: Namespace) -> None:
    from moveout.cli.pick_file import read_pick_file
    from moveout.io.picks.writing import write_picks
    from moveout.project.store import Project, is_project

    path, output, inputs = arguments.file, arguments.output, [arguments.file]
    if is_project(path):
        state = Project(path).saved
        picks, inputs = state.picks, [path, *state.files]
    else:
        arguments.pick_units = arguments.pick_units or arguments.units
        reading = replace(options.reading(arguments), units=None)
        picks = read_pick_file(path, arguments, reading, LengthUnit.METRES, arguments.cdp)
    suffix = output.suffix.lower()[1:]
    kind = arguments.format or (suffix if suffix in _FORMATS else "csv")
    for warning in write_picks(output, picks, kind, LengthUnit(arguments.output_units), inputs):
        report.warn(output, warning)
