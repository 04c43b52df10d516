"""Normal moveout. Times are counted in samples."""

import math
from typing import Any, NamedTuple

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.nmo.equation import arrival
from moveout.runtime import kernel
from moveout.runtime.jit import LANES
from moveout.runtime.simd import (
    fraction,
    if_less,
    load,
    ramp,
    sample_before,
    splat,
    sqrt,
    store,
)

# Keeps a sample that lies exactly on a limit from being lost to rounding.
SLACK = 1e-6


class NmoInput(NamedTuple):
    """A gather as kernels take it: `traces[trace, time]`, `Gather.live`, and offsets in m.

    `eta[time]` is empty for hyperbolas, `start` is the first sample's time, and `stretch` the
    greatest t / t0 kept. A slowness is 1 / v in samples a metre.
    """

    traces: Samples
    live: Ints
    offsets: Floats
    eta: Floats
    start: float
    stretch: float


def live_outputs(live: Floats | Ints, start: float, delays: Floats, stretch: float) -> Ints:
    """[..., 2]: the first output sample and one past the last, or 0 and 0 if there are none.

    They come from the `live[..., 2]` inputs, and are not stretched too far. `delays[...]` are
    offset over velocity.
    """
    top, bottom, delay2 = np.maximum(start + live[..., 0], 0), start + live[..., 1] - 1, delays**2
    earliest = np.sqrt(np.maximum(delay2 / (stretch**2 - 1), top**2 - delay2))
    latest2 = np.where(bottom >= top, bottom**2, -1) - delay2
    low = np.maximum(np.ceil(earliest - (start + SLACK)), 0)
    high = np.floor(np.sqrt(np.abs(latest2)) + (1 - start + SLACK))
    spans = np.empty((*low.shape, 2), np.int64)
    some = (latest2 >= 0) & (low < high)
    spans[..., 0], spans[..., 1] = low * some, high * some
    return spans


@kernel
def within(values: Any, first: int, low: int, high: int) -> Any:
    """A vector of the samples from `first` on, zeroed outside `low` to `high`."""
    index, zero = splat(first) + ramp(), splat(0)
    return if_less(index, splat(low), zero, if_less(index, splat(high), values, zero))


@kernel
def stack_hyperbolas(
    nmo: NmoInput, slowness: Floats, spans: Ints, margin: int, sums: Samples, panels: Samples
) -> None:
    """Hyperbolic NMO at each `slowness`, giving Σa in `sums[n, 0]` and Σa² in `sums[n, 1]`.

    `spans[n, trace]` are the `live_outputs`, and outputs start at column `margin`. The traces
    themselves go into `panels[n, trace]`, with zeros about them, unless that has only one row.
    """
    traces, _, offsets, _, start, _ = nmo
    zero, origin = splat(0), splat(start)
    keep = len(panels) == len(sums) and panels.shape[1] == len(offsets)
    for n in range(len(slowness)):
        for k in range(0, sums.shape[2], LANES):
            store(sums, (n, 0, k), zero)
            store(sums, (n, 1, k), zero)
        for i in range(len(offsets)):
            low, high, delay = spans[n, i, 0], spans[n, i, 1], offsets[i] * slowness[n]
            first, last, delay2 = low & -LANES, high & -LANES, splat(delay * delay)
            panel, row = n * keep, i * keep
            t0 = splat(start + first + LANES) + ramp()
            # `arrival` with η = 0. It is taken a vector ahead, since a root is slow to come.
            ahead = sqrt(t0 * t0 + delay2) - origin
            for k in range(margin + first + LANES, margin + last, LANES):
                t0 += splat(LANES)
                at, ahead = ahead, sqrt(t0 * t0 + delay2) - origin
                a = _add_to_sums(_interpolated(traces, i, at), sums, n, k)
                store(panels, (panel, row, k), a)
            # The two end vectors are taken apart: any test in that loop slows it by a third.
            for k in range(first, last + 1, last - first if first < last else 1):
                t0 = splat(start + k) + ramp()
                at = sqrt(if_less(t0, zero, zero, t0 * t0) + delay2) - origin
                a = zero if low == high else within(_interpolated(traces, i, at), k, low, high)
                _add_to_sums(a, sums, n, margin + k)
                store(panels, (panel, row, margin + k), a)
            if keep:
                for k in range(margin, margin + first, LANES):
                    store(panels, (n, i, k), zero)
                for k in range(margin + last + LANES, sums.shape[2], LANES):
                    store(panels, (n, i, k), zero)


@kernel
def _interpolated(traces: Samples, i: int, positions: Any) -> Any:
    before = sample_before(traces, (i, 0), positions)
    return before + fraction(positions) * (sample_before(traces, (i, 1), positions) - before)


@kernel
def _add_to_sums(a: Any, sums: Samples, n: int, k: int) -> Any:
    store(sums, (n, 0, k), load(sums, (n, 0, k)) + a)
    store(sums, (n, 1, k), load(sums, (n, 1, k)) + a * a)
    return a


@kernel
def _positions(
    offset: float, slowness: Floats, eta: Floats, start: float, stretch: float, out: Floats
) -> None:
    """The input position of each output sample, or -1 where that is stretched too far."""
    if len(eta):
        for k in range(len(out)):
            out[k] = arrival(start + k, offset * slowness[k], eta[k])
    else:
        for k in range(len(out)):
            out[k] = arrival(start + k, offset * slowness[k], 0.0)
    for k in range(len(out)):
        out[k] = out[k] - start if out[k] <= stretch * (start + k) + SLACK else -1.0


@kernel
def _add_corrected(
    trace: Samples, live: Ints, positions: Floats, total: Samples, fold: Samples
) -> None:
    first, last = live[0] - SLACK, live[1] - 1 + SLACK
    end = np.uint64(max(live[1] - 1, 0))
    for k in range(len(positions)):
        position = positions[k]
        if first <= position <= last:
            # Unsigned, which spares the test for a negative index.
            j = np.uint64(int(position))
            total[k] += trace[j] + (position - j) * (trace[min(j + np.uint64(1), end)] - trace[j])
            fold[k] += 1


@kernel
def _mute_smeared(positions: Floats, stretch: float) -> None:
    """Where velocity climbs steeply, dt0 / dt is far above t / t0, and events even fold over."""
    for k in range(len(positions) - 1):
        if positions[k + 1] >= 0 and (positions[k + 1] - positions[k]) * stretch < 1 - SLACK:
            positions[k] = -1.0


@kernel
def correct_varying(
    nmo: NmoInput, slowness: Floats, steep: bool, out: Samples, fold: Samples
) -> None:
    """NMO with `slowness[time]`, added to each trace's row of `out`, or to its only row.

    If `steep`, the stretch that the change of velocity adds counts towards the mute.
    """
    traces, live, offsets, eta, start, stretch = nmo
    positions = np.empty(len(slowness))
    for i in range(len(offsets)):
        _positions(offsets[i], slowness, eta, start, stretch, positions)
        if steep:
            _mute_smeared(positions, stretch)
        _add_corrected(traces[i], live[i], positions, out[min(i, len(out) - 1)], fold)


@kernel
def correct_panel_with_eta(
    nmo: NmoInput, slowness: float, margin: int, panel: Samples, spans: Ints
) -> None:
    """NMO into one of `FlatGathers`. Vector loads cannot follow an η that varies with time."""
    traces, live, offsets, eta, start, stretch = nmo
    count = len(eta)
    constant = np.full(count, slowness)
    positions, used = np.empty(count), np.zeros(count, np.float32)
    for i in range(len(offsets)):
        panel[i].fill(0)
        used.fill(0)
        _positions(offsets[i], constant, eta, start, stretch, positions)
        _add_corrected(traces[i], live[i], positions, panel[i, margin:], used)
        low, high = 0, count
        while high > 0 and not used[high - 1]:
            high -= 1
        while low < high and not used[low]:
            low += 1
        spans[i, 0], spans[i, 1] = margin + low, margin + high


@kernel
def cubic(trace: Samples, position: float) -> float:
    """Catmull-Rom interpolation, and zero off the trace."""
    last = len(trace) - 1
    if not 0 <= position <= last:
        return 0.0
    k = int(position)
    f = position - k
    a, b, c, d = trace[max(k - 1, 0)], trace[k], trace[min(k + 1, last)], trace[min(k + 2, last)]
    return float(
        b + 0.5 * f * (c - a + f * (2 * a - 5 * b + 4 * c - d + f * (3 * (b - c) + d - a)))
    )


@kernel
def restore_moveout(nmo: NmoInput, slowness: Floats, out: Samples) -> None:
    """The inverse of `correct_varying`, into zeroed `out`."""
    traces, live, offsets, eta, start, stretch = nmo
    count = len(slowness)
    positions = np.empty(count)
    for i in range(len(traces)):
        _positions(offsets[i], slowness, eta, start, stretch, positions)
        # Where curves cross, the later t0 is kept: the earlier lies deeper in the stretch mute.
        below = min(count - 1, math.floor(positions[max(live[i, 1] - 1, 0)] + SLACK))
        for k in range(live[i, 1] - 2, live[i, 0] - 1, -1):
            top, rise = positions[k], positions[k + 1] - positions[k]
            while top >= 0 and rise > 0 and below >= top - SLACK:
                out[i, below] = cubic(traces[i], k + min(max((below - top) / rise, 0.0), 1.0))
                below -= 1
