"""Which traces belong to which CMP."""

import copy
from collections.abc import Collection

import numpy as np

from moveout.data.arrays import Floats, Ints, Mask
from moveout.runtime import cached_property

_FULL_FOLD = 0.9  # Of the highest, since a few missing traces should not rule a CMP out.


class CmpIndex:
    """Traces grouped by CDP number, and ordered by signed offset (m) within each CMP."""

    def __init__(self, traces: Ints, cdps: Ints, offsets: Floats) -> None:
        order = np.lexsort((offsets, cdps))
        self.traces = traces[order]
        self.offsets = offsets[order]
        self.cdps, self._starts, self.folds = np.unique(
            cdps[order], return_index=True, return_counts=True
        )

    def __contains__(self, cdp: int) -> bool:
        return self.nearest(cdp) == cdp

    @cached_property
    def step(self) -> int:
        """The median increment of the CDP number."""
        return int(np.median(np.diff(self.cdps))) if len(self.cdps) > 1 else 1

    @property
    def has_moveout(self) -> bool:
        """Whether any CMP has traces at two distances."""
        distance = np.abs(self.offsets)
        nearest = np.minimum.reduceat(distance, self._starts)
        return bool((np.maximum.reduceat(distance, self._starts) > nearest).any())

    def fold(self, cdp: int) -> int:
        return int(self.folds[np.searchsorted(self.cdps, self.nearest(cdp))])

    def place_of(self, traces: Ints) -> tuple[Ints, Floats]:
        """The CDP number and the offset of each of these traces."""
        rows = self._rows[traces]
        return self.cdps[np.searchsorted(self._starts, rows, "right") - 1], self.offsets[rows]

    def has(self, traces: Ints) -> Mask:
        """Which of the file's traces are live ones of this line."""
        return np.asarray(self.traces[self._rows[traces.clip(0, len(self._rows) - 1)]] == traces)

    @cached_property
    def _rows(self) -> Ints:
        rows = np.zeros(self.traces.max() + 1, np.int64)
        rows[self.traces] = np.arange(len(self.traces))
        return rows

    def spread_evenly(self, count: int) -> list[int]:
        """Up to `count` CMPs of about full fold, from one end of the line to the other."""
        full = self.cdps[self.folds >= _FULL_FOLD * np.quantile(self.folds, 0.75)]
        places = (np.arange(count) + 0.5) / count * len(full)
        return sorted({*full[places.astype(int)].tolist()})

    def holding(self, traces: Collection[int]) -> Mask:
        """Which CMPs have any of these traces."""
        if not traces:
            return np.zeros(len(self.cdps), bool)
        return np.logical_or.reduceat(np.isin(self.traces, list(traces)), self._starts)

    def mean_by_cmp(self, values: Floats) -> Floats:
        """The mean in each CMP of a value for every trace of the file."""
        return np.asarray(np.add.reduceat(values[self.traces], self._starts) / self.folds)

    def around(self, cdp: int, count: int) -> Ints:
        """`count` CMPs with `cdp` as near their middle as the line allows."""
        first = int(np.searchsorted(self.cdps, cdp)) - count // 2
        first = max(min(first, len(self.cdps) - count), 0)
        return self.cdps[first : first + count]

    def folds_between(self, edges: Floats) -> Ints:
        """The fold of the CMP nearest the middle of each interval, and zero in the line's gaps."""
        middles = (edges[:-1] + edges[1:]) / 2
        nearest = np.searchsorted((self.cdps[:-1] + self.cdps[1:]) / 2, middles)
        reach = np.maximum(np.diff(edges), self.step) / 2
        return np.where(np.abs(self.cdps[nearest] - middles) <= reach, self.folds[nearest], 0)

    @property
    def longest(self) -> float:
        """The longest offset's size."""
        return float(abs(self.offsets[self._farthest]))

    @cached_property
    def _farthest(self) -> int:
        return int(np.abs(self.offsets).argmax())

    def offset_range(self, absolute: bool) -> tuple[float, float]:
        offsets = np.abs(self.offsets) if absolute else self.offsets
        return float(offsets.min()), float(offsets.max())

    def scaled(self, factor: float) -> "CmpIndex":
        """The same index with every offset multiplied by `factor`."""
        index = copy.copy(self)
        index.offsets = self.offsets * factor
        return index

    def nearest(self, cdp: float) -> int:
        return int(self.cdps[np.abs(self.cdps - float(cdp)).argmin()])

    def shifted(self, cdp: int, count: int) -> int:
        """The CMP `count` places on from `cdp`, stopping at the ends of the line."""
        place = int(np.searchsorted(self.cdps, cdp)) + count
        return int(self.cdps[min(max(place, 0), len(self.cdps) - 1)])

    def span(self, cdp: int, supergather: int) -> tuple[int, int]:
        """The first and last CDP number of a supergather. It does not reach across gaps."""
        return cdp - (supergather - 1) // 2 * self.step, cdp + supergather // 2 * self.step

    def select(self, first: int, last: int) -> tuple[Ints, Floats]:
        """Trace numbers and offsets of CMPs `first` to `last` together, in order of offset."""
        bounds = np.append(self._starts, len(self.traces))
        rows = slice(
            bounds[np.searchsorted(self.cdps, first)],
            bounds[np.searchsorted(self.cdps, last, side="right")],
        )
        order = np.argsort(self.offsets[rows], kind="stable")
        return self.traces[rows][order], self.offsets[rows][order]

    @cached_property
    def central(self) -> int:
        """The CMP of about full fold that is nearest the middle of those that have it."""
        full = self.cdps[self.folds >= _FULL_FOLD * self.folds.max()]
        return int(full[len(full) // 2])
