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
# The default smoothing, in periods and in independent traces: less scatter against less detail.
_PERIODS, _CMPS = (6, 16), 20.0
# Kurtosis's range over angle, in Gaussian data's standard errors, for no and full confidence.
_CONFIDENCE_RAMP = 4.0, 9.0
_MIN_CONFIDENT = 0.1  # The fraction of nodes that must be confident. A few may be so by chance.
_MIN_WEIGHT = 1e-3  # Keeps the smoothing solvable where no node is confident.
_POLARITY_SMOOTHING = 30  # λ² in nodes, broad enough that no stray node can flip the polarity.
_MEMORY = 0.9  # Trace by trace, polarity follows about 1 / (1 - this) traces before.
_TWO_SYSTEM_LOSS = 2.5  # Its second system smooths less where y⁴ is large, so uses fewer samples.
_MIN_REDUNDANCY = 0.04  # A narrow band hardly scatters in theory, but the ends of a window do.
_LAGS = 60  # Of autocorrelations: past a wavelet's length, they only add cost.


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
    """The rotation that maximises the local kurtosis of a finite `section[trace, time]`.

    Confidence is Moveout's own measure: the range of kurtosis over angle, against the standard
    error sqrt(24 / N) of N independent Gaussian samples. It weights the smoothing of the angles.
    """
    live, estimator = live_samples(section).astype(np.float32), settings.estimator
    x = section / np.abs(section).max(axis=1, keepdims=True).clip(np.finfo(np.float32).tiny)
    x /= np.sqrt(np.square(x).sum(axis=1) / live.sum(axis=1).clip(1)).clip(1e-6)[:, None]
    x[np.abs(x) < 1e-6] = 0  # Their fourth powers would be slow denormal numbers.
    period = 1 / dominant_frequency(x[:: len(x) // 50 + 1], time.step)
    default = float(np.clip(time.size * time.step / 12, *np.multiply(_PERIODS, period)))
    seconds = settings.smooth_seconds or significant(default)
    # Traces that repeat each other add no information, so layered sections need more smoothing.
    cmps = settings.smooth_cmps or float(round(min(_CMPS * _redundancy(x), len(x) / 4 + 1)))
    across = 0.0 if settings.trace_by_trace or len(x) == 1 else min(cmps, 100.0 * len(x))
    down = min(max(seconds / time.step, 1), 100 * time.size)
    grid = KurtosisGrid.of(down, across, time.size, estimator)
    h, nodes, alive = hilbert(x), grid.centres(section.shape), grid.sums(live) > 0
    kurtosis = local_kurtosis(x, h, live, grid, estimator, stage(progress, 0, 0.5))

    sigma = np.sqrt(24 / _independent_samples(x, h, live, grid, estimator))
    confidence = np.interp(np.ptp(kurtosis, axis=2) / sigma, _CONFIDENCE_RAMP, [0, 1]) * alive
    informative = bool((confidence > 0.5).sum() > _MIN_CONFIDENT * alive.sum())
    degrees = np.zeros_like(confidence)
    if informative:
        degrees = _smooth_path(_best_angles(kurtosis), confidence, grid)
        # Smoothing falls short of the true swings. A second pass makes up most of what is left.
        x = rotate(x, interpolate_nodes(degrees, *nodes, x.shape))
        rest = local_kurtosis(x, hilbert(x), live, grid, estimator, stage(progress, 0.5, 1))
        weights = confidence + _MIN_WEIGHT
        left = weights * wrapped(_best_angles(rest)) * (confidence > 0)
        degrees += solve_section(weights, left[None], 1, float(bool(across)))[0]
    fine = [
        interpolate_nodes(values, *nodes, x.shape) for values in (degrees, confidence * informative)
    ]
    return PhaseEstimate(fine[0], fine[1] * live, informative, kurtosis, *nodes, seconds, cmps)


def interpolate_nodes(
    values: Floats, columns: Floats, rows: Floats, shape: tuple[int, ...]
) -> Samples:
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
    """N at a node: the samples smoothed, over about 1 + 2 Σ r⁴ for their autocorrelation r."""

    def span(length: float, extent: float) -> float:
        return extent if estimator == Estimator.CONSTANT else min(4 * length, extent)

    some = slice(None, None, len(x) // 40 + 1)
    down = _correlation((x[some] + 1j * h[some]).T)
    floor = _MIN_REDUNDANCY * (1 + 2 * (down.real**4).sum())
    redundancy = max(1 + 2 * (down**3 * down.conj()).real.sum(), floor)
    count = span(grid.down, live.sum() / max(live.any(axis=1).sum(), 1)) / redundancy
    if grid.across:
        count *= max(span(grid.across, len(x)) * np.pi / 4 / _redundancy(x), 1)
        count /= _TWO_SYSTEM_LOSS if estimator == Estimator.TWO_SYSTEM else 1
    return float(max(count, 1))


def _redundancy(x: Samples) -> float:
    """How many traces hold as much about kurtosis as one independent trace does."""
    return float(1 + 2 * (_correlation(x[:, :: x.shape[1] // 200 + 1]).real ** 4).sum())


def _correlation(rows: NDArray[Any]) -> Positions:
    """Between rows, at lags from 1."""
    lags = np.arange(1, min(len(rows), _LAGS))
    products = np.array([np.vdot(rows[lag:], rows[:-lag]) for lag in lags], np.complex128)
    return np.asarray(products / (np.vdot(rows, rows).real + 1e-30) / (1 - lags / len(rows)))


def _best_angles(kurtosis: Samples) -> Floats:
    top = kurtosis.argmax(axis=2)[..., None]
    around = ((top + n) % ANGLES.size for n in (-1, 0, 1))
    before, peak, after = (np.take_along_axis(kurtosis, index, 2) for index in around)
    shift = 0.5 * (before - after) / np.minimum(before - 2 * peak + after, -1e-20)
    return np.asarray(ANGLES.start + ANGLES.step * (top + shift.clip(-1, 1))[..., 0], np.float64)


def _smooth_path(angles: Floats, confidence: Floats, grid: KurtosisGrid) -> Floats:
    """`angles[column, row]` made continuous through ±90°, and smooth where confidence is low."""
    weights, across = confidence + _MIN_WEIGHT, float(bool(grid.across))
    doubled = np.radians(2 * angles)
    sides = weights * np.array([np.cos(doubled), np.sin(doubled)])
    broad = solve_section(weights, sides, _POLARITY_SMOOTHING, _POLARITY_SMOOTHING)
    if not across:  # Neighbouring traces count only as far as they agree.
        broad = solve_section(weights, sides, _POLARITY_SMOOTHING, 0) + broad
    cosine, sine = broad
    mean = np.degrees(np.arctan2(sine, cosine)) / 2
    path = _unwrap(mean, np.hypot(cosine, sine)) if across else _unwrap_traces(mean, weights)
    for _ in range(3):
        target = path + wrapped(angles - path)
        path = solve_section(weights, (weights * target)[None], 1, across)[0]
    return np.asarray(path - 180 * round(np.average(path, weights=weights) / 180))


def _unwrap(angles: Floats, quality: Floats) -> Floats:
    """Quality-guided unwrapping by 180°, along a minimum spanning tree of the nodes."""
    # SciPy's graph routines take only 32-bit indices before version 1.17.
    node = np.arange(angles.size, dtype=np.int32).reshape(angles.shape)
    starts, ends = (np.append(node[a], node[:, a]) for a in (slice(None, -1), slice(1, None)))
    sure, values = quality.ravel(), angles.ravel().tolist()
    costs = 2 - np.minimum(sure[starts], sure[ends])
    graph, root = scipy.sparse.csr_array((costs, (starts, ends)), (sure.size,) * 2), sure.argmax()
    tree = scipy.sparse.csgraph.minimum_spanning_tree(graph)
    order, parents = scipy.sparse.csgraph.breadth_first_order(tree, int(root), directed=False)
    for child, parent in zip(order[1:].tolist(), parents[order[1:]].tolist(), strict=True):
        values[child] += 180 * round((values[parent] - values[child]) / 180)
    return np.reshape(values, angles.shape)


def _unwrap_traces(angles: Floats, weights: Floats) -> Floats:
    """Down each trace, which then takes the polarity of those before it."""
    paths = np.unwrap(angles, period=180)
    mean, total = np.zeros((2, angles.shape[1]))
    for path, weight in zip(paths, weights, strict=True):
        path += 180 * round(np.average(mean - path, weights=weight * total + 1e-12) / 180)
        total = _MEMORY * total + weight
        mean += weight / total * (path - mean)
    return paths
