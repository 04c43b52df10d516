"""Velocity spectra of a gather. All the measures asked for share one moveout pass a velocity."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, Gather, Samples
from moveout.nmo import stretch_limit
from moveout.nmo.correction import eta_or_none
from moveout.nmo.kernels import NmoInput, correct_panel, correct_panel_with_eta
from moveout.runtime import THREADS, Progress, kernel, run_chunks, silent
from moveout.runtime.jit import LANES
from moveout.runtime.simd import load, store, whole_vectors
from moveout.spectra.coherence import POWER, SEMBLANCE_ROW, FlatGathers, sum_gather
from moveout.spectra.measure import with_estimates
from moveout.spectra.measures import MEASURES, SEMBLANCE
from moveout.spectra.settings import ScanSettings

# Smaller samples, against the gather's peak, would square to slow denormal numbers.
_NEGLIGIBLE = 1e-15
# The gathers that are corrected before a measure reads them must stay in the processor's cache.
_BLOCK_BYTES = 600_000
_CHUNKS_PER_THREAD = 10  # Even loads and prompt cancelling, against the cost of each chunk.


@dataclass(frozen=True, eq=False)
class Spectra:
    """`coherence[measure][time, velocity]`, and the stack's energy in the same windows.

    `scan` has the settings that the measures estimated.
    """

    time: Axis
    scan: ScanSettings
    coherence: Mapping[str, Samples]
    power: Samples

    @property
    def velocity(self) -> Axis:
        return self.scan.velocity


def scan_velocities(
    gather: Gather,
    scan: ScanSettings,
    measures: Collection[str],
    progress: Progress = silent,
    eta: Floats | None = None,
) -> Spectra:
    """The spectra of `measures`, by their names. `eta` has a value for each sample."""
    scan.check_against(gather.time)
    power, computed = sweep(gather, scan, scan.velocity.values, measures, progress, eta)
    semblance, window, coherence = computed[SEMBLANCE], gather.time.odd_samples(scan.window), {}
    for name, measure in MEASURES.items():
        if name in measures:
            if measure.estimate and None in vars(scan).values():
                estimates = measure.estimate(semblance, power, computed[name], window)
                scan = with_estimates(scan, estimates)
            coherence[name] = measure.coherence(semblance, computed[name], scan)
    return Spectra(gather.time, scan, coherence, power)


def sweep(
    gather: Gather,
    scan: ScanSettings,
    velocities: Floats,
    measures: Collection[str],
    progress: Progress = silent,
    eta: Floats | None = None,
) -> tuple[Samples, dict[str, Samples]]:
    """At any `velocities` (m/s): the stack's power, and what semblance and `measures` compute.

    Each is [time, velocity], and zero for a gather with no moveout.
    """
    time, others = gather.time, [name for name in measures if name != SEMBLANCE]
    nmo = nmo_input(gather, scan.stretch_mute, eta)
    traces, offsets = nmo.traces, nmo.offsets
    shape = len(velocities), whole_vectors(time.size)
    blank = np.empty if offsets.any() else np.zeros
    power, semblance, *outputs = (blank(shape, np.float32) for _ in range(2 + len(others)))
    window, slowness = time.odd_samples(scan.window), 1 / (velocities * time.step)
    trend = offset_trend(offsets)

    def work(rows: slice) -> None:
        count = rows.stop - rows.start
        block = min(max(_BLOCK_BYTES // traces.nbytes, 1), count) if others else count
        flat = FlatGathers.empty(block if others else 1, trend, time.size, window)
        for first in range(rows.start, rows.stop, block):
            part = slice(first, min(first + block, rows.stop))
            if part.stop - first < len(flat.padded):
                flat = flat.select(slice(part.stop - first))
            _scan(nmo, slowness[part], flat, semblance[part], power[part])
            for name, output in zip(others, outputs, strict=True):
                computed = MEASURES[name].compute(flat, scan)
                output[part, : time.size] = computed[:, : time.size]

    if offsets.any():
        chunk = -(-len(velocities) // (_CHUNKS_PER_THREAD * THREADS))
        run_chunks(work, len(velocities), chunk, progress)
    found = zip([SEMBLANCE, *others], [semblance, *outputs], strict=True)
    return power[:, : time.size].T, {name: values[:, : time.size].T for name, values in found}


def nmo_input(
    gather: Gather, stretch_mute: float, eta: Floats | None, scaled: bool = True
) -> NmoInput:
    """Its live traces by distance. If `scaled`, to a peak of 1, so that no square overflows."""
    time, alive = gather.time, np.flatnonzero(gather.live[:, 1])
    alive = alive[np.lexsort((gather.offsets[alive], np.abs(gather.offsets[alive])))]
    traces = np.zeros((len(alive), whole_vectors(time.size) + 3 * LANES), np.float32)
    traces[:, : time.size] = gather.samples[alive]
    size = np.abs(traces)
    peak = size.max(initial=np.finfo(np.float32).tiny)
    traces[size < _NEGLIGIBLE * peak] = 0
    if scaled:
        traces /= peak
    offsets, start = np.abs(gather.offsets[alive]).astype(np.float64), time.start / time.step
    stretch = stretch_limit(stretch_mute)
    return NmoInput(traces, gather.live[alive], offsets, eta_or_none(eta), start, stretch)


def offset_trend(distances: Floats) -> Floats:
    return np.asarray((distances / (distances.max(initial=0) or 1)) ** 2)


@kernel
def correct_and_sum(nmo: NmoInput, slowness: float, flat: FlatGathers, n: int) -> None:
    """NMO at a `slowness` (samples a metre) into gather `n` of `flat`, and its sums."""
    if len(nmo.eta):
        correct_panel_with_eta(nmo, slowness, flat.margin, flat.padded[n], flat.spans[n])
    else:
        correct_panel(nmo, slowness, flat.margin, flat.padded[n], flat.spans[n])
    sum_gather(flat, n)


@kernel
def _scan(
    nmo: NmoInput, slowness: Floats, flat: FlatGathers, semblance: Samples, power: Samples
) -> None:
    """Each `slowness` goes into the next of the `FlatGathers` in turn."""
    for v in range(len(slowness)):
        n = v % len(flat.padded)
        correct_and_sum(nmo, slowness[v], flat, n)
        sums = flat.by_window[n]
        for k in range(0, sums.shape[1], LANES):
            store(semblance, (v, k), load(sums, (SEMBLANCE_ROW, k)))
            store(power, (v, k), load(sums, (POWER, k)))
