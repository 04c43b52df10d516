"""A zero-phase band-pass filter."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from moveout.data import Axis, Gather, Ints, Samples
from moveout.errors import InputError
from moveout.preprocess.step import Step
from moveout.runtime import kernel, scipy
from moveout.settings import NOT_NEGATIVE, setting
from moveout.settings.units import HERTZ


@dataclass(frozen=True)
class Bandpass(Step):
    """Corner frequencies of a zero-phase filter. Raise the lower to cut ground roll."""

    label, example = "Band", "15,60"
    low: float = setting("low corner", HERTZ, NOT_NEGATIVE, step=1)
    """Zero cuts nothing."""
    high: float = setting("high corner", HERTZ)
    """It may lie past the Nyquist frequency."""

    @classmethod
    def default_for(cls, time: Axis) -> Self:
        return cls(round(0.03 / time.step), max(round(0.25 / time.step), 1))

    def check(self) -> None:
        if self.high <= self.low:
            raise InputError(
                f"The pass band is {self.low:g} to {self.high:g} Hz.",
                "Give a low corner of zero or more, and a high corner above it.",
            )

    def check_against(self, time: Axis) -> None:
        if self.low >= (nyquist := 0.5 / time.step):
            raise InputError(
                f"The pass band starts at {self.low:g} Hz, but the data end at the Nyquist "
                f"frequency of {nyquist:g} Hz.",
                "Give a lower band.",
            )

    def apply(self, gather: Gather) -> Gather:
        samples = _filtered(gather.samples, gather.time.step, self.low, self.high)
        _restore_mutes(samples, gather.live)
        return gather.with_samples(samples)

    def __str__(self) -> str:
        return f"{self.low:g}–{self.high:g} Hz"


def _filtered(samples: Samples, dt: float, low: float, high: float) -> Samples:
    """`samples[trace, time]` through a Butterworth filter of order 4, run both ways.

        A(f) = 1 / (1 + (f / high)⁸) · (1 - 1 / (1 + (f / low)⁸))

    It passes half the amplitude at its corners (Hz), and falls by 48 dB an octave.
    """
    count = samples.shape[1]
    padded = scipy.fft.next_fast_len(count + count // 2, real=True)
    frequency = scipy.fft.rfftfreq(padded, dt)
    response = 1 / (1 + (frequency / high) ** 8)
    if low:
        response *= 1 - 1 / (1 + (frequency / low) ** 8)
    # Single precision is twice as quick, but the transform of huge samples would overflow it.
    kind = np.float32 if max(samples.max(), -samples.min()) < 1e25 else np.float64
    spectrum = scipy.fft.rfft(samples.astype(kind, copy=False), padded)
    spectrum *= response.astype(kind)
    most = np.finfo(np.float32).max
    filtered = scipy.fft.irfft(spectrum, padded)[:, :count].clip(-most, most)
    return np.ascontiguousarray(filtered, np.float32)


@kernel
def _restore_mutes(traces: Samples, live: Ints) -> None:
    for i in range(len(traces)):
        traces[i, : live[i, 0]] = 0
        traces[i, live[i, 1] :] = 0


STEP = Bandpass
