"""A thousand shot files of 96 channels as one line, against reading their bytes."""

import time
import warnings
from pathlib import Path

import numpy as np

from benchmarks.workload import apart
from moveout.settings import ReadOptions
from moveout.workflows.opening import located
from moveout.workflows.records_preview import inspect_with_tables
from support.gathers import write_traces
from support.records import write_seg2, write_segd
from support.shot_folders import write_table

SHOTS, CHANNELS, SAMPLES = 1000, 96, 1000


def _seg2(path, samples, source, receivers):
    strings = [{"SOURCE_STATION_NUMBER": source, "RECEIVER_STATION_NUMBER": n} for n in receivers]
    write_seg2(path, samples, 0.001, {"UNITS": "METERS"}, strings)


def _segd(path, samples, source, receivers):
    write_segd(path, samples, 0.001, record=source, source=(1, source), stations=receivers.tolist())


def _segy(path, samples, source, receivers):
    headers = {"fldr": source, "sx": 2 * source, "gx": 2 * receivers}
    write_traces(path, samples, headers | {"offset": 2 * (receivers - source)}, dt=1000)


def opened(folder, table):
    """Seconds until the first gather, and to read every byte."""
    warnings.simplefilter("ignore")
    start = time.perf_counter()
    path, options = located(folder, ReadOptions())
    tables = {"receivers": table} if table else {}
    survey = inspect_with_tables(path, options, tables, None).survey
    assert survey.gather(survey.index.central).fold == CHANNELS // 2
    middle = time.perf_counter()
    assert all(file.read_bytes() for file in Path(folder).iterdir())
    return middle - start, time.perf_counter() - middle


def run(folder):
    samples = np.random.default_rng(0).normal(size=(CHANNELS, SAMPLES))
    stations = np.arange(1, SHOTS + CHANNELS + 1)
    table = write_table(
        folder / "stations.csv", stations, 2 * stations + 40j * np.sin(stations / 90)
    )
    for suffix, write in ("sg2", _seg2), ("segd", _segd), ("sgy", _segy):
        (shots := folder / suffix).mkdir()
        for source in range(1, SHOTS + 1):
            write(shots / f"{source}.{suffix}", samples, source, stations[source:][:CHANNELS])
        given = None if write is _segy else table
        (took, plain), peak = apart("benchmarks.bench_files", "opened", shots, given)
        print(f"{suffix:5}{took:5.1f} s, {took / plain:.0f} times a plain read; {peak:.0f} MB")
