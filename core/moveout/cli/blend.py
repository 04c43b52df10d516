"""Blend shots into simultaneous-source records."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from moveout.cli import options, report


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="SHOTS")
    add(
        "--schedule", type=Path, required=True, metavar="CSV", help="record,shot,source_x_m,delay_s"
    )
    add("-o", "--output", type=Path, required=True, metavar="BLENDED.sgy")
    options.add_reading(parser)


def run(arguments: Namespace) -> None:
    from moveout.io.seismic.shot_file import ShotFile
    from moveout.io.tables.schedule import read_schedule
    from moveout.workflows.blending import blend_file

    schedule = read_schedule(arguments.schedule)
    with report.progress_line("Blending") as progress, schedule.naming_rows():
        shots = ShotFile(arguments.file, options.reading(arguments), progress)
        blend_file(shots, schedule.rows, arguments.output, [schedule.path], progress)
    for path, warnings in ((arguments.file, shots.warnings), (schedule.path, schedule.warnings)):
        for warning in warnings:
            report.warn(path, warning)
