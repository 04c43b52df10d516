"""Separate simultaneous-source records into shots."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from moveout.cli import options, report
from moveout.deblending.settings import DeblendSettings, Separator


def configure(parser: ArgumentParser) -> None:
    parser.epilog = "Receivers must keep to fixed stations. Direct inversion needs grouped records."
    add = parser.add_argument
    add("file", type=Path, metavar="BLENDED")
    add(
        "--schedule", type=Path, required=True, metavar="CSV", help="record,shot,source_x_m,delay_s"
    )
    add("-o", "--output", type=Path, required=True, metavar="SHOTS.sgy")
    add("--method", choices=list(map(str, Separator)), help="default: sparse")
    add("--velocity", type=float, metavar="M/S", help="the slowest apparent one; default: 1500")
    add("--length", type=float, metavar="SECONDS", help="of a shot; default: what every shot has")
    add("--iterations", type=int, metavar="N", help="of sparse inversion; default: 40")
    add("--traces", type=int, metavar="N", help="in the median; default: 9")
    add("--truth", type=Path, metavar="SHOTS", help="report the signal-to-noise ratio against it")
    options.add_reading(parser)


def run(arguments: Namespace) -> None:
    from moveout.deblending.records import BlendedFile
    from moveout.deblending.separation import check
    from moveout.io.seismic.shot_file import ShotFile
    from moveout.io.tables.schedule import read_schedule
    from moveout.workflows.blending import UnblendedShots, deblend_file

    settings = options.overriding(
        DeblendSettings(), arguments, "method", "velocity", "iterations", "traces"
    )
    schedule, plain, truth = read_schedule(arguments.schedule), options.reading(arguments), None
    with report.progress_line("Reading") as progress, schedule.naming_rows():
        reading = replace(plain, schedule=schedule.rows, shot_length=arguments.length)
        blended = BlendedFile(arguments.file, reading, progress)
        if arguments.truth:
            truth = UnblendedShots.of(ShotFile(arguments.truth, plain, progress), blended)
    for warning in schedule.warnings:
        report.warn(schedule.path, warning)
    for warning in (*blended.records.warnings, *check(blended.acquisition, settings)):
        report.warn(arguments.file, warning)
    report.note(f"{settings.recipe}, into shots of {blended.time.size} samples")
    with report.progress_line("Deblending") as progress:
        ratio = deblend_file(blended, settings, truth, arguments.output, [schedule.path], progress)
    if ratio is not None:
        report.note(f"The signal-to-noise ratio is {ratio:.1f} dB")
