"""Pick velocities automatically, with their standard errors."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from moveout.cli import batch, options, report


def configure(parser: ArgumentParser) -> None:
    parser.epilog = "Parameters that are left out are the project's, or estimated from the data."
    options.add_line(parser, "PICKS.csv", "gets cdp,time_s,velocity_mps,sigma_mps,eta,automatic")
    add, where = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    where("--every", type=int, metavar="N", help="pick every Nth CMP, from the first")
    where("--cdp", type=int, action="append", metavar="N", help="pick this CMP; may be repeated")
    add("--method", dest="measure", choices=options.MEASURES, help="default: semblance")
    options.add_scan(parser)
    add("--spacing", type=float, metavar="SECONDS", help="the least time between picks")
    add("--picks", type=Path, metavar="PICKS", help="manual picks to keep and pass through")
    add("--guide", type=Path, metavar="PICKS", help="the middle of the corridor")
    add("--corridor", type=float, metavar="PERCENT", help="how far picks may lie from the guide")


def run(arguments: Namespace) -> None:
    batch.run_lines(arguments, _run_line, ".csv")


def _run_line(arguments: Namespace) -> None:
    from moveout.cli.line import Line

    if arguments.guide and arguments.corridor is None:
        arguments.corridor = 10.0
        report.note("The corridor is 10 % to each side of the guide")
    line = Line(arguments)
    if arguments.picks:
        line.state = line.state.with_picks(line.read_picks(arguments.picks))
    line.pick(arguments.cdp and sorted(set(arguments.cdp)))
    with report.progress_line("Standard errors") as progress:
        warnings = line.exporter.picks(arguments.output, progress)
    for warning in warnings:
        report.warn(arguments.output, warning)
