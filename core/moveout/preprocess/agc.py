"""Automatic gain control."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from moveout.data import Axis, Gather, Ints, Samples
from moveout.preprocess.step import Step
from moveout.runtime import kernel, substitute_for
from moveout.settings import setting
from moveout.settings.units import SECONDS

_SHORT_WINDOW = 0.1  # s. A shorter one reads better in ms.
_FLOOR = 1e-12  # Keeps silence, and the running sum's rounding, from being gained into signal.


@dataclass(frozen=True)
class Agc(Step):
    """The window over which amplitudes are levelled. Shorter lifts weak events and noise."""

    label, example, is_gain = "AGC", "0.5", True
    window: float = setting("AGC window", SECONDS)
    """Its whole length."""

    @classmethod
    def default_for(cls, time: Axis) -> Self:
        return cls(min(0.5, time.size * time.step / 4))

    def apply(self, gather: Gather) -> Gather:
        samples, time = np.array(gather.samples, np.float32, order="C"), gather.time
        _agc(samples, gather.live, min(max(time.odd_samples(self.window) // 2, 1), time.size))
        return gather.with_samples(samples)

    def __str__(self) -> str:
        is_short = self.window < _SHORT_WINDOW
        return f"AGC {1000 * self.window:g} ms" if is_short else f"AGC {self.window:g} s"


@kernel
def _agc(traces: Samples, live: Ints, half: int) -> None:
    """In place, a[k] /= sqrt(mean(a[j]²)), over the live samples j within `half` of k."""
    sums, energy = np.zeros(traces.shape[1] + 1), np.empty(traces.shape[1])
    for i in range(len(traces)):
        trace = traces[i, live[i, 0] : live[i, 1]]
        count, peak = len(trace), 0.0
        for k in range(count):
            sums[k + 1] = sums[k] + np.float64(trace[k]) ** 2
        for k in range(count):
            first, stop = max(k - half, 0), min(k + half + 1, count)
            energy[k] = (sums[stop] - sums[first]) / (stop - first)
            peak = max(peak, energy[k])
        floor = _FLOOR * peak + 1e-300
        for k in range(count):
            trace[k] /= np.sqrt(max(energy[k], floor))


@substitute_for(_agc)
def _agc_in_numpy(traces: Samples, live: Ints, half: int) -> None:
    for whole, span in zip(traces, live, strict=True):
        trace = whole[span[0] : span[1]]
        sums, k = np.r_[0, np.square(trace, dtype=np.float64).cumsum()], np.arange(len(trace))
        first, stop = np.maximum(k - half, 0), np.minimum(k + half + 1, len(trace))
        energy = (sums[stop] - sums[first]) / (stop - first)
        trace /= np.sqrt(np.maximum(energy, _FLOOR * energy.max(initial=0) + 1e-300))


STEP = Agc
