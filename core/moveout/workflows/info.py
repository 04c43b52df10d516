"""The facts about a file that `moveout info` prints."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from moveout.io.seismic.reading import obstacles
from moveout.io.seismic.trace_file import TraceFile
from moveout.runtime import Progress, silent, stage
from moveout.settings import ReadOptions
from moveout.settings.units import UNITS_ASSUMED

_CHUNK_SAMPLES = 1 << 21


@dataclass(frozen=True)
class FileInfo:
    """In m and s. None stands for what the file does not tell."""

    traces: int
    samples: int
    dt: float | None
    t0: float
    cdps: int
    cdp_min: int
    cdp_max: int
    cdp_spacing: float | None
    max_fold: int
    offset_min: float
    offset_max: float
    amplitude_min: float | None
    amplitude_max: float | None
    warnings: list[str]


def summarise(path: Path, options: ReadOptions, progress: Progress = silent) -> FileInfo:
    file = TraceFile(path, options, stage(progress, 0, 0.1))
    low, high, damaged = _amplitudes(file, stage(progress, 0.1, 1))
    warnings = [*file.warnings] if file.unit else [UNITS_ASSUMED, *file.warnings]
    if damaged:
        warnings.append(f"Traces that hold NaN or infinity count as dead: {damaged}.")
    warnings += [f"{problem.cause} {problem.remedy}" for problem in obstacles(file)]
    index = file.index
    return FileInfo(
        traces=len(file.line),
        samples=file.samples,
        dt=file.dt,
        t0=file.t0,
        cdps=len(index.cdps),
        cdp_min=int(index.cdps[0]),
        cdp_max=int(index.cdps[-1]),
        cdp_spacing=file.cdp_spacing and round(file.cdp_spacing, 6),
        max_fold=int(index.folds.max()),
        offset_min=round(float(index.offsets.min()), 6),
        offset_max=round(float(index.offsets.max()), 6),
        amplitude_min=low if low <= high else None,
        amplitude_max=high if low <= high else None,
        warnings=warnings,
    )


def _amplitudes(file: TraceFile, progress: Progress) -> tuple[float, float, int]:
    """The least and greatest finite sample, and the number of traces that hold others."""
    low, high, damaged = np.inf, -np.inf, 0
    total, chunk = len(file.line), max(_CHUNK_SAMPLES // file.samples, 1)
    for start in range(0, total, chunk):
        stop = min(start + chunk, total)
        samples = file.read(file.line[start:stop])
        finite = np.isfinite(samples)
        if not finite.all():
            damaged += int((~finite).any(axis=1).sum())
            samples = samples[finite]
        low, high = float(samples.min(initial=low)), float(samples.max(initial=high))
        progress(stop / total)
    return low, high, damaged
