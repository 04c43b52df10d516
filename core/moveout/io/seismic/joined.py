"""Open a seismic file in any format, or many of them as one."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from moveout.data import HeaderColumns, Ints, Samples, TraceHeaders
from moveout.data.survey import LineFiles
from moveout.errors import InputError, unreadable
from moveout.io.seismic.field_file import FIELD_FORMATS, STATION_COLUMNS, FieldFile
from moveout.io.seismic.headers import header_record
from moveout.io.seismic.layout import stored_interval
from moveout.io.seismic.listing import HEAD_BYTES, records_in
from moveout.io.seismic.segy_file import SegyFile
from moveout.io.seismic.source import TraceSource
from moveout.runtime import Progress, silent
from moveout.settings import ReadOptions

_NAMED = 3
_LEAVE_OUT = "To go on without it, give --skip-bad."


class BadFilesError(InputError):
    """Some files of a line cannot be used. `bad` has the reason for each, by its name."""

    def __init__(self, bad: Mapping[str, InputError], folder: Path, all_bad: bool) -> None:
        name, first = next(iter(bad.items()))
        cause = first.cause
        if others := [*bad][1:]:
            cause += f" Others cannot be used either: {_listed(others)}."
        super().__init__(cause, first.remedy + f" {_LEAVE_OUT}" * (not all_bad), folder / name)
        self.bad = bad


def open_traces(path: Path, options: ReadOptions, progress: Progress) -> TraceSource:
    """A folder stands for the files that `options` name in it, or else for all its records."""
    if options.files or path.is_dir():
        return JoinedFiles(path, options, progress)
    return open_file(path, options, progress)


def open_file(
    path: Path, options: ReadOptions, progress: Progress = silent, like: TraceSource | None = None
) -> TraceSource:
    """Its format is told by its content. SEG-Y and SU take what no other does."""
    try:
        with path.open("rb") as file:
            head = file.read(HEAD_BYTES)
        for read in FIELD_FORMATS.values():
            if records := read(path, head):
                return FieldFile(records, options)
        return SegyFile(path, options, progress, like if isinstance(like, SegyFile) else None)
    except OSError as error:
        raise unreadable(path, error) from error
    except InputError as error:
        error.path = path
        raise


class JoinedFiles:
    """A TraceSource of files end to end. None is copied, or kept open.

    Its `options` list them all, and those that were left out.
    """

    def __init__(self, folder: Path, options: ReadOptions, progress: Progress) -> None:
        names = options.files or records_in(folder)
        unwanted = {*options.left_out}
        wanted = [name for name in names if name not in unwanted]
        opened, bad = _open_all(folder, wanted, options, progress)
        if bad and not (options.skip_bad and opened):
            raise BadFilesError({n: bad[n] for n in wanted if n in bad}, folder, not opened)
        if not opened:
            raise InputError("Every file is left out.", "Keep at least one.", folder)
        # A file that goes bad later must not be skipped, as that would renumber the traces.
        left_out = *options.left_out, *bad
        self.options = replace(options, files=names, left_out=left_out, skip_bad=False)
        self.path, self._parts = folder, [*opened.values()]
        parts, starts = self._parts, np.cumsum([0, *(part.count for part in self._parts)])
        self.files = LineFiles(tuple(opened), starts)
        self.count, self.samples = int(starts[-1]), max(part.samples for part in parts)
        self.kind = " and ".join(dict.fromkeys(part.kind for part in parts))
        self.interval = next(filter(None, (part.interval for part in parts)), 0.0)
        self.unit = next(filter(None, (part.unit for part in parts)), None)
        self.revision = min(part.revision for part in parts)
        self.is_su = all(part.is_su for part in parts)
        self.is_field_format = any(part.is_field_format for part in parts)
        self.headers: HeaderColumns = {
            name: np.concatenate([_column(part, name) for part in parts])
            for name in {name: None for part in parts for name in part.headers}
        }
        self.warnings = [f"{name} is left out. {error.cause}" for name, error in bad.items()]
        self.warnings += self._notes(opened)

    def read(self, traces: Ints) -> Samples:
        samples = np.zeros((len(traces), self.samples), np.float32)
        for part, rows, own in self._by_file(traces):
            samples[rows, : part.samples] = part.read(own)
        return samples

    def read_headers(self, traces: Ints) -> TraceHeaders:
        headers = np.zeros(len(traces), header_record(">"))
        for part, rows, own in self._by_file(traces):
            headers[rows] = part.read_headers(own)
        return headers

    def text(self) -> str:
        return self._parts[0].text()

    def _by_file(self, traces: Ints) -> Iterator[tuple[TraceSource, Ints, Ints]]:
        numbers = self.files.holding(traces)
        order = np.argsort(numbers, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(numbers[order])) + 1):
            if len(rows):
                number = numbers[rows[0]]
                yield self._parts[number], rows, traces[rows] - self.files.starts[number]

    def _notes(self, opened: Mapping[str, TraceSource]) -> list[str]:
        """What is true of every file is said once, and names none."""
        named: dict[str, list[str]] = {}
        for name, part in opened.items():
            notes = [*part.warnings]
            if part.samples < self.samples:
                notes.append(f"Zeros fill its traces to the {self.samples:,} samples of others.")
            if self.unit and not part.unit:
                notes.append(f"It states no length unit, and takes the others' {self.unit.plural}.")
            for text in notes:
                named.setdefault(text, []).append(name)
        return [
            text if len(names) == len(opened) else f"{_listed(names)}: {text}"
            for text, names in named.items()
        ]


def _open_all(
    folder: Path, names: Sequence[str], options: ReadOptions, progress: Progress
) -> tuple[dict[str, TraceSource], dict[str, InputError]]:
    """Those that can be joined, and why the others cannot."""
    opened: dict[str, TraceSource] = {}
    bad, last = {}, None
    for done, name in enumerate(names):
        progress(done / len(names))
        try:
            last = opened[name] = open_file(folder / name, options, like=last)
        except InputError as error:
            bad[name] = error
    checks: list[tuple[bool, Callable[[TraceSource], str], str, str]] = [
        (not options.dt, _interval, "It is sampled at", "Resample it, or take it as another line."),
        (not options.units, _unit, "Its lengths are in", "If its label is wrong, give --units."),
    ]  # fmt: skip
    for wanted, fact, subject, remedy in checks:
        facts = {name: found for name, part in opened.items() if wanted and (found := fact(part))}
        for usual, count in Counter(facts.values()).most_common(1):
            like = next(name for name, found in facts.items() if found == usual)
            others = like if count == 1 else f"{like} and {count - 1} more"
            for name in (name for name, found in facts.items() if found != usual):
                cause = f"{subject} {facts[name]}, against {usual} for {others}."
                bad[name] = InputError(cause, remedy, opened.pop(name).path)
    return opened, bad


def _interval(part: TraceSource) -> str:
    interval = part.interval or stored_interval(int(part.headers["dt"].max()))
    return f"{interval / 1000:.4g} ms" if interval > 0 else ""


def _unit(part: TraceSource) -> str:
    return part.unit.plural if part.unit else ""


def _column(part: TraceSource, name: str) -> Ints:
    if name in part.headers:
        return part.headers[name]
    return np.full(part.count, np.nan if name in STATION_COLUMNS else 0)


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _NAMED
    return ", ".join(names[:_NAMED]) + f" and {more:,} more" * (more > 0)
