"""The standard errors of a fitted field, and where a hand pick would cut them most."""

import numpy as np

from moveout.data import Floats
from moveout.data.inverted_field import DRAWS, Row, rms_velocity
from moveout.runtime import scipy
from moveout.velocity.fitting import FieldFit
from moveout.velocity.realisations import drifting

_HAND_PICK = 0.002  # The error in ln v of a good pick by hand.
# What the fit cannot see. Beds thinner than its knots differ by so much, a step lies anywhere
# within so many knots, and time zero is off by so many periods.
_THIN_BEDS, _STEP_PLACE, _TIME_ZERO = 0.017, 0.7, 0.06
_WIDER = 1.3  # Laplace's method takes the weights and scales as known, which they are not.
_REACH = 4  # Nodes to each side, whose errors a pick is reckoned to cut.
_PICKABLE = 0.2  # Of full fold.
_RIVAL_SHARE = 0.55  # Of the distance to a rival, so that it lies within two standard errors.
# In longest offsets: how far an error of time zero lasts, one from unseen beds, and a rival.
_LASTING = 3.0, 6.0, 1.5


def field_errors(
    fit: FieldFit, rivals: Floats, period: float, wanted: Floats, random: np.random.Generator
) -> tuple[dict[Row, Floats], Floats]:
    """Rows of [node, knot], and [node, knot, draw]: the relative error of depth in realisations.

    `rivals` are RMS velocities at the same knots, and NaN where there is none.

    With C the covariance of ln v_rms, a pick at k lowers the standard errors σ of the knots j near
    it by Σ_j w_j C[j, k]² / (2 σ_j (C[k, k] + σ_h²)) in all. `wanted` is w: how much each matters.
    """
    step, velocity = fit.unknowns.step, np.exp(fit.logs)
    knots = np.arange(fit.unknowns.knots, dtype=np.float64)
    times, nodes = step * knots.clip(0.5), range(len(velocity))
    rms = rms_velocity(velocity**2, step, times)
    to_rms, to_depth = _running_means(velocity**2), _running_means(velocity)
    of_logs = {pair: _WIDER**2 * block for pair, block in fit.covariances(_REACH).items()}

    slopes = np.gradient(fit.logs, axis=1)
    steps = _STEP_PLACE**2 * scipy.ndimage.uniform_filter1d(slopes**2, 7, mode="nearest").clip(0)
    # A delay changes ln v_rms by this much of it. Above the first event, it acts through that.
    early = (velocity / rms) ** 2 / (2 * times.clip(times[wanted.any(axis=0).argmax()]))
    late = early * np.hypot(_TIME_ZERO * period, fit.scales.statics / 2)
    misplaced, alike = 2 * step * early * np.sqrt(steps), 0.5 ** np.abs(knots - knots[:, None])
    apart = _RIVAL_SHARE * np.nan_to_num(np.log(rivals / rms))
    of_rms = {
        (j, n): to_rms[j] @ block @ to_rms[n].T
        + np.outer(apart[j], apart[n])
        + np.outer(misplaced[j], misplaced[n]) * alike * 0.7 ** (j - n)
        for (j, n), block in of_logs.items()
    }
    own = np.array([np.diagonal(of_rms[n, n]) for n in nodes])
    weights, gain = wanted / np.sqrt(own + late**2), np.zeros_like(own)
    for (j, n), block in of_rms.items():
        gain[n] += weights[j] @ block**2
        gain[j] += block**2 @ weights[n] * (j != n)

    interval = np.array([of_logs[n, n] for n in nodes])
    apart_interval = (np.gradient(apart * rms**2 * times, step, axis=1) / velocity**2).clip(
        -0.5, 0.5
    )
    # Velocity that varies unseen makes the mean velocity, and so depth, less than it seems.
    shallower = (to_depth @ (_THIN_BEDS**2 + 0.7 * steps)[..., None])[..., 0]
    of_depth = np.sum(to_depth @ interval * to_depth, axis=2)
    of_interval = np.diagonal(interval, axis1=1, axis2=2)
    draws = _WIDER**1.5 * to_depth @ fit.draws(DRAWS, random)
    for size, length in zip((late, shallower, apart), _LASTING, strict=True):
        draws += size[..., None] * drifting(fit.unknowns.nodes / length, random)[:, None]
    rows = {
        Row.SIGMA_RMS: np.sqrt(own + late**2),
        Row.SIGMA_INTERVAL: np.sqrt(of_interval + _THIN_BEDS**2 + steps + apart_interval**2),
        Row.SIGMA_DEPTH: np.sqrt(_WIDER * of_depth + late**2 + shallower**2 + apart**2),
        Row.GAIN: gain * (wanted > _PICKABLE * wanted.max()) / (2 * (own + _HAND_PICK**2)),
    }
    return rows, draws


def _running_means(weights: Floats) -> Floats:
    """[node, k, j]: the share of knot j in the integral of `weights`[node, knot] down to knot k."""
    trapezoids = np.tri(weights.shape[1]) - np.eye(weights.shape[1]) / 2
    trapezoids[:, 0] = 0.5
    shares = trapezoids * weights[:, None]
    return np.asarray(shares / shares.sum(axis=2, keepdims=True))
