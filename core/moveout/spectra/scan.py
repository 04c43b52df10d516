"""Velocity spectra of a gather. Measures on stretched windows share one moveout pass a velocity."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, Gather, Samples
from moveout.nmo import stretch_limit
from moveout.nmo.correction import eta_or_none
from moveout.nmo.kernels import NmoInput, correct_panel, correct_panel_with_eta
from moveout.runtime import THREADS, Progress, kernel, run_chunks, silent, stage
from moveout.runtime.jit import LANES
from moveout.runtime.simd import load, store, whole_vectors
from moveout.spectra.coherence import POWER, SEMBLANCE_ROW, FlatGathers, offset_trend, sum_gather
from moveout.spectra.measure import Measure, with_estimates
from moveout.spectra.measures import MEASURES, SEMBLANCE
from moveout.spectra.settings import ScanSettings
from moveout.spectra.shifted import shifted_stages

# Smaller samples, against the gather's peak, would square to slow denormal numbers.
_NEGLIGIBLE = 1e-15
# The gathers that are corrected before a measure reads them must stay in the processor's cache.
_BLOCK_BYTES = 600_000
_CHUNKS_PER_THREAD = 10  # Even loads and prompt cancelling, against the cost of each chunk.
_STRETCHED_SHARE = 0.3  # Of the progress, when shifted windows follow.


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
    scan, power, found = _spectra(gather, scan, scan.velocity.values, measures, progress, eta)
    coherence = {name: found[name] for name in MEASURES if name in measures}
    return Spectra(gather.time, scan, coherence, power)


def sweep(
    gather: Gather,
    scan: ScanSettings,
    velocities: Floats,
    measures: Collection[str],
    progress: Progress = silent,
    eta: Floats | None = None,
) -> tuple[Samples, dict[str, Samples]]:
    """At any `velocities` (m/s): the stack's power, and the spectra of semblance and `measures`.

    Each is [time, velocity], and empty for a gather with no moveout. The power, and a semblance
    that is not among the `measures`, are of stretched windows.
    """
    return _spectra(gather, scan, velocities, measures, progress, eta)[1:]


def _spectra(
    gather: Gather,
    scan: ScanSettings,
    velocities: Floats,
    measures: Collection[str],
    progress: Progress,
    eta: Floats | None,
) -> tuple[ScanSettings, Samples, dict[str, Samples]]:
    """What `sweep` gives, after `scan` with the settings that the measures estimated."""
    time, nmo = gather.time, nmo_input(gather, scan.stretch_mute, eta)
    window, slowness = time.odd_samples(scan.window), 1 / (velocities * time.step)
    asked = {name: measure for name, measure in MEASURES.items() if name in measures}
    shifted = {n: each for n, each in asked.items() if each.is_shifted(scan) and nmo.offsets.any()}
    stretched = {name: each for name, each in asked.items() if name not in shifted}
    share = _STRETCHED_SHARE if shifted else 1
    first, rest = stage(progress, 0, share), stage(progress, share, 1)
    chunk = -(-len(velocities) // (_CHUNKS_PER_THREAD * THREADS))
    power, found = _stretched(nmo, slowness, time.size, window, stretched, scan, chunk, first)
    semblance = found[SEMBLANCE]
    stages = {name: (semblance, found[name]) for name in stretched}
    if shifted:
        stages |= shifted_stages(nmo, slowness, window, semblance, shifted, scan, 2 * chunk, rest)
    for name, measure in asked.items():
        own, computed = stages[name]
        if measure.estimate and None in vars(scan).values():
            estimate = (name in shifted and measure.estimate_shifted) or measure.estimate
            scan = with_estimates(scan, estimate(semblance, power, computed, window))
        found[name] = measure.coherence(own, computed, scan)
    return scan, power, found


def _stretched(
    nmo: NmoInput,
    slowness: Floats,
    size: int,
    window: int,
    measures: Mapping[str, Measure],
    scan: ScanSettings,
    chunk: int,
    progress: Progress,
) -> tuple[Samples, dict[str, Samples]]:
    """[time, velocity]: the stack's power, and what semblance and `measures` compute after NMO."""
    traces, offsets = nmo.traces, nmo.offsets
    others = [name for name in measures if name != SEMBLANCE]
    shape = len(slowness), whole_vectors(size)
    blank = np.empty if offsets.any() else np.zeros
    power, semblance, *outputs = (blank(shape, np.float32) for _ in range(2 + len(others)))
    trend = offset_trend(offsets)

    def work(rows: slice) -> None:
        count = rows.stop - rows.start
        block = min(max(_BLOCK_BYTES // traces.nbytes, 1), count) if others else count
        flat = FlatGathers.empty(block if others else 1, trend, size, window)
        for first in range(rows.start, rows.stop, block):
            part = slice(first, min(first + block, rows.stop))
            if part.stop - first < len(flat.padded):
                flat = flat.select(slice(part.stop - first))
            _scan(nmo, slowness[part], flat, semblance[part], power[part])
            for name, output in zip(others, outputs, strict=True):
                output[part, :size] = measures[name].compute(flat, scan)[:, :size]

    if offsets.any():
        run_chunks(work, len(slowness), chunk, progress)
    else:
        for name, output in zip(others, outputs, strict=True):
            output.fill(measures[name].limits[0])
    found = zip([SEMBLANCE, *others], [semblance, *outputs], strict=True)
    return power[:, :size].T, {name: values[:, :size].T for name, values in found}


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
