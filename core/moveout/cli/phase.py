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
    add(
        "--estimate-out",
        type=Path,
        metavar="DEGREES.sgy",
        help="The estimate alone, even if there is no phase information and it cannot be trusted.",
    )
    correct = offer(parser, moveout.correct_phase)

    def run(file: Path, **options: Any) -> None:
        outputs = "output", "phase_out", "confidence_out", "estimate_out"
        paths = checked_outputs(file, options, outputs)
        done = correct(file, **options)
        sections = done, done.degrees, done.confidence, done.estimated
        for section, path in zip(sections, paths, strict=True):
            if path:
                section.save(path)

    return run
