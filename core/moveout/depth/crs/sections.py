"""What a CRS stack gives."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from moveout.data import Axis, Floats, Ints, Samples, dominant_frequency


class Attribute(StrEnum):
    STACK = "stack"
    COHERENCE = "coherence"
    ANGLE = "angle"
    RNIP = "rnip"
    KN = "kn"


@dataclass(frozen=True, eq=False)
class CrsSections:
    """Each of `values` is [CMP, time]: the angle in degrees, R_NIP in m, and 1/R_N in 1/m.

    A CMP lies at x = `metres` × its CDP number. A positive angle means later with x.
    """

    cdps: Ints
    metres: float
    time: Axis
    v0: float
    values: dict[Attribute, Samples]
    v0_from_picks: bool = False
    """Then it is an NMO velocity, and not the vertical one."""

    @cached_property
    def period(self) -> float:
        """The stack's dominant one, in s."""
        some = self.values[Attribute.STACK][:: len(self.cdps) // 100 + 1]
        return 1 / dominant_frequency(some, self.time.step)

    def wavefronts(self, rows: Ints, samples: Ints) -> tuple[Floats, Floats, Floats]:
        """p = sin α / v0 (s/m), and M = cos²α / (v0 R) (s/m²) for R_NIP and then for R_N."""
        angle, radius, curvature = (
            self.values[name][rows, samples].astype(np.float64)
            for name in (Attribute.ANGLE, Attribute.RNIP, Attribute.KN)
        )
        sine = np.sin(np.radians(angle))
        factor = (1 - sine**2) / self.v0
        return sine / self.v0, factor / np.where(radius > 0, radius, np.inf), factor * curvature
