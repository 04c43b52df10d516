"""What is done to traces before they are shown and scanned."""

from dataclasses import dataclass, replace

import numpy as np
import scipy.fft
from scipy.ndimage import uniform_filter1d

from moveout.data.arrays import Floats, Mask
from moveout.data.axis import Axis
from moveout.data.gather import Gather
from moveout.data.survey import Survey
from moveout.errors import InputError, require_positive

MAX_TIME_GAIN = 4.0
# A filter run after a top mute leaves ripples and a constant in it, which are highly coherent.
# The start of a trace counts as muted until it passes this share of the trace's median size.
_MUTE_RESIDUE = 0.02


@dataclass(frozen=True)
class Conditioning:
    """CMPs in all, corner frequencies (Hz), the power of t to gain by, and the AGC window (s)."""

    supergather: int = 1
    bandpass: tuple[float, float] | None = None
    time_gain: float = 0.0
    agc: float | None = None

    def __post_init__(self) -> None:
        require_positive("AGC window", self.agc)
        if self.bandpass and not 0 <= self.bandpass[0] < self.bandpass[1] < np.inf:
            raise InputError(
                f"The pass band is {self.bandpass[0]:g} to {self.bandpass[1]:g} Hz.",
                "Give a low corner of zero or more, and a high corner above it.",
            )
        if not 0 <= self.time_gain <= MAX_TIME_GAIN:
            raise InputError(
                f"The time gain's power is {self.time_gain:g}.", f"Give 0 to {MAX_TIME_GAIN:g}."
            )

    @property
    def steps(self) -> list[str]:
        """What is done to each trace, in words."""
        steps = [
            self.bandpass and f"{self.bandpass[0]:g}–{self.bandpass[1]:g} Hz",
            self.time_gain and f"gain t^{self.time_gain:g}",
            self.agc and f"AGC {self.agc:g} s",
        ]
        return [step for step in steps if step]

    def check_against(self, time: Axis) -> None:
        nyquist = 0.5 / time.step
        if self.bandpass and self.bandpass[0] >= nyquist:
            raise InputError(
                f"The pass band starts at {self.bandpass[0]:g} Hz, but the data end at the Nyquist "
                f"frequency of {nyquist:g} Hz.",
                "Give a lower band.",
            )


def conditioned_gather(survey: Survey, cdp: int, conditioning: Conditioning) -> Gather:
    return condition(survey.gather(cdp, conditioning.supergather), conditioning)


def condition(gather: Gather, conditioning: Conditioning) -> Gather:
    """Filter, then gain. Muted samples stay zero."""
    conditioning.check_against(gather.time)
    time, live = gather.time, _live_samples(gather)
    samples = np.where(live, gather.samples, 0).astype(np.float64)
    if conditioning.bandpass:
        samples = _bandpass(samples, time.step, *conditioning.bandpass) * live
    if conditioning.time_gain:
        # Against the longest time, so that no sample can overflow.
        elapsed = np.abs(time.values)
        samples *= (elapsed / elapsed.max()) ** conditioning.time_gain
    if conditioning.agc:
        window = min(max(time.odd_samples(conditioning.agc), 3), 2 * time.size + 1)
        samples = _agc(samples, live, window)
    most = np.finfo(np.float32).max
    return replace(gather, samples=samples.clip(-most, most).astype(np.float32))


def _live_samples(gather: Gather) -> Mask:
    size = np.abs(gather.samples)
    typical = np.median(size[:, :: max(gather.time.size // 256, 1)], axis=1, keepdims=True)
    begun = np.logical_or.accumulate(size > _MUTE_RESIDUE * typical, axis=1)
    return gather.live_mask() & begun


def _bandpass(samples: Floats, dt: float, low: float, high: float) -> Floats:
    """A zero-phase filter that passes half the amplitude at its corners, at 48 dB an octave."""
    count = samples.shape[1]
    padded = scipy.fft.next_fast_len(count + count // 2, real=True)
    frequency = scipy.fft.rfftfreq(padded, dt)
    response = 1 / (1 + (frequency / high) ** 8)
    if low:
        response *= 1 - 1 / (1 + (frequency / low) ** 8)
    filtered: Floats = scipy.fft.irfft(scipy.fft.rfft(samples, padded) * response, padded)
    return filtered[:, :count]


def _agc(samples: Floats, live: Mask, window: int) -> Floats:
    """Divide by the rms of the live samples in a centred window."""
    energy = uniform_filter1d(samples**2, window, mode="constant")
    energy /= np.maximum(uniform_filter1d(live * 1.0, window, mode="constant"), 1 / window)
    # The floor keeps silence, and the running sum's rounding, from being gained into signal.
    floor = 1e-12 * energy.max(axis=1, keepdims=True) + np.finfo(np.float64).tiny
    gained: Floats = samples / np.sqrt(np.maximum(energy, floor))
    return gained
