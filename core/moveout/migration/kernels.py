"""The inner loops of migration and velocity continuation."""

import math

import numpy as np
from numpy.typing import NDArray

from moveout.data import ComplexSamples, Floats, Ints, Samples
from moveout.nmo.kernels import cubic, live_outputs
from moveout.runtime import kernel
from moveout.runtime.jit import LANES
from moveout.runtime.simd import if_less, load, ramp, splat, store
from moveout.spectra.coherence import (
    EMPTY,
    FOLD,
    SEMBLANCE_ROW,
    STACK,
    sum_gather,
    sum_over_live,
    sum_windows,
)


@kernel
def add_at_offset(
    traces: Samples,
    live: Floats,
    start: float,
    step: float,
    distances: Floats,
    classes: Ints,
    offsets: Floats,
    sloth: Floats,
    times: Floats,
    total: Samples,
    fold: Samples,
) -> None:
    for i in range(len(traces)):
        row, change = classes[i], distances[i] ** 2 - offsets[classes[i]] ** 2
        for k in range(len(times)):
            squared = times[k] ** 2 + change * sloth[k]
            if times[k] >= 0 and squared >= 0:
                t = math.sqrt(squared)
                if live[i, 0] - 1e-9 <= t <= live[i, 1] + 1e-9:
                    total[row, k] += cubic(traces[i], (t - start) / step)
                    fold[row, k] += 1


@kernel
def _taps(positions: Floats, length: int) -> tuple[NDArray[np.uint32], Samples]:
    """The first of four samples for each position, and their Catmull-Rom weights; 0 off the end."""
    firsts, weights = np.zeros(len(positions), np.uint32), np.zeros((len(positions), 4), np.float32)
    for k in range(len(positions)):
        if 1 <= positions[k] < length - 2:
            whole = int(positions[k])
            f = positions[k] - whole
            firsts[k] = whole - 1
            weights[k, 0], weights[k, 3] = -0.5 * f * (1 - f) ** 2, -0.5 * f * f * (1 - f)
            weights[k, 1] = 1 + f * f * (1.5 * f - 2.5)
            weights[k, 2] = f * (0.5 + f * (2 - 1.5 * f))
    return firsts, weights


@kernel
def _interpolate(
    row: Samples, firsts: NDArray[np.uint32], weights: Samples, low: int, high: int, out: Samples
) -> None:
    for k in range(np.uint64(low), np.uint64(high)):
        j = np.uint64(firsts[k])
        early = weights[k, 0] * row[j] + weights[k, 1] * row[j + np.uint64(1)]
        late = weights[k, 2] * row[j + np.uint64(2)] + weights[k, 3] * row[j + np.uint64(3)]
        out[k] = early + late


@kernel
def resample(rows: Samples, positions: Floats, out: Samples) -> None:
    """Every row at the same `positions`."""
    firsts, weights = _taps(positions, rows.shape[1])
    for i in range(len(rows)):
        _interpolate(rows[i], firsts, weights, 0, len(positions), out[i])


@kernel
def migration_operator(
    wavenumbers: Floats, step: float, velocity: float, reach: float, out: ComplexSamples
) -> None:
    """out[k, Ω] = exp(-i k² v² / 16Ω), tapered where it moves energy further than `reach`."""
    for i in range(len(wavenumbers)):
        k = abs(wavenumbers[i])
        out[i, 0] = 0
        for j in range(1, out.shape[1]):
            sideways = k * velocity**2 / (8 * j * step)
            rise = min((1 - sideways / reach) / 0.3, 1.0)
            if rise <= 0:
                out[i, j] = 0
            else:
                size, phase = rise * rise * (3 - 2 * rise), np.float32(-0.5 * k * sideways)
                out[i, j] = complex(size * math.cos(phase), size * math.sin(phase))


@kernel
def place_traces(
    rows: Samples,
    positions: Floats,
    live: Floats,
    start: float,
    delay: float,
    stretch: float,
    column: int,
    margin: int,
    panels: Samples,
    spans: Ints,
) -> None:
    """Resample rows from t² to time, as trace `column` of each image gather, zero where muted.

    `live`, `start` and `delay` (offset over velocity) are in samples of time.
    """
    firsts, weights = _taps(positions, rows.shape[1])
    for i in range(len(rows)):
        low = high = 0
        if not math.isnan(live[i, 0]):
            first, stop = math.ceil(live[i, 0] - 1e-6), int(live[i, 1] + 1e-6) + 1
            low, high = live_outputs(first, stop, start, delay**2, stretch)
        high = min(high, len(positions))
        trace = panels[i, column, margin:]
        trace[:low] = 0
        trace[high:] = 0
        _interpolate(rows[i], firsts, weights, low, high, trace)
        spans[i, column, 0], spans[i, column, 1] = margin + low, margin + high


@kernel
def sum_gathers(
    padded: Samples,
    spans: Ints,
    by_column: Samples,
    by_window: Samples,
    trend: Floats,
    window: int,
    margin: int,
    full_fold: float,
    stack: Samples,
    scatter: Samples,
) -> None:
    """The sums of some `FlatGathers`, with their mean `stack` and `_scatter`, [midpoint, time]."""
    mean = np.zeros(padded.shape[2], np.float32)
    for x in range(len(padded)):
        panel, sums, first = padded[x], by_column[x], margin - window // 2
        sum_gather(panel, spans[x], trend, first, window, full_fold, sums, by_window[x])
        for k in range(len(mean)):
            mean[k] = sums[STACK, k] / max(sums[FOLD, k], 1.0)
        for k in range(stack.shape[1]):
            stack[x, k] = mean[margin + k]
        semblance = by_window[x, SEMBLANCE_ROW]
        _scatter(panel, spans[x], trend, sums[FOLD], mean, semblance, window, margin, scatter[x])


@kernel
def _scatter(
    panel: Samples,
    spans: Ints,
    trend: Floats,
    fold: Samples,
    mean: Samples,
    semblance: Samples,
    window: int,
    margin: int,
    out: Samples,
) -> None:
    """The standard error, in samples, of the residual moveout at the longest offset.

    Each trace's delay against the stack is regressed on x². The jackknife variance of that slope
    has a closed form, and stands for resampling the traces at every cell.
    """
    columns, length, first = len(mean), len(out), margin - window // 2
    rows = np.zeros((5, columns), np.float32)
    slope, term, centre, spread, spare = rows[0], rows[1], rows[2], rows[3], rows[4]
    sums = np.zeros((3, length), np.float32)
    energy, pull, total = sums[0], sums[1], sums[2]
    moment = sum_over_live(trend, spans, columns)
    second = sum_over_live(trend * trend, spans, columns)
    for k in range(2, columns - 2):
        slope[k] = (8 * (mean[k + 1] - mean[k - 1]) - mean[k + 2] + mean[k - 2]) / 12
        term[k], centre[k] = slope[k] * slope[k], moment[k] / max(fold[k], 1.0)
        spread[k], spare[k] = (
            max(second[k] - centre[k] * moment[k], 1e-9),
            1 - 1 / max(fold[k], 1.0),
        )
    sum_windows(term, first, window, energy)
    zero = splat(0)
    for i in range(len(trend)):
        low, high = splat(spans[i, 0]), splat(spans[i, 1])
        for k in range(0, columns, LANES):
            at, misfit = splat(k) + ramp(), load(slope, k) * (load(panel, (i, k)) - load(mean, k))
            store(term, k, if_less(at, low, zero, if_less(at, high, misfit, zero)))
        sum_windows(term, first, window, pull)
        for k in range(0, length, LANES):
            lever = splat(trend[i]) - load(centre, margin + k)
            # The fit has bent towards this trace, and hidden that much of its misfit.
            left = load(spare, margin + k) - lever * lever / load(spread, margin + k)
            left = if_less(left, splat(0.25), splat(0.25), left)
            lever *= load(pull, k) / (left * load(energy, k) + splat(EMPTY))
            store(total, k, load(total, k) + lever * lever)
    for k in range(length):
        live, breadth = fold[margin + k], spread[margin + k]
        # The share of the stack's energy that is signal, and not noise that happened to stack.
        signal = 1 - (1 - semblance[k]) / max(semblance[k] * (live - 1), 1e-9)
        known = live > 2 and breadth > 2e-9 and signal > 0.05
        out[k] = math.sqrt(total[k]) / (breadth * signal) if known else np.inf
