"""The facts about a file that `moveout info` prints."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from moveout.data import Survey
from moveout.io.output import write_lines
from moveout.io.seismic.reading import blocking_errors, index_file
from moveout.runtime import Progress, silent, stage
from moveout.settings import UNITS_ASSUMED, ReadOptions
from moveout.statics.estimate import unapplied_statics
from moveout.workflows.results import Result
from moveout.workflows.workflow import FilePath, workflow

_CHUNK_SAMPLES = 1 << 21
_UNITS = {"dt": "s", "t0": "s", "cdp_spacing": "m", "offset_min": "m", "offset_max": "m"}


@dataclass(frozen=True)
class FileInfo(Result):
    """In m and s. None stands for what the file does not tell."""

    path: Path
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
    _inputs: Sequence[Path] = field(default=(), repr=False)

    @property
    def _facts(self) -> dict[str, Any]:
        return {
            name: value for name, value in vars(self).items() if name not in ("path", "_inputs")
        }

    def __str__(self) -> str:
        lines = []
        for name, value in (self._facts | {"warnings": len(self.warnings)}).items():
            text = "unknown" if value is None else f"{value:.10g} {_UNITS.get(name, '')}"
            lines.append(f"{name:<14} {text}".rstrip())
        return "\n".join(lines)

    def as_json(self) -> str:
        return json.dumps(self._facts, indent=2)

    def _write(self, path: Path, _progress: Progress) -> None:
        write_lines(path, [self.as_json()], self._inputs)


@workflow("Reading", ReadOptions)
def file_info(path: FilePath, *, progress: Progress = silent, **options: Any) -> FileInfo:
    """Describe a seismic file, even one that cannot be worked on. It is saved as JSON."""
    survey = index_file(Path(path), ReadOptions().with_options(options), stage(progress, 0, 0.1))
    low, high, damaged = _amplitudes(survey, stage(progress, 0.1, 1))
    warnings = [*survey.warnings] if survey.unit else [UNITS_ASSUMED, *survey.warnings]
    warnings += filter(None, [unapplied_statics(survey) if survey.index.has_moveout else ""])
    if damaged:
        warnings.append(f"Traces that hold NaN or infinity count as dead: {damaged}.")
    warnings += [f"{problem.cause} {problem.remedy}" for problem in blocking_errors(survey)]
    index, time = survey.index, survey.time
    return FileInfo(
        path=survey.path,
        traces=len(survey.line.traces),
        samples=time.size,
        dt=None if np.isnan(time.step) else time.step,
        t0=time.start,
        cdps=len(index.cdps),
        cdp_min=int(index.cdps[0]),
        cdp_max=int(index.cdps[-1]),
        cdp_spacing=survey.cdp_spacing and round(survey.cdp_spacing, 6),
        max_fold=int(index.folds.max()),
        offset_min=round(float(index.offsets.min()), 6),
        offset_max=round(float(index.offsets.max()), 6),
        amplitude_min=low if low <= high else None,
        amplitude_max=high if low <= high else None,
        warnings=warnings,
        _inputs=survey.paths,
    )


def _amplitudes(survey: Survey, progress: Progress) -> tuple[float, float, int]:
    """The least and greatest finite sample, and the number of traces that hold others."""
    low, high, damaged = np.inf, -np.inf, 0
    total, chunk = len(survey.line.traces), max(_CHUNK_SAMPLES // survey.time.size, 1)
    for start in range(0, total, chunk):
        stop = min(start + chunk, total)
        samples = survey.read_traces(survey.line.traces[start:stop])
        finite = np.isfinite(samples)
        if not finite.all():
            damaged += int((~finite).any(axis=1).sum())
            samples = samples[finite]
        low, high = float(samples.min(initial=low)), float(samples.max(initial=high))
        progress(stop / total)
    return low, high, damaged
