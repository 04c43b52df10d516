"""Make the CRS stack of a line, and its wavefront attributes."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from moveout.cli import batch, options, report


def configure(parser: ArgumentParser) -> None:
    parser.epilog = "With no picks given and none in the project, the line is picked automatically."
    options.add_line(parser, "DIR", "gets stack, coherence, angle, rnip and kn.sgy")
    add = parser.add_argument
    add("--v0", type=float, metavar="M/S", help="near the surface; default: from the picks")
    add("--picks", type=Path, metavar="PICKS", help="stacking velocities to guide the search")
    add("--aperture", type=float, metavar="METRES", help="to each side; default: by Fresnel zone")
    add("--leeway", type=float, metavar="PERCENT", help="about the picks; default: 20")
    add("--steepest", type=float, metavar="DEGREES", help="emergence angle; default: 60")
    add("--smoothing", type=int, metavar="N", help="CMPs to each side along events; default: 4")
    options.add_scan(parser)


def run(arguments: Namespace) -> None:
    batch.run_lines(arguments, _run_line, "")


def _run_line(arguments: Namespace) -> None:
    from moveout.cli.line import Line
    from moveout.depth.crs.stack import check_for_crs, stack_crs
    from moveout.io.output import make_folder
    from moveout.workflows.crs import write_crs

    line = Line(arguments, check_for_crs)
    names = "v0", "aperture", "leeway", "steepest", "smoothing"
    settings = options.overriding(line.state.crs, arguments, *names)
    line.find_picks()
    make_folder(arguments.output)
    recipe = replace(line.state, crs=settings).crs_recipe(line.flow)
    if settings.v0 is None:
        report.note(f"Near-surface velocity, from the picks: {recipe.v0:g} m/s")
    with report.progress_line("Stacking") as progress:
        write_crs(stack_crs(recipe, progress), line.flow, line.inputs, arguments.output)
