"""Which shot, receiver and blended trace each separated trace has, and the band of the data."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from moveout.data import Floats, Ints, Samples
from moveout.deblending.blending import BlendingOperator
from moveout.runtime import cached_property

BLOCK_SAMPLES = 40_000_000  # Read at once. Bounds memory.
_SPECTRUM_TRACES = 60  # Enough for a smooth mean spectrum, and quick to read.


@dataclass(frozen=True, eq=False)
class Acquisition:
    """For every trace of the separated shots: its source, its receiver and its firing time.

    `x` is its source's position (m), `delays` are in samples, and `records` are the blended traces
    that `read` gives. A shot has `samples`, and a record `length`, at `dt` (s). `amplitudes`
    are as for `BlendingOperator`. CMP gathers need the traces' `cdps` and `offsets` (m). Made-up
    records may stand in for those of the acquisition that they are `like`, and take its band.
    """

    x: Floats
    receivers: Ints
    delays: Floats
    records: Ints
    samples: int
    length: int
    dt: float
    read: Callable[[Ints], Samples]
    amplitudes: Floats | None = None
    cdps: Ints | None = None
    offsets: Floats | None = None
    like: "Acquisition | None" = None

    @cached_property
    def gathers(self) -> list[Ints]:
        """The traces of each receiver, in order of source."""
        return _grouped(self.receivers, self.x)

    @cached_property
    def cmp_gathers(self) -> list[Ints]:
        """The traces of each CMP, in order of offset."""
        assert self.cdps is not None
        assert self.offsets is not None
        return _grouped(self.cdps, self.offsets)

    @cached_property
    def overlaps(self) -> bool:
        """Whether any receiver hears two shots at once."""
        order = np.lexsort((self.delays, self.records))
        shared = np.diff(self.records[order]) == 0
        return bool((shared & (np.diff(self.delays[order]) < self.samples)).any())

    def blending(self, traces: Ints) -> tuple[BlendingOperator, Ints]:
        """Their operator, and the blended traces that its records are."""
        records, rows = np.unique(self.records[traces], return_inverse=True)
        amplitudes = None if self.amplitudes is None else self.amplitudes[traces]
        return BlendingOperator(
            self.x[traces], self.delays[traces], rows, self.samples, self.length, amplitudes
        ), records

    def pseudo_deblended(self, traces: Ints) -> Samples:
        """Traces cut from the records at their firing times, and divided by their amplitudes."""
        out = np.empty((len(traces), self.samples), np.float32)
        # In order of record, so that a long continuous one is not read for each of its shots.
        order = np.argsort(self.records[traces], kind="stable")
        costs = self.samples + self.length * (np.diff(self.records[traces[order]], prepend=-1) > 0)
        for part in _runs(order, np.cumsum(costs) // BLOCK_SAMPLES) if len(traces) else ():
            blending, records = self.blending(traces[part])
            out[part] = blending.cut(self.read(records))
        return out

    @cached_property
    def spectrum(self) -> tuple[Floats, Floats]:
        """Frequency in cycles a sample, and Welch's mean power there as a fraction of the peak."""
        if self.like:
            return self.like.spectrum
        traces = np.linspace(0, len(self.x) - 1, _SPECTRUM_TRACES).astype(np.int64)
        some = self.pseudo_deblended(np.unique(traces))
        # As scipy.signal.welch, which takes most of a second to import.
        size = min(self.samples, 256)
        parts = sliding_window_view(some.astype(float), size, axis=1)[:, :: size - size // 2]
        tapered = (parts - parts.mean(axis=2, keepdims=True)) * np.hanning(size + 1)[:-1]
        cycles = np.arange(size // 2 + 1, dtype=np.float64) / size
        mean = (np.abs(np.fft.rfft(tapered)) ** 2).mean(axis=(0, 1))
        mean[1 : (size + 1) // 2] *= 2
        return cycles, mean / mean.max() if mean.any() else mean + 1

    @property
    def period(self) -> float:
        """The dominant period in samples, ΣP² / Σ f P². Squaring the power P discounts noise."""
        cycles, power = self.spectrum
        return float(np.clip(np.square(power).sum() / (cycles @ power**2 + 1e-30), 3, 200))

    def highest(self, decibels: float) -> float:
        """The top of the band, in cycles a sample, at this much below the peak."""
        cycles, power = self.spectrum
        return float(cycles[np.flatnonzero(power >= 10 ** (-decibels / 10))[-1]])


def _grouped(keys: Ints, places: Floats) -> list[Ints]:
    order = np.lexsort((places, keys))
    return _runs(order, keys[order])


def _runs(values: Ints, keys: Ints) -> list[Ints]:
    return np.split(values, np.flatnonzero(np.diff(keys)) + 1)
