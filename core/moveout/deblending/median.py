"""The multidirectional vector median of a receiver gather."""

import numpy as np

from moveout.data import Floats, Samples
from moveout.runtime import kernel

_MOST_DIPS = 30


def vector_median(gather: Samples, x: Floats, traces: int, period: float, slope: float) -> Samples:
    """`period` is the dominant one, in samples, and `slope` the steepest, in samples a metre."""
    traces = min(traces, len(x))
    reach = max(float(np.median(x[traces - 1 :] - x[: len(x) - traces + 1])) / 2, 1e-6)
    # From one trial dip to the next, the farthest trace moves by a sixth of a period.
    each_way = int(np.clip(np.ceil(6 * slope * reach / period), 1, _MOST_DIPS))
    dips = np.linspace(-slope, slope, 2 * each_way + 1)
    out = np.zeros(gather.shape, np.float32)
    half = max(round(0.4 * period), 1)
    _filter(np.ascontiguousarray(gather), x, dips[np.argsort(np.abs(dips))], traces, half, out)
    return out


@kernel
def _filter(gather: Samples, x: Floats, dips: Floats, traces: int, half: int, out: Samples) -> None:
    """Of all vectors along all dips, take the middle of the one nearest its fellows in L1."""
    count, size = gather.shape
    vectors, apart = np.empty((traces, size), np.float32), np.empty((traces, size), np.float32)
    best, summed = np.empty(size, np.float32), np.empty(size, np.float32)
    for trace in range(count):
        first, result = min(max(trace - traces // 2, 0), count - traces), out[trace]
        best[:] = np.inf
        for dip in dips:
            for j in range(traces):
                _shifted(gather[first + j], dip * (x[first + j] - x[trace]), vectors[j])
            apart[:] = 0
            for j in range(traces):
                for other in range(j):
                    a, b, to_a, to_b = vectors[j], vectors[other], apart[j], apart[other]
                    for k in range(size):
                        distance = abs(a[k] - b[k])
                        to_a[k] += distance
                        to_b[k] += distance
            for j in range(traces):
                summed[:] = 0
                for lag in range(-min(half, size - 1), min(half, size - 1) + 1):
                    total, part = summed[max(-lag, 0) :], apart[j, max(lag, 0) :]
                    for k in range(size - abs(lag)):
                        total[k] += part[k]
                vector = vectors[j]
                for k in range(size):
                    nearer = summed[k] < best[k]
                    result[k] = vector[k] if nearer else result[k]
                    best[k] = summed[k] if nearer else best[k]


@kernel
def _shifted(trace: Samples, shift: float, out: Samples) -> None:
    """out[k] = trace[k + shift], by cubic interpolation."""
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
