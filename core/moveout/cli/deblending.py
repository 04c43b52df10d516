"""The commands on simultaneous sources."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import moveout
from moveout.cli.arguments import Run, add_files, bars, checked_outputs, offer, saving
from moveout.errors import InputError

_SCHEDULE = "record,shot,source_x_m,delay_s, and any amplitude and polarity"
_SPREAD = "Write the point-spread function before and after, as .png, .pdf, .svg or .npz."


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
    add("file", type=Path, metavar="BLENDED")
    add("-o", "--output", type=Path, metavar="SHOTS.sgy", help="The separated shots.")
    add("--schedule", type=Path, required=True, metavar="CSV", help=_SCHEDULE)
    add("--length", type=float, metavar="SECONDS", help="Of a shot. Default: what every shot has.")
    add("--truth", type=Path, metavar="SHOTS", help="Report the signal-to-noise ratio against it.")
    add("--point-spread", type=Path, metavar="FILE", help=_SPREAD)
    add("--cdp", type=int, metavar="N", help="Where that function is taken. Default: the middle.")
    separate = saving(offer(parser, moveout.deblend_shots))

    def run(file: Path, cdp: int | None, **options: Any) -> None:
        from moveout.workflows.point_spread import check_format, point_spread

        output, picture = checked_outputs(file, options, ("output", "point_spread"))
        if not (output or picture):
            raise InputError("No output was named.", "Give -o SHOTS.sgy, or --point-spread FILE.")
        if cdp is not None and not picture:
            raise InputError("--cdp only places the point-spread function.", "Give --point-spread.")
        if picture:
            check_format(picture)
            wanted = {name: value for name, value in options.items() if name != "truth"}
            point_spread(file, cdp=cdp, progress=bars(), **wanted).save(picture)
        if output:
            separate(file, output, scratch=str(output.parent), **options)

    return run
