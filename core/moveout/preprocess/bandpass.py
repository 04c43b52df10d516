"""A zero-phase band-pass filter."""

from dataclasses import dataclass
from typing import Self

from moveout.data import Axis, Floats, Gather, Samples
from moveout.errors import InputError
from moveout.preprocess.filtering import within_mutes, zero_phase
from moveout.preprocess.step import Step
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
        return within_mutes(gather, samples)

    def __str__(self) -> str:
        return f"{self.low:g}–{self.high:g} Hz"


def _filtered(samples: Samples, dt: float, low: float, high: float) -> Samples:
    """`samples[trace, time]` through a Butterworth filter of order 4, run both ways.

        A(f) = 1 / (1 + (f / high)⁸) · (1 - 1 / (1 + (f / low)⁸))

    It passes half the amplitude at its corners (Hz), and falls by 48 dB an octave.
    """

    def response(frequency: Floats) -> Floats:
        passed = 1 / (1 + (frequency / high) ** 8)
        return passed * (1 - 1 / (1 + (frequency / low) ** 8)) if low else passed

    return zero_phase(samples, dt, response)


STEP = Bandpass
