"""Sections against depth. They start at zero, and their sample interval is in millimetres."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from moveout.data import Axis, Samples, Survey
from moveout.errors import AmbiguousFileError, InputError
from moveout.io.seismic.reading import file_section, read_survey
from moveout.io.seismic.text_header import text_header
from moveout.settings import LengthUnit, ReadOptions

DEPTH_PER_SECOND = 1000
"""Millimetres stand where a time section has microseconds."""


@dataclass(frozen=True, eq=False)
class DepthSection:
    survey: Survey
    depth: Axis
    samples: Samples
    warnings: tuple[str, ...]


def read_depth_section(path: Path, options: ReadOptions) -> DepthSection:
    try:
        survey = read_survey(path, replace(options, section=True))
    except AmbiguousFileError as error:
        if error.option != "dt":
            raise
        remedy = "Write the depth step into its headers, in millimetres."
        raise InputError("Its headers give no usable depth step.", remedy, path) from error
    if survey.time.start or re.search(r"samples at [\d.]+ ms", text_header(path)):
        raise InputError("It is a time section.", "Give one against depth, from zero.", path)
    feet = survey.unit is LengthUnit.FEET
    step = survey.time.step * DEPTH_PER_SECOND * (LengthUnit.FEET.metres if feet else 1)
    notes = [f"Its header says feet, so its depth step is taken as {step:.4g} m."] * feet
    depth = Axis(0.0, round(step, 9), survey.time.size)
    return DepthSection(survey, depth, file_section(survey), (*survey.warnings, *notes))
