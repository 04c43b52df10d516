"""The strongest events in a spectrum, from which default parameters are taken."""

import numpy as np

from moveout.data import Ints, Samples

# Without noise, semblance is high on tails that carry no energy; they are not events.
_MIN_POWER = 1e-4


def find_events(semblance: Samples, power: Samples, window: int) -> tuple[Ints, Ints]:
    """The [time, velocity] indices of peaks of S sqrt(power) a window apart, by falling S."""
    times = np.arange(len(semblance))
    score = semblance * np.sqrt(power)
    best = score.argmax(axis=1)
    ridge = score[times, best]
    around = np.lib.stride_tricks.sliding_window_view(np.pad(ridge, window), 2 * window + 1)
    peak = (ridge == around.max(axis=1)) & (ridge > 0)
    peak &= power[times, best] >= _MIN_POWER * power.max()
    # A maximum on the edge of the scan belongs to something outside it.
    peak &= (best > 0) & (best < semblance.shape[1] - 1)
    times, best = times[peak], best[peak]
    order = np.argsort(-semblance[times, best], kind="stable")
    return times[order], best[order]
