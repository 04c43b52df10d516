"""A reflector's two-way time along the line."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from moveout.data.arrays import Floats, Ints
from moveout.runtime import cached_property


@dataclass(frozen=True)
class Horizon:
    """A time (s) at each of its `cdps`, which rise. At any other CMP it is not known.

    It is `migrated` if it was tracked on the image, and not on the stack. At a `boundary`, interval
    velocity may jump. `seeds` are the CDPs at which the user has pointed it out.
    """

    name: str
    data: bytes = field(default=b"", repr=False)
    migrated: bool = False
    boundary: bool = False
    seeds: tuple[int, ...] = ()

    def through(self, cdps: ArrayLike, times: ArrayLike) -> "Horizon":
        """With these `times` in place of all its own. Those that are NaN are left out."""
        rows = np.array([cdps, times], "<f8")
        rows = rows[:, np.isfinite(rows[1])]
        return replace(self, data=np.ascontiguousarray(rows[:, rows[0].argsort()]).tobytes())

    @cached_property
    def cdps(self) -> Ints:
        return np.array(np.frombuffer(self.data, "<f8").reshape(2, -1)[0], np.int64)

    @cached_property
    def times(self) -> Floats:
        return np.asarray(np.frombuffer(self.data, "<f8").reshape(2, -1)[1])

    def at(self, cdps: ArrayLike) -> Floats:
        """Its times at these CDP numbers, and NaN where it has none."""
        if not self.data:
            return np.full(np.shape(cdps), np.nan)
        rows = np.searchsorted(self.cdps, cdps).clip(max=len(self.cdps) - 1)
        return np.where(self.cdps[rows] == cdps, self.times[rows], np.nan)

    def runs(self, line: Ints) -> list[slice]:
        """Its rows, cut wherever it passes over any of the `line`'s CDPs."""
        gaps = np.flatnonzero(np.diff(np.searchsorted(line, self.cdps)) > 1) + 1
        edges = [0, *gaps.tolist(), len(self.cdps)] if self.data else []
        return [slice(*pair) for pair in pairwise(edges)]
