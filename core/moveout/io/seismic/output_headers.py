"""The text and trace headers of what Moveout writes about a line."""

from dataclasses import replace
from importlib.metadata import version

import numpy as np

from moveout.data import Axis, Coordinates, Survey, TraceHeaders
from moveout.io.seismic.segy_writer import coordinate_scalar, new_headers, set_coordinates
from moveout.settings import LengthUnit


def section_headers(survey: Survey) -> TraceHeaders:
    """One trace a CMP, at its mean midpoint: in metres, or geographic as the input is."""
    index, projection = survey.index, None
    folds = np.minimum(index.folds, 2**15 - 1)
    headers = new_headers(len(index.cdps), survey.time, cdp=index.cdps, cdpt=1, nhs=folds)
    if survey.coordinates:
        midpoints = survey.coordinates.midpoints * (survey.unit or LengthUnit.METRES).metres
        places = index.mean_by_cmp(midpoints.real) + 1j * index.mean_by_cmp(midpoints.imag)
        if projection := survey.coordinates.projection:
            projection = replace(projection, metres=1.0)
    elif survey.cdp_spacing:
        places = (index.cdps - index.cdps[0]) / index.step * survey.cdp_spacing + 0j
    else:
        return headers
    set_coordinates(headers, coordinate_scalar(places), Coordinates(places, places, projection))
    return headers


def header_text(survey: Survey, what: list[str], unit: LengthUnit, depth: Axis | None) -> list[str]:
    return [
        f"Moveout {version('moveout')}",
        *filter(None, what),
        f"Input: {survey.path.name}",
        sampling_of(survey, depth),
        f"Lengths are in {unit.plural}{'' if survey.unit else ' (assumed)'}",
        "Bytes: CDP 21-24, offset 37-40, scalar 71-72, CMP x 181-184, CMP y 185-188",
    ]


def sampling_of(survey: Survey, depth: Axis | None) -> str:
    time, cdps = survey.time, f"CDP {survey.cdps[0]} to {survey.cdps[-1]}"
    if depth:
        return f"{cdps}; against depth, {depth.size} samples at {depth.step:g} m"
    return f"{cdps}; {time.size} samples at {1000 * time.step:g} ms from {time.start:g} s"
