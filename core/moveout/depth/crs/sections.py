"""What a CRS stack gives."""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from moveout.data import Axis, Floats, Ints, Samples, dominant_frequency
from moveout.runtime import cached_property, scipy
from moveout.statics.datum import moved_traces, moved_values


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

    def lowered(self, shifts: Floats, velocity: float) -> "CrsSections":
        """On a datum that lies τ = `shifts` (s) lower at each CMP, through rock of that `velocity`.

        p loses τ' / 2, M_N loses τ'' / 2, and each 1 / M loses v² τ / 2.
        """
        rows, samples = np.arange(len(self.cdps))[:, None], np.arange(self.time.size)
        p, nip, normal = self.wavefronts(rows, samples)
        x = self.cdps * self.metres
        slope = np.gradient(shifts, x)
        # Smoothed, since the datum is linear between its points.
        bend = scipy.ndimage.uniform_filter1d(np.gradient(slope, x), 15)
        sine = ((p - slope[:, None] / 2) * self.v0).clip(-0.99, 0.99)
        path = velocity**2 * shifts[:, None] / 2
        nip, normal = (m / (1 - m * path).clip(0.05) for m in (nip, normal - bend[:, None] / 2))
        factor = (1 - sine**2) / self.v0
        maps = {
            Attribute.COHERENCE: self.values[Attribute.COHERENCE],
            Attribute.ANGLE: np.degrees(np.arcsin(sine)),
            Attribute.RNIP: factor / np.where(nip > 0, nip, np.inf),
            Attribute.KN: normal / factor,
        }
        values = {
            name: moved_values(each.astype(np.float32), shifts, self.time)
            for name, each in maps.items()
        }
        stack = moved_traces(self.values[Attribute.STACK], shifts, self.time)
        return replace(self, values={Attribute.STACK: stack, **values})
