"""Open a file of traces as a survey on which velocities can be picked."""

from pathlib import Path

import numpy as np

from moveout.data.axis import Axis
from moveout.data.survey import ReadOptions, Survey
from moveout.errors import InputError, SampleIntervalError
from moveout.formats.trace_file import TraceFile
from moveout.parallel import Progress, silent


def read_survey(path: Path, options: ReadOptions, progress: Progress = silent) -> Survey:
    file = TraceFile(path, options, progress)
    if isinstance(file.dt, SampleIntervalError):
        raise file.dt
    if obstacle := picking_obstacle(file):
        raise obstacle
    time = Axis(file.t0, file.dt, file.layout.samples)
    return Survey(
        path, options, time, file.index, file.unit, file.cdp_spacing, (*file.warnings,),
        file.read, file.read_headers, file.coordinates,
    )  # fmt: skip


def picking_obstacle(file: TraceFile) -> InputError | None:
    """Why the file's geometry allows no velocity analysis, if it does not."""
    offsets, midpoints = file.geometry.offsets, file.geometry.midpoints
    if not offsets.any():
        return InputError(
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
        return InputError(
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
