"""Describe a SEG-Y or SU file, in m and s."""

import dataclasses
import json
from argparse import ArgumentParser, Namespace
from pathlib import Path

from moveout.cli import options, report

_UNITS = {"dt": "s", "t0": "s", "cdp_spacing": "m", "offset_min": "m", "offset_max": "m"}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    options.add_reading(parser)


def run(arguments: Namespace) -> None:
    from moveout.workflows.info import summarise

    with report.progress_line("Reading") as progress:
        summary = summarise(arguments.file, options.reading(arguments), progress)
    for warning in summary.warnings:
        report.warn(arguments.file, warning)
    facts = dataclasses.asdict(summary)
    if arguments.json:
        print(json.dumps(facts, indent=2))
        return
    facts["warnings"] = len(summary.warnings)
    for name, value in facts.items():
        text = "unknown" if value is None else f"{value:.10g} {_UNITS.get(name, '')}"
        print(f"{name:<14} {text}".rstrip())
