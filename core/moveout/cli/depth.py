"""Migrate a stack to depth, in an isotropic or VTI model."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from moveout.cli import options, report
from moveout.errors import InputError, require_positive
from moveout.settings import ReadOptions


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="STACK")
    add("-o", "--output", type=Path, required=True, metavar="DEPTH.sgy")
    add(
        "--model", type=Path, metavar="DIR", help="from 'moveout tomo'; default: the stack's folder"
    )
    add("--isotropic", action="store_true", help="take epsilon and delta as zero")
    add("--aperture", type=float, metavar="METRES", help="to each side; default: the depth")
    options.add_reading(parser)


def run(arguments: Namespace) -> None:
    from moveout.io.output import refuse_overwriting
    from moveout.io.seismic.reading import read_survey
    from moveout.io.seismic.section import file_section
    from moveout.io.seismic.text_header import text_header
    from moveout.workflows.model_files import MODEL_FILES, read_model, write_image

    require_positive("aperture", arguments.aperture)
    folder = arguments.model or arguments.file.parent
    inputs = [arguments.file, *(folder / name for name in MODEL_FILES)]
    refuse_overwriting(arguments.output, inputs)
    stack = read_survey(arguments.file, replace(options.reading(arguments), section=True))
    if "against depth" in text_header(stack.path):
        raise InputError("It is a depth section.", "Give a stack against time.")
    found = read_model(
        folder, ReadOptions(cdp_spacing=arguments.cdp_spacing), not arguments.isotropic
    )
    cdps, own = stack.cdps, found.velocity.survey.cdps
    span = f"Its CDPs run from {cdps[0]} to {cdps[-1]}, and the model's from {own[0]} to {own[-1]}"
    if len(cdps) < 2 or cdps[-1] < own[0] or cdps[0] > own[-1]:
        raise InputError(f"{span}.", "Give the stack of the model's line.")
    beyond = [f"{span}, whose edge goes on."] * bool(cdps[0] < own[0] or cdps[-1] > own[-1])
    for warning in (*stack.warnings, *beyond):
        report.warn(stack.path, warning)
    for warning in found.velocity.warnings:
        report.warn(found.velocity.survey.path, warning)
    with report.progress_line("Migrating") as progress:
        write_image(
            arguments.output, stack, file_section(stack), found.model, found.metres,
            found.velocity.depth, inputs, progress, arguments.aperture,
        )  # fmt: skip
