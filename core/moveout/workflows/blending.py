"""Draw a firing schedule for a file of shots, and blend them by it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from moveout.data import Floats, Ints
from moveout.data.survey import IN_MEMORY
from moveout.deblending.blending import BlendingOperator
from moveout.deblending.schedule import amplitudes_in, draw_schedule
from moveout.deblending.settings import ScheduleSettings
from moveout.errors import InputError
from moveout.io.fingerprint import fingerprint
from moveout.io.seismic.shot_file import ShotFile, shots_remark, spread_stanza
from moveout.io.tables.schedule import RowError, Schedule, read_schedule, write_schedule
from moveout.project.state import SeismicFile
from moveout.runtime import Progress, counted, silent, warn
from moveout.settings import ReadOptions
from moveout.settings.read_options import MAX_SAMPLES, Firing
from moveout.workflows.plotting import new_axes
from moveout.workflows.results import Blocks, PrestackTraces, Result
from moveout.workflows.workflow import FilePath, workflow

BLOCK_SAMPLES = 4_000_000


@dataclass(frozen=True, eq=False, repr=False)
class FiringSchedule(Result):
    """Each shot's `record`, `shot` number, `source_x` (m), `delay` (s), `amplitude` and `polarity`.

    A polarity is 1 or -1.
    """

    rows: tuple[Firing, ...]
    inputs: Sequence[Path] = ()

    @property
    def record(self) -> Ints:
        return np.array([row[0] for row in self.rows])

    @property
    def shot(self) -> Ints:
        return np.array([row[1] for row in self.rows])

    @property
    def source_x(self) -> Floats:
        return np.array([row[2] for row in self.rows])

    @property
    def delay(self) -> Floats:
        return np.array([row[3] for row in self.rows])

    @property
    def amplitude(self) -> Floats:
        return np.abs(self._signed)

    @property
    def polarity(self) -> Ints:
        return np.where(self._signed < 0, -1, 1)

    @property
    def _signed(self) -> Floats:
        return np.array([row[4] if len(row) > 4 else 1.0 for row in self.rows])

    def __repr__(self) -> str:
        shots, records = counted(len(self.rows), "shot"), counted(len(set(self.record)), "record")
        return f"<Schedule of {shots} in {records}, to {self.delay.max():.3g} s>"

    def plot(self, ax: Any = None) -> Any:
        """Draw it on Matplotlib's axes `ax`, or on new ones, and return those."""
        axes = new_axes(ax, "Firing schedule", "Source x (m)", "Delay (s)")
        for sign, name in (1, "Normal"), (-1, "Reversed"):
            if (some := self.polarity == sign).any():
                sizes = 12 * self.amplitude[some] ** 2
                axes.scatter(self.source_x[some], self.delay[some], sizes, label=name)
        if (self.polarity < 0).any():
            axes.legend()
        return axes

    def _write(self, path: Path, _progress: Progress) -> None:
        write_schedule(path, self.rows, self.inputs)


@dataclass(frozen=True, eq=False, repr=False)
class BlendedRecords(PrestackTraces):
    """A `schedule` that was drawn for them is saved beside them, as NAME_schedule.csv."""

    schedule: FiringSchedule | None = None

    def _write(self, path: Path, progress: Progress) -> None:
        super()._write(path, progress)
        if self.schedule:
            self.schedule.save(path.with_name(f"{path.stem}_schedule.csv"))


@workflow("Reading", ScheduleSettings, ReadOptions)
def schedule_shots(
    path: FilePath, *, progress: Progress = silent, **options: Any
) -> FiringSchedule:
    """Draw a random firing schedule for a file of shots."""
    settings = ScheduleSettings().with_options(options)
    shots = ShotFile(Path(path), ReadOptions().with_options(options), progress)
    warn(Path(path), *shots.warnings)
    return _drawn(shots, settings)


@workflow("Reading", ReadOptions)
def blend_shots(
    path: FilePath,
    schedule: FiringSchedule | FilePath,
    *,
    progress: Progress = silent,
    **options: Any,
) -> BlendedRecords:
    """The records that a file's shots would have made, had they been fired by this schedule."""
    table = schedule_table(schedule)
    shots = ShotFile(Path(path), ReadOptions().with_options(options), progress)
    warn(Path(path), *shots.warnings)
    with table.naming_rows():
        return _blended(shots, table.rows, [table.path])


def schedule_table(schedule: FiringSchedule | FilePath) -> Schedule:
    if isinstance(schedule, FiringSchedule):
        return Schedule(IN_MEMORY, schedule.rows, range(2, len(schedule.rows) + 2))
    table = read_schedule(Path(schedule))
    warn(table.path, *table.warnings)
    return table


@dataclass(frozen=True)
class BlendingTrial:
    """Records that were blended here, how to read them, and the shots that they came from."""

    path: Path
    options: ReadOptions
    truth: SeismicFile


def blend_trial(
    line: Path, options: ReadOptions, how: ScheduleSettings, path: Path, progress: Progress
) -> BlendingTrial:
    """Blend a line by a new schedule, and write both."""
    records = blend_at_random(line, options, how)
    records.save(path, progress=progress)
    assert records.schedule
    truth = SeismicFile(line.resolve(), fingerprint(line), options)
    return BlendingTrial(path, ReadOptions(schedule=records.schedule.rows), truth)


def blend_at_random(path: Path, options: ReadOptions, how: ScheduleSettings) -> BlendedRecords:
    shots = ShotFile(path, options, silent)
    schedule = _drawn(shots, how)
    return replace(_blended(shots, schedule.rows, []), schedule=schedule)


def _drawn(shots: ShotFile, how: ScheduleSettings) -> FiringSchedule:
    numbers, firsts = np.unique(shots.numbers, return_index=True)
    x, path = shots.sources[firsts].real, shots.file.path
    if len(numbers) < 2 or not np.ptp(x):
        cause = "Its shots do not differ in source x."
        raise InputError(cause, "Give shots along a line, with x in bytes 73-76.", path)
    return FiringSchedule(draw_schedule(numbers, x, shots.time.size * shots.time.step, how), [path])


def _blended(shots: ShotFile, schedule: Sequence[Firing], inputs: list[Path]) -> BlendedRecords:
    """A blended trace keeps the header of the first shot in it."""
    table, time = np.array(schedule, np.float64), shots.time
    rows = _schedule_rows(shots, table)
    length = time.size + math.ceil(min(table[:, 3].max() / time.step, 1e12) - 1e-6)
    if length > MAX_SAMPLES:
        raise RowError(int(table[:, 3].argmax()), f"its record would pass {MAX_SAMPLES:,} samples.")
    numbers, delays = table[rows, 0].astype(np.int64), table[rows, 3] / time.step
    order = np.lexsort((shots.numbers, shots.stations, numbers))
    starts = np.flatnonzero(np.diff((numbers + 1j * shots.stations)[order], prepend=np.nan))
    edges = np.append(starts, len(order))
    most = int(np.unique(table[:, 0], return_counts=True)[1].max())

    def blocks(progress: Progress) -> Blocks:
        step = max(BLOCK_SAMPLES // max(length, most * time.size), 1)
        for first in range(0, len(starts), step):
            progress(first / len(starts))
            part = edges[first : first + step + 1]
            traces = order[part[0] : part[-1]]
            places = np.repeat(np.arange(len(part) - 1), np.diff(part))
            amplitudes = amplitudes_in(table, rows[traces])
            blending = BlendingOperator(
                np.zeros(len(traces)), delays[traces], places, time.size, length, amplitudes
            )
            headers = shots.file.read_headers(shots.file.seismic[order[part[:-1]]])
            headers["fldr"] = numbers[order[part[:-1]]]
            yield headers, blending.forward(shots.read(traces))

    by_shot = np.lexsort((shots.stations, shots.numbers))
    fired, firsts = np.unique(shots.numbers[by_shot], return_index=True)
    spreads = dict(zip(fired.tolist(), np.split(shots.stations[by_shot], firsts[1:]), strict=True))
    fixed = len(shots.numbers) == len(fired) * len(shots.places)
    title = f"Blended records of {shots.file.path.name}"
    about = f"{title}; bytes 9-12 number the record"
    text = [f"Moveout {version('moveout')}", about, shots_remark(fired)]
    layout = {"inputs": [shots.file.path, *inputs], "unit": shots.unit, "shots": True}
    layout["stanza"] = () if fixed else spread_stanza(spreads)
    return BlendedRecords(title, len(starts), replace(time, size=length), blocks, text, layout)


def _schedule_rows(shots: ShotFile, table: Floats) -> Ints:
    """The schedule's row for each trace."""
    name, order = shots.file.path.name, np.argsort(table[:, 1])
    if not (known := np.isin(table[:, 1], shots.numbers)).all():
        raise RowError(
            int(known.argmin()), f"shot {table[known.argmin(), 1]:.0f} is not in {name}."
        )
    if len(missing := np.setdiff1d(shots.numbers, table[:, 1])):
        raise InputError(f"The schedule has no row for shot {missing[0]}.", "Give every shot one.")
    rows = order[np.searchsorted(table[order, 1], shots.numbers)]
    apart = np.abs(table[rows, 2] - shots.sources.real)
    if shots.sources.any() and apart.max() > 1.5:
        trace = apart.argmax()
        place = f"{shots.sources[trace].real:g} m in {name}, not {table[rows[trace], 2]:g}"
        raise RowError(int(rows[trace]), f"shot {shots.numbers[trace]} is at x = {place}.")
    return np.asarray(rows)
