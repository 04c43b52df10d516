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


def shifted(gather, velocity, window, stretch_mute=50.0, eta=0.0):
    """[trace, time, sample] of windows cut whole along each curve, and which traces are live."""
    t0, step = gather.time.values, gather.time.step
    live = corrected(gather, velocity, stretch_mute, eta)[1]
    x2 = (gather.offsets[:, None] / velocity) ** 2
    t = np.sqrt(t0**2 + x2 - 2 * eta * x2**2 / (t0**2 + (1 + 2 * eta) * x2 + 1e-99))
    times = t[:, :, None] + step * (np.arange(window) - window // 2)
    axis = np.r_[t0[0] - step, t0, t0[-1] + step]
    traces = np.pad(gather.samples, [(0, 0), (1, 1)])
    values = [np.interp(at, axis, trace) for at, trace in zip(times, traces, strict=True)]
    return values * live[:, :, None], live


def windows(gather, velocity, window, stretch_mute=50.0, shift=False, eta=0.0):
    """a[trace, sample] and which are live, at each time, with the live traces by distance."""
    order = _by_distance(gather)
    if shift:
        values, live = (
            part[order] for part in shifted(gather, velocity, window, stretch_mute, eta)
        )
        return [(values[:, k], live[:, [k] * window]) for k in range(gather.time.size)]
    values, live = (part[order] for part in corrected(gather, velocity, stretch_mute, eta))
    half = window // 2
    spans = [slice(max(k - half, 0), k + half + 1) for k in range(gather.time.size)]
    return [(values[:, span], live[:, span]) for span in spans]


def spectrum(gather, velocities, window, measure, stretch_mute=50.0, empty=0.0, **cutting):
    """out[time, velocity] = measure(a, live, offsets) of each of the `windows`."""
    offsets = gather.offsets[_by_distance(gather)]
    out = np.full((gather.time.size, len(velocities)), empty)
    for v, velocity in enumerate(velocities):
        for k, (a, live) in enumerate(windows(gather, velocity, window, stretch_mute, **cutting)):
            if a.any():
                out[k, v] = measure(a, live, offsets)
    return out


def _by_distance(gather):
    order = np.lexsort((gather.offsets, abs(gather.offsets)))
    return [i for i in order if gather.samples[i].any()]
