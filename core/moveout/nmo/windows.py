"""Windows cut whole along a moveout curve, so that they are shifted and not stretched.

    a[i, k] = trace_i(t_i(t0) + k dt), for k from -W/2 to W/2, by linear interpolation

A trace is live in the whole of a window if it is live at t_i(t0). Times are counted in samples.
"""

import numpy as np

from moveout.data import Ints, Samples
from moveout.nmo.equation import arrival
from moveout.nmo.kernels import SLACK, NmoInput
from moveout.runtime import kernel
from moveout.runtime.jit import LANES
from moveout.runtime.simd import load, splat, store


def with_room(nmo: NmoInput, window: int) -> NmoInput:
    """With half a window of zeros before each trace, so that sample j starts the window about j."""
    return nmo._replace(traces=np.pad(nmo.traces, [(0, 0), (window // 2, window // 2)]))


@kernel
def window_centre(
    t0: float, delay: float, eta: float, start: float, stretch: float, first: int, stop: int
) -> tuple[float, bool]:
    """The sample at which a curve meets a trace that is live from `first` to `stop`, and whether
    that is live and within the stretch mute.
    """
    t = arrival(max(t0, 0.0), delay, eta)
    at = t - start
    return max(at, 0.0), (t <= stretch * t0 + SLACK) & (first - SLACK <= at <= stop - 1 + SLACK)


@kernel
def lay_windows(
    nmo: NmoInput,
    slowness: float,
    times: Ints,
    window: int,
    margin: int,
    panel: Samples,
    spans: Ints,
) -> None:
    """The windows about `times`, end to end in one of `FlatGathers`. `nmo` is `with_room`."""
    traces, live, offsets, etas, start, stretch = nmo
    panel.fill(0)
    spans.fill(margin)
    for i in range(len(panel)):
        delay, first, stop = offsets[i] * slowness, live[i, 0], live[i, 1]
        for n, time in enumerate(times):
            eta = etas[time] if len(etas) else 0.0
            at, is_live = window_centre(start + time, delay, eta, start, stretch, first, stop)
            if is_live:
                j, column = int(at), margin + n * window
                for k in range(0, window, LANES):
                    before, after = load(traces, (i, j + k)), load(traces, (i, j + k + 1))
                    store(panel, (i, column + k), before + splat(at - j) * (after - before))
                store(panel, (i, column + window), splat(0))
                if spans[i, 1] == margin:
                    spans[i, 0] = column
                spans[i, 1] = column + window
