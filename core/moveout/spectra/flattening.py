"""A gather after NMO at each trial velocity, with its sums, a few velocities at a time."""

from collections.abc import Iterator
from threading import get_ident

import numpy as np

from moveout.data import Floats, Gather
from moveout.nmo import stretch_limit
from moveout.nmo.correction import eta_or_none
from moveout.nmo.kernels import NmoInput, correct_panel_with_eta, live_outputs, stack_hyperbolas
from moveout.runtime.simd import LANES, whole_vectors
from moveout.spectra.coherence import FlatGathers, finish_sums, offset_trend, sum_traces

# Smaller samples, against the gather's peak, would square to slow denormal numbers.
_NEGLIGIBLE = 1e-15
# Of the gathers that are corrected before a measure reads them: few calls, against a full cache.
_BLOCK_BYTES = 5_000_000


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


class Flattener:
    """At each `slowness` (samples a metre), and at `most` so many at once. Any thread may use it.

    Without `panels`, only the sums are kept, which is quicker.
    """

    def __init__(
        self, nmo: NmoInput, slowness: Floats, size: int, window: int, most: int, panels: bool
    ) -> None:
        self._nmo, self._slowness, panels = nmo, slowness, panels or len(nmo.eta) > 0
        self._block = min(max(_BLOCK_BYTES // (nmo.traces.nbytes + 1), 1), most) if panels else most
        self._shape = self._block, offset_trend(nmo.offsets), size, window, panels
        self._spans = live_outputs(
            nmo.live, nmo.start, np.outer(slowness, nmo.offsets), nmo.stretch
        )
        self._room: dict[int, FlatGathers] = {}

    def blocks(self, rows: slice, finished: bool = True) -> Iterator[tuple[slice, FlatGathers]]:
        """Parts of these `rows` of slowness, with their gathers. Each overwrites the last.

        Unless `finished`, their only sums are Σa and Σa² of each column.
        """
        if get_ident() not in self._room:
            self._room[get_ident()] = FlatGathers.empty(*self._shape)
        nmo, flat = self._nmo, self._room[get_ident()]
        for first in range(rows.start, rows.stop, self._block):
            part = slice(first, min(first + self._block, rows.stop))
            slowness, spans = self._slowness[part], self._spans[part]
            if len(slowness) < self._block:
                flat = flat.select(slice(len(slowness)))
            if len(nmo.eta):
                for n, each in enumerate(slowness):
                    correct_panel_with_eta(nmo, each, flat.margin, flat.padded[n], flat.spans[n])
                sum_traces(flat.padded, flat.by_column)
            else:
                stack_hyperbolas(nmo, slowness, spans, flat.margin, flat.by_column, flat.padded)
                np.add(spans, flat.margin, flat.spans)
            if finished:
                finish_sums(flat)
            yield part, flat
