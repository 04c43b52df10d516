"""Open a file of traces as a survey on which velocities can be picked."""

from pathlib import Path

import numpy as np

from moveout.data import Axis, CmpIndex, Survey
from moveout.data.survey import gather_refusal
from moveout.deblending.records import BlendedFile
from moveout.errors import InputError
from moveout.io.seismic.trace_file import TraceFile
from moveout.runtime import Progress, silent
from moveout.settings import ReadOptions

MAX_SECTION_SAMPLES = 200_000_000


class NoMoveoutError(InputError):
    """No velocity can be picked on the file, but it may serve as a section."""


def read_survey(path: Path, options: ReadOptions, progress: Progress = silent) -> Survey:
    if options.schedule:
        return BlendedFile(path, options, progress).survey
    file = TraceFile(path, options, progress)
    if problems := obstacles(file):
        raise problems[0]
    assert file.dt
    index = _section_index(file) if options.section else file.index
    return Survey(
        path, file.options, Axis(file.t0, file.dt, file.samples), index, file.unit,
        file.cdp_spacing, (*file.warnings,), file.read, file.read_headers, file.coordinates,
    )  # fmt: skip


def obstacles(file: TraceFile) -> list[InputError]:
    """Why the file cannot be worked on as its options ask."""
    if file.options.schedule:
        return [doubt for doubt in file.doubts if doubt.option == "dt"]
    found = (_for_section if file.options.section else _for_picking)(file)
    if file.samples < 8:
        found = InputError(f"Its traces have only {file.samples} samples.", "Give at least 8.")
    if found:
        found.path = file.path
    return [*file.doubts, *filter(None, [found])]


def _section_index(file: TraceFile) -> CmpIndex:
    """CMPs keep their numbers if those rise, and are otherwise counted from 1."""
    options, count = file.options, len(file.line)
    name = "crossline" if options.inline is not None else "inline"
    cdps = file.headers["cdp" if count == file.layout.traces else name][file.line]
    numbers = cdps if (np.diff(cdps) > 0).all() else np.arange(count) + 1
    return CmpIndex(file.line, numbers, np.zeros(count))


def _for_section(file: TraceFile) -> InputError | None:
    if file.index.has_moveout and len(file.index.cdps) > 1:
        return InputError("This is a prestack file, not a section.", "Stack it first.")
    if len(file.line) * file.samples > MAX_SECTION_SAMPLES:
        return InputError(
            f"It has {len(file.line):,} traces of {file.samples} samples.",
            f"Split it: a section may have {MAX_SECTION_SAMPLES:,} samples in all.",
        )
    return None


def _for_picking(file: TraceFile) -> InputError | None:
    if not file.geometry.offsets.any():
        return NoMoveoutError(
            "Every trace has offset zero, so there is no moveout to measure: this is a stack, or "
            "its geometry has not been set.",
            "Open the prestack gathers. If offsets are not in bytes 37-40, give --header "
            "offset=BYTE.",
        )
    if not file.index.has_moveout:
        return NoMoveoutError(
            "No CMP has traces at two different offsets, so there is no moveout to measure.",
            "Open a prestack line or CMP gather. If CDP numbers are not in bytes 21-24, give "
            "--header cdp=BYTE or --bin-midpoints.",
        )
    return gather_refusal(int(file.index.folds.max()), file.samples)
