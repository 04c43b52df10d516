"""The commands. Each adds its arguments to a parser, and returns what runs with them as keywords.

A command's docstring is its description. Its settings become flags by their declarations.
"""

from argparse import ArgumentParser, ArgumentTypeError
from functools import partial
from pathlib import Path
from typing import Any

import moveout
from moveout.cli.arguments import (
    AUTOMATIC,
    ESTIMATED,
    WELLS,
    Run,
    add_files,
    bars,
    check,
    checked_outputs,
    offer,
    saving,
)
from moveout.cli.batch import add_lines, run_lines
from moveout.cli.comparison import compare
from moveout.cli.deblending import blend, deblend, schedule
from moveout.cli.depth import crs, depth, gathers, tomo
from moveout.cli.options import add_options
from moveout.cli.phase import phase
from moveout.cli.window import WindowRequest
from moveout.errors import unreadable
from moveout.runtime import warn
from moveout.settings import ReadOptions

_GUIDE = "The primaries' velocities, for the demultiple."
_SWITCHED = {
    "--leave-out": "Leave it out.",
    "--reverse": "Turn its spread end for end.",
    "--negate": "Reverse its polarity.",
}
_AMOUNTS = {
    "--move": ("METRES", "Move its source up the line."),
    "--shift": ("SECONDS", "Put its traces later, for a late trigger."),
}


def window(parser: ArgumentParser) -> Run:
    """Open the window, on a project, a seismic file, or a folder or list of shot records."""
    parser.add_argument("files", type=Path, nargs="*", metavar="FILE | FOLDER | PROJECT")
    add_options(parser, [ReadOptions])

    def run(files: list[Path], **options: Any) -> WindowRequest:
        for file in (file for file in files if not file.is_dir()):
            try:
                file.open("rb").close()
            except OSError as error:
                raise unreadable(file, error) from error
        return WindowRequest(tuple(files), ReadOptions().with_options(options))

    return run


def demo(parser: ArgumentParser) -> Run:
    """Open the window on a built-in synthetic line, or only write that line."""
    parser.add_argument("--write", type=Path, metavar="LINE.sgy", help="Write it and exit.")
    add = parser.add_mutually_exclusive_group().add_argument
    add("--blended", action="store_true", help="As simultaneous-source records.")
    add("--land", action="store_true", help="Raw shots with hills, statics and ground roll.")
    add("--marine", action="store_true", help="Shots with strong multiples.")
    add("--shots", action="store_true", help="A hammer survey: a folder of SEG-2 files and tables.")

    def run(write: Path | None, **kinds: bool) -> WindowRequest | None:
        if write is None:
            return WindowRequest(demo=next((name for name in kinds if kinds[name]), "plain"))
        moveout.demo_line(**kinds, progress=bars()).save(write)
        return None

    return run


def info(parser: ArgumentParser) -> Run:
    """Describe a seismic file, or a folder of shot records, in m and s."""
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--json", action="store_true", help="Print one JSON object.")
    describe = offer(parser, moveout.file_info)

    def run(file: Path, json: bool, **options: Any) -> None:
        found = describe(file, **options)
        warn(file, *found.warnings)
        print(found.as_json() if json else found)

    return run


def geometry(parser: ArgumentParser) -> Run:
    """Join shot records, give them their geometry, and write them as one SEG-Y file."""
    parser.epilog = "With no tables and no --spread, the records' headers give the places."
    add, about = parser.add_argument, "SEG-2, SEG-D, SEG-Y or SU files, a folder, or a project."
    add("files", type=Path, nargs="+", metavar="FILE", help=about)
    about = "Gets the traces in order of shot and then of channel."
    add("-o", "--output", type=Path, required=True, metavar="LINE.sgy", help=about)
    for end in ("source", "receiver"):
        about = f"Station, x, y and elevation of each {end}. One table may serve for both."
        add(f"--{end}s", type=Path, metavar="CSV", help=about)
    about = "The source, receiver and relation files."
    add("--sps", type=Path, nargs=3, metavar=("S", "R", "X"), help=about)
    add(
        "--centre-line", type=Path, metavar="CSV", help="Points x, y to bin along. Default: fitted."
    )
    add = parser.add_argument_group(
        "for mending shots", "A shot is its file's name or its record number. Each may be repeated."
    ).add_argument
    add("--mend", action="store_true", help="Put right every fault that the first breaks show.")
    for flag, about in _SWITCHED.items():
        add(flag, action="append", default=[], metavar="SHOT", help=about)
    for flag, (unit, about) in _AMOUNTS.items():
        add(flag, type=_amount, action="append", default=[], metavar=f"SHOT={unit}", help=about)
    assign = offer(parser, moveout.assign_geometry)

    def run(files: list[Path], output: Path, **options: Any) -> None:
        for file in (*files, *(options["sps"] or ())):
            check(file, output, options)
        amounts = {name: dict(options.pop(name)) for name in ("move", "shift")}
        assign(files, **amounts, **options).save(output, progress=bars())

    return run


def statics(parser: ArgumentParser) -> Run:
    """Find a land line's elevation and residual statics."""
    add_lines(parser, "CSV", "Gets kind,x_m,y_m,elevation_s,residual_s: delays, to be taken off")
    parser.add_argument("--picks", type=Path, help="Velocities. Default: found by turns with them.")
    return partial(run_lines, saving(offer(parser, moveout.find_statics)), ".csv")


def prepare(parser: ArgumentParser) -> Run:
    """Write a line's traces after the steps that are asked for, and no others."""
    add_lines(parser, "OUT.sgy", "Gets the input's traces and headers, in their order")
    parser.add_argument("--picks", type=Path, help=_GUIDE)
    return partial(run_lines, saving(offer(parser, moveout.prepare_traces)), ".sgy")


def spectrum(parser: ArgumentParser) -> Run:
    """Write the velocity spectrum of one CMP."""
    from moveout.spectra import MEASURES, SEMBLANCE

    parser.epilog, add = ESTIMATED, parser.add_argument
    add_files(parser, "FILE", "OUT.npz", "Gets time, velocity and coherence[time, velocity].")
    add("--cdp", type=int, metavar="N", help="Default: the middle one of full fold.")
    add("--picks", type=Path, help=_GUIDE)
    add("--method", choices=list(MEASURES), default=SEMBLANCE, help=f"Default: {SEMBLANCE}.")
    return saving(offer(parser, moveout.velocity_spectrum))


def pick(parser: ArgumentParser) -> Run:
    """Pick velocities automatically, with their standard errors."""
    parser.epilog, add = ESTIMATED, parser.add_argument
    add_lines(parser, "PICKS.csv", "Gets cdp,time_s,velocity_mps,sigma_mps,eta,automatic")
    add("--cdp", type=int, action="append", metavar="N", help="Pick this CMP; may be repeated.")
    add("--picks", type=Path, help="Manual picks to keep and pass through.")
    add("--guide", type=Path, metavar="PICKS", help="The middle of the corridor.")
    pick_line = offer(parser, moveout.pick_velocities)

    def run(file: Path, output: Path, **options: Any) -> None:
        check(file, output, options)
        pick_line(file, **options).save(output, "csv")

    return partial(run_lines, run, ".csv")


def velocity(parser: ArgumentParser) -> Run:
    """Take a line from unprepared gathers to a velocity field, its errors, a stack and a report."""
    parser.epilog, add = ESTIMATED, parser.add_argument
    sections = "rms, interval, depth, sigma_{rms,interval,depth} and stack.sgy"
    add_lines(parser, "DIR", f"Gets {sections}, picks.csv, report.pdf and a project")
    add("--picks", type=Path, help="Manual picks to keep and pass through.")
    add("--guide", type=Path, metavar="PICKS", help="The middle of the corridor.")
    add("--horizons", type=Path, metavar="CSV", help="The report gives their depths.")
    about = "A horizon at which interval velocity may jump; may be repeated."
    add("--boundary", action="append", metavar="NAME", help=about)
    add("--wells", type=Path, action="append", metavar="FILE", help=WELLS)
    return partial(run_lines, saving(offer(parser, moveout.find_velocities)), "")


def horizon(parser: ArgumentParser) -> Run:
    """Track a reflector on a stack or an image, and give its depth with a standard error."""
    parser.epilog, add = (
        "A project brings its own horizons, velocities and wells.",
        parser.add_argument,
    )
    add_files(parser, "SECTION | PROJECT", "CSV", "Gets cdp,time_s,depth_m,sigma_m,sigma_x_m.")
    about = "A point on the reflector. Repeat it to go on beyond a fault."
    add("--seed", type=_seed, action="append", metavar="CDP,SECONDS", help=about)
    about = "From 'moveout velocity', or where there is dip, from 'moveout image'."
    add("--velocity", type=Path, metavar="DIR", help=about)
    add("--wells", type=Path, action="append", metavar="FILE", help=WELLS)
    add("--horizons", type=Path, metavar="CSV", help="Horizons that are already tracked.")
    add("--name", help="The new horizon's. A well's top of that name is tied to it.")
    add(
        "--migrated",
        action="store_true",
        help="The section is an image; or take a project's image.",
    )
    add(
        "--high", type=int, metavar="CDP", help="Print that high's relief, and its odds of closing."
    )
    add("--format", choices=["csv", "opendtect"], default="csv", help="Default: csv.")
    add("--depth-out", type=Path, metavar="DEPTH.sgy", help="The section, stretched to depth.")
    add("--misties-out", type=Path, metavar="CSV", help="The misties at the wells.")
    add("--delta-out", type=Path, metavar="CSV", help="The wells' δ, for 'moveout tomo --delta'.")
    track = offer(parser, moveout.track_horizon)

    def run(file: Path, high: int | None, format: str, **options: Any) -> None:
        names = "delta_out", "misties_out", "depth_out", "output"
        delta, misties, depth, output = checked_outputs(file, options, names)
        found = track(file, **options)
        if high is not None:
            print(f"{found.high(high)}.")
        if delta:
            found.save_delta(delta)
        if misties:
            found.save_misties(misties)
        if depth:
            found.depth_section.save(depth)
        found.save(output, format)

    return run


def convert(parser: ArgumentParser) -> Run:
    """Write a file of picks, or a project's, in another format."""
    from moveout.io.picks import WRITTEN_FORMATS

    add = parser.add_argument
    add_files(parser, "PICKS", "OUT")
    add("--format", choices=list(WRITTEN_FORMATS), help="Default: the output's suffix, or csv.")
    add("--output-units", choices=["m", "ft"], default="m", help="Default: m.")
    add("--cdp", type=int, metavar="N", help="For one function that names no CDP.")
    read = offer(parser, moveout.read_picks)

    def run(file: Path, output: Path, format: str, output_units: str, **options: Any) -> None:
        read(file, **options).save(output, format, output_units)

    return run


def stack(parser: ArgumentParser) -> Run:
    """Stack a line, or write its NMO gathers or its velocity field, as SEG-Y."""
    from moveout.workflows.stack import PRODUCTS

    parser.epilog, add = AUTOMATIC, parser.add_argument
    add_lines(parser, "STACK.sgy", "Big-endian IEEE SEG-Y")
    add("--picks", type=Path, help="The velocities.")
    add("--product", choices=list(PRODUCTS), default="stack", help="Default: stack.")
    return partial(run_lines, saving(offer(parser, moveout.stack_line)), ".sgy")


def image(parser: ArgumentParser) -> Run:
    """Migrate by velocity continuation, and map the image's uncertainty."""
    parser.epilog = ESTIMATED
    about = "Gets image, velocity, mask, width_{v,t,x} and sigma_{v,t,x}.sgy, and picks.csv"
    add_lines(parser, "DIR", about)
    parser.add_argument("--picks", type=Path, help="Migration velocities. Default: automatic.")
    about = "Also write whole realisations of the depths, for 'moveout horizon'."
    parser.add_argument("--realisations", action="store_true", help=about)
    migrate = saving(offer(parser, moveout.migrate_line))

    def run(file: Path, output: Path, **options: Any) -> None:
        migrate(file, output, scratch=str(output), **options)

    return partial(run_lines, run, "")


COMMANDS = {
    command.__name__: command
    for command in (
        *(demo, info, geometry, velocity, statics, prepare, spectrum, pick, convert, stack),
        *(image, compare, horizon, phase, schedule, blend, deblend, crs, tomo, depth, gathers),
    )
}


def _amount(text: str) -> tuple[str, float]:
    shot, _, amount = text.rpartition("=")
    try:
        return shot or text, float(amount if shot else "")
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a shot and a number, as in 12.dat=0.5") from None


def _seed(text: str) -> tuple[float, float]:
    try:
        cdp, time = map(float, text.split(","))
    except ValueError:
        raise ArgumentTypeError(f"{text!r} is not a CDP and a time, as in 200,1.25") from None
    return cdp, time
