"""A prestack line whose gathers are read on demand."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import wraps
from pathlib import Path
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from moveout.data.arrays import Floats, Ints, Samples, TraceHeaders
from moveout.data.axis import Axis
from moveout.data.coordinates import Coordinates
from moveout.data.gather import Gather
from moveout.data.headers import HeaderColumns
from moveout.data.index import CmpIndex
from moveout.errors import AmbiguousFileError, InputError
from moveout.settings import LengthUnit, ReadOptions

IN_MEMORY = Path("<arrays>")
"""The path of a survey that has no file."""

MAX_SUPERGATHER, MAX_FOLD, MAX_GATHER_SAMPLES = 101, 20_000, 100_000_000
_KEPT_RESULTS = 4

Function = TypeVar("Function", bound=Callable[..., Any])


def gather_refusal(fold: int, samples: int, path: Path | None = None) -> InputError | None:
    if fold <= MAX_FOLD and fold * samples <= MAX_GATHER_SAMPLES:
        return None
    return InputError(
        f"A gather would have {fold:,} traces of {samples:,} samples, and the limits are "
        f"{MAX_FOLD:,} traces and {MAX_GATHER_SAMPLES:,} samples in all.",
        "Take a smaller supergather, or check the CDP numbers.",
        path,
    )


class FileOrder(NamedTuple):
    """Every trace of a line, dead ones too, as the file has them: its place, and its stated CDP."""

    traces: Ints
    cdps: Ints


class LineFiles(NamedTuple):
    """The files that a line joins, by their names in its folder. File n starts at `starts[n]`."""

    names: tuple[str, ...]
    starts: Ints

    def holding(self, traces: Ints) -> Ints:
        return np.searchsorted(self.starts, traces, "right") - 1


@dataclass(frozen=True, eq=False, repr=False)
class Survey:
    """A line of traces, indexed by CMP. Offsets and `cdp_spacing` are in m.

    `unit` is the file's own length unit, or None where metres had to be assumed. `ambiguities` are
    what the user must settle before its times and CMPs can be trusted.
    """

    path: Path
    options: ReadOptions
    time: Axis
    index: CmpIndex
    unit: LengthUnit | None
    cdp_spacing: float | None
    warnings: tuple[str, ...]
    read_traces: Callable[[Ints], Samples]
    read_headers: Callable[[Ints], TraceHeaders]
    coordinates: Coordinates | None
    line: FileOrder
    ambiguities: tuple[AmbiguousFileError, ...] = ()
    columns: HeaderColumns = field(default_factory=dict)
    """The header fields that were scanned on opening, for every trace of the file."""
    files: LineFiles | None = None
    """If it has these, its `path` is their folder."""
    is_field_format: bool = False
    """Whether it came from SEG-2 or SEG-D, and so with no offsets or CMPs of its own."""
    as_read: "Survey | None" = None
    """What the files gave, if this is that with the geometry of its options."""
    derived: dict[object, Any] = field(default_factory=dict, init=False)
    """What functions under `per_survey` have worked out."""

    def __repr__(self) -> str:
        index, time = self.index, self.time
        return (
            f"<Survey {self.path.name}: {len(index.traces):,} traces of {time.size} samples at "
            f"{1000 * time.step:g} ms, CDP {self.cdps[0]} to {self.cdps[-1]}, fold up to "
            f"{index.folds.max()}, offsets {index.offsets.min():g} to {index.offsets.max():g} m>"
        )

    @property
    def cdps(self) -> Ints:
        return self.index.cdps

    @property
    def paths(self) -> list[Path]:
        return self.options.paths(self.path)

    @property
    def metres(self) -> float:
        """The size of its length unit."""
        return (self.unit or LengthUnit.METRES).metres

    def in_unit(self, unit: LengthUnit) -> "Survey":
        """The survey as it would have been read had the file stated `unit`."""
        factor, geometry = unit.metres / self.metres, self.options.geometry
        return replace(
            self,
            options=replace(
                self.options, units=unit, geometry=geometry and geometry.scaled(factor)
            ),
            as_read=self.as_read and self.as_read.in_unit(unit),
            index=self.index.scaled(factor),
            unit=unit,
            cdp_spacing=self.options.cdp_spacing
            or (self.cdp_spacing and self.cdp_spacing * factor),
        )

    def gather(self, cdp: int, supergather: int = 1) -> Gather:
        """The traces of `supergather` CMPs centred on `cdp`, in order of offset."""
        return self.gather_of(*self.members(cdp, supergather), cdp)

    def members(self, cdp: int, supergather: int) -> tuple[Ints, Floats]:
        """The places in the file, and the offsets, of that gather's traces."""
        if cdp not in self.index:
            raise InputError(
                f"There is no CDP {cdp}.",
                f"CDPs run from {self.cdps[0]} to {self.cdps[-1]}, and the nearest is "
                f"{self.index.nearest(cdp)}.",
                self.path,
            )
        if not 1 <= supergather <= MAX_SUPERGATHER:
            raise InputError(
                f"A supergather of {supergather} CMPs was asked for.",
                f"Give 1 to {MAX_SUPERGATHER}.",
                self.path,
            )
        traces, offsets = self.index.select(*self.index.span(cdp, supergather))
        if refusal := gather_refusal(len(traces), self.time.size, self.path):
            raise refusal
        return traces, offsets

    def gather_of(self, traces: Ints, offsets: Floats, cdp: int = 0) -> Gather:
        """Any traces, by their places in the file."""
        samples = self.read_traces(traces)
        damaged = ~np.isfinite(samples).all(axis=1)
        samples[damaged] = 0
        return Gather(samples, offsets, self.time, cdp, int(damaged.sum()), traces, self)


def per_survey(function: Function) -> Function:
    """Keep the last few results of `function(survey, ...)`, for as long as the survey lives."""

    @wraps(function)
    def cached(survey: Survey, *arguments: object) -> Any:
        known = survey.derived.get(function, {})
        if arguments not in known:  # Replaced and never changed, so that threads need no lock.
            recent = [*known.items()][-_KEPT_RESULTS:]
            known = survey.derived[function] = dict(
                [*recent, (arguments, function(survey, *arguments))]
            )
        return known[arguments]

    return cast(Function, cached)
