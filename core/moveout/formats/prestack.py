"""Open a file of traces as a survey on which velocities can be picked."""

from pathlib import Path

import numpy as np

from moveout.data.axis import Axis
from moveout.data.index import CmpIndex
from moveout.data.survey import ReadOptions, Survey
from moveout.errors import InputError, SampleIntervalError
from moveout.formats.trace_file import TraceFile
from moveout.parallel import Progress, silent

MAX_SECTION_SAMPLES = 200_000_000


class NoMoveoutError(InputError):
    """No velocity can be picked on the file, but it may serve as a section."""


def read_survey(path: Path, options: ReadOptions, progress: Progress = silent) -> Survey:
    file = TraceFile(path, options, progress)
    if isinstance(file.dt, SampleIntervalError):
        raise file.dt
    if not options.section and (obstacle := picking_obstacle(file)):
        raise obstacle
    index = _section_index(file) if options.section else file.index
    time = Axis(file.t0, file.dt, file.layout.samples)
    return Survey(
        path, options, time, index, file.unit, file.cdp_spacing, (*file.warnings,),
        file.read, file.read_headers, file.coordinates,
    )  # fmt: skip


def _section_index(file: TraceFile) -> CmpIndex:
    """CMPs keep their numbers if those rise, and are otherwise counted from 1."""
    cdps, count, size = file.headers["cdp"], file.layout.traces, file.layout.samples
    if file.index.has_moveout and len(file.index.cdps) > 1:
        raise InputError("This is a prestack file, not a section.", "Stack it first.", file.path)
    if size < 8 or count * size > MAX_SECTION_SAMPLES:
        raise InputError(
            f"It has {count:,} traces of {size} samples.",
            f"Give at least 8 samples a trace, and at most {MAX_SECTION_SAMPLES:,} in all.",
            file.path,
        )
    places = np.arange(count)
    return CmpIndex(places, cdps if (np.diff(cdps) > 0).all() else places + 1, np.zeros(count))


def picking_obstacle(file: TraceFile) -> InputError | None:
    """Why the file's geometry allows no velocity analysis, if it does not."""
    offsets, midpoints = file.geometry.offsets, file.geometry.midpoints
    if not offsets.any():
        return NoMoveoutError(
            "Every trace has offset zero, so there is no moveout to measure: this is a stack, or "
            "its geometry has not been set.",
            "Open the prestack gathers, with offsets in trace header bytes 37-40.",
            file.path,
        )
    if (
        len(file.index.cdps) == 1
        and midpoints is not None
        and np.abs(midpoints - midpoints[0]).max() > 0.4 * np.abs(offsets).max()
    ):
        return InputError(
            f"Every trace has CDP number {file.index.cdps[0]}, but their midpoints lie far apart.",
            "Bin the line, and put the CDP numbers in trace header bytes 21-24.",
            file.path,
        )
    if not file.index.has_moveout:
        return NoMoveoutError(
            "No CMP has traces at two different offsets, so there is no moveout to measure.",
            "Open a prestack line or CMP gather, with CDP numbers in trace header bytes 21-24.",
            file.path,
        )
    if file.layout.samples < 8:
        return InputError(
            f"Its traces have only {file.layout.samples} samples.",
            "Open a file of whole traces.",
            file.path,
        )
    return None
