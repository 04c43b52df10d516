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
_MAX_EVENTS, _MIN_STRENGTH = 30, 0.4
# With these, the background gets a weight near 0.05 and the weaker events about 0.9.
_LOGISTIC_SPAN, _THRESHOLD_FRACTION = 5, 0.6
_MIN_CONTRAST = 0.4  # Of σ1/σ2, so that a gather of noise does not get a step function.


def _ratios(gathers: FlatGathers, _scan: ScanSettings) -> Samples:
    out = gathers.new_output()
    for panel, sums, row in zip(gathers.padded, gathers.by_window, out, strict=True):
        singular_ratios(panel, gathers.first, gathers.window, sums[WINDOW_ENERGY], row)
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
    strong = semblance[times, velocities] >= _MIN_STRENGTH * semblance[times[0], velocities[0]]
    times, velocities = times[strong][:_MAX_EVENTS], velocities[strong][:_MAX_EVENTS]
    event = float(np.quantile(ratio[times, velocities], 0.25))
    background = float(np.median(ratio[times][semblance[times] > 0]))
    contrast = max(event - background, _MIN_CONTRAST)
    return {
        "svd_threshold": round(background + _THRESHOLD_FRACTION * contrast, 2),
        "svd_slope": significant(_LOGISTIC_SPAN / contrast),
    }


MEASURE = Measure(
    "SVD",
    "SVD-weighted semblance: dimmed where the window is not one flat event.",
    _ratios,
    _weighted,
    _estimate,
    in_migration=True,
)
