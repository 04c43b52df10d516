"""The commands on simultaneous sources."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import moveout
from moveout.cli.arguments import (
    Run,
    add_files,
    offer,
    saving,
)

_SCHEDULE = "record,shot,source_x_m,delay_s"


def schedule(parser: ArgumentParser) -> Run:
    """Draw a random firing schedule for a file of shots."""
    add_files(parser, "SHOTS", "CSV")
    return saving(offer(parser, moveout.schedule_shots))


def blend(parser: ArgumentParser) -> Run:
    """Blend shots into simultaneous-source records."""
    add_files(parser, "SHOTS", "BLENDED.sgy")
    parser.add_argument("--schedule", type=Path, required=True, metavar="CSV", help=_SCHEDULE)
    return saving(offer(parser, moveout.blend_shots))


def deblend(parser: ArgumentParser) -> Run:
    """Separate simultaneous-source records into shots."""
    parser.epilog = "Receivers must keep to fixed stations. Direct inversion needs grouped records."
    add = parser.add_argument
    add_files(parser, "BLENDED", "SHOTS.sgy")
    add("--schedule", type=Path, required=True, metavar="CSV", help=_SCHEDULE)
    add("--length", type=float, metavar="SECONDS", help="Of a shot. Default: what every shot has.")
    add("--truth", type=Path, metavar="SHOTS", help="Report the signal-to-noise ratio against it.")
    separate = saving(offer(parser, moveout.deblend_shots))

    def run(file: Path, output: Path, **options: Any) -> None:
        separate(file, output, scratch=str(output.parent), **options)

    return run
