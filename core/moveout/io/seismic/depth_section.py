"""Sections against depth. They start at zero.

Revision 2 gives their step in metres or feet. In revision 1 the custom is thousandths.
"""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from moveout.data import Axis, Samples, Survey
from moveout.errors import InputError
from moveout.io.seismic.reading import checked_survey, file_section
from moveout.io.seismic.text_header import text_header
from moveout.io.seismic.trace_file import TraceFile
from moveout.settings import LengthUnit, ReadOptions

# In the file's unit. Beyond these, a section is not seismic.
_FINEST_STEP, _SHALLOWEST, _DEEPEST = 0.03, 10, 50_000
_ANY_INTERVAL = 0.004  # Stands in for a sample interval, which the section has none of.


@dataclass(frozen=True, eq=False)
class DepthSection:
    survey: Survey
    depth: Axis
    samples: Samples
    warnings: tuple[str, ...]


def read_depth_section(path: Path, options: ReadOptions) -> DepthSection:
    file = TraceFile(path, replace(options, section=True, dt=_ANY_INTERVAL))
    text = text_header(path)
    survey = checked_survey(file.survey)
    if survey.time.start:
        cause = "It has a recording delay: it is a time section, or does not start at zero depth."
        raise InputError(cause, "Give one against depth, from zero.", path)
    if re.search(r"samples at [\d.]+ ms", text):
        raise InputError("It is a time section.", "Give one against depth, from zero.", path)
    step, feet = _depth_step(file, text), survey.unit is LengthUnit.FEET
    step *= LengthUnit.FEET.metres if feet else 1
    notes = [note for note in survey.warnings if not note.startswith("The headers say")]
    notes += [f"Its header says feet, so its depth step is taken as {step:.4g} m."] * feet
    depth = Axis(0.0, round(step, 9), survey.time.size)
    return DepthSection(survey, depth, file_section(survey), (*notes,))


def _depth_step(file: TraceFile, text: str) -> float:
    """In the file's length unit."""
    source, metres = file.source, (file.unit or LengthUnit.METRES).metres
    stated = [n for n in np.unique(file.headers["dt"][file.seismic]).tolist() if n]
    value = source.interval % 2**16 if source.interval < 0 else source.interval
    value = value or max(stated, default=0)
    if not value or any(abs(each - value) >= 1 for each in stated):
        remedy = "Write one depth step into its binary header and its trace headers."
        raise InputError("Its headers give no usable depth step.", remedy, file.path)
    text = re.sub(r"\s*\nC[ \d]\d ", " ", text)
    if said := re.search(r"\bin (mm|millimet|m\b|met|ft|feet)\w* in the headers", text, re.I):
        return value / 1000 if said[1].lower() in ("mm", "millimet") else value
    whole = value * metres * source.samples <= _DEEPEST
    thousandths = value / 1000 >= _FINEST_STEP and value / 1000 * source.samples >= _SHALLOWEST
    if whole and (source.revision == 2 or not thousandths):
        return value
    if not whole:
        return value / 1000
    raise InputError(
        f"Its depth step of {value:g} could be in whole units or in thousandths.",
        "Add “step in m in the headers”, or the same with mm, to its text header.",
        file.path,
    )
