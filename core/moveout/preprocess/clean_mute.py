"""Zero what a filter has left in an earlier top mute. Such ripples are highly coherent."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Gather, Ints, Samples
from moveout.preprocess.step import Step
from moveout.runtime import kernel

# The start of a trace counts as muted until it passes this share of the trace's median size.
_MUTE_RESIDUE = 0.02
_MEDIAN_SAMPLES = 256  # Enough for a median, and quick on long traces.


@dataclass(frozen=True)
class CleanMute(Step):
    def apply(self, gather: Gather) -> Gather:
        samples, live = np.array(gather.samples, np.float32, order="C"), gather.live.copy()
        some = np.abs(samples[:, :: max(gather.time.size // _MEDIAN_SAMPLES, 1)])
        middle = some.shape[1] // 2
        _clear_residue(samples, np.partition(some, middle)[:, middle].copy(), live)
        return gather.with_samples(samples, live)


@kernel
def _clear_residue(traces: Samples, typical: Samples, live: Ints) -> None:
    """Zero the start of each trace while it is next to nothing, and shorten `live` to suit."""
    for i in range(len(traces)):
        while live[i, 0] < live[i, 1] and abs(traces[i, live[i, 0]]) <= _MUTE_RESIDUE * typical[i]:
            traces[i, live[i, 0]] = 0
            live[i, 0] += 1


STEP = CleanMute
