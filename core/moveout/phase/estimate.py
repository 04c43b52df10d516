"""From a section to its residual phase, and the confidence in that."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from moveout.data import Axis, Floats, Positions, Samples, dominant_frequency, significant
from moveout.phase.kurtosis import ANGLES, KurtosisGrid, local_kurtosis
from moveout.phase.rotation import hilbert, live_samples, rotate, wrapped
from moveout.phase.settings import Estimator, PhaseSettings
from moveout.phase.solvers import solve_section
from moveout.runtime import Progress, scipy, silent, stage

NO_INFORMATION = "Kurtosis hardly varies with angle: the section holds no phase information."
_PERIODS, _CMPS = (6, 16), 20.0
# Kurtosis's range over angle, in Gaussian data's standard errors, for no and full confidence.
_DOUBT, _CERTAINTY = 4.0, 9.0
_LEAST_SHARE = 0.1
_LAGS = 60


@dataclass(frozen=True, eq=False)
class PhaseEstimate:
    """`degrees` make the section zero phase. They are unwrapped, so may pass ±90°.

    `kurtosis` is [column, row, angle], at the traces `columns` and samples `rows`.
    """

    degrees: Samples
    confidence: Samples
    informative: bool
    kurtosis: Samples
    columns: Floats
    rows: Floats
    seconds: float
    cmps: float


def estimate_phase(
    section: Samples, time: Axis, settings: PhaseSettings, progress: Progress = silent
) -> PhaseEstimate:
    """`section[trace, time]` must be finite."""
    live = live_samples(section).astype(np.float32)
    x = section / np.abs(section).max(axis=1, keepdims=True).clip(np.finfo(np.float32).tiny)
    x /= np.sqrt(np.square(x).sum(axis=1) / live.sum(axis=1).clip(1)).clip(1e-6)[:, None]
    x[np.abs(x) < 1e-6] = 0  # Their fourth powers would be slow denormal numbers.
    period = 1 / dominant_frequency(x[:: len(x) // 50 + 1], time.step)
    usual = float(np.clip(time.size * time.step / 12, *np.multiply(_PERIODS, period)))
    seconds = settings.smooth_seconds or significant(usual)
    # Traces that repeat each other add no evidence, so layered sections need a longer reach.
    cmps = settings.smooth_cmps or float(round(min(_CMPS * _repeating(x), len(x) / 4 + 1)))
    across = 0.0 if settings.trace_by_trace or len(x) == 1 else min(cmps, 100.0 * len(x))
    down = min(max(seconds / time.step, 1), 100 * time.size)
    grid = KurtosisGrid.of(down, across, time.size, settings.estimator)
    h, nodes, alive = hilbert(x), grid.centres(section.shape), grid.sums(live) > 0
    kurtosis = local_kurtosis(x, h, live, grid, settings.estimator, stage(progress, 0, 0.5))

    scatter = np.sqrt(24 / _independent_samples(x, h, live, grid, settings.estimator))
    confidence = np.interp(np.ptp(kurtosis, axis=2) / scatter, [_DOUBT, _CERTAINTY], [0, 1]) * alive
    informative = bool((confidence > 0.5).sum() > _LEAST_SHARE * alive.sum())
    degrees = np.zeros_like(confidence)
    if informative:
        degrees = _smooth_path(_best_angles(kurtosis), confidence, grid)
        # Smoothing falls short of the true swings. A second look makes up most of what is left.
        x = rotate(x, spread(degrees, *nodes, x.shape))
        rest = local_kurtosis(
            x, hilbert(x), live, grid, settings.estimator, stage(progress, 0.5, 1)
        )
        weights = confidence + 1e-3
        left = weights * wrapped(_best_angles(rest)) * (confidence > 0)
        degrees += solve_section(weights, left[None], 1, float(bool(across)))[0]
    fine = [spread(values, *nodes, x.shape) for values in (degrees, confidence * informative)]
    return PhaseEstimate(fine[0], fine[1] * live, informative, kurtosis, *nodes, seconds, cmps)


def spread(values: Floats, columns: Floats, rows: Floats, shape: tuple[int, ...]) -> Samples:
    """Node values, linearly interpolated to every sample."""
    fine = values.astype(np.float32)
    for axis, nodes in ((1, rows), (0, columns)):
        at = np.interp(np.arange(shape[axis]), nodes, np.arange(len(nodes)))
        before = at.astype(int)
        first, second = (fine.take(index, axis, mode="clip") for index in (before, before + 1))
        fine = first + np.expand_dims((at - before).astype(np.float32), 1 - axis) * (second - first)
    return fine


def _independent_samples(
    x: Samples, h: Samples, live: Samples, grid: KurtosisGrid, estimator: Estimator
) -> float:
    """How many a node draws on, as far as the part of kurtosis that turns with angle goes."""

    def reach(length: float, extent: float) -> float:
        return extent if estimator == Estimator.CONSTANT else min(4 * length, extent)

    some = slice(None, None, len(x) // 40 + 1)
    down = _correlation((x[some] + 1j * h[some]).T)
    # A narrow band hardly scatters in theory, but the ends of a window do.
    turning = max(1 + 2 * (down**3 * down.conj()).real.sum(), 0.04 * (1 + 2 * (down.real**4).sum()))
    count = reach(grid.down, live.sum() / max(live.any(axis=1).sum(), 1)) / turning
    if grid.across:
        count *= max(reach(grid.across, len(x)) * np.pi / 4 / _repeating(x), 1)
        # Its second system smooths less wherever y⁴ is large.
        count /= 2.5 if estimator == Estimator.TWO_SYSTEM else 1
    return float(max(count, 1))


def _repeating(x: Samples) -> float:
    """How many traces hold as much about kurtosis as one independent trace does."""
    return float(1 + 2 * (_correlation(x[:, :: x.shape[1] // 200 + 1]).real ** 4).sum())


def _correlation(rows: NDArray[Any]) -> Positions:
    """Between rows, at lags from 1."""
    lags = np.arange(1, min(len(rows), _LAGS))
    products = np.array([np.vdot(rows[lag:], rows[:-lag]) for lag in lags], np.complex128)
    return np.asarray(products / (np.vdot(rows, rows).real + 1e-30) / (1 - lags / len(rows)))


def _best_angles(kurtosis: Samples) -> Floats:
    top = kurtosis.argmax(axis=2)[..., None]
    before, peak, after = (
        np.take_along_axis(kurtosis, (top + n) % ANGLES.size, 2) for n in (-1, 0, 1)
    )
    shift = 0.5 * (before - after) / np.minimum(before - 2 * peak + after, -1e-20)
    return np.asarray(ANGLES.start + ANGLES.step * (top + shift.clip(-1, 1))[..., 0], np.float64)


def _smooth_path(angles: Floats, confidence: Floats, grid: KurtosisGrid) -> Floats:
    """Continuous through ±90°, and drawn smoothly across what is doubtful."""
    weights, across = confidence + 1e-3, float(bool(grid.across))
    doubled = np.radians(2 * angles)
    sides = weights * np.array([np.cos(doubled), np.sin(doubled)])
    # A broad mean on the circle decides the polarity, so that no stray node can turn it.
    cosine, sine = solve_section(weights, sides, 30, 30)
    if not across:  # The neighbours have a say only as far as they agree.
        cosine, sine = solve_section(weights, sides, 30, 0) + np.array([cosine, sine])
    mean = np.degrees(np.arctan2(sine, cosine)) / 2
    path = (
        _unwrapped(mean, np.hypot(cosine, sine)) if across else _unwrapped_by_trace(mean, weights)
    )
    for _ in range(3):
        target = path + wrapped(angles - path)
        path = solve_section(weights, (weights * target)[None], 1, across)[0]
    return np.asarray(path - 180 * round(np.average(path, weights=weights) / 180))


def _unwrapped(angles: Floats, agreement: Floats) -> Floats:
    """Along the surest links."""
    node = np.arange(angles.size).reshape(angles.shape)
    starts, ends = (np.append(node[a], node[:, a]) for a in (slice(None, -1), slice(1, None)))
    sure, values = agreement.ravel(), angles.ravel().tolist()
    costs = 2 - np.minimum(sure[starts], sure[ends])
    tree = scipy.sparse.csgraph.minimum_spanning_tree(
        scipy.sparse.csr_array((costs, (starts, ends)), (sure.size,) * 2)
    )
    order, parents = scipy.sparse.csgraph.breadth_first_order(
        tree, int(sure.argmax()), directed=False
    )
    for child, parent in zip(order[1:].tolist(), parents[order[1:]].tolist(), strict=True):
        values[child] += 180 * round((values[parent] - values[child]) / 180)
    return np.reshape(values, angles.shape)


def _unwrapped_by_trace(angles: Floats, weights: Floats) -> Floats:
    """Down each trace, which then takes the polarity of those before it."""
    paths = np.unwrap(angles, period=180)
    usual, known = np.zeros((2, angles.shape[1]))
    for path, weight in zip(paths, weights, strict=True):
        path += 180 * round(np.average(usual - path, weights=weight * known + 1e-12) / 180)
        known = 0.9 * known + weight
        usual += weight / known * (path - usual)
    return paths
