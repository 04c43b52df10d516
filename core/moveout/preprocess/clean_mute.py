"""Zero what a filter has left in an earlier top mute. Such ripples are highly coherent."""

from dataclasses import dataclass

import numpy as np

from moveout.data import Gather, Ints, Samples
from moveout.preprocess.step import Step
from moveout.runtime import kernel, substitute_for

# The start of a trace counts as muted until it passes this share of the trace's median size.
_MUTE_RESIDUE = 0.02
_MEDIAN_SAMPLES = 256  # Enough for a median, and quick on long traces.
# Residue over this share of a trace may have lowered its median, and this factor matters.
_LONG_RESIDUE, _MISLED = 0.25, 4.0


@dataclass(frozen=True)
class CleanMute(Step):
    """Takes tiny numbers at the start of a trace for the mute that they are."""

    label, has_option = "Clean old mutes", False
    repeated: bool = True
    """Whether the median is taken again without the residue. Older projects did not."""

    def apply(self, gather: Gather) -> Gather:
        samples, live = np.array(gather.samples, np.float32, order="C"), gather.live.copy()
        stride = max(gather.time.size // _MEDIAN_SAMPLES, 1)
        some = np.abs(samples[:, ::stride])
        middle = some.shape[1] // 2
        typical = np.partition(some, middle)[:, middle].copy()
        _clear_residue(samples, typical, live)
        rows = np.flatnonzero(live[:, 0] - gather.live[:, 0] > _LONG_RESIDUE * gather.time.size)
        while self.repeated and len(rows):
            # The median of what is left: the residue is zero now, and sorts first.
            places = np.minimum(middle + live[rows, 0] // stride // 2, some.shape[1] - 1)
            rest = np.sort(np.abs(samples[rows, ::stride]))[np.arange(len(rows)), places]
            misled = rest > _MISLED * typical[rows]
            rows = rows[misled]
            typical[rows] = rest[misled]
            _clear_residue(samples, typical, live)
        return gather.with_samples(samples, live)

    def __str__(self) -> str:
        return ""


@kernel
def _clear_residue(traces: Samples, typical: Samples, live: Ints) -> None:
    """Zero the start of each trace while it is next to nothing, and shorten `live` to suit."""
    for i in range(len(traces)):
        while live[i, 0] < live[i, 1] and abs(traces[i, live[i, 0]]) <= _MUTE_RESIDUE * typical[i]:
            traces[i, live[i, 0]] = 0
            live[i, 0] += 1


@substitute_for(_clear_residue)
def _clear_residue_in_numpy(traces: Samples, typical: Samples, live: Ints) -> None:
    for trace, size, span in zip(traces, typical.tolist(), live, strict=True):
        loud = np.abs(trace[span[0] : span[1]]) > _MUTE_RESIDUE * size
        count = loud.argmax() if loud.any() else len(loud)
        trace[span[0] : span[0] + count] = 0
        span[0] += count


STEP = CleanMute
