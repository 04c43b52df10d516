"""A section of velocities, as the few picks that redraw each trace."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from moveout.data import Floats, Pick, PickSet, Survey, VelocityFunction
from moveout.errors import AmbiguousFileError, InputError
from moveout.io.picks.listing import PickListing
from moveout.io.picks.meaning import PLAUSIBLE, Meaning, settle
from moveout.io.picks.remarks import mentioned_domains, mentioned_speed
from moveout.io.seismic.depth_section import read_depth_section
from moveout.io.seismic.reading import checked_survey
from moveout.io.seismic.text_header import text_header
from moveout.io.seismic.trace_codes import DEPTH_DOMAIN, trace_codes
from moveout.io.seismic.trace_file import TraceFile
from moveout.runtime import Progress
from moveout.settings import LengthUnit, ReadOptions
from moveout.settings.pick_options import Domain, PickOptions, VelocityType

_TOLERANCE = 0.001
_DEPTH_LIKE = 0.0025, 0.005, 0.00625, 0.0075, 0.01, 0.0125, 0.015, 0.02, 0.025, 0.03, 0.04, 0.05
# IBM floats read as IEEE turn the velocities of rock into these. Soil has them only early.
_MISREAD, _NEAR_SURFACE_SECONDS = (200, 600), 1.0


def read_velocity_section(
    path: Path, given: PickOptions, options: ReadOptions, unit: LengthUnit, progress: Progress
) -> tuple[PickSet, Meaning]:
    if given.pick_line and given.pick_line.isdigit() and not options.chosen_line:
        options = replace(options, line=int(given.pick_line))
    options = replace(options, section=True)
    file = TraceFile(path, options)
    text = "" if file.source.is_su or file.source.is_field_format else text_header(path)
    meaning = _meaning(
        file, [re.sub(r"^C[ \d]{0,2} ", "", each) for each in text.split("\n")], given, unit
    )
    if meaning.domain == Domain.DEPTH:
        section = read_depth_section(path, options)
        # Its depths are in metres already, if it says that they were in feet.
        survey, z = section.survey, section.depth.values / (file.unit or LengthUnit.METRES).metres
        notes = section.warnings
    else:
        survey = checked_survey(file.survey)
        z, notes = survey.time.values, survey.warnings
    trusted = bool(options.sample_format) or text.startswith("C 1 Moveout")
    trusted |= meaning.domain != Domain.DEPTH and z[-1] <= _NEAR_SURFACE_SECONDS
    functions, traces = {}, survey.index.traces
    for place, cdp in enumerate(_cdps(survey)):
        progress(place / len(traces))
        with np.errstate(invalid="ignore"):  # Some NaNs signal when they are widened.
            trace = survey.read_traces(traces[place : place + 1])[0].astype(np.float64)
        if len(live := np.flatnonzero((trace != 0) & (z >= 0))):
            if cause := _fault(trace[live], int(np.ptp(live)) >= len(live), meaning, trusted):
                raise InputError(f"Trace {traces[place] + 1} {cause[0]}", cause[1], path)
            times, velocities = meaning.convert(z[live], trace[live])
            corners = _corners(times, velocities)
            picks = map(Pick, times[corners].round(9).tolist(), velocities[corners].tolist())
            functions[cdp] = VelocityFunction(picks)
    if not functions:
        raise InputError("It holds no picks.", "Choose another file.", path)
    return PickSet(functions), replace(meaning, notes=[*notes, *meaning.notes])


def _meaning(file: TraceFile, titles: list[str], given: PickOptions, unit: LengthUnit) -> Meaning:
    marked = (trace_codes(file.headers)[file.seismic] == DEPTH_DOMAIN).all()
    domains = [Domain.DEPTH] if marked else list(Domain)
    said = marked or given.pick_domain or mentioned_domains(titles)
    if not said and file.dt is None:
        cause = "Its sample interval is not one of time, so it may be against depth."
        remedy = "Give --pick-domain depth, or else the interval with --dt."
        raise AmbiguousFileError(cause, remedy, file.path, "pick_domain")
    speed, incidental = mentioned_speed(titles)
    # Most writers leave the binary header at metres, so the text and the user both outrank it.
    own = file.unit and not (given.pick_units or (speed and not incidental))
    lengths = (file.unit or given.pick_units or unit).metres
    if not file.unit and speed in (1, 0.3048) and not given.pick_units:
        lengths = speed
    metres = lengths if own else None
    listing = PickListing(file.path, [], 1.0, metres, domains=domains, depth_metres=lengths)
    meaning = settle(listing, titles, replace(given, pick_times=None), unit)
    if not said and meaning.kind != VelocityType.RMS and (file.dt or 0) in _DEPTH_LIKE:
        cause = f"Its sample interval could be {1000 * (file.dt or 0):g} ms, or as many metres."
        raise AmbiguousFileError(cause, "Say which with --pick-domain.", file.path, "pick_domain")
    if meaning.kind == VelocityType.INTERVAL:
        meaning = replace(meaning, kind=VelocityType.INTERVAL_ABOVE)
    return meaning


def _cdps(survey: Survey) -> list[int]:
    """A section counts its traces where its CDPs fall, but picks need the true numbers."""
    stated = survey.line.cdps
    renumbered = (np.diff(stated) <= 0).any() and len(np.unique(stated)) == len(stated)
    numbers: list[int] = (stated if renumbered else survey.cdps).tolist()
    return numbers


def _fault(values: Floats, gaps: bool, meaning: Meaning, trusted: bool) -> tuple[str, str] | None:
    """Why a trace's live samples cannot be used, and the remedy."""
    speeds = values * meaning.metres
    if not ((speeds >= PLAUSIBLE[0]) & (speeds <= PLAUSIBLE[1])).all():
        remedy = "Give a section of velocities. If it is one, give its --sample-format."
        return "holds values that are not velocities in m/s or ft/s.", remedy
    if not trusted and _MISREAD[0] < values.min() <= values.max() < _MISREAD[1]:
        remedy = "Give --sample-format ieee if they are right, and ibm if not."
        return "holds very slow velocities, as IBM floats do when they are read as IEEE.", remedy
    if gaps and meaning.kind != VelocityType.RMS:
        return "has zeros among its velocities.", "Fill them in, or give the RMS velocities."
    return None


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
