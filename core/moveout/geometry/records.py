"""Which traces of a survey make each shot record, and what the records are called."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from moveout.data import Floats, Ints, Survey, per_survey

_DEAD = 2, 3  # SEG-Y's codes for channels that have a place in the spread, and no signal.
_MAX_REPEATS = 8  # Record numbers that split the shot points finer than this are something else.


@dataclass(frozen=True, eq=False)
class Records:
    """A row for each live trace, in order of shot and then of channel.

    Shot n has the rows `starts[n]` to `starts[n + 1]`. `order` has its dead traces too, and
    `shot_of` is the shot of every trace of the files.
    """

    traces: Ints
    shots: Ints
    channels: Ints
    starts: Ints
    order: Ints
    shot_of: Ints
    channel_ranges: Ints
    """[shot, first or last], dead channels included."""
    numbers: Ints
    """The shots' field record numbers, no two alike."""
    files: tuple[Path, ...]
    """Each shot's."""

    def __len__(self) -> int:
        return len(self.numbers)

    def rows(self, shot: int) -> slice:
        return slice(self.starts[shot], self.starts[shot + 1])

    def name(self, shot: int) -> str:
        """Its file's, if it has one to itself."""
        file = self.files[shot]
        shared = file in self.files[max(shot - 1, 0) : shot] + self.files[shot + 1 : shot + 2]
        return f"record {self.numbers[shot]}" if shared else file.name

    @property
    def channel_step(self) -> int:
        """Three, where one component of three has been chosen."""
        return int(np.gcd.reduce(self.channels - self.channel_ranges.min())) or 1

    @property
    def channel_places(self) -> Ints:
        """Each row's place in the spread, counted from 0."""
        return (self.channels - int(self.channel_ranges.min())) // self.channel_step

    @property
    def file_numbers(self) -> Floats:
        """The last number in the name of each shot's file, or NaN."""
        return _numbers_in(self.files)


@per_survey
def records_of(survey: Survey) -> Records:
    """Shots are counted in the order in which they first come in the files."""
    line, columns = survey.line.traces, survey.columns
    live = survey.index.has(line)
    size = int(line.max()) + 1
    record, stated, code = (
        np.asarray(columns.get(name, np.zeros(size, np.int64)))[line]
        for name in ("fldr", "tracf", "trid")
    )
    file = survey.files.holding(line) if survey.files else np.zeros(len(line), np.int64)
    keys = _shot_keys(survey, line[live], file[live], record[live], stated[live])
    _, first, group = np.unique(keys, return_index=True, return_inverse=True)
    shot = np.full(len(line), -1)
    shot[live] = np.argsort(np.argsort(first))[group]
    # A dead trace goes with a live neighbour of its own record.
    at, dead = np.flatnonzero(live), np.flatnonzero(~live & np.isin(code, _DEAD))
    for side in (0, 1):
        near = at[(np.searchsorted(at, dead) - side).clip(0, len(at) - 1)]
        same = (file[near] == file[dead]) & (record[near] == record[dead])
        shot[dead[same]] = shot[near[same]]
    kept = np.flatnonzero(shot >= 0)
    rows = kept[np.lexsort((stated[kept], shot[kept]))]
    starts = np.searchsorted(shot[rows], np.arange(len(first) + 1))
    channels = stated[rows]
    if channels.min() < 1 or ((np.diff(channels) == 0) & (np.diff(shot[rows]) == 0)).any():
        rows = kept[np.argsort(shot[kept], kind="stable")]
        channels = np.arange(len(rows)) - starts[shot[rows]] + 1
    shot_of, heads, alive = np.full(size, -1), rows[starts[:-1]], rows[live[rows]]
    shot_of[line] = shot
    paths = survey.paths
    files = tuple(paths[n] for n in file[heads].tolist())
    return Records(
        line[alive],
        shot[alive],
        channels[live[rows]],
        np.searchsorted(shot[alive], np.arange(len(first) + 1)),
        line[rows],
        shot_of,
        np.column_stack([channels[starts[:-1]], channels[starts[1:] - 1]]),
        _distinct_numbers(record[heads], files),
        files,
    )


def _shot_keys(survey: Survey, traces: Ints, file: Ints, record: Ints, channel: Ints) -> Ints:
    """By file and record number, or by the source's place where those numbers do not tell."""
    keys = (file << 32) + record % 2**32
    if survey.is_field_format:
        return np.asarray(keys)
    if survey.coordinates and len(sources := np.unique(survey.coordinates.sources[traces])) > 1:
        point = np.searchsorted(sources, survey.coordinates.sources[traces])
        both = np.unique(keys, return_inverse=True)[1] * len(sources) + point
        most = max(_MAX_REPEATS * len(sources), file.max() + 1)
        return np.asarray(both if len(np.unique(both)) <= most else point)
    again = np.append(False, (np.diff(channel) < 0) & (np.diff(keys) == 0))
    return np.asarray(keys if np.ptp(record) else (file << 32) + again.cumsum())


def _distinct_numbers(stated: Ints, files: tuple[Path, ...]) -> Ints:
    for numbers in (stated, np.nan_to_num(_numbers_in(files))):
        if numbers.min() > 0 and len(np.unique(numbers)) == len(numbers):
            return numbers.astype(np.int64)
    return np.arange(len(files)) + 1


def _numbers_in(files: tuple[Path, ...]) -> Floats:
    found = (re.findall("[0-9]+", file.stem) for file in files)
    return np.array([int(each[-1][-9:]) if each else np.nan for each in found], np.float64)
