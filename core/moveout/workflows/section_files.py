"""Write one section of a line, against time or depth, and read back what its header states."""

import re
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from pathlib import Path

import numpy as np

from moveout.data import Axis, Samples, Survey, TraceHeaders
from moveout.errors import InputError
from moveout.io.seismic.depth_section import METRES_A_SECOND
from moveout.io.seismic.segy_writer import (
    coordinate_scalar,
    new_headers,
    set_coordinates,
    write_segy,
)
from moveout.io.seismic.text_header import text_header
from moveout.settings import LengthUnit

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
    text = describe(survey, [*about, f"{_SPACING}: {metres:.9g}"], depth=depth)
    write_segy(path, axis, in_blocks(headers, samples), text, inputs)


def section_headers(survey: Survey) -> TraceHeaders:
    """One trace a CMP, at its mean midpoint, in metres."""
    index = survey.index
    folds = np.minimum(index.folds, 2**15 - 1)
    headers = new_headers(len(index.cdps), survey.time, cdp=index.cdps, cdpt=1, nhs=folds)
    if survey.coordinates:
        midpoints = survey.coordinates.midpoints * (survey.unit or LengthUnit.METRES).metres
        places = index.mean_by_cmp(midpoints.real) + 1j * index.mean_by_cmp(midpoints.imag)
    elif survey.cdp_spacing:
        places = (index.cdps - index.cdps[0]) / index.step * survey.cdp_spacing + 0j
    else:
        return headers
    set_coordinates(headers, coordinate_scalar(places), places, places)
    return headers


def describe(
    survey: Survey, what: list[str], unit: LengthUnit = LengthUnit.METRES, depth: Axis | None = None
) -> list[str]:
    time = survey.time
    sampling = f"{time.size} samples at {1000 * time.step:g} ms from {time.start:g} s"
    if depth:
        sampling = f"against depth, {depth.size} samples at {depth.step:g} m (in mm in the headers)"
    return [
        f"Moveout {version('moveout')}",
        *what,
        f"Input: {survey.path.name}",
        f"CDP {survey.cdps[0]} to {survey.cdps[-1]}; {sampling}",
        f"Lengths are in {unit.plural}{'' if survey.unit else ' (assumed)'}",
        "Bytes: CDP 21-24, offset 37-40, scalar 71-72, CMP x 181-184, CMP y 185-188",
    ]


def in_blocks(headers: TraceHeaders, samples: Samples) -> Iterator[tuple[TraceHeaders, Samples]]:
    for first in range(0, len(samples), _BLOCK):
        yield headers[first : first + _BLOCK], samples[first : first + _BLOCK]


def stated(path: Path, label: str) -> float | None:
    """The number that the text header gives after `label` and a colon."""
    found = re.search(rf"{re.escape(label)}: (\d+\.?\d*)", text_header(path))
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
