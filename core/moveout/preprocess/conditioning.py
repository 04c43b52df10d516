"""What is done to traces before they are shown and scanned."""

from dataclasses import dataclass, replace

import numpy as np

from moveout.data import Axis, Gather, Samples, Survey
from moveout.errors import InputError, require_positive
from moveout.preprocess.gain import clear_residue, keep_live, level
from moveout.runtime import scipy

MAX_TIME_GAIN = 4.0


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
    time, live = gather.time, gather.live.copy()
    samples = np.array(gather.samples, np.float32, order="C")
    some = np.abs(samples[:, :: max(time.size // 256, 1)])
    middle = some.shape[1] // 2
    clear_residue(samples, np.partition(some, middle)[:, middle].copy(), live)
    if conditioning.bandpass:
        samples = _bandpass(samples, time.step, *conditioning.bandpass)
        keep_live(samples, live)
    if conditioning.time_gain:
        # Against the longest time, so that no sample can overflow.
        elapsed = np.abs(time.values)
        samples *= ((elapsed / elapsed.max()) ** conditioning.time_gain).astype(np.float32)
    if conditioning.agc:
        level(samples, live, min(max(time.odd_samples(conditioning.agc) // 2, 1), time.size))
    return replace(gather, samples=samples)


def _bandpass(samples: Samples, dt: float, low: float, high: float) -> Samples:
    """A zero-phase filter that passes half the amplitude at its corners, at 48 dB an octave."""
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
