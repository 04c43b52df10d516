"""Build a depth model from CRS attributes, by NIP-wave tomography."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from moveout.cli import options, report
from moveout.settings import LengthUnit

if TYPE_CHECKING:
    from moveout.data import Ints, Thomsen

_PLAIN = "threshold every start v0 gradient exponent knot_x knot_z smoothing iterations zmax dz"


def configure(parser: ArgumentParser) -> None:
    parser.epilog = "Parameters that are left out are estimated from the data."
    add = parser.add_argument
    add("file", type=Path, metavar="CRSDIR", help="as written by 'moveout crs'")
    about = "gets velocity, epsilon, delta and coverage.sgy, and points.csv"
    add("-o", "--output", type=Path, required=True, metavar="DIR", help=about)
    add("--v0", type=float, metavar="M/S", help="vertical, at the surface; default: the stack's")
    add("--gradient", type=float, metavar="1/S", help="of the starting model, at the surface")
    add("--start", choices=["linear", "power", "exponential", "dix"], help="default: linear")
    add("--exponent", type=float, metavar="B", help="of the power law; default: 0.5")
    add("--picks", type=Path, metavar="PICKS", help="for Dix; default: the points' velocities")
    for name in ("epsilon", "delta"):
        add(f"--{name}", default="0", metavar="VALUE|FILE", help="or a depth table or section")
    add("--zmax", type=float, metavar="METRES", help="the greatest depth written")
    add("--dz", type=float, metavar="METRES", help="the depth step")
    add("--knot-x", type=float, metavar="METRES", help="the knot spacing along the line")
    add("--knot-z", type=float, metavar="METRES", help="the knot spacing in depth")
    add("--smoothing", type=float, metavar="FACTOR", help="on the usual; default: 1")
    add("--iterations", type=int, metavar="N", help="at most; default: 20")
    add("--threshold", type=float, metavar="COHERENCE", help="for data points")
    add("--every", type=int, metavar="N", help="take points on every Nth CMP")
    options.add_pick_units(parser)
    options.add_reading(parser)


def run(arguments: Namespace) -> None:
    from moveout.cli.pick_file import read_pick_file
    from moveout.data import PickSet
    from moveout.depth.tomography.points import find_points
    from moveout.depth.tomography.settings import TomographySettings
    from moveout.depth.tomography.solution import solve
    from moveout.depth.tomography.starting import completed
    from moveout.settings import ReadOptions
    from moveout.workflows.crs import CRS_FILES, read_crs
    from moveout.workflows.model_files import write_model

    settings = options.overriding(TomographySettings(), arguments, *_PLAIN.split())
    sections, stack = read_crs(arguments.file, options.reading(arguments), settings.v0)
    epsilon, delta = (_thomsen(arguments, name, sections.cdps) for name in ("epsilon", "delta"))
    settings, picks = replace(settings, epsilon=epsilon, delta=delta), PickSet()
    if arguments.picks:
        central = stack.index.central
        picks = read_pick_file(
            arguments.picks, arguments, ReadOptions(), LengthUnit.METRES, central
        )
    with report.progress_line("Finding points") as progress:
        points = find_points(sections, settings.threshold, settings.every, progress)
    settings = completed(settings, sections, points)
    report.note(
        f"Starting from {settings.start}, with {settings.v0:g} m/s and {settings.gradient:g} /s; "
        f"knots {settings.knot_x:g} by {settings.knot_z:g} m; to {settings.zmax:g} m by "
        f"{settings.dz:g}"
    )
    with report.progress_line("Inverting") as progress:
        *_, solution = solve(sections, points, picks, settings, progress)
    named = arguments.picks, arguments.epsilon, arguments.delta
    inputs = [*(arguments.file / name for name in CRS_FILES), *map(Path, filter(None, named))]
    write_model(solution, stack, inputs, arguments.output)
    report.note(solution.summary)
    if losses := solution.rays.losses:
        report.warn(arguments.file, f"{losses} Their points were left out.")


def _thomsen(arguments: Namespace, name: str, cdps: "Ints") -> "Thomsen":
    from moveout.data import Thomsen
    from moveout.io.tables.thomsen import read_thomsen
    from moveout.io.text import number_in

    text = getattr(arguments, name)
    if (value := number_in(text)) is not None:
        return Thomsen.constant(value)
    found, warnings = read_thomsen(Path(text), name, cdps)
    for warning in warnings:
        report.warn(Path(text), warning)
    return found
