"""A table of static delays, one row a station."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from moveout.data.arrays import Floats, Mask, Positions
from moveout.runtime import cached_property


class StationRow(NamedTuple):
    """x and y in m, and delays in s, which are to be taken off.

    `datum` is the elevation (m) that the first of them moves the station to, if that is known.
    """

    is_source: bool
    x: float
    y: float
    elevation: float
    residual: float
    datum: float | None = None


@dataclass(frozen=True)
class StationStatics:
    rows: tuple[StationRow, ...] = ()

    @classmethod
    def of(cls, is_source: Mask, places: Positions, *values: Floats) -> "StationStatics":
        """`values` are the other fields of the rows. Delays are kept to the microsecond."""
        numbers = np.round([places.real, places.imag, *values], 6).T.tolist()
        rows = zip(is_source.tolist(), numbers, strict=True)
        return cls(tuple(StationRow(kind, *rest) for kind, rest in rows))

    @classmethod
    def from_plain(cls, rows: Sequence[Sequence[Any]]) -> "StationStatics":
        return cls(tuple(StationRow(*row) for row in rows))

    def to_plain(self) -> tuple[StationRow, ...]:
        return self.rows

    def __len__(self) -> int:
        return len(self.rows)

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        """Every gather's cache key holds the table."""
        return hash(self.rows)

    def column(self, name: str) -> Floats:
        """NaN stands for None."""
        return np.array([getattr(row, name) for row in self.rows], np.float64)

    def scaled(self, factor: float) -> "StationStatics":
        rows = (
            row._replace(x=row.x * factor, y=row.y * factor, datum=row.datum and row.datum * factor)
            for row in self.rows
        )
        return replace(self, rows=tuple(rows))
