"""Estimate and remove the residual phase of a stacked or migrated section."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from moveout.cli import options, report
from moveout.errors import InputError
from moveout.phase.settings import Estimator, PhaseSettings


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="SECTION")
    add("-o", "--output", type=Path, required=True, metavar="CORRECTED.sgy")
    add("--phase-out", type=Path, metavar="DEGREES.sgy", help="the rotation that was applied")
    add("--confidence-out", type=Path, metavar="FILE.sgy", help="from 0 to 1")
    add(
        "--method",
        choices=list(map(str, Estimator)),
        default="one-system",
        help="default: one-system",
    )
    add("--trace-by-trace", action="store_true", help="do not smooth along the line")
    add("--smooth-seconds", type=float, metavar="SECONDS", help="default: 6 to 16 dominant periods")
    add("--smooth-cmps", type=float, metavar="N", help="default: up to 20")
    add("--rotate", type=float, default=0.0, metavar="DEGREES", help="added to the estimate")
    add("--reverse-polarity", action="store_true")
    options.add_reading(parser)


def run(arguments: Namespace) -> None:
    import numpy as np

    from moveout.io.output import refuse_overwriting
    from moveout.io.seismic.reading import read_survey
    from moveout.io.seismic.section import file_section
    from moveout.phase.estimate import NO_INFORMATION, estimate_phase
    from moveout.workflows.phase import PhaseCorrection

    smoothing = arguments.smooth_seconds, arguments.smooth_cmps
    phase = PhaseSettings(
        arguments.method,
        arguments.trace_by_trace,
        *smoothing,
        arguments.rotate,
        arguments.reverse_polarity,
    )
    named = {
        "after": arguments.output,
        "degrees": arguments.phase_out,
        "confidence": arguments.confidence_out,
    }
    outputs = {product: path for product, path in named.items() if path}
    if len({path.resolve() for path in outputs.values()}) < len(outputs):
        raise InputError("Two outputs have the same name.", "Give each its own.", arguments.output)
    for path in outputs.values():
        refuse_overwriting(path, [arguments.file])
    with report.progress_line("Estimating") as progress:
        survey = read_survey(arguments.file, replace(options.reading(arguments), section=True))
        section = file_section(survey, progress)
        estimate = estimate_phase(section, survey.time, phase, progress)
        corrected = PhaseCorrection.of(survey, section, estimate, phase)
        for product, path in outputs.items():
            corrected.write(product, path)
    for warning in (*survey.warnings, *([] if estimate.informative else [NO_INFORMATION])):
        report.warn(arguments.file, warning)
    if len(sure := estimate.degrees[estimate.confidence > 0.5]):
        across = "trace by trace" if phase.by_trace else f"and {estimate.cmps:g} CMPs"
        report.note(
            f"Smoothed over {estimate.seconds:g} s, {across}. The median phase is "
            f"{np.median(sure):.0f}°, sure on {sure.size / section.size:.0%} of the section"
        )
