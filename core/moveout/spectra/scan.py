"""Velocity spectra of a gather."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from moveout.data import Axis, Floats, Gather, Ints, Samples
from moveout.nmo.correction import eta_or_none
from moveout.runtime import THREADS, Progress, run_chunks, silent
from moveout.runtime.jit import LANES
from moveout.runtime.memory import aligned_zeros
from moveout.runtime.simd import whole_vectors
from moveout.spectra.kernels.sweep import sweep_velocities
from moveout.spectra.settings import BdsOrder, Measure, ScanSettings
from moveout.spectra.svd_weight import SvdWeight, estimate_weight

# Smaller samples, against the gather's peak, would square to slow denormal numbers.
_NEGLIGIBLE = 1e-15


@dataclass(frozen=True, eq=False)
class ScanOutput:
    """What the kernels return, each [time, velocity]. Those not asked for are empty."""

    semblance: Samples
    power: Samples
    ratio: Samples
    bds: Samples
    ab: Samples


@dataclass(frozen=True, eq=False)
class Spectra:
    """`coherence[measure][time, velocity]`, and the stack's energy in the same windows."""

    time: Axis
    velocity: Axis
    coherence: Mapping[Measure, Samples]
    power: Samples
    svd_weight: SvdWeight | None = None


def scan_velocities(
    gather: Gather,
    scan: ScanSettings,
    measures: Collection[Measure],
    progress: Progress = silent,
    eta: Floats | None = None,
) -> Spectra:
    """The spectra of `measures`, which share one moveout pass. `eta` has a value a sample."""
    scan.check_against(gather.time)
    result = sweep(gather, scan, scan.velocity.values, measures, progress, eta)
    panels = {Measure.SEMBLANCE: result.semblance, Measure.BDS: result.bds, Measure.AB: result.ab}
    weight = None
    if Measure.SVD in measures:
        slope, threshold = scan.svd_slope, scan.svd_threshold
        if slope is None or threshold is None:
            window = gather.time.odd_samples(scan.window)
            found = estimate_weight(result.semblance, result.power, result.ratio, window)
            slope, threshold = slope or found.slope, threshold or found.threshold
        weight = SvdWeight(slope, threshold)
        panels[Measure.SVD] = result.semblance * weight(result.ratio)
    coherence = {measure: panels[measure] for measure in Measure if measure in measures}
    return Spectra(gather.time, scan.velocity, coherence, result.power, weight)


def full_fold(traces: int) -> float:
    """The live fold from which a gather of so many traces is no longer tapered."""
    return max(3.0, min(traces / 2, 8.0), traces / 6)


def sweep(
    gather: Gather,
    scan: ScanSettings,
    velocities: Floats,
    measures: Collection[Measure],
    progress: Progress = silent,
    eta: Floats | None = None,
) -> ScanOutput:
    """Run the kernels at any `velocities`, taking the other parameters from `scan`."""
    time = gather.time
    alive = np.flatnonzero(gather.live[:, 1])
    alive = alive[np.lexsort((gather.offsets[alive], np.abs(gather.offsets[alive])))]
    offsets = np.abs(gather.offsets[alive]).astype(np.float64)
    length = whole_vectors(time.size)
    wanted = [True, True, *(m in measures for m in (Measure.SVD, Measure.BDS, Measure.AB))]
    outputs = [np.empty((len(velocities) * want, length), np.float32) for want in wanted]

    traces, live = _scaled_traces(gather.samples, alive, length), gather.live[alive]
    window = time.odd_samples(scan.window)
    margin = whole_vectors(window // 2 + 2 * LANES)
    # An odd number of cache lines a row keeps a column from crowding into one cache set.
    columns = (whole_vectors(margin + length + 2 * window + 3 * LANES) // LANES | 1) * LANES
    slowness = 1 / (velocities * time.step)
    orders = _trace_orders(scan, len(alive))

    def work(rows: slice) -> None:
        semblance, power, ratio, bds, ab = (output[rows] for output in outputs)
        sweep_velocities(
            traces, live, offsets, slowness[rows], eta_or_none(eta), time.start / time.step,
            1 + scan.stretch_mute / 100, window, full_fold(len(alive)),
            orders, scan.bds_order == BdsOrder.NEAR_FAR,
            margin, aligned_zeros(len(alive) * columns).reshape(-1, columns),
            semblance, power, ratio, bds, ab,
        )  # fmt: skip

    if offsets.any():
        run_chunks(work, len(velocities), -(-len(velocities) // (10 * THREADS)), progress)
    else:
        for output, blank in zip(outputs, (0, 0, 1, 0, 0), strict=True):
            output.fill(blank)
    return ScanOutput(*(output[:, : time.size].T for output in outputs))


def _scaled_traces(samples: Samples, rows: Ints, length: int) -> Samples:
    """Those rows at a peak of 1, so that no square overflows, with room for the vector loads."""
    traces = np.zeros((len(rows), length + 3 * LANES), np.float32)
    traces[:, : samples.shape[1]] = samples[rows]
    size = np.abs(traces)
    peak = size.max(initial=np.finfo(np.float32).tiny)
    traces[size < _NEGLIGIBLE * peak] = 0
    traces /= peak
    return traces


def _trace_orders(scan: ScanSettings, count: int) -> Ints:
    """One row for each pass of BDS, over traces sorted by distance."""
    if scan.bds_order == BdsOrder.NEAR_FAR:
        return np.arange(count, dtype=np.int64)[np.newaxis]
    random = np.random.default_rng(scan.bds_seed)
    return np.array([random.permutation(count) for _ in range(scan.bds_passes)], np.int64)
