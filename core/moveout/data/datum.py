"""What a result's times are counted from."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from moveout.data.arrays import Floats

_FLAT = re.compile(r"flat at (\S+) m, replacement velocity (\S+) m/s")


class FlatDatum(NamedTuple):
    """Its elevation in m, and the velocity in m/s between it and the floating datum."""

    elevation: float
    velocity: float

    def __str__(self) -> str:
        return f"flat at {self.elevation:.10g} m, replacement velocity {self.velocity:.10g} m/s"

    @classmethod
    def named_in(cls, text: str) -> "FlatDatum | None":
        try:
            return cls(*map(float, found.groups())) if (found := _FLAT.search(text)) else None
        except ValueError:
            return None


@dataclass(frozen=True, eq=False)
class Datum:
    """`text` names it. Where they are known, each CMP has its `elevations` (m).

    A `flat` one lies `shifts` below the floating datum, in two-way seconds at each CMP.
    """

    text: str = "as in the input"
    elevations: Floats | None = None
    flat: FlatDatum | None = None
    shifts: Floats | None = None

    @property
    def remark(self) -> str:
        return f"Datum: {self.text}"
