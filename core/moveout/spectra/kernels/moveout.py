"""Normal moveout. Times are counted in samples."""

import math

from moveout.data.arrays import Floats, Ints, Samples
from moveout.jit import kernel
from moveout.simd import LANES, if_less, interpolate, ramp, splat, sqrt, store

# Keeps a sample that lies exactly on a limit from being lost to rounding.
_SLACK = 1e-6


@kernel
def _live_outputs(
    first: int, stop: int, start: float, delay2: float, stretch: float
) -> tuple[int, int]:
    """The output samples that come from inputs first to stop, and are not stretched too far."""
    top, bottom = max(start + first, 0.0), start + stop - 1
    if stop <= first or bottom < 0 or bottom**2 < delay2:
        return 0, 0
    earliest = math.sqrt(max(delay2 / (stretch**2 - 1), top**2 - delay2))
    low = max(math.ceil(earliest - start - _SLACK), 0)
    high = math.floor(math.sqrt(bottom**2 - delay2) - start + _SLACK) + 1
    return (low, high) if low < high else (0, 0)


@kernel
def correct_panel(
    traces: Samples,
    live: Ints,
    delays: Floats,
    start: float,
    stretch: float,
    margin: int,
    panel: Samples,
    spans: Ints,
) -> None:
    """Flatten t² = t0² + delay² on each trace. `panel` and `spans` hold the last call's result."""
    zero, origin = splat(0), splat(start)
    for i in range(len(delays)):
        low, high = _live_outputs(live[i, 0], live[i, 1], start, delays[i] ** 2, stretch)
        delay2 = splat(delays[i] ** 2)
        for k in range(low - low % LANES, high, LANES):
            t0 = splat(start + k) + ramp()
            t0 = if_less(t0, zero, zero, t0)
            position = sqrt(t0 * t0 + delay2) - origin
            store(panel, (i, margin + k), interpolate(traces, (i, 0), position))
        low, high = margin + low, margin + high
        for k in range(low - LANES, min(spans[i, 0], low - 1) - LANES, -LANES):
            store(panel, (i, k), zero)
        for k in range(high, max(spans[i, 1], high + 1), LANES):
            store(panel, (i, k), zero)
        spans[i, 0], spans[i, 1] = low, high


@kernel
def correct_varying(
    traces: Samples,
    live: Ints,
    offsets: Floats,
    slowness: Floats,
    start: float,
    stretch: float,
    out: Samples,
) -> None:
    """Correct with a slowness (samples per metre) for each output time, into zeroed `out`."""
    for i in range(len(offsets)):
        first, last = live[i, 0], live[i, 1] - 1
        for k in range(len(slowness)):
            t0 = start + k
            t = math.sqrt(t0 * t0 + (offsets[i] * slowness[k]) ** 2)
            position = t - start
            if t <= stretch * t0 + _SLACK and first - _SLACK <= position <= last + _SLACK:
                j = int(position)
                after = traces[i, min(j + 1, last)]
                out[i, k] = traces[i, j] + (position - j) * (after - traces[i, j])
