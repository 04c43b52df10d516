"""The commands that lead to a depth model and its image."""

from argparse import ArgumentParser
from functools import partial
from pathlib import Path

import moveout
from moveout.cli.arguments import (
    AUTOMATIC,
    ESTIMATED,
    WELLS,
    Run,
    add_files,
    offer,
    saving,
)
from moveout.cli.batch import add_lines, run_lines


def crs(parser: ArgumentParser) -> Run:
    """Make the CRS stack of a line, and its wavefront attributes."""
    parser.epilog = AUTOMATIC
    add_lines(parser, "DIR", "Gets stack, coherence, angle, rnip and kn.sgy")
    parser.add_argument("--picks", type=Path, help="Stacking velocities to guide the search.")
    return partial(run_lines, saving(offer(parser, moveout.crs_stack)), "")


def tomo(parser: ArgumentParser) -> Run:
    """Build a depth model from CRS attributes, by NIP-wave tomography."""
    parser.epilog = ESTIMATED
    about = "Gets velocity, epsilon, delta and coverage.sgy, and points.csv."
    add_files(parser, "CRSDIR | PROJECT", "DIR", about)
    parser.add_argument("--picks", type=Path, help="For Dix. Default: the points' velocities.")
    about = f"For --start well. {WELLS}"
    parser.add_argument("--wells", type=Path, action="append", metavar="FILE", help=about)
    return saving(offer(parser, moveout.build_depth_model))


def depth(parser: ArgumentParser) -> Run:
    """Migrate a stack to depth, in an isotropic or VTI model."""
    add_files(parser, "STACK", "DEPTH.sgy")
    about = "From 'moveout tomo'. Default: the stack's folder."
    parser.add_argument("--model", type=Path, metavar="DIR", help=about)
    return saving(offer(parser, moveout.migrate_to_depth))


def gathers(parser: ArgumentParser) -> Run:
    """Check a depth model on common-image gathers, and scan their residual moveout."""
    from moveout.workflows.depth_gathers import depth_gathers

    parser.epilog, add = ESTIMATED, parser.add_argument
    add_files(parser, "FILE | PROJECT", "DIR", "Gets gathers and residuals.sgy, and residuals.csv.")
    add("--model", type=Path, metavar="DIR", help="From 'moveout tomo'. Default: the project's.")
    about = "A gather's CMP; may be repeated. Default: nine along the line."
    add("--cdp", type=int, action="append", metavar="N", help=about)
    add("--picks", type=Path, help="The primaries' velocities, for the demultiple.")
    return saving(offer(parser, depth_gathers))
