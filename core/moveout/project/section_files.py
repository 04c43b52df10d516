"""Write one section of a line, against time or depth, and read back what its header states."""

import re
from collections.abc import Sequence
from pathlib import Path

from moveout.data.arrays import Samples
from moveout.data.axis import Axis
from moveout.data.survey import Survey
from moveout.errors import InputError
from moveout.formats import layout
from moveout.formats.depth_section import METRES_A_SECOND
from moveout.formats.segy_writer import write_segy
from moveout.project.exports import section_headers, text_header

_BLOCK = 256
_SPACING = "Metres from one CDP number to the next"


def write_section(
    path: Path,
    survey: Survey,
    samples: Samples,
    about: Sequence[str],
    metres: float,
    inputs: Sequence[Path],
    depth: Axis | None = None,
) -> None:
    headers, axis = section_headers(survey), survey.time
    if depth:
        headers["delrt"], axis = 0, Axis(0.0, depth.step / METRES_A_SECOND, depth.size)
    text = text_header(survey, [*about, f"{_SPACING}: {metres:.9g}"], depth=depth)
    parts = (slice(first, first + _BLOCK) for first in range(0, len(samples), _BLOCK))
    write_segy(path, axis, ((headers[part], samples[part]) for part in parts), text, inputs)


def stated(path: Path, label: str) -> float | None:
    """The number that the text header gives after `label` and a colon."""
    found = re.search(rf"{re.escape(label)}: (\d+\.?\d*)", layout.text_header(path))
    return float(found[1]) if found else None


def cdp_metres(section: Survey) -> float:
    """Metres from one CDP number to the next."""
    known = None if section.options.cdp_spacing else stated(section.path, _SPACING)
    if metres := known or (section.cdp_spacing or 0) / section.index.step:
        return metres
    raise InputError(
        "It gives no coordinates from which to tell the CMP spacing.",
        "Give it in metres with --cdp-spacing.",
        section.path,
    )
