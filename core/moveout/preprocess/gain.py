"""Trace-by-trace steps of conditioning. Each works in place, on the span that is live."""

import numpy as np

from moveout.data import Ints, Samples
from moveout.runtime import kernel

# A filter run after a top mute leaves ripples and a constant in it, which are highly coherent.
# The start of a trace counts as muted until it passes this share of the trace's median size.
_MUTE_RESIDUE = 0.02


@kernel
def clear_residue(traces: Samples, typical: Samples, live: Ints) -> None:
    """Zero the start of each trace while it is next to nothing, and shorten `live` to suit."""
    for i in range(len(traces)):
        while live[i, 0] < live[i, 1] and abs(traces[i, live[i, 0]]) <= _MUTE_RESIDUE * typical[i]:
            traces[i, live[i, 0]] = 0
            live[i, 0] += 1


@kernel
def keep_live(traces: Samples, live: Ints) -> None:
    for i in range(len(traces)):
        traces[i, : live[i, 0]] = 0
        traces[i, live[i, 1] :] = 0


@kernel
def level(traces: Samples, live: Ints, half: int) -> None:
    """AGC: divide by the rms of the live samples within `half` of each."""
    sums, energy = np.zeros(traces.shape[1] + 1), np.empty(traces.shape[1])
    for i in range(len(traces)):
        trace = traces[i, live[i, 0] : live[i, 1]]
        count, loudest = len(trace), 0.0
        for k in range(count):
            sums[k + 1] = sums[k] + np.float64(trace[k]) ** 2
        for k in range(count):
            first, stop = max(k - half, 0), min(k + half + 1, count)
            energy[k] = (sums[stop] - sums[first]) / (stop - first)
            loudest = max(loudest, energy[k])
        # The floor keeps silence, and the running sum's rounding, from being gained into signal.
        floor = 1e-12 * loudest + 1e-300
        for k in range(count):
            trace[k] /= np.sqrt(max(energy[k], floor))
