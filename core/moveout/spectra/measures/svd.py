"""SVD-weighted semblance, after Ebrahimi, Roshandel Kahoo and others.

    S_w = S / (1 + exp(-slope (σ1/σ2 - threshold)))

σ1 ≥ σ2 are the largest singular values of the window [trace, time]. One flat event has σ2 = 0.
"""

import numpy as np

from moveout.data import Samples, significant
from moveout.spectra.coherence import WINDOW_ENERGY, FlatGathers
from moveout.spectra.events import find_events
from moveout.spectra.measure import Measure
from moveout.spectra.settings import ScanSettings
from moveout.spectra.singular import singular_ratios

# The weight is fitted to this many events at most, none weaker than this share of the best.
_EVENTS, _WEAKEST = 30, 0.4
# With these, the background gets a weight near 0.05 and the weaker events about 0.9.
_RISE, _THRESHOLD_SHARE = 5, 0.6
_LEAST_CONTRAST = 0.4  # Of σ1/σ2, so that a gather of noise does not get a step function.


def _ratios(gathers: FlatGathers, _scan: ScanSettings) -> Samples:
    out = gathers.new_output()
    for panel, energy, row in zip(
        gathers.padded, gathers.by_window[:, WINDOW_ENERGY], out, strict=True
    ):
        singular_ratios(panel, gathers.first, gathers.window, energy, row)
    return out


def _weighted(semblance: Samples, ratio: Samples, scan: ScanSettings) -> Samples:
    assert scan.svd_slope
    assert scan.svd_threshold
    # The logistic function as a tanh, which cannot overflow.
    weight: Samples = np.tanh((ratio - scan.svd_threshold) * (scan.svd_slope / 2))
    weight += 1
    weight /= 2
    return semblance * weight


def _estimate(semblance: Samples, power: Samples, ratio: Samples, window: int) -> dict[str, float]:
    """A threshold between the σ1/σ2 of the background and that of the weaker events."""
    times, velocities = find_events(semblance, power, window)
    if not len(times):
        return {"svd_threshold": 2.0, "svd_slope": 4.0}
    strong = semblance[times, velocities] >= _WEAKEST * semblance[times[0], velocities[0]]
    times, velocities = times[strong][:_EVENTS], velocities[strong][:_EVENTS]
    event = float(np.quantile(ratio[times, velocities], 0.25))
    background = float(np.median(ratio[times][semblance[times] > 0]))
    contrast = max(event - background, _LEAST_CONTRAST)
    return {
        "svd_threshold": round(background + _THRESHOLD_SHARE * contrast, 2),
        "svd_slope": significant(_RISE / contrast),
    }


MEASURE = Measure(
    "SVD",
    "SVD-weighted semblance: dimmed where the window is not one flat event.",
    _ratios,
    _weighted,
    _estimate,
    in_migration=True,
)
