"""A section of RMS velocities against time, as the few picks that redraw each trace."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from moveout.data import Floats
from moveout.errors import InputError
from moveout.io.picks.listing import PLAUSIBLE, PickListing, PickRow
from moveout.io.seismic.reading import read_survey
from moveout.io.seismic.text_header import text_header
from moveout.runtime import Progress
from moveout.settings import ReadOptions

_TOLERANCE = 0.001


def read_velocity_section(path: Path, options: ReadOptions, progress: Progress) -> PickListing:
    survey, text = read_survey(path, replace(options, section=True)), text_header(path)
    other = re.search(r"interval\s+velocit|\bdepth\s+(domain|section)|against depth", text, re.I)
    if other and not re.search(r"\b(rms|stacking|nmo)\s+velocit", text, re.IGNORECASE):
        raise InputError(
            f"Its text header says “{other[0]}…”.", "Give RMS velocities against time.", path
        )
    times, entries, traces = survey.time.values, list[PickRow](), survey.index.traces
    stated = survey.read_headers(traces)["cdp"]
    # A section counts its traces where its CDPs fall, but picks need the true numbers.
    renumbered = (np.diff(stated) <= 0).any() and len(np.unique(stated)) == len(stated)
    for place, cdp in enumerate((stated if renumbered else survey.cdps).tolist()):
        progress(place / len(traces))
        trace = survey.read_traces(traces[place : place + 1])[0].astype(np.float64)
        live = (trace != 0) & (times >= 0)
        at, velocities = times[live], trace[live]
        plausible = (velocities >= PLAUSIBLE[0]) & (velocities <= PLAUSIBLE[1])
        # IBM floats read as IEEE turn any velocity into a few hundred.
        if not plausible.all() or (
            live.any() and velocities.max() < 600 and not options.sample_format
        ):
            raise InputError(
                f"Trace {traces[place] + 1} holds values that are not velocities in m/s or ft/s.",
                "Give a section of RMS velocities. If it is one, give its --sample-format.",
                path,
            )
        entries += [PickRow(0, cdp, at[k], velocities[k]) for k in _corners(at, velocities)]
    metres = survey.unit.metres if survey.unit else None
    return PickListing(path, entries, 1.0, metres, survey.warnings)


def _corners(times: Floats, velocities: Floats) -> list[int]:
    """By Douglas and Peucker's method."""
    last = len(times) - 1
    kept, spans = ({0, last}, [(0, last)]) if len(times) else (set(), [])
    while spans:
        ends = list(spans.pop())
        part = slice(ends[0], ends[1] + 1)
        misfit = np.abs(
            np.interp(times[part], times[ends], velocities[ends]) / velocities[part] - 1
        )
        if misfit.max() > _TOLERANCE:
            kept.add(worst := ends[0] + int(misfit.argmax()))
            spans += [(ends[0], worst), (worst, ends[1])]
    return sorted(kept)
