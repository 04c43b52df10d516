"""From a section to its residual phase, and the confidence in that."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, Samples, dominant_frequency, significant
from moveout.phase.confidence import Vote, agreement, contrast, trace_redundancy
from moveout.phase.kurtosis import ANGLES, KurtosisGrid, local_kurtosis
from moveout.phase.rotation import hilbert, live_samples, rotate, wrapped
from moveout.phase.settings import Differences, PhaseSettings
from moveout.phase.solvers import solve_section
from moveout.runtime import Progress, scipy, silent, stage

NO_INFORMATION = "The section holds no phase information: its events agree on no angle."
# The default smoothing, in periods and in independent traces: less scatter against less detail.
_PERIODS, _CMPS = (6, 16), 20.0
# A few nodes may pass by chance: the share that need contrast, and the least mean confidence.
_MIN_CLEAR, _MIN_CONFIDENCE = 0.1, 0.15
_MIN_WEIGHT = 1e-3  # Keeps the smoothing solvable where no node is confident.
_POLARITY_SMOOTHING = 30  # λ² in nodes, broad enough that no stray node can flip the polarity.
_MEMORY = 0.9  # Trace by trace, polarity follows about 1 / (1 - this) traces before.


@dataclass(frozen=True, eq=False)
class PhaseEstimate:
    """The degrees that make a section zero phase. They are unwrapped, so may pass ±90°.

    `found` is what kurtosis gives, trusted or not. `kurtosis` is [column, row, angle], and its
    `contrast` [column, row], at the traces `columns` and samples `rows`.
    """

    found: Samples
    confidence: Samples
    informative: bool
    kurtosis: Samples
    contrast: Floats
    columns: Floats
    rows: Floats
    seconds: float
    cmps: float

    @property
    def degrees(self) -> Samples:
        """`found`, or zeros if the section holds no phase information."""
        return self.found if self.informative else np.zeros_like(self.found)


def estimate_phase(
    section: Samples, time: Axis, settings: PhaseSettings, progress: Progress = silent
) -> PhaseEstimate:
    """The rotation that maximises the local kurtosis of a finite `section[trace, time]`.

    Confidence is the lesser of kurtosis's `contrast` over angle, which also weights the smoothing
    of the angles, and the result's `agreement` with the `Vote` of the events nearby.
    """
    live, estimator = live_samples(section).astype(np.float32), settings.estimator
    x = section / np.abs(section).max(axis=1, keepdims=True).clip(np.finfo(np.float32).tiny)
    x /= np.sqrt(np.square(x).sum(axis=1) / live.sum(axis=1).clip(1)).clip(1e-6)[:, None]
    x[np.abs(x) < 1e-6] = 0  # Their fourth powers would be slow denormal numbers.
    period = 1 / dominant_frequency(x[:: len(x) // 50 + 1], time.step)
    usual_seconds = significant(
        float(np.clip(time.size * time.step / 12, *np.multiply(_PERIODS, period)))
    )
    # Traces that repeat each other add no information, so layered sections need more smoothing.
    usual_cmps = float(round(min(_CMPS * trace_redundancy(x), len(x) / 4 + 1)))
    seconds, cmps = settings.smooth_seconds or usual_seconds, settings.smooth_cmps or usual_cmps
    grid = _grid(seconds, cmps, len(x), time, settings)
    h, nodes, alive = hilbert(x), grid.centres(section.shape), grid.sums(live) > 0
    kurtosis = local_kurtosis(x, h, live, grid, estimator, stage(progress, 0, 0.5))
    clear = contrast(kurtosis, x, h, live, grid, estimator) * alive

    angles, sure = _best_angles(kurtosis), np.zeros_like(clear)
    if (clear > 0.5).sum() > _MIN_CLEAR * alive.sum():
        path = _smooth_path(angles, clear, grid)
        # Smoothing falls short of the true swings. A second pass makes up most of what is left.
        y = rotate(x, interpolate_nodes(path, *nodes, x.shape))
        rest = local_kurtosis(y, hilbert(y), live, grid, estimator, stage(progress, 0.5, 1))
        weights = clear + _MIN_WEIGHT
        left = weights * wrapped(_best_angles(rest)) * (clear > 0)
        path += solve_section(weights, left[None], 1, float(bool(grid.across)))[0]
        error = Vote.of(x, h, grid, period / time.step).likely_error(path)
        sure = np.minimum(clear, agreement(error))
    else:  # No node deserves more weight than another.
        varies = alive & (np.ptp(kurtosis, axis=2) > 0)
        path = _smooth_path(angles * varies, varies.astype(np.float64), grid)

    found = interpolate_nodes(path, *nodes, x.shape)
    informative = bool(sure.sum() > _MIN_CONFIDENCE * alive.sum())
    confidence = interpolate_nodes(sure, *nodes, x.shape) * live if informative else 0 * live
    if informative and (seconds > usual_seconds or cmps > usual_cmps):
        # Long smoothing hides a change of phase from the vote too. Look closer for one.
        close = _grid(min(seconds, usual_seconds), min(cmps, usual_cmps), len(x), time, settings)
        places = close.centres(x.shape)
        there = found[np.ix_(*(each.round().astype(int) for each in places))]
        missed = np.abs(wrapped(Vote.of(x, h, close, period / time.step).degrees - there))
        confidence = np.minimum(confidence, interpolate_nodes(agreement(missed), *places, x.shape))
    return PhaseEstimate(found, confidence, informative, kurtosis, clear, *nodes, seconds, cmps)


def _grid(
    seconds: float, cmps: float, traces: int, time: Axis, settings: PhaseSettings
) -> KurtosisGrid:
    across = 0.0 if settings.trace_by_trace or traces == 1 else min(cmps, 100.0 * traces)
    down = min(max(seconds / time.step, 1), 100 * time.size)
    order = 2 if settings.estimator.solves and settings.differences == Differences.SECOND else 1
    return KurtosisGrid.of(down, across, time.size, order, settings.smooth_ratio)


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
