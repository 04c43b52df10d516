"""Separate simultaneous-source records into shots."""

import weakref
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryFile, gettempdir
from typing import Any

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.deblending.records import BlendedFile
from moveout.deblending.separation import check, decibels, gathers_for, separate
from moveout.deblending.settings import DeblendSettings
from moveout.errors import InputError, unwritable
from moveout.io.seismic.shot_file import ShotFile
from moveout.runtime import Progress, note, silent, stage, warn
from moveout.settings import ReadOptions
from moveout.workflows.blending import BLOCK_SAMPLES, FiringSchedule, schedule_table
from moveout.workflows.results import Blocks, PrestackTraces
from moveout.workflows.workflow import FilePath, workflow


@dataclass(frozen=True, eq=False, repr=False)
class DeblendedShots(PrestackTraces):
    """In shot and then receiver order. `snr` is in dB against the truth, if that was given."""

    snr: float | None = None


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


@workflow("Deblending", DeblendSettings, ReadOptions)
def deblend_shots(
    path: FilePath,
    schedule: FiringSchedule | FilePath,
    *,
    length: float | None = None,
    truth: FilePath | None = None,
    scratch: FilePath | None = None,
    progress: Progress = silent,
    **options: Any,
) -> DeblendedShots:
    """Separate shots that last `length` s, by default as long as every shot has.

    `truth` is the file that was blended. The shots wait on disk, in the folder `scratch` or else
    the system's own. Receivers must keep to fixed stations.
    """
    settings, plain = DeblendSettings().with_options(options), ReadOptions().with_options(options)
    blended, table = open_records(Path(path), schedule, plain, length, stage(progress, 0, 0.02))
    known = UnblendedShots.of(ShotFile(Path(truth), plain, silent), blended) if truth else None
    warn(Path(path), *blended.records.warnings, *check(blended.acquisition, settings))
    note(f"{settings.recipe}, into shots of {blended.time.size} samples")
    folder = Path(scratch or gettempdir())
    shots = separate_records(blended, settings, known, folder, [table], progress)
    if shots.snr is not None:
        note(f"The signal-to-noise ratio is {shots.snr:.1f} dB")
    return shots


def open_records(
    path: Path,
    schedule: FiringSchedule | FilePath,
    options: ReadOptions,
    length: float | None,
    progress: Progress,
) -> tuple[BlendedFile, Path]:
    """The records, and the file of their schedule."""
    table = schedule_table(schedule)
    with table.naming_rows():
        reading = replace(options, schedule=table.rows, shot_length=length)
        return BlendedFile(path, reading, progress), table.path


def separate_records(
    blended: BlendedFile,
    settings: DeblendSettings,
    truth: UnblendedShots | None,
    scratch: Path,
    inputs: Sequence[Path],
    progress: Progress,
) -> DeblendedShots:
    """Traces come by receiver or CMP and go out by shot, so they wait in a file in `scratch`."""
    acquisition, source = blended.acquisition, blended.records.file.path
    warnings, count, size = check(acquisition, settings), len(blended.shots), blended.time.size
    energies, step = np.zeros(2), max(BLOCK_SAMPLES // size, 1)

    def blocks(progress: Progress) -> Blocks:
        for first in range(0, count, step):
            progress(first / count)
            waiting.seek(4 * size * first)
            samples = np.frombuffer(waiting.read(4 * size * step), "f4").reshape(-1, size)
            yield blended.headers(first + np.arange(len(samples))), samples

    try:
        waiting = TemporaryFile(dir=scratch)  # noqa: SIM115 - it lives as long as the result
        weakref.finalize(blocks, waiting.close)
        gathers = gathers_for(acquisition, settings)
        for traces, samples in separate(acquisition, settings, gathers, progress):
            energies += truth.energies(traces, samples) if truth else 0
            for trace, row in zip(traces.tolist(), samples, strict=True):
                waiting.seek(4 * size * trace)
                waiting.write(row.tobytes())
    except OSError as error:
        raise unwritable(scratch, error) from error
    title, snr = f"Shots from {source.name}", decibels(*energies) if truth else None
    text = [f"Moveout {version('moveout')}", title, settings.recipe, *warnings]
    inputs = [source, *inputs, *([truth.shots.file.path] if truth else [])]
    layout = {"inputs": inputs, "unit": blended.records.unit, "shots": True}
    return DeblendedShots(title, count, blended.time, blocks, text, layout, snr)
