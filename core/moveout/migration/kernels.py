"""The inner loops of binning and resampling."""

import math

import numpy as np
from numpy.typing import NDArray

from moveout.data import Floats, Ints, Samples
from moveout.nmo.kernels import cubic
from moveout.runtime import kernel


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
def cubic_taps(positions: Floats, length: int) -> tuple[NDArray[np.uint32], Samples]:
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
    firsts, weights = cubic_taps(positions, rows.shape[1])
    for i in range(len(rows)):
        _interpolate(rows[i], firsts, weights, 0, len(positions), out[i])
