"""The multidirectional vector median of a receiver or CMP gather."""

import numpy as np

from moveout.data import Floats, Samples
from moveout.deblending.settings import Norm
from moveout.runtime import kernel

_DIPS_PER_PERIOD = 6  # From one trial dip to the next, the farthest trace moves by 1/6 period.
_MAX_DIPS = 30  # To each side, unless a step is given. Bounds the cost.
MOST_DIPS = 300  # To each side, with a step that is given.


def vector_median(
    gather: Samples,
    x: Floats,
    traces: int,
    period: float,
    slope: float,
    norm: Norm = Norm.L1,
    length: float = 0.8,
    dip_step: float | None = None,
) -> Samples:
    """Filter `gather[trace, time]`, with traces at rising `x` (m), as Huo, Luo and Kelamis do.

    Along each trial dip, the `traces` nearest traces each give a time vector a_j of `length`
    periods. The output is the centre of the one with the least Σ_i ‖a_j - a_i‖ in the `norm`, over
    all dips. `period` is the dominant one, in samples. The dips are `dip_step` apart and reach
    `slope`, both in samples a metre.
    """
    traces = min(traces, len(x))
    if dip_step:
        each_way = round(slope / dip_step)
        slope = each_way * dip_step
    else:
        reach = max(float(np.median(x[traces - 1 :] - x[: len(x) - traces + 1])) / 2, 1e-6)
        each_way = int(np.clip(np.ceil(_DIPS_PER_PERIOD * slope * reach / period), 1, _MAX_DIPS))
    dips = np.linspace(-slope, slope, 2 * each_way + 1)
    dips, half = dips[np.argsort(np.abs(dips))], max(round(length / 2 * period), 1)
    out, squared, rooted = np.zeros(gather.shape, np.float32), norm != Norm.L1, norm == Norm.L2
    # Squares of the faintest and loudest field data would pass the range of single precision.
    scale = np.float32(2.0 ** np.frexp(np.abs(gather).max())[1] if squared else 1)
    gather = np.ascontiguousarray(gather / scale if squared else gather)
    _filter(gather, x, dips, traces, half, squared, rooted, out)
    return out * scale if squared else out


@kernel
def _filter(
    gather: Samples,
    x: Floats,
    dips: Floats,
    traces: int,
    half: int,
    squared: bool,
    rooted: bool,
    out: Samples,
) -> None:
    """Vectors reach `half` samples to each side. Of equal ones, the earlier in `dips` wins.

    Differences are `squared` or else absolute. Unless their sums are `rooted`, the sum over a
    vector can wait until after that over the pairs, which is far cheaper.
    """
    count, size = gather.shape
    vectors, distances = np.empty((traces, size), np.float32), np.empty((traces, size), np.float32)
    best, summed = np.empty(size, np.float32), np.empty(size, np.float32)
    squares = np.empty(size, np.float32)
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
                    if not squared:
                        for k in range(size):
                            distance = abs(a[k] - b[k])
                            to_a[k] += distance
                            to_b[k] += distance
                        continue
                    for k in range(size):
                        squares[k] = (a[k] - b[k]) * (a[k] - b[k])
                    _window_sums(squares, half if rooted else 0, summed)
                    for k in range(size):
                        distance = np.sqrt(summed[k]) if rooted else summed[k]
                        to_a[k] += distance
                        to_b[k] += distance
            for j in range(traces):
                _window_sums(distances[j], 0 if rooted else half, summed)
                vector = vectors[j]
                for k in range(size):
                    nearer = summed[k] < best[k]
                    result[k] = vector[k] if nearer else result[k]
                    best[k] = summed[k] if nearer else best[k]


@kernel
def _window_sums(values: Samples, half: int, out: Samples) -> None:
    """out[k] = Σ values[k - half … k + half]."""
    size = len(values)
    out[:] = 0
    for lag in range(-min(half, size - 1), min(half, size - 1) + 1):
        total, part = out[max(-lag, 0) :], values[max(lag, 0) :]
        for k in range(size - abs(lag)):
            total[k] += part[k]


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
