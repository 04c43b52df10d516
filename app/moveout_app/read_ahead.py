"""Index the file that the command line names while Qt is still loading."""

from collections.abc import Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import contextmanager
from pathlib import Path

from moveout.data import Survey
from moveout.project.store import is_project
from moveout.runtime import Progress
from moveout.settings import ReadOptions
from moveout.workflows.opening import read_line

_POLL_SECONDS = 0.05


class _Reading:
    def __init__(self, thread: ThreadPoolExecutor, path: Path, options: ReadOptions) -> None:
        self.fraction, self.cancelled = 0.0, False
        self.future = thread.submit(read_line, path, options, self._progress)

    def _progress(self, fraction: float) -> None:
        if self.cancelled:
            raise CancelledError
        self.fraction = fraction


_readings: dict[tuple[Path, ReadOptions], _Reading] = {}


@contextmanager
def reading_ahead(paths: Sequence[Path], options: ReadOptions) -> Iterator[None]:
    """Only a single seismic file is read ahead."""
    with ThreadPoolExecutor(1, "moveout-read-ahead") as thread:
        if len(paths) == 1 and paths[0].is_file() and not is_project(paths[0]):
            _readings[paths[0], options] = _Reading(thread, paths[0], options)
        try:
            yield
        finally:
            drop_reading()


def read_or_wait(path: Path, options: ReadOptions, progress: Progress) -> Survey:
    """`read_line`, which may be under way already."""
    if not (reading := _readings.get((path, options))):
        return read_line(path, options, progress)
    try:
        while wait([reading.future], _POLL_SECONDS).not_done:
            progress(reading.fraction)
        return reading.future.result()
    finally:
        drop_reading()


def drop_reading() -> None:
    while _readings:
        _readings.popitem()[1].cancelled = True
