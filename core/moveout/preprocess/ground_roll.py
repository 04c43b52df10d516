"""Remove ground roll by where it arrives and how loud it is. Aliasing does not matter."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from moveout.data import Axis, ComplexSamples, Floats, Gather, Ints, significant
from moveout.errors import InputError
from moveout.preprocess.filtering import peak, within_mutes
from moveout.preprocess.step import Step
from moveout.runtime import kernel, scipy
from moveout.settings import setting
from moveout.settings.units import METRES_PER_SECOND, NUMBER, SHORT_TIME

# Windows over each sample. With fewer, the squares of Hann's do not sum to a constant.
_OVERLAP = 3
_BESIDE = 4 * _OVERLAP  # Windows to each side of the cone that show the reflections' spectrum.
_WINDOW = 1.5  # Times the ground roll's length.
_FROM_ROOTS = 1.48  # For Gaussian noise, mean power over the fourth power of its mean fourth root.


@dataclass(frozen=True)
class GroundRoll(Step):
    """Within a cone, takes out whatever is louder than the reflections beside it.

    Each trace is cut into short windows. In those between x / fastest and x / slowest + length, a
    frequency of power P is multiplied by min(1, k R / P). R is the power that this frequency has
    on the same trace just outside the cone, and k is the threshold squared.
    """

    label, example, words = "Ground roll", "300,700", ("auto",)
    slowest: float = setting(
        "ground roll's lowest velocity", METRES_PER_SECOND, label="Slowest", step=20
    )
    """The late edge of the cone."""
    fastest: float = setting(
        "ground roll's highest velocity", METRES_PER_SECOND, label="Fastest", step=20
    )
    """The early edge of the cone."""
    length: float = setting(
        "ground roll's length", SHORT_TIME, label="Length", step=10, default=0.1
    )
    """How long it rings, even at zero offset: one or two of its periods."""
    threshold: float = setting(
        "ground roll's threshold", NUMBER, (0, 100), label="Threshold", decimals=1, default=3.0
    )
    """Amplitudes up to this many times the reflections' are kept. Zero mutes the cone."""
    decay: float = setting("decay", limits=(0, 4), step=0.5, decimals=1, default=0.0)
    """The power of time by which the reflections' amplitudes fall."""

    @classmethod
    def default_for(cls, time: Axis) -> Self:
        return cls(300, 700, significant(25 * time.step))

    def check(self) -> None:
        if self.fastest <= self.slowest:
            raise InputError(
                "The ground roll's highest velocity is not above its lowest.",
                "Give the slowest first, and then the fastest.",
            )

    def edges(self, offsets: Floats) -> tuple[Floats, Floats]:
        """The times at which the cone starts and ends."""
        return np.abs(offsets) / self.fastest, np.abs(offsets) / self.slowest + self.length

    def apply(self, gather: Gather) -> Gather:
        time, scale = gather.time, peak(gather.samples)
        hop = min(max(round(_WINDOW * self.length / time.step / _OVERLAP), 2), time.size // 4)
        hop = scipy.fft.next_fast_len(hop, real=True)
        size, count = _OVERLAP * hop, -(-time.size // hop) + _OVERLAP - 1
        taper = (np.sin(np.pi * (np.arange(size) + 0.5) / size) ** 2).astype(np.float32)
        padded = np.zeros((gather.fold, (count + _OVERLAP - 1) * hop), np.float32)
        padded[:, size - hop :][:, : time.size] = gather.samples / scale
        windows = np.lib.stride_tricks.sliding_window_view(padded, size, axis=1)[:, ::hop]
        spectra = scipy.fft.rfft(windows * taper)
        # Window n is centred on sample (n + 1) hop - size / 2.
        cone = (np.transpose(self.edges(gather.offsets)) - time.start) / time.step
        inside = np.floor((cone + size / 2) / hop + [-1.5, 1.5]).clip(0, count).astype(np.int64)
        # The quiet before the shot would pass for the level of the reflections.
        whole = (gather.live.clip(time.nearest(0)) + np.array([size - 1, 0])) // hop
        middles = (time.start + time.step * ((np.arange(count) + 1) * hop - size / 2)).clip(
            self.length
        )
        gains = (middles / middles[-1]) ** (2 * self.decay)
        _keep_excess(spectra, inside, whole, gains, self.threshold**2)
        parts = (scipy.fft.irfft(spectra, size) * taper).reshape(gather.fold, count, _OVERLAP, hop)
        removed = sum(parts[:, _OVERLAP - 1 - n : count - n, n] for n in range(_OVERLAP))
        removed = np.reshape(removed, (gather.fold, -1))[:, : time.size]
        return within_mutes(gather, gather.samples - removed * (scale * hop / (taper @ taper)))

    def __str__(self) -> str:
        return "ground roll removed"


@kernel
def _keep_excess(
    spectra: ComplexSamples, inside: Ints, whole: Ints, gains: Floats, threshold: float
) -> None:
    """Leave in `spectra[trace, window, frequency]` only what is to be removed.

    `inside[trace]` are the windows of the cone, and `whole[trace]` those that no mute cuts.
    Power times `gains[window]` does not decay. Only the earlier side is corrected so, since too
    much correction of the later one would let the noise through.
    """
    before, after = np.empty(spectra.shape[2]), np.empty(spectra.shape[2])
    level = np.ones_like(gains)
    for i in range(len(spectra)):
        (first, stop), (top, end) = inside[i], whole[i]
        early = _usual_power(spectra[i], gains, max(first - _BESIDE, top), min(first, end), before)
        late = _usual_power(spectra[i], level, max(stop, top), min(stop + _BESIDE, end), after)
        for n in range(first, stop):
            share = (n - first + 0.5) / (stop - first) if early and late else 1.0 * late
            for f in range(len(before)):
                # The harmonic mean leans to the quieter side, which has less of any other noise.
                inverse = (1 - share) * gains[n] / (before[f] + 1e-60) + share / (after[f] + 1e-60)
                power = spectra[i, n, f].real ** 2 + spectra[i, n, f].imag ** 2
                spectra[i, n, f] *= max(1 - threshold / (inverse * power + 1e-30), 0)
        spectra[i, :first], spectra[i, stop:] = 0, 0


@kernel
def _usual_power(
    spectra: ComplexSamples, gains: Floats, first: int, stop: int, out: Floats
) -> bool:
    """Over those windows. False, and zeros, if there are too few.

    Averaging its fourth root lets no single loud window decide.
    """
    out[:] = 0
    if stop - first < _OVERLAP:
        return False
    for n in range(first, stop):
        for f in range(len(out)):
            out[f] += np.sqrt(
                np.sqrt(gains[n] * (spectra[n, f].real ** 2 + spectra[n, f].imag ** 2))
            )
    for f in range(len(out)):
        out[f] = _FROM_ROOTS * (out[f] / (stop - first)) ** 4
    return True


STEP = GroundRoll
