"""The inner loops of migration and velocity continuation."""

import math

import numpy as np
from numpy.typing import NDArray

from moveout.data import ComplexSamples, Floats, Ints, Samples
from moveout.nmo.kernels import cubic, live_outputs
from moveout.runtime import kernel
from moveout.spectra.coherence import (
    FOLD,
    STACK,
    FlatGathers,
    sum_gather,
)

_APERTURE_TAPER = 0.3  # The outer part of the aperture that is tapered, against ringing.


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
def sum_gathers(flat: FlatGathers, stack: Samples) -> None:
    """Fill in the gathers' sums, and their mean `stack`[midpoint, time]."""
    for x in range(len(flat.padded)):
        sum_gather(flat, x)
        sums = flat.by_column[x, :, flat.margin :]
        for k in range(stack.shape[1]):
            stack[x, k] = sums[STACK, k] / max(sums[FOLD, k], 1.0)
