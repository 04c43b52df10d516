"""Normal moveout. Times are counted in samples."""

import math
from typing import NamedTuple

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.nmo.equation import arrival
from moveout.runtime import kernel
from moveout.runtime.jit import LANES
from moveout.runtime.simd import if_less, interpolate, ramp, splat, sqrt, store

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


@kernel
def live_outputs(
    first: int, stop: int, start: float, delay2: float, stretch: float
) -> tuple[int, int]:
    """The output samples that come from inputs first to stop, and are not stretched too far."""
    top, bottom = max(start + first, 0.0), start + stop - 1
    if stop <= first or bottom < 0 or bottom**2 < delay2:
        return 0, 0
    earliest = math.sqrt(max(delay2 / (stretch**2 - 1), top**2 - delay2))
    low = max(math.ceil(earliest - start - SLACK), 0)
    high = math.floor(math.sqrt(bottom**2 - delay2) - start + SLACK) + 1
    return (low, high) if low < high else (0, 0)


@kernel
def correct_panel(nmo: NmoInput, slowness: float, margin: int, panel: Samples, spans: Ints) -> None:
    """Hyperbolic NMO into one of `FlatGathers`, whose `panel` and `spans` hold the last result."""
    traces, live, offsets, _, start, stretch = nmo
    zero, origin = splat(0), splat(start)
    for i in range(len(offsets)):
        delay = offsets[i] * slowness
        low, high = live_outputs(live[i, 0], live[i, 1], start, delay**2, stretch)
        delay2 = splat(delay**2)
        for k in range(low - low % LANES, high, LANES):
            t0 = splat(start + k) + ramp()
            t0 = if_less(t0, zero, zero, t0)
            # `arrival` with η = 0, on vectors.
            position = sqrt(t0 * t0 + delay2) - origin
            store(panel, (i, margin + k), interpolate(traces, (i, 0), position))
        low, high = margin + low, margin + high
        for k in range(low - LANES, min(spans[i, 0], low - 1) - LANES, -LANES):
            store(panel, (i, k), zero)
        for k in range(high, max(spans[i, 1], high + 1), LANES):
            store(panel, (i, k), zero)
        spans[i, 0], spans[i, 1] = low, high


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
    """As `correct_panel`, whose vector loads cannot follow a moveout that varies with time."""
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
