"""SVD-weighted semblance, after Ebrahimi, Roshandel Kahoo and others.

    S_w = S / (1 + exp(-slope (σ1/σ2 - threshold)))

or, in its earlier form, S σ1/σ2, which is scaled here to the top of the same spectrum's semblance.
σ1 ≥ σ2 are the largest singular values of the window [trace, time]. One flat event has σ2 = 0.
"""

from functools import partial

import numpy as np

from moveout.data import Samples, significant
from moveout.spectra.coherence import EMPTY
from moveout.spectra.events import find_events
from moveout.spectra.measure import Measure
from moveout.spectra.settings import ScanSettings, SvdWeight
from moveout.spectra.singular import flat_ratios

# The weight is fitted to this many events at most, none weaker than this share of the best.
_MAX_EVENTS, _MIN_STRENGTH = 30, 0.4
# With these, the background gets a weight near 0.05 and the weaker events about 0.9.
_LOGISTIC_SPAN, _THRESHOLD_FRACTION = 5, 0.6
_MIN_CONTRAST = 0.4  # Of σ1/σ2, so that a gather of noise does not get a step function.
# In shifted windows a clean event's σ1/σ2 can be hundreds, and falls to about 10 between two trial
# velocities. A threshold that followed it would erase the next event.
_MAX_CONTRAST = 4.0


def _weighted(semblance: Samples, ratio: Samples, scan: ScanSettings) -> Samples:
    if scan.svd_weight == SvdWeight.RATIO:
        product = semblance * ratio
        top, highest = (each.max(axis=(0, -1), keepdims=True) for each in (semblance, product))
        return np.asarray(np.minimum(product * (top / (highest + np.float32(EMPTY))), top))
    assert scan.svd_slope
    assert scan.svd_threshold
    # The logistic function as a tanh, which cannot overflow.
    weight: Samples = ratio - np.float32(scan.svd_threshold)
    weight *= scan.svd_slope / 2
    np.tanh(weight, out=weight)
    weight += 1
    weight *= 0.5
    weight *= semblance
    return weight


def _estimate(
    semblance: Samples, power: Samples, ratio: Samples, window: int, shifted: bool = False
) -> dict[str, float]:
    """A threshold between the σ1/σ2 of the background and that of the weaker events."""
    times, velocities = find_events(semblance, power, window)
    if not len(times):
        return {"svd_threshold": 2.0, "svd_slope": 4.0}
    strong = semblance[times, velocities] >= _MIN_STRENGTH * semblance[times[0], velocities[0]]
    times, velocities = times[strong][:_MAX_EVENTS], velocities[strong][:_MAX_EVENTS]
    event = float(np.quantile(ratio[times, velocities], 0.25))
    background = float(np.median(ratio[times][semblance[times] > 0]))
    contrast = event - background
    # For shifted windows the floor is on the slope alone, so the threshold stays below the events.
    contrast = min(max(contrast, 0), _MAX_CONTRAST) if shifted else max(contrast, _MIN_CONTRAST)
    return {
        "svd_threshold": round(background + _THRESHOLD_FRACTION * contrast, 2),
        "svd_slope": significant(_LOGISTIC_SPAN / max(contrast, _MIN_CONTRAST)),
    }


MEASURE = Measure(
    "SVD",
    "SVD-weighted semblance: dimmed where the window is not one flat event.",
    lambda gathers, _scan: flat_ratios(gathers),
    _weighted,
    _estimate,
    in_migration=True,
    from_ratio=lambda ratio, _taper: ratio,
    estimate_shifted=partial(_estimate, shifted=True),
    is_quick=lambda scan: scan.svd_weight == SvdWeight.LOGISTIC,
)
