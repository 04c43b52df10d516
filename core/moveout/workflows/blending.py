"""Blend a file of shots, and deblend a file of records."""

import math
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path

import numpy as np

from moveout.data import Floats, Ints, Samples, TraceHeaders
from moveout.deblending.blending import BlendingOperator
from moveout.deblending.records import BlendedFile
from moveout.deblending.schedule import draw_schedule
from moveout.deblending.separation import check, decibels, separate
from moveout.deblending.settings import DeblendSettings, ScheduleSettings
from moveout.errors import InputError, unwritable
from moveout.io.output import refuse_overwriting
from moveout.io.seismic.segy_writer import write_segy
from moveout.io.seismic.shot_file import ShotFile, shots_remark, spread_stanza
from moveout.io.tables.schedule import RowError, write_schedule
from moveout.project.state import SeismicFile, fingerprint
from moveout.runtime import Progress, silent, stage
from moveout.settings import ReadOptions
from moveout.settings.read_options import MAX_SAMPLES, Firing

_BLOCK_SAMPLES = 4_000_000


def schedule_for(shots: ShotFile, how: ScheduleSettings) -> tuple[Firing, ...]:
    numbers, firsts = np.unique(shots.numbers, return_index=True)
    x = shots.sources[firsts].real
    if len(numbers) < 2 or not np.ptp(x):
        cause = "Its shots do not differ in source x."
        raise InputError(cause, "Give shots along a line, with x in bytes 73-76.", shots.file.path)
    return draw_schedule(numbers, x, shots.time.size * shots.time.step, how)


def blend_file(
    shots: ShotFile,
    schedule: Sequence[Firing],
    path: Path,
    inputs: Sequence[Path],
    progress: Progress,
) -> None:
    """A blended trace keeps the header of the first shot in it."""
    table, time = np.array(schedule, np.float64), shots.time
    rows = _rows_of(shots, table)
    length = time.size + math.ceil(min(table[:, 3].max() / time.step, 1e12) - 1e-6)
    if length > MAX_SAMPLES:
        raise RowError(int(table[:, 3].argmax()), f"its record would pass {MAX_SAMPLES:,} samples.")
    numbers, delays = table[rows, 0].astype(np.int64), table[rows, 3] / time.step
    order = np.lexsort((shots.numbers, shots.stations, numbers))
    starts = np.flatnonzero(np.diff((numbers + 1j * shots.stations)[order], prepend=np.nan))
    edges, most = (
        np.append(starts, len(order)),
        int(np.unique(table[:, 0], False, False, True)[1].max()),
    )

    def blocks() -> Iterator[tuple[TraceHeaders, Samples]]:
        step = max(_BLOCK_SAMPLES // max(length, most * time.size), 1)
        for first in range(0, len(starts), step):
            progress(first / len(starts))
            part = edges[first : first + step + 1]
            traces, places = (
                order[part[0] : part[-1]],
                np.repeat(np.arange(len(part) - 1), np.diff(part)),
            )
            blending = BlendingOperator(
                np.zeros(len(traces)), delays[traces], places, time.size, length
            )
            headers = shots.file.read_headers(shots.file.seismic[order[part[:-1]]])
            headers["fldr"] = numbers[order[part[:-1]]]
            yield headers, blending.forward(shots.read(traces))

    by_shot = np.lexsort((shots.stations, shots.numbers))
    fired, firsts = np.unique(shots.numbers[by_shot], return_index=True)
    spreads = dict(zip(fired.tolist(), np.split(shots.stations[by_shot], firsts[1:]), strict=True))
    fixed = len(shots.numbers) == len(fired) * len(shots.places)
    text = [
        f"Moveout {version('moveout')}",
        f"Blended records of {shots.file.path.name}; bytes 9-12 number the record",
        shots_remark(fired),
    ]
    write_segy(
        path, replace(time, size=length), blocks(), text, [shots.file.path, *inputs],
        unit=shots.unit, shots=True, stanza=() if fixed else spread_stanza(spreads),
    )  # fmt: skip


@dataclass(frozen=True)
class BlendingTrial:
    """Records that were blended here, how to read them, and the shots that they came from."""

    path: Path
    options: ReadOptions
    truth: SeismicFile


def blend_trial(
    line: Path, options: ReadOptions, how: ScheduleSettings, path: Path, progress: Progress
) -> BlendingTrial:
    """The schedule is written beside the records, as NAME_schedule.csv."""
    shots = ShotFile(line, options, silent)
    schedule = schedule_for(shots, how)
    blend_file(shots, schedule, path, [], progress)
    write_schedule(path.with_name(f"{path.stem}_schedule.csv"), schedule, [line, path])
    truth = SeismicFile(line.resolve(), fingerprint(line), options)
    return BlendingTrial(path, ReadOptions(schedule=schedule), truth)


def _rows_of(shots: ShotFile, table: Floats) -> Ints:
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


@dataclass(frozen=True, eq=False)
class UnblendedShots:
    """The shots as they were before blending."""

    shots: ShotFile
    rows: Ints

    @classmethod
    def of(cls, shots: ShotFile, blended: BlendedFile) -> "UnblendedShots":
        rows = np.lexsort((shots.stations, shots.numbers))
        if not np.array_equal(shots.numbers[rows], blended.shots) or shots.time != blended.time:
            cause = "Its shots, receivers or samples are not those of the blended records."
            raise InputError(cause, "Give the file that was blended.", shots.file.path)
        return cls(shots, rows)

    def energies(self, traces: Ints, found: Samples) -> Floats:
        """Of the signal, and of the error."""
        true = self.shots.read(self.rows[traces]).astype(np.float64)
        return np.array([np.square(true).sum(), np.square(found - true).sum()])


def deblend_file(
    blended: BlendedFile,
    settings: DeblendSettings,
    truth: UnblendedShots | None,
    path: Path,
    inputs: Sequence[Path],
    progress: Progress,
) -> float | None:
    """Returns the signal-to-noise ratio in dB, if there is a `truth`."""
    acquisition, source = blended.acquisition, blended.records.file.path
    inputs = [source, *inputs, *([truth.shots.file.path] if truth else [])]
    refuse_overwriting(path, inputs)
    warnings, count, size = check(acquisition, settings), len(blended.shots), blended.time.size
    energies = np.zeros(2)
    try:
        # Traces come by receiver and go out by shot, so they wait on the disk that they go to.
        with tempfile.TemporaryFile(dir=path.parent) as waiting:
            for traces, samples in separate(
                acquisition, settings, acquisition.gathers, stage(progress, 0, 0.95)
            ):
                energies += truth.energies(traces, samples) if truth else 0
                for trace, row in zip(traces.tolist(), samples, strict=True):
                    waiting.seek(4 * size * trace)
                    waiting.write(row.tobytes())

            def blocks() -> Iterator[tuple[TraceHeaders, Samples]]:
                waiting.seek(0)
                for first in range(0, count, step := max(_BLOCK_SAMPLES // size, 1)):
                    progress(0.95 + 0.05 * first / count)
                    samples = np.frombuffer(waiting.read(4 * size * step), "f4").reshape(-1, size)
                    yield blended.headers(first + np.arange(len(samples))), samples

            text = [f"Moveout {version('moveout')}", f"Shots from {source.name}", settings.recipe]
            unit = blended.records.unit
            write_segy(path, blended.time, blocks(), text + warnings, inputs, unit=unit, shots=True)
    except OSError as error:
        raise unwritable(path, error) from error
    return decibels(*energies) if truth else None
