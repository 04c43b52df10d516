"""Spectral width: how broad a spectrum is about a velocity. It is not a pick's error."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, Samples


@dataclass(frozen=True, eq=False)
class Moments:
    """The mean and variance of velocity at each time, with the spectrum as its distribution."""

    mean: Floats
    variance: Floats

    @classmethod
    def of(cls, coherence: Samples, velocity: Axis) -> "Moments":
        """Times at which `coherence[time, velocity]` is empty get NaN."""
        index = np.arange(velocity.size, dtype=np.float64)
        total, first, second = (np.einsum("tv,v->t", coherence, index**n) for n in range(3))
        total[total <= 0] = np.nan
        variance = np.maximum(second / total - (first / total) ** 2, 0)
        return cls(velocity.start + velocity.step * first / total, velocity.step**2 * variance)

    def width(self, velocity: Floats) -> Floats:
        """sqrt(Σ (v - velocity)² S / Σ S) at each time, in m/s (Fomel and Landa)."""
        return np.sqrt(self.variance + (self.mean - velocity) ** 2)
