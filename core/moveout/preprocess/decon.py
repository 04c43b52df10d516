"""Spiking and predictive deconvolution. Each lane of a vector is one trace."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from moveout.data import Axis, Gather, Ints, Samples, significant
from moveout.errors import InputError
from moveout.preprocess.filtering import within_mutes
from moveout.preprocess.step import Step
from moveout.runtime import kernel
from moveout.runtime.simd import LANES, aligned_zeros, load, splat, store
from moveout.settings import NOT_NEGATIVE, setting
from moveout.settings.units import PERCENT, SHORT_TIME

_UNROLLED = 4  # Sums that run side by side, to hide the latency of each.


@dataclass(frozen=True)
class Decon(Step):
    """Removes from each trace what its own past predicts: the wavelet's tail, and short multiples.

    With r the trace's autocorrelation, g the gap and n the length in samples, Wiener's filter is

        Σ_j f[j] r[|i - j|] = r[g + i],  for i and j from 0 to n - 1
        out[k] = in[k] - Σ_j f[j] in[k - g - j]
    """

    label, example, words = "Deconvolution", "0.024,0.16", ("spiking", "predictive")
    gap: float = setting("gap", SHORT_TIME, NOT_NEGATIVE, default=0.0)
    """How much of the wavelet is kept. Zero is spiking, and about a period is predictive."""
    length: float = setting("operator's length", SHORT_TIME, label="Length", step=20, default=0.16)
    """With the gap, the longest repetition that can be removed."""
    white_noise: float = setting(
        "white noise", PERCENT, (0.01, 100), step=0.1, decimals=2, default=0.1
    )
    """More whitens less, and lifts less noise."""
    gain: float = setting("design gain", limits=(0, 4), step=0.5, decimals=1, default=0.0)
    """The filter is designed on the trace times time to this power, so that all times count."""

    @classmethod
    def default_for(cls, time: Axis) -> Self:
        return cls(length=significant(max(time.size // 20, 4) * time.step))

    def check_against(self, time: Axis) -> None:
        if self.gap + self.length > (half := time.size * time.step / 2):
            raise InputError(
                f"The gap and the operator's length come to {self.gap + self.length:g} s.",
                f"Give them in seconds, and at most {half:g} s together, which is half a trace.",
            )

    def apply(self, gather: Gather) -> Gather:
        time = gather.time
        gap, count = (max(round(each / time.step), 1) for each in (self.gap, self.length))
        elapsed = np.abs(time.values)
        weights = ((elapsed / elapsed.max()) ** self.gain).astype(np.float32)
        samples = np.array(gather.samples, np.float32, order="C")
        _deconvolve(samples, weights, gap, count, self.white_noise / 100)
        return within_mutes(gather, samples)

    def __str__(self) -> str:
        return f"decon with a gap of {1000 * self.gap:g} ms" if self.gap else "spiking decon"


@kernel
def _deconvolve(traces: Samples, weights: Samples, gap: int, count: int, white: float) -> None:
    """In place. `rows[time, lane]` has zeros at both ends, as far as any lag reaches."""
    size, lags = traces.shape[1], -(-(gap + count) // _UNROLLED) * _UNROLLED
    rows, design = _lanes(size + lags + _UNROLLED), _lanes(size + lags)
    correlation, prediction, scales = _lanes(lags), _lanes(count), np.ones(LANES, np.float32)
    for first in range(0, len(traces), LANES):
        some = traces[first : first + LANES]
        _interleave(some, rows[lags:], scales)
        for k in range(size):
            store(design, (k, 0), load(rows, (lags + k, 0)) * splat(weights[k]))
        _autocorrelate(design, size, correlation)
        store(correlation, (0, 0), load(correlation, (0, 0)) * splat(1 + white) + splat(1e-20))
        _levinson(correlation, gap, prediction)
        for k in range(0, size, _UNROLLED):
            a = b = c = d = splat(0)
            for j in range(count):
                f, at = load(prediction, (j, 0)), lags + k - gap - j
                a += f * load(rows, (at, 0))
                b += f * load(rows, (at + 1, 0))
                c += f * load(rows, (at + 2, 0))
                d += f * load(rows, (at + 3, 0))
            store(design, (k, 0), a)
            store(design, (k + 1, 0), b)
            store(design, (k + 2, 0), c)
            store(design, (k + 3, 0), d)
        for lane in range(len(some)):
            for k in range(size):
                some[lane, k] -= design[k, lane] * scales[lane]
        design[size:] = 0


@kernel
def _lanes(count: int) -> Samples:
    return aligned_zeros(count * LANES).reshape(count, LANES)


@kernel
def _interleave(traces: Samples, rows: Samples, scales: Samples) -> None:
    """Each trace at a peak of 1, so that no square overflows, and none is a slow denormal."""
    bits: Ints = traces.view(np.int32)
    for lane in range(len(traces)):
        largest = 0
        for k in range(traces.shape[1]):  # Sizes compare as their bits do, and that vectorises.
            largest = max(largest, bits[lane, k] & 0x7FFFFFFF)
        scales[lane] = max(np.int32(largest).view(np.float32), np.float32(1e-30))
        factor = np.float32(1) / scales[lane]
        for k in range(traces.shape[1]):
            value = traces[lane, k] * factor
            rows[k, lane] = value if abs(value) > np.float32(1e-12) else np.float32(0)


@kernel
def _autocorrelate(rows: Samples, size: int, out: Samples) -> None:
    for lag in range(0, len(out), _UNROLLED):
        a = b = c = d = splat(0)
        for k in range(size):
            here = load(rows, (k, 0))
            a += here * load(rows, (k + lag, 0))
            b += here * load(rows, (k + lag + 1, 0))
            c += here * load(rows, (k + lag + 2, 0))
            d += here * load(rows, (k + lag + 3, 0))
        store(out, (lag, 0), a)
        store(out, (lag + 1, 0), b)
        store(out, (lag + 2, 0), c)
        store(out, (lag + 3, 0), d)


@kernel
def _levinson(r: Samples, gap: int, f: Samples) -> None:
    """Solve the Toeplitz system for `f`. `a` is each order's error filter, of power `error`."""
    a, error = _lanes(len(f)), load(r, (0, 0))
    store(a, (0, 0), splat(1))
    store(f, (0, 0), load(r, (gap, 0)) / error)
    for n in range(1, len(f)):
        store(f, (n, 0), splat(0))
        excess, fitted = splat(0), splat(0)
        for j in range(n):
            excess += load(a, (j, 0)) * load(r, (n - j, 0))
            fitted += load(f, (j, 0)) * load(r, (n - j, 0))
        reflection = excess / error
        error = error - reflection * excess
        for j in range(n // 2 + 1):
            early, late = load(a, (j, 0)), load(a, (n - j, 0))
            store(a, (j, 0), early - reflection * late)
            store(a, (n - j, 0), late - reflection * early)
        step = (load(r, (gap + n, 0)) - fitted) / error
        for j in range(n + 1):
            store(f, (j, 0), load(f, (j, 0)) + step * load(a, (n - j, 0)))


STEP = Decon
