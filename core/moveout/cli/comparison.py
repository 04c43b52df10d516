"""The command that compares."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import moveout
from moveout.cli.arguments import ESTIMATED, Run, add_files, bars, check, offer


def compare(parser: ArgumentParser) -> Run:
    """Compare what two measures, pick sets, folds or depth models give, and print a table."""
    parser.epilog, add = ESTIMATED, parser.add_argument
    add_files(
        parser, "FILE", "DIR", "Gets table.csv, and the folders first, second and difference."
    )
    about = "A measure, a file of picks, a depth model's folder, or a name in the project."
    add("--first", metavar="SIDE", help=f"{about} Default: semblance.")
    add("--second", metavar="SIDE", help="The same, for the other side. Default: svd.")
    add("--truth", metavar="PICKS", help="Errors are measured from these. Default: the first side.")
    compared = offer(parser, moveout.compare_velocities)

    def run(file: Path, output: Path, **options: Any) -> None:
        check(file, output, options)
        found = compared(file, scratch=str(output), **options)
        found.save(output, progress=bars())
        print(found)

    return run
