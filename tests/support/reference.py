"""The coherence measures as their formulas read: slow, in float64, one window at a time."""

import numpy as np


def corrected(gather, velocity, stretch_mute=50.0, eta=0.0):
    """The corrected samples, and which are live. `velocity` is one number or one a sample."""
    t0 = gather.time.values
    values, live = np.zeros(gather.samples.shape), np.zeros(gather.samples.shape, bool)
    for i, (trace, offset) in enumerate(zip(gather.samples, gather.offsets, strict=True)):
        if trace.any():
            x2 = (offset / velocity) ** 2
            t = np.sqrt(t0**2 + x2 - 2 * eta * x2**2 / (t0**2 + (1 + 2 * eta) * x2 + 1e-99))
            first, last = t0[np.flatnonzero(trace)[[0, -1]]]
            live[i] = (t >= first - 1e-10) & (t <= last + 1e-10)
            live[i] &= t <= t0 * (1 + stretch_mute / 100) + 1e-10
            values[i] = np.interp(t, t0, trace) * live[i]
    return values, live


def semblance(a, live):
    return (a.sum(axis=0) ** 2).sum() / (live.sum(axis=0) * (a**2).sum(axis=0)).sum()


def taper(a, live, traces):
    fold = np.average(live.sum(axis=0), weights=(a**2).sum(axis=0))
    return np.clip((fold - 2) / (max(3, min(traces / 2, 8), traces / 6) - 2), 0, 1)


def singular_ratio(a):
    first, second, *_ = *np.linalg.svd(a, compute_uv=False), 0
    return first / second if second else np.inf


def near_far(traces):
    traces, order = list(traces), []
    while traces:
        order.append(traces.pop(-1 if len(order) % 2 else 0))
    return order


def differential(a, live, reorder):
    total = 0.0
    for column, alive in zip(a.T, live.T, strict=True):
        values = column[reorder(np.flatnonzero(alive))]
        if len(values) > 1:
            total += len(values) / (len(values) - 1) * (np.diff(values) ** 2).sum()
    return total / (4 * (a**2).sum())


def ab(a, live, offsets):
    total = 0.0
    for column, alive in zip(a.T, live.T, strict=True):
        if alive.any():
            design = np.stack([np.ones(alive.sum()), (offsets[alive] / 1000) ** 2], axis=1)
            total += ((design @ np.linalg.lstsq(design, column[alive])[0]) ** 2).sum()
    return total / (a**2).sum()


def spectrum(gather, velocities, window, measure, stretch_mute=50.0, empty=0.0):
    """out[time, velocity] = measure(a, live, offsets), with the live traces sorted by distance."""
    order = [
        i for i in np.lexsort((gather.offsets, abs(gather.offsets))) if gather.samples[i].any()
    ]
    out = np.full((gather.time.size, len(velocities)), empty)
    for v, velocity in enumerate(velocities):
        values, live = (part[order] for part in corrected(gather, velocity, stretch_mute))
        for k in range(gather.time.size):
            span = slice(max(k - window // 2, 0), k + window // 2 + 1)
            if values[:, span].any():
                out[k, v] = measure(values[:, span], live[:, span], gather.offsets[order])
    return out
