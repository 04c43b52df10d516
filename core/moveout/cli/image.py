"""Migrate by velocity continuation, and map the image's uncertainty."""

from argparse import ArgumentParser, Namespace
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from moveout.cli import batch, options, report
from moveout.errors import InputError, unwritable

if TYPE_CHECKING:
    from moveout.cli.line import Line
    from moveout.migration.settings import MigrationSettings

_SCAN = ("vmin", "vmax", "dv")


def configure(parser: ArgumentParser) -> None:
    parser.epilog = "Parameters that are left out are the project's, or estimated from the data."
    about = "gets image, velocity, mask, width_{v,t,x} and sigma_{v,t,x}.sgy, and picks.csv"
    options.add_line(parser, "DIR", about)
    add = parser.add_argument
    add("--v0", type=float, metavar="M/S", help="to migrate at; default: the middle of the scan")
    options.add_scan(parser)
    add("--method", dest="measure", choices=options.MEASURES[:3], help="default: semblance")
    add("--svd-slope", type=float, metavar="A", help="steepness of the SVD weight")
    add("--svd-threshold", type=float, metavar="B", help="the singular value ratio weighted by 1/2")
    add("--picks", type=Path, metavar="PICKS", help="migration velocities; default: automatic")
    add("--every", type=int, metavar="N", help="pick every Nth CMP")
    add("--highest", type=float, metavar="HZ", help="the highest frequency kept")
    add("--earliest", type=float, metavar="SECONDS", help="the time from which it is kept")
    add("--aperture", type=float, metavar="METRES", help="how far energy may move sideways")
    add("--offset-classes", type=int, metavar="N", help="at most; default: 40")


def run(arguments: Namespace) -> None:
    batch.run_lines(arguments, _run_line, "")


def _run_line(arguments: Namespace) -> None:
    from moveout.cli.line import Line
    from moveout.data import PickSet
    from moveout.io.output import make_folder
    from moveout.migration.build import build_cubes
    from moveout.migration.image import migration_grid, pick_cubes
    from moveout.migration.location import weight_for
    from moveout.migration.plan import check_line, plan_migration
    from moveout.workflows.image import export_image

    # The range is the migration's, and must not bound the stacking picks that suggest one.
    line = Line(Namespace(**{**vars(arguments), **dict.fromkeys(_SCAN)}), check_line)
    picks = line.read_picks(arguments.picks) if arguments.picks else line.state.migration_picks
    migration, picking = _migration(arguments, line), line.state.picking
    plan, measures = plan_migration(line.survey, migration), [migration.measure]
    report.note(
        f"Migrating at {migration.v0:g} m/s, and continuing from {migration.vmin:g} to "
        f"{migration.vmax:g} by {migration.dv:g}: {plan.cost(measures)}"
    )
    make_folder(arguments.output)
    try:
        scratch = TemporaryDirectory(prefix=".cubes-", dir=arguments.output)
    except OSError as error:
        raise unwritable(arguments.output, error) from error
    with scratch, report.progress_line("Migrating") as progress:
        cubes = build_cubes(line.flow, plan, measures, Path(scratch.name).resolve(), progress)
        if not picks.cdps:
            grid = (
                plan.cdps[:: arguments.every].tolist()
                if arguments.every
                else migration_grid(plan, picking)
            )
            weight = weight_for(cubes, migration)
            picks = PickSet(
                pick_cubes(cubes, migration, weight, picking, grid, picks, line.state.picks)
            )
        if not picks.cdps:
            raise InputError(
                "No event stands out of the migrated noise, so there is nothing to pick.",
                "Try another velocity range, or give velocities with --picks.",
            )
        state = replace(line.state, chosen_migration=migration, migration_picks=picks)
        warning = export_image(line.flow, state, cubes, line.inputs, arguments.output, progress)
    if warning:
        report.warn(arguments.output, warning)


def _migration(arguments: Namespace, line: "Line") -> "MigrationSettings":
    from moveout.spectra.defaults import with_range

    given = [getattr(arguments, name) for name in _SCAN]
    if None in given[:2] and not (line.state.chosen_migration or line.state.picks.cdps):
        with suppress(InputError):  # With nothing to pick, the stacking scan's range will do.
            line.pick()
    start = line.state.migration
    scan = with_range(start.scan, *given)
    v0 = (scan.vmin + scan.vmax) / 2 if any(given[:2]) else start.v0
    start = replace(start, v0=v0, vmin=scan.vmin, vmax=scan.vmax, dv=scan.dv)
    names = "v0 window stretch_mute measure svd_slope svd_threshold highest earliest aperture"
    return options.overriding(start, arguments, *names.split(), "offset_classes")
