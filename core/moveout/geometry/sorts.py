"""A line's traces as shot, receiver, CMP or common-offset gathers."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from moveout.data import Floats, Ints, Survey, per_survey
from moveout.errors import InputError
from moveout.geometry.stations import stations_of


class Sort(StrEnum):
    SHOT = "shot"
    RECEIVER = "receiver"
    CMP = "cmp"
    OFFSET = "offset"


SORT_LABELS = {sort: "CMP" if sort == Sort.CMP else sort.capitalize() for sort in Sort}


@dataclass(frozen=True, eq=False)
class Sorting:
    """Gathers numbered from 0 along the line. Gather n has the rows `starts[n]` to `starts[n + 1]`.

    Each row has its trace's place in the file, its signed offset (m) and its CDP number.
    `row_of` is the row of every trace of the file.
    """

    traces: Ints
    offsets: Floats
    cdps: Ints
    starts: Ints
    row_of: Ints

    def __len__(self) -> int:
        return len(self.starts) - 1

    def rows(self, number: int) -> slice:
        return slice(self.starts[number], self.starts[number + 1])

    def find(self, traces: Ints) -> tuple[Ints, Ints]:
        """The gather that each of these traces is in, and its place in that gather."""
        numbers = np.searchsorted(self.starts, self.row_of[traces], "right") - 1
        return numbers, self.row_of[traces] - self.starts[numbers]

    def holding(self, traces: Sequence[int]) -> set[int]:
        """The gathers that have any of these traces."""
        return {*self.find(np.array(traces, np.int64))[0].tolist()}

    @property
    def mean_cdps(self) -> Floats:
        return np.asarray(np.add.reduceat(self.cdps, self.starts[:-1]) / np.diff(self.starts))


@per_survey
def sorted_by(survey: Survey, sort: Sort) -> Sorting:
    """Traces are in order of offset, or in a common-offset gather, of CDP."""
    index, stations = survey.index, stations_of(survey)
    traces, offsets, cdps = index.traces, index.offsets, np.repeat(index.cdps, index.folds)
    if stations and sort != Sort.CMP:  # Some files give a split spread's offsets no sign.
        source, receiver = stations.distances[stations.of_trace[:, traces]]
        if (offsets >= 0).all() and (receiver > source).any():
            offsets = np.where(receiver < source, -offsets, offsets)
    keys = _keys(survey, sort, cdps, offsets)
    order = np.lexsort((cdps if sort == Sort.OFFSET else offsets, keys))
    starts = np.flatnonzero(np.diff(keys[order], prepend=-np.inf, append=np.inf))
    row_of = np.zeros(traces.max() + 1, np.int64)
    row_of[traces[order]] = np.arange(len(traces))
    return Sorting(traces[order], offsets[order], cdps[order], starts, row_of)


def _keys(survey: Survey, sort: Sort, cdps: Ints, offsets: Floats) -> Ints:
    traces, stations = survey.index.traces, stations_of(survey)
    if sort == Sort.CMP:
        return cdps
    if sort == Sort.OFFSET:  # Classes as wide as the step between a CMP's traces.
        steps = np.abs(np.diff(offsets))[np.diff(cdps) == 0]
        width = np.median(steps[steps > 0]) if steps.any() else 1.0
        return np.asarray((offsets - offsets.min()) / width + 0.25, np.int64)
    records = survey.columns.get("fldr", np.zeros(traces.max() + 1, np.int64))[traces]
    if stations:
        keys = stations.of_trace[int(sort == Sort.RECEIVER), traces]
        repeated = len(np.unique(stations.of_trace[:, traces], axis=1).T) < 0.9 * len(traces)
        # Shots fired again at one place are told apart by their record numbers.
        by_record = sort == Sort.SHOT and repeated
        return np.asarray(keys * (np.ptp(records) + 1) + (records - records.min()) * by_record)
    if sort == Sort.SHOT and 1 < len(np.unique(records)) <= len(traces) / 4:
        return np.asarray(records)
    raise InputError(
        f"The traces cannot be sorted into {sort} gathers, since they have no coordinates.",
        "Use CMP gathers, or say where the coordinates are with --header sx=BYTE.",
        survey.path,
    )
