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
    FlatGathers,
    sum_gather,
    sum_over_live,
    sum_windows,
)

_APERTURE_TAPER = 0.3  # The outer part of the aperture that is tapered, against ringing.
_MIN_UNFITTED = 0.25  # The least 1 - leverage, so that a lone far trace cannot swamp the variance.
_MIN_SIGNAL = 0.05  # A stack with less signal than this fraction has no standard error.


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
    """Add each trace to `total[class, time]` by the differential NMO of `bin_gather`."""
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
    wavenumbers: Floats, step: float, velocity: float, aperture: float, out: ComplexSamples
) -> None:
    """out[k, Ω] = exp(-i k² v² / 16Ω), tapered where it moves energy further than `aperture`."""
    for i in range(len(wavenumbers)):
        k = abs(wavenumbers[i])
        out[i, 0] = 0
        for j in range(1, out.shape[1]):
            shift = k * velocity**2 / (8 * j * step)
            rise = min((1 - shift / aperture) / _APERTURE_TAPER, 1.0)
            if rise <= 0:
                out[i, j] = 0
            else:
                gain, phase = rise * rise * (3 - 2 * rise), np.float32(-0.5 * k * shift)
                out[i, j] = complex(gain * math.cos(phase), gain * math.sin(phase))


@kernel
def place_traces(
    rows: Samples,
    positions: Floats,
    live: Floats,
    start: float,
    delay: float,
    stretch: float,
    column: int,
    flat: FlatGathers,
) -> None:
    """Resample rows from t² to time, as trace `column` of each image gather, zero where muted.

    `live`, `start` and `delay` (offset over velocity) are in samples of time.
    """
    panels, spans, margin = flat.padded, flat.spans, flat.margin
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
def sum_gathers(flat: FlatGathers, stack: Samples, errors: Samples) -> None:
    """Fill in the gathers' sums, their mean `stack` and `_moveout_error`, [midpoint, time]."""
    mean, margin = np.zeros(flat.padded.shape[2], np.float32), flat.margin
    for x in range(len(flat.padded)):
        sum_gather(flat, x)
        sums = flat.by_column[x]
        for k in range(len(mean)):
            mean[k] = sums[STACK, k] / max(sums[FOLD, k], 1.0)
        for k in range(stack.shape[1]):
            stack[x, k] = mean[margin + k]
        _moveout_error(flat, x, mean, errors[x])


@kernel
def _moveout_error(flat: FlatGathers, n: int, mean: Samples, out: Samples) -> None:
    """The standard error, in samples, of gather `n`'s residual moveout at the longest offset.

    Each trace's delay d = Σ s' (a - s) / Σ s'² against the stack s is regressed on φ. With leverage
    h, the jackknife gives σ² = Σ ((φ - φ̄) d / (1 - h))² / (Σ (φ - φ̄)²)², which stands for a
    bootstrap at every cell. Moveout then divides σ by the fraction of the stack that is signal.
    """
    panel, spans, trend, fold = flat.padded[n], flat.spans[n], flat.trend, flat.by_column[n, FOLD]
    semblance, window, margin = flat.by_window[n, SEMBLANCE_ROW], flat.window, flat.margin
    columns, length, first = len(mean), len(out), flat.first
    rows = np.zeros((5, columns), np.float32)
    slope, term, centre, sxx, unfitted = rows[0], rows[1], rows[2], rows[3], rows[4]
    sums = np.zeros((3, length), np.float32)
    energy, cross, total = sums[0], sums[1], sums[2]
    moment = sum_over_live(trend, spans, columns)
    second = sum_over_live(trend * trend, spans, columns)
    for k in range(2, columns - 2):
        slope[k] = (8 * (mean[k + 1] - mean[k - 1]) - mean[k + 2] + mean[k - 2]) / 12
        term[k], centre[k] = slope[k] * slope[k], moment[k] / max(fold[k], 1.0)
        sxx[k] = max(second[k] - centre[k] * moment[k], 1e-9)
        unfitted[k] = 1 - 1 / max(fold[k], 1.0)
    sum_windows(term, first, window, energy)
    zero = splat(0)
    for i in range(len(trend)):
        low, high = splat(spans[i, 0]), splat(spans[i, 1])
        for k in range(0, columns, LANES):
            at, misfit = splat(k) + ramp(), load(slope, k) * (load(panel, (i, k)) - load(mean, k))
            store(term, k, if_less(at, low, zero, if_less(at, high, misfit, zero)))
        sum_windows(term, first, window, cross)
        for k in range(0, length, LANES):
            centred = splat(trend[i]) - load(centre, margin + k)
            # 1 - leverage: the part of this trace's misfit that the fit has not absorbed.
            left = load(unfitted, margin + k) - centred * centred / load(sxx, margin + k)
            left = if_less(left, splat(_MIN_UNFITTED), splat(_MIN_UNFITTED), left)
            centred *= load(cross, k) / (left * load(energy, k) + splat(EMPTY))
            store(total, k, load(total, k) + centred * centred)
    for k in range(length):
        live, variance = fold[margin + k], sxx[margin + k]
        # The share of the stack's energy that is signal, and not noise that happened to stack.
        signal = 1 - (1 - semblance[k]) / max(semblance[k] * (live - 1), 1e-9)
        known = live > 2 and variance > 2e-9 and signal > _MIN_SIGNAL
        out[k] = math.sqrt(total[k]) / (variance * signal) if known else np.inf
