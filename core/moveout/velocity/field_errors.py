"""The standard errors of a fitted field, and where a hand pick would cut them most."""

import numpy as np

from moveout.data import Floats
from moveout.data.inverted_field import Row, rms_velocity
from moveout.runtime import scipy
from moveout.velocity.fitting import FieldFit

_HAND_PICK = 0.002  # The error in ln v of a good pick by hand.
# What the fit cannot see. Beds thinner than its knots differ by so much, a step lies anywhere
# within so many knots, and time zero is off by so many periods.
_THIN_BEDS, _STEP_PLACE, _TIME_ZERO = 0.017, 0.7, 0.06
_WIDER = 1.3  # Laplace's method takes the weights and scales as known, which they are not.
_RIVAL_SHARE = 0.55  # Of the distance to a rival, so that it lies within two standard errors.


def field_errors(fit: FieldFit, rivals: Floats, period: float, wanted: Floats) -> dict[Row, Floats]:
    """Each is [node, knot], like the RMS velocities `rivals`, which are NaN where there is none.

    With C the covariance of ln v_rms, a pick at knot k removes Σ_j w_j C[j, k]² / (C[k, k] + σ_h²)
    of the variance. `wanted` is w: how much each knot matters.
    """
    step, velocity = fit.unknowns.step, np.exp(fit.logs)
    times = step * np.arange(fit.unknowns.knots, dtype=np.float64).clip(0.5)
    rms = rms_velocity(velocity**2, step, times)
    interval = _WIDER**2 * fit.covariance
    to_rms, to_depth = _running_means(velocity**2), _running_means(velocity)
    of_rms = to_rms @ interval @ to_rms.mT
    of_depth = np.sum(to_depth @ interval * to_depth, axis=2)

    slopes = np.gradient(fit.logs, axis=1)
    steps = _STEP_PLACE**2 * scipy.ndimage.uniform_filter1d(slopes**2, 7, mode="nearest")
    delay = np.hypot(_TIME_ZERO * period, fit.scales.statics / 2)
    # A delay changes ln v_rms by this much of it. Above the first event, it acts through that.
    early = (velocity / rms) ** 2 / (2 * times.clip(times[wanted.any(axis=0).argmax()]))
    unseen = (delay * early) ** 2 + steps * (2 * step * early) ** 2
    # Velocity that varies unseen makes the mean velocity, and so depth, less than it seems.
    shallower = (to_depth @ (_THIN_BEDS**2 + steps / 2)[..., None])[..., 0]

    apart = _RIVAL_SHARE * np.nan_to_num(np.log(rivals / rms))
    apart_interval = np.gradient(apart * rms**2 * times, step, axis=1) / velocity**2
    of_rms += apart[:, :, None] * apart[:, None]
    own = np.diagonal(of_rms, axis1=1, axis2=2)
    gain = wanted * (wanted[:, None] @ of_rms**2)[:, 0] / (own + _HAND_PICK**2)
    variances = {
        Row.SIGMA_RMS: own + unseen,
        Row.SIGMA_INTERVAL: np.diagonal(interval, axis1=1, axis2=2)
        + (_THIN_BEDS**2 + steps + apart_interval.clip(-0.5, 0.5) ** 2),
        Row.SIGMA_DEPTH: _WIDER * of_depth + (delay * early) ** 2 + shallower**2 + apart**2,
    }
    return {row: np.sqrt(variance) for row, variance in variances.items()} | {Row.GAIN: gain}


def _running_means(weights: Floats) -> Floats:
    """[node, k, j]: the share of knot j in the integral of `weights`[node, knot] down to knot k."""
    trapezoids = np.tri(weights.shape[1]) - np.eye(weights.shape[1]) / 2
    trapezoids[:, 0] = 0.5
    shares = trapezoids * weights[:, None]
    return np.asarray(shares / shares.sum(axis=2, keepdims=True))
