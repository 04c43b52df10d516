"""Open a file of traces in any format, and refuse one that cannot be worked on."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from moveout.data import CmpIndex, Samples, Survey
from moveout.data.survey import gather_refusal
from moveout.errors import InputError
from moveout.geometry.applying import as_one_gather
from moveout.io.seismic.placed_survey import placed_survey
from moveout.io.seismic.shot_file import ABOUT_TRACES
from moveout.io.seismic.trace_file import TraceFile
from moveout.runtime import Progress, silent
from moveout.settings import ReadOptions

MAX_SECTION_SAMPLES = 200_000_000
_MIN_SAMPLES, _SECTION_BLOCK = 8, 256


class NoMoveoutError(InputError):
    """No velocity can be picked on the file, but it may serve as a section."""


def index_file(path: Path, options: ReadOptions, progress: Progress = silent) -> Survey:
    """As it stands, whether or not it can be worked on."""
    as_read = TraceFile(path, options, progress).survey
    return arranged(as_read, as_read.options)


def arranged(survey: Survey, options: ReadOptions) -> Survey:
    """The same traces under the geometry of `options`. No file is opened again."""
    placed = placed_survey(survey, options)
    return placed if options.section or options.schedule else as_one_gather(placed)


def read_survey(path: Path, options: ReadOptions, progress: Progress = silent) -> Survey:
    return checked_survey(index_file(path, options, progress))


def checked_survey(survey: Survey) -> Survey:
    if problems := blocking_errors(survey):
        raise problems[0]
    return replace(survey, index=_section_index(survey)) if survey.options.section else survey


def blocking_errors(survey: Survey) -> list[InputError]:
    """Why it cannot be worked on as its options ask."""
    if survey.options.schedule:
        return [each for each in survey.ambiguities if each.option in ABOUT_TRACES]
    found = (_for_section if survey.options.section else _for_picking)(survey)
    if (samples := survey.time.size) < _MIN_SAMPLES:
        remedy = f"Give at least {_MIN_SAMPLES}."
        found = InputError(f"Its traces have only {samples} samples.", remedy)
    if found:
        found.path = survey.path
    return [*survey.ambiguities, *filter(None, [found])]


def _section_index(survey: Survey) -> CmpIndex:
    """Each trace is a CMP. They keep their numbers if those rise, and are otherwise counted."""
    traces, cdps = survey.line
    numbers = cdps if (np.diff(cdps) > 0).all() else np.arange(len(traces)) + 1
    return CmpIndex(traces, numbers, np.zeros(len(traces)))


def _for_section(survey: Survey) -> InputError | None:
    if survey.index.has_moveout and len(survey.cdps) > 1:
        return InputError("This is a prestack file, not a section.", "Stack it first.")
    if (traces := len(survey.line.traces)) * survey.time.size > MAX_SECTION_SAMPLES:
        return InputError(
            f"It has {traces:,} traces of {survey.time.size} samples.",
            f"Split it: a section may have {MAX_SECTION_SAMPLES:,} samples in all.",
        )
    return None


def _for_picking(survey: Survey) -> InputError | None:
    if not survey.index.offsets.any():
        return NoMoveoutError(
            "Every trace has offset zero, so there is no moveout to measure: this is a stack, or "
            "its geometry has not been set.",
            "Open the prestack gathers, or give shots their geometry with 'moveout geometry'. If "
            "offsets are not in bytes 37-40, give --header offset=BYTE.",
        )
    if not survey.index.has_moveout:
        return NoMoveoutError(
            "No CMP has traces at two different offsets, so there is no moveout to measure.",
            "Open a prestack line or CMP gather. If CDP numbers are not in bytes 21-24, give "
            "--header cdp=BYTE or --bin-midpoints.",
        )
    return gather_refusal(int(survey.index.folds.max()), survey.time.size)


def file_section(survey: Survey, progress: Progress = silent) -> Samples:
    """A trace that holds NaN or infinity counts as dead."""
    section = np.empty((len(survey.cdps), survey.time.size), np.float32)
    for first in range(0, len(section), _SECTION_BLOCK):
        progress(first / len(section))
        traces = survey.read_traces(survey.index.traces[first : first + _SECTION_BLOCK])
        traces[~np.isfinite(traces).all(axis=1)] = 0
        section[first : first + _SECTION_BLOCK] = traces
    return section
