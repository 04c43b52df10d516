"""Straight lines through first breaks. `distances` (m) and `times` (s) may both hold NaN."""

import numpy as np

from moveout.data import Floats

_REWEIGHTINGS = 12
_NEAR_SHARE, _FLAT = 0.1, 0.5  # The nearest breaks, and their least slope over that of all.
_NEAREST, _NEAR_SPAN = 2.5, 2.2  # Stations: the most to extrapolate over, and the span to fit.


def best_line(distances: Floats, times: Floats) -> tuple[float, float]:
    """The velocity (m/s) and intercept (s) with the least Σ |t - intercept - x / velocity|."""
    slowness, intercept = _fit(*_known(distances, times))
    return (1 / slowness, intercept) if slowness > 0 else (np.nan, np.nan)


def is_reflection(distances: Floats, times: Floats) -> bool:
    """First breaks are steepest near the source, and a reflection is flattest there."""
    farther, later = np.abs(np.diff(distances)), np.abs(np.diff(times))
    # Two traces that straddle the source have much the same offset, and no slope between them.
    farther[farther <= np.nanmedian(farther) / 2] = np.nan
    x, slopes = _known(distances[:, 1:] + distances[:, :-1], later / farther)
    if not len(x):
        return False
    near = x <= np.quantile(x, _NEAR_SHARE)
    return bool(np.median(slopes[near]) < _FLAT * np.median(slopes))


def zero_offset_time(distances: Floats, times: Floats, spacing: float) -> float:
    """Where the nearest breaks point, in s. It is NaN if none is near enough to tell."""
    known = np.isfinite(distances + times)
    nearest = np.median(np.where(known, distances, np.inf).min(axis=1))
    if nearest > _NEAREST * spacing:
        return np.nan
    near = known & (distances < nearest + _NEAR_SPAN * spacing)
    return _fit(distances[near], times[near])[1]


def _known(distances: Floats, times: Floats) -> tuple[Floats, Floats]:
    known = np.isfinite(distances + times)
    return distances[known], times[known]


def _fit(x: Floats, t: Floats) -> tuple[float, float]:
    """Slope and intercept, by iteratively reweighted least squares."""
    if len(x) < 2 or np.ptp(x) < 1e-6:
        return np.nan, np.nan
    weights, least = np.ones(len(x)), 1e-3 * t.std() + 1e-12
    for _ in range(_REWEIGHTINGS):
        x0, t0 = np.average(x, weights=weights), np.average(t, weights=weights)
        slope = (weights * (x - x0) * (t - t0)).sum() / (weights * (x - x0) ** 2).sum()
        weights = 1 / np.maximum(np.abs(t - t0 - slope * (x - x0)), least)
    return float(slope), float(t0 - slope * x0)
