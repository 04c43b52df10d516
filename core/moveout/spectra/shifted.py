"""The measures on windows that are shifted whole, as `nmo.windows` cuts them."""

from collections.abc import Mapping, Sequence

import numpy as np

from moveout.data import Floats, Samples
from moveout.nmo.kernels import NmoInput
from moveout.nmo.windows import lay_windows, with_room
from moveout.runtime import Progress, run_chunks
from moveout.spectra.coherence import FlatGathers, offset_trend, sum_gather
from moveout.spectra.measure import Measure
from moveout.spectra.settings import ScanSettings
from moveout.spectra.shifted_ratio import RatioScan

_BLOCK_SAMPLES = 150_000  # Of the windows laid out at once, which then stay in the cache.


def shifted_stages(
    nmo: NmoInput,
    slowness: Floats,
    window: int,
    stretched: Samples,
    measures: Mapping[str, Measure],
    scan: ScanSettings,
    chunk: int,
    progress: Progress,
) -> dict[str, tuple[Samples, Samples]]:
    """The semblance that goes with each of `measures`, and what that computes.

    They are [time, velocity], as is the semblance of `stretched` windows. Threads take `chunk`
    velocities at a time.
    """
    nmo, size = with_room(nmo, window), len(stretched)
    plain = {name: each for name, each in measures.items() if not each.from_ratio}
    laid = np.empty((1 + len(plain), len(slowness), size), np.float32)
    ways = {each.is_quick(scan) for each in measures.values() if each.from_ratio}
    ratios = {quick: RatioScan(nmo, slowness, window, stretched.T, quick) for quick in ways}

    def work(rows: slice) -> None:
        if plain:
            laid[:, rows] = _end_to_end(nmo, slowness[rows], size, window, [*plain.values()], scan)
        for each in ratios.values():
            each.fill(rows)

    run_chunks(work, len(slowness), chunk, progress)
    found = {name: (laid[0].T, values.T) for name, values in zip(plain, laid[1:], strict=True)}
    for name, measure in measures.items():
        if measure.from_ratio:
            semblance, ratio, taper = ratios[measure.is_quick(scan)].result
            found[name] = semblance.T, measure.from_ratio(ratio, taper).T
    return found


def _end_to_end(
    nmo: NmoInput,
    slowness: Floats,
    size: int,
    window: int,
    measures: Sequence[Measure],
    scan: ScanSettings,
) -> Samples:
    """[1 + measure, velocity, time]: the semblance, and what any `measures` compute.

    The windows are laid end to end as one flat gather, and each measure is read at their centres.
    """
    trend = offset_trend(nmo.offsets)
    count = min(max(_BLOCK_SAMPLES // (len(trend) * window), 1), size)
    flat = FlatGathers.empty(1, trend, count * window, window)
    out = np.empty((1 + len(measures), len(slowness), size), np.float32)
    for v, each in enumerate(slowness):
        for first in range(0, size, count):
            times = np.arange(first, min(first + count, size), dtype=np.int64)
            lay_windows(nmo, each, times, window, flat.margin, flat.padded[0], flat.spans[0])
            sum_gather(flat, 0)
            centres = np.s_[0, window // 2 : len(times) * window : window]
            out[0, v, times] = flat.semblance[centres]
            for measure, values in zip(measures, out[1:, v], strict=True):
                values[times] = measure.compute(flat, scan)[centres]
    return out
