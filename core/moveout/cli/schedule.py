"""Draw a random firing schedule for a file of shots."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from moveout.cli import options, report
from moveout.deblending.settings import Grouping, ScheduleSettings


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="SHOTS")
    add("-o", "--output", type=Path, required=True, metavar="CSV")
    add("--shots", type=int, metavar="N", help="in each record, or sounding at once; default: 2")
    add("--grouping", choices=list(map(str, Grouping)), help="default: neighbouring")
    add("--dither", type=float, metavar="SECONDS", help="the longest random delay; default: 2")
    add("--seed", type=int, metavar="N", help="default: 0")
    options.add_reading(parser)


def run(arguments: Namespace) -> None:
    from moveout.io.seismic.shot_file import ShotFile
    from moveout.io.tables.schedule import write_schedule
    from moveout.workflows.blending import schedule_for

    how = options.overriding(ScheduleSettings(), arguments, "shots", "grouping", "dither", "seed")
    with report.progress_line("Reading") as progress:
        shots = ShotFile(arguments.file, options.reading(arguments), progress)
    for warning in shots.warnings:
        report.warn(arguments.file, warning)
    write_schedule(arguments.output, schedule_for(shots, how), [arguments.file])
