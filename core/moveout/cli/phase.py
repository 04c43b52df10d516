"""The command on residual phase."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

import moveout
from moveout.cli.arguments import (
    Run,
    add_files,
    checked_outputs,
    offer,
)


def phase(parser: ArgumentParser) -> Run:
    """Estimate and remove the residual phase of a stacked or migrated section."""
    add = parser.add_argument
    add_files(parser, "SECTION", "CORRECTED.sgy")
    add("--phase-out", type=Path, metavar="DEGREES.sgy", help="The rotation that was applied.")
    add("--confidence-out", type=Path, metavar="FILE.sgy", help="From 0 to 1.")
    correct = offer(parser, moveout.correct_phase)

    def run(file: Path, **options: Any) -> None:
        paths = checked_outputs(file, options, ("output", "phase_out", "confidence_out"))
        done = correct(file, **options)
        for section, path in zip((done, done.degrees, done.confidence), paths, strict=True):
            if path:
                section.save(path)

    return run
