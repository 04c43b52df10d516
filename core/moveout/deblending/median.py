"""The multidirectional vector median of a receiver gather."""

import numpy as np

from moveout.data import Floats, Samples
from moveout.runtime import kernel

_DIPS_PER_PERIOD = 6  # From one trial dip to the next, the farthest trace moves by 1/6 period.
_MAX_DIPS = 30  # To each side. Bounds the cost.
_HALF_VECTOR = 0.4  # In periods, so that a vector spans most of a wavelet but not two.


def vector_median(gather: Samples, x: Floats, traces: int, period: float, slope: float) -> Samples:
    """Filter `gather[shot, time]`, with shots at `x` (m), as Huo, Luo and Kelamis do.

    Along each trial dip, the `traces` nearest traces each give a short time vector a_j. The output
    is the centre of the one with the least Σ_i |a_j - a_i|₁, over all dips. `period` is the
    dominant one, in samples, and `slope` the steepest, in samples a metre.
    """
    traces = min(traces, len(x))
    half_width = max(float(np.median(x[traces - 1 :] - x[: len(x) - traces + 1])) / 2, 1e-6)
    each_way = int(np.clip(np.ceil(_DIPS_PER_PERIOD * slope * half_width / period), 1, _MAX_DIPS))
    dips = np.linspace(-slope, slope, 2 * each_way + 1)
    out = np.zeros(gather.shape, np.float32)
    half = max(round(_HALF_VECTOR * period), 1)
    _filter(np.ascontiguousarray(gather), x, dips[np.argsort(np.abs(dips))], traces, half, out)
    return out


@kernel
def _filter(gather: Samples, x: Floats, dips: Floats, traces: int, half: int, out: Samples) -> None:
    """Vectors reach `half` samples to each side. Of equal ones, the earlier in `dips` wins."""
    count, size = gather.shape
    vectors, distances = np.empty((traces, size), np.float32), np.empty((traces, size), np.float32)
    best, summed = np.empty(size, np.float32), np.empty(size, np.float32)
    for trace in range(count):
        first, result = min(max(trace - traces // 2, 0), count - traces), out[trace]
        best[:] = np.inf
        for dip in dips:
            for j in range(traces):
                _shifted(gather[first + j], dip * (x[first + j] - x[trace]), vectors[j])
            distances[:] = 0
            for j in range(traces):
                for other in range(j):
                    a, b, to_a, to_b = vectors[j], vectors[other], distances[j], distances[other]
                    for k in range(size):
                        distance = abs(a[k] - b[k])
                        to_a[k] += distance
                        to_b[k] += distance
            for j in range(traces):
                summed[:] = 0
                for lag in range(-min(half, size - 1), min(half, size - 1) + 1):
                    total, part = summed[max(-lag, 0) :], distances[j, max(lag, 0) :]
                    for k in range(size - abs(lag)):
                        total[k] += part[k]
                vector = vectors[j]
                for k in range(size):
                    nearer = summed[k] < best[k]
                    result[k] = vector[k] if nearer else result[k]
                    best[k] = summed[k] if nearer else best[k]


@kernel
def _shifted(trace: Samples, shift: float, out: Samples) -> None:
    """out[k] = trace[k + shift], by cubic Lagrange interpolation."""
    whole = int(np.floor(shift))
    f, size = shift - whole, len(trace)
    weights = (
        -f * (f - 1) * (f - 2) / 6, (f + 1) * (f - 1) * (f - 2) / 2,
        -(f + 1) * f * (f - 2) / 2, (f + 1) * f * (f - 1) / 6,
    )  # fmt: skip
    out[:] = 0
    for tap in range(4):
        lag, weight = whole + tap - 1, np.float32(weights[tap])
        total, part = out[max(-lag, 0) :], trace[max(lag, 0) :]
        for k in range(size - abs(lag)):
            total[k] += weight * part[k]
