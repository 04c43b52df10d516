"""What a seismic file looks like under some reading options, for the user to judge them by."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from moveout.data import Floats, Ints, Samples, Survey
from moveout.errors import InputError
from moveout.io.seismic.headers import header_record
from moveout.io.seismic.reading import arranged, blocking_errors
from moveout.io.seismic.text_header import text_header
from moveout.io.seismic.trace_file import TraceFile
from moveout.runtime import Progress, silent
from moveout.settings import LengthUnit, ReadOptions
from moveout.settings.read_options import STANDARD_FIELDS

_TEXT = 100 * 3240  # Characters: a hundred text headers.
_ROWS, _PREVIEW_TRACES, _PREVIEW_SAMPLES, _POINTS = 2000, 240, 8000, 8000


@dataclass(frozen=True, eq=False)
class FilePreview:
    """`columns` are header values of the first traces, and `preview` runs from -1 to 1."""

    facts: str
    warnings: list[str]
    columns: dict[str, list[float]]
    preview: Samples
    times: tuple[float, float] | None
    cdps: Ints
    folds: Ints
    offsets: tuple[Ints, Floats]
    """CDPs and offsets of some traces, in the file's unit."""
    unit: LengthUnit | None
    lines: dict[str, Ints] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class FileInspection:
    text: str
    problem: InputError | None
    preview: FilePreview | None = None


def inspect_file(path: Path, options: ReadOptions, progress: Progress = silent) -> FileInspection:
    try:
        file = TraceFile(path, options, progress)
        survey = arranged(file.survey, file.options)
    except InputError as error:
        text = ""
        with suppress(OSError):
            text = text_header(path)
        return FileInspection(text, error)
    text = file.source.text()[:_TEXT]
    return FileInspection(text, next(iter(blocking_errors(survey)), None), _preview(file, survey))


def _preview(file: TraceFile, survey: Survey) -> FilePreview:
    index = survey.index
    facts = (
        f"{file.source.kind}. {len(file.seismic):,} traces of {file.samples:,} samples"
        + (f" at {1000 * file.dt:g} ms" if file.dt else "")
        + f". CDP {index.cdps[0]} to {index.cdps[-1]}, fold up to {index.folds.max()}."
    )
    count = max(min(_PREVIEW_TRACES, 20_000_000 // file.samples), 1)
    traces = np.nan_to_num(file.read(file.seismic[:count])[:, :_PREVIEW_SAMPLES], nan=0)
    clip = np.quantile(np.abs(traces), 0.98, axis=1, keepdims=True, method="lower").clip(1e-30)
    some = np.random.default_rng(0).permutation(len(index.traces))[:_POINTS]
    return FilePreview(
        facts,
        [*survey.warnings],
        _columns(file),
        traces.clip(-clip, clip) / clip,
        (file.t0, file.t0 + file.dt * traces.shape[1]) if file.dt else None,
        index.cdps,
        index.folds,
        (np.repeat(index.cdps, index.folds)[some], index.offsets[some] / survey.metres),
        survey.unit,
        {name: np.unique(file.headers[name]) for name in ("inline", "crossline")},
    )


def _columns(file: TraceFile) -> dict[str, list[float]]:
    """The fields as they are being read, and then every other that is not all zero."""
    rows, places = file.line[:_ROWS], file.options.field_places
    columns = {"trace\n": (rows + 1).tolist()}
    for name in STANDARD_FIELDS:
        if places[name][0] and (name in ("cdp", "offset") or file.headers[name][rows].any()):
            columns[f"{name}\n{places[name][0]}"] = file.headers[name][rows].tolist()
    records, taken = file.read_headers(rows), {byte for byte, _ in places.values()}
    for name, (_, start, *_) in (header_record(">").fields or {}).items():
        if start + 1 not in taken and records[name].any():
            columns[f"{name}\n{start + 1}"] = records[name].tolist()
    return columns
