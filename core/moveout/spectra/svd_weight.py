"""The logistic weight that SVD-weighted semblance puts on σ1/σ2."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Samples, significant
from moveout.spectra.events import find_events

_EVENTS = 30


@dataclass(frozen=True)
class SvdWeight:
    slope: float
    threshold: float

    def __call__(self, ratio: Samples) -> Samples:
        # The logistic function as a tanh, which cannot overflow.
        weight: Samples = np.tanh((ratio - self.threshold) * (self.slope / 2))
        weight += 1
        weight /= 2
        return weight


def estimate_weight(semblance: Samples, power: Samples, ratio: Samples, window: int) -> SvdWeight:
    """Constants that give the background a weight near 0.05 and the weaker events about 0.9."""
    times, velocities = find_events(semblance, power, window)
    if not len(times):
        return SvdWeight(slope=4.0, threshold=2.0)
    strong = semblance[times, velocities] >= 0.4 * semblance[times[0], velocities[0]]
    times, velocities = times[strong][:_EVENTS], velocities[strong][:_EVENTS]
    event = float(np.quantile(ratio[times, velocities], 0.25))
    background = float(np.median(ratio[times][semblance[times] > 0]))
    contrast = max(event - background, 0.4)
    return SvdWeight(
        slope=significant(5 / contrast), threshold=round(background + 0.6 * contrast, 2)
    )
