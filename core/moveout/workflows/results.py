"""What workflows return: arrays with their axes, which print, plot and save themselves."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from moveout.data import Axis, Datum, Floats, Ints, Samples, Survey, TraceHeaders
from moveout.io.output import make_folder
from moveout.io.seismic.output_headers import (
    header_text,
    sampling_of,
    section_headers,
    stated_datum,
)
from moveout.io.seismic.segy_writer import write_segy
from moveout.runtime import Progress, cached_property, silent
from moveout.runtime.messages import progress_bar
from moveout.settings import LengthUnit
from moveout.workflows.plotting import draw_image, new_axes
from moveout.workflows.workflow import FilePath

_BLOCK = 256
_PLOTTED_TRACES = 400

Blocks = Iterator[tuple[TraceHeaders, Samples]]


class Result:
    def save(self, path: FilePath, *, progress: Progress | bool = False) -> None:
        """Write it whole or not at all, and never over one of its inputs."""
        with progress_bar(progress, "Writing") as report:
            self._write(Path(path), report)

    def _write(self, path: Path, progress: Progress) -> None:
        raise NotImplementedError


@dataclass(frozen=True, eq=False, repr=False)
class Section(Result):
    """`samples[CMP, time]` at `cdp` and `time` (s), or [CMP, depth] at `depth` (m).

    `unit` is that of the samples, and empty for amplitudes. It is saved as big-endian IEEE SEG-Y.
    """

    title: str
    samples: Samples
    survey: Survey
    unit: str = ""
    remarks: Sequence[str] = ()
    """For the text header."""
    inputs: Sequence[Path] = ()
    depth_axis: Axis | None = None
    own_headers: bool = False
    """Whether the survey is itself a section, whose trace headers are kept."""
    reference: Datum | None = None
    """By default, the one that the survey's file names."""

    @property
    def datum(self) -> str:
        """What its times or depths are counted from."""
        return (self.reference or stated_datum(self.survey)).text

    @property
    def cdp(self) -> Ints:
        return self.survey.cdps

    @property
    def time(self) -> Floats | None:
        return None if self.depth_axis else self.survey.time.values

    @property
    def depth(self) -> Floats | None:
        return self.depth_axis.values if self.depth_axis else None

    def __repr__(self) -> str:
        span = f"{self.samples.min():.4g} to {self.samples.max():.4g} {self.unit}".rstrip()
        return f"<{self.title}. {sampling_of(self.survey, self.depth_axis)}; values {span}>"

    def plot(self, ax: Any = None) -> Any:
        """Draw it on Matplotlib's axes `ax`, or on new ones, and return those."""
        axes = new_axes(ax, self.title, "CDP", "Depth (m)" if self.depth_axis else "Time (s)")
        down = (self.depth_axis or self.survey.time).values
        return draw_image(axes, self.samples, self.cdp, down, self.unit)

    def _write(self, path: Path, progress: Progress) -> None:
        survey, depth, own = self.survey, self.depth_axis, self.own_headers
        datum = self.reference or stated_datum(survey)
        headers = (
            survey.read_headers(survey.index.traces) if own else section_headers(survey, datum)
        )
        unit, axis = (survey.unit if own else None) or LengthUnit.METRES, survey.time
        if depth:
            headers["delrt"], axis = 0, depth
        text = header_text(survey, [self.title, datum.remark, *self.remarks], unit, depth)
        blocks, inputs = in_blocks(headers, self.samples, progress), [*survey.paths, *self.inputs]
        write_segy(path, axis, blocks, text, inputs, unit=unit, renumber=not own, depth=bool(depth))


class Folder(Result):
    """A result that is saved as a folder."""

    @classmethod
    def files(cls) -> list[str]:
        raise NotImplementedError


class SectionFolder(Folder):
    """Sections of one line, as in `result.stack` or `result["stack"]`. It is saved as a folder."""

    names: ClassVar[Sequence[str]]
    other_files: ClassVar[Sequence[str]]
    inputs: Sequence[Path]

    @classmethod
    def files(cls) -> list[str]:
        return [*(f"{name}.sgy" for name in cls.names), *cls.other_files]

    def __getitem__(self, name: str) -> Section:
        if name not in self.names:
            raise KeyError(f"There is no section {name!r}, but: {', '.join(self.names)}.")
        return self._section(name)

    def __getattr__(self, name: str) -> Section:
        if name not in self.names:
            raise AttributeError(f"{type(self).__name__} has no attribute {name!r}")
        return self._section(name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.names]

    def __repr__(self) -> str:
        first = self[self.names[0]]
        sampling = sampling_of(first.survey, first.depth_axis)
        return f"<{type(self).__name__}: {', '.join(self.names)}. {sampling}>"

    def plot(self, ax: Any = None) -> Any:
        """The first of its sections."""
        return self[self.names[0]].plot(ax)

    def _write(self, path: Path, progress: Progress) -> None:
        make_folder(path, self.files(), self.inputs)
        for done, name in enumerate(self.names):
            progress(done / len(self.names))
            self[name].save(path / f"{name}.sgy")
        self._write_other_files(path)

    def _section(self, name: str) -> Section:
        raise NotImplementedError

    def _write_other_files(self, folder: Path) -> None:
        raise NotImplementedError


@dataclass(frozen=True, eq=False, repr=False)
class PrestackTraces(Result):
    """`samples[trace, time]`, with `headers` under SU's names, as in `headers["offset"]`.

    They are made a block at a time as they are saved, so they need not fit in memory.
    """

    title: str
    count: int
    axis: Axis
    blocks: Callable[[Progress], Blocks]
    text: Sequence[str]
    layout: Mapping[str, Any]
    """The other arguments of `write_segy`."""

    @property
    def time(self) -> Floats:
        return self.axis.values

    @property
    def headers(self) -> TraceHeaders:
        return self._whole[0]

    @property
    def samples(self) -> Samples:
        return self._whole[1]

    def __repr__(self) -> str:
        axis = self.axis
        return f"<{self.title}: {self.count:,} traces of {axis.size} samples at {axis.step:g} s>"

    def plot(self, ax: Any = None) -> Any:
        """The first few hundred traces."""
        traces = (trace for _, samples in self.blocks(silent) for trace in samples)
        some = np.array([*islice(traces, _PLOTTED_TRACES)])
        axes = new_axes(ax, self.title, "Trace", "Time (s)")
        return draw_image(axes, some, np.arange(len(some)) + 1, self.time, "")

    @cached_property
    def _whole(self) -> tuple[TraceHeaders, Samples]:
        headers, samples = zip(*self.blocks(silent), strict=True)
        return np.concatenate(headers), np.concatenate(samples)

    def _write(self, path: Path, progress: Progress) -> None:
        write_segy(path, self.axis, self.blocks(progress), self.text, **self.layout)


def in_blocks(headers: TraceHeaders, samples: Samples, progress: Progress) -> Blocks:
    for first in range(0, len(samples), _BLOCK):
        progress(first / len(samples))
        yield headers[first : first + _BLOCK], samples[first : first + _BLOCK]
