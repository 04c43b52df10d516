"""Separate the shots of a blended survey, a receiver at a time."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.deblending import direct
from moveout.deblending.blending import BlendingOperator
from moveout.deblending.median import vector_median
from moveout.deblending.settings import DeblendSettings, Separator
from moveout.deblending.sparse import invert_sparsely
from moveout.errors import InputError
from moveout.runtime import THREADS, Progress, run_chunks, scipy, silent, stage

_BLOCK_SAMPLES = 40_000_000  # Read at once. Bounds memory.
_MIN_SHOTS = 5  # In a receiver gather. Fewer cannot show what is coherent.
_SPECTRUM_TRACES = 60  # Enough for a smooth mean spectrum, and quick to read.
# The top of the band, in dB below the peak: where aliasing would show, and what each solver keeps.
_ALIASING_DB, _SPARSE_DB, _DIRECT_DB = 20, 60, 80


@dataclass(frozen=True, eq=False)
class Acquisition:
    """For every trace of the separated shots: its source, its receiver and its firing time.

    `x` is its source's position (m), `delays` are in samples, and `records` are the blended traces
    that `read` gives. A shot has `samples`, and a record `length`, at `dt` (s).
    """

    x: Floats
    receivers: Ints
    delays: Floats
    records: Ints
    samples: int
    length: int
    dt: float
    read: Callable[[Ints], Samples]

    @cached_property
    def gathers(self) -> list[Ints]:
        """The traces of each receiver, in order of source."""
        order = np.lexsort((self.x, self.receivers))
        return np.split(order, np.flatnonzero(np.diff(self.receivers[order])) + 1)

    def blending(self, traces: Ints) -> tuple[BlendingOperator, Ints]:
        """Their operator, and the blended traces that its records are."""
        records, rows = np.unique(self.records[traces], return_inverse=True)
        return BlendingOperator(
            self.x[traces], self.delays[traces], rows, self.samples, self.length
        ), records

    def pseudo_deblended(self, traces: Ints) -> Samples:
        """Traces cut from the records at their firing times."""
        out = np.empty((len(traces), self.samples), np.float32)
        chunk = _BLOCK_SAMPLES // self.length
        for first in range(0, len(traces), chunk):
            blending, records = self.blending(traces[first : first + chunk])
            out[first : first + chunk] = blending.adjoint(self.read(records))
        return out

    @cached_property
    def spectrum(self) -> tuple[Floats, Floats]:
        """Frequency in cycles a sample, and Welch's mean power there as a fraction of the peak."""
        traces = np.linspace(0, len(self.x) - 1, _SPECTRUM_TRACES).astype(np.int64)
        some = self.pseudo_deblended(np.unique(traces))
        cycles, power = scipy.signal.welch(some.astype(float), nperseg=min(self.samples, 256))
        mean = power.mean(axis=0)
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


def check(acquisition: Acquisition, settings: DeblendSettings) -> list[str]:
    """Refuse a geometry that the method cannot take, and return warnings."""
    if settings.method == Separator.PSEUDO:
        return []
    largest = acquisition.blending(max(acquisition.gathers, key=len))[0]
    if len(np.unique(largest.x)) < _MIN_SHOTS:
        raise InputError(
            f"No receiver position hears {_MIN_SHOTS} shots, so none can be told apart.",
            "Receivers must keep to fixed stations, and the schedule give each source's x.",
        )
    if settings.method != Separator.DIRECT:
        return []
    if largest.record_count == 1:
        raise InputError(
            "Direct inversion needs grouped records, and this is one continuous record.",
            "Use sparse inversion or the median.",
        )
    limit = direct.aliasing_limit(largest, settings.velocity)
    if (band := acquisition.highest(_ALIASING_DB) / acquisition.dt) <= limit:
        return []
    return [
        f"The data's band reaches {band:.0f} Hz, past direct inversion's aliasing limit of "
        f"{limit:.0f} Hz, so false reflectors may appear. Use sparse inversion."
    ]


def separate(
    acquisition: Acquisition,
    settings: DeblendSettings,
    gathers: Sequence[Ints],
    progress: Progress = silent,
) -> Iterator[tuple[Ints, Samples]]:
    """Yield the trace numbers of those receiver `gathers` and samples[trace, time], in batches.

    Pseudo-deblending is Bᴴ d over the number of shots blended. The other methods are those of
    `direct`, `median` and `sparse`.
    """
    if settings.method == Separator.DIRECT:
        yield from _separate_directly(acquisition, settings, gathers, progress)
        return
    period, highest, step = acquisition.period, acquisition.highest(_SPARSE_DB), 4 * THREADS
    slope = 1 / (settings.velocity * acquisition.dt)
    continuous = len(np.unique(acquisition.records)) == len(acquisition.gathers)
    found: dict[int, Samples] = {}

    def separate_gather(traces: Ints) -> Samples:
        blending, rows = acquisition.blending(traces)
        records = acquisition.read(rows)
        if settings.method == Separator.PSEUDO:
            fold = blending.overlap if continuous else np.bincount(blending.records)[:, None]
            return blending.adjoint((records / fold).astype(np.float32))
        if settings.method == Separator.SPARSE and blending.overlap.max() > 1:
            return invert_sparsely(blending, records, settings.iterations, period, highest)
        pseudo_deblended = blending.adjoint(records)
        if blending.overlap.max() == 1:
            return pseudo_deblended
        return vector_median(pseudo_deblended, blending.x, settings.traces, period, slope)

    for first in range(0, len(gathers), step):

        def work(part: slice, first: int = first) -> None:
            found[first + part.start] = separate_gather(gathers[first + part.start])

        count = min(step, len(gathers) - first)
        run_chunks(
            work, count, 1, stage(progress, first / len(gathers), (first + count) / len(gathers))
        )
        yield from ((gathers[number], found.pop(number)) for number in sorted(found))


def _separate_directly(
    acquisition: Acquisition, settings: DeblendSettings, gathers: Sequence[Ints], progress: Progress
) -> Iterator[tuple[Ints, Samples]]:
    groups = defaultdict(list)  # Receivers that record the same shots share their matrices.
    for traces in gathers:
        key = acquisition.x[traces].tobytes() + acquisition.delays[traces].tobytes()
        groups[key].append(traces)
    slowness, highest = 1 / (settings.velocity * acquisition.dt), acquisition.highest(_DIRECT_DB)
    done, total = 0, sum(map(len, gathers))
    for group in groups.values():
        for core, shots in direct.pieces(acquisition.blending(group[0])[0]):
            step = max(_BLOCK_SAMPLES * 2 // (len(shots) * acquisition.length), 1)
            kept = (shots >= core.start) & (shots < core.stop)
            for first in range(0, len(group), step):
                traces = np.array(group[first : first + step]).T[shots]
                blending = acquisition.blending(traces[:, 0])[0]
                firsts = traces[np.unique(blending.records, return_index=True)[1]]
                records = acquisition.read(acquisition.records[firsts].ravel())
                records = records.reshape(*firsts.shape, -1)
                before, done = done, done + traces[kept].size
                part = stage(progress, before / total, done / total)
                found = direct.invert_directly(blending, records, slowness, highest, part)
                yield traces[kept].ravel(), found[kept].reshape(-1, acquisition.samples)


def decibels(signal: float, error: float) -> float:
    """The signal-to-noise ratio 10 log10(signal / error) of two energies, 150 dB at most."""
    return float(10 * np.log10(max(signal, 1e-300) / max(error, 1e-15 * signal, 1e-300)))
