"""The measures on windows that are shifted whole, as `nmo.windows` cuts them."""

from collections.abc import Mapping, Sequence

import numpy as np

from moveout.data import Floats, Samples
from moveout.nmo.kernels import NmoInput
from moveout.nmo.windows import lay_windows, with_room
from moveout.runtime import Progress, run_chunks, stage
from moveout.spectra.coherence import FlatGathers, offset_trend, sum_gathers
from moveout.spectra.measure import Measure
from moveout.spectra.settings import ScanSettings
from moveout.spectra.shifted_ratio import RatioScan

_BLOCK_SAMPLES = 150_000  # Of the windows laid out at once, which then stay in the cache.


class ShiftedStages:
    """The first stage of each of `measures`. Arrays are [time, velocity].

    `stretched` is the semblance of stretched windows. Threads take `chunk` velocities at a time.
    """

    def __init__(
        self, nmo: NmoInput, slowness: Floats, window: int, stretched: Samples,
        measures: Mapping[str, Measure], scan: ScanSettings, chunk: int, progress: Progress,
    ) -> None:  # fmt: skip
        nmo, size, self._measures = with_room(nmo, window), len(stretched), measures
        plain = {name: each for name, each in measures.items() if not each.from_ratio}
        laid = np.empty((1 + len(plain), len(slowness), size), np.float32)
        quick = {name: each.is_quick(scan) for name, each in measures.items() if each.from_ratio}
        ways = {
            way: RatioScan(nmo, slowness, window, stretched.T, way) for way in {*quick.values()}
        }
        parts = len(ways) + bool(plain)

        def work(rows: slice) -> None:
            laid[:, rows] = _end_to_end(nmo, slowness[rows], size, window, [*plain.values()], scan)

        for done, each in enumerate(ways.values()):
            each.start(stage(progress, done / parts, (done + 1) / parts))
        if plain:
            run_chunks(work, len(slowness), chunk, stage(progress, 1 - 1 / parts, 1))
        self._laid = {name: (laid[0].T, each.T) for name, each in zip(plain, laid[1:], strict=True)}
        self._ratios = {name: ways[way] for name, way in quick.items()}

    def __getitem__(self, name: str) -> tuple[Samples, Samples]:
        """The semblance that goes with a measure, and what that computes."""
        if from_ratio := self._measures[name].from_ratio:
            semblance, ratio, taper = self._ratios[name].result
            return semblance.T, from_ratio(ratio, taper).T
        return self._laid[name]

    def finish(self, name: str, scan: ScanSettings, progress: Progress) -> None:
        """Once `scan` has the measure's constants, work out what a short cut must not leave out."""
        measure = self._measures[name]
        if measure.is_quick(scan):
            self._ratios[name].finish(
                lambda r: measure.coherence(np.ones_like(r), r, scan), progress
            )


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
            sum_gathers(flat)
            centres = np.s_[0, window // 2 : len(times) * window : window]
            out[0, v, times] = flat.semblance[centres]
            for measure, values in zip(measures, out[1:, v], strict=True):
                values[times] = measure.compute(flat, scan)[centres]
    return out
