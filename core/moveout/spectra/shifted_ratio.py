"""A scan of σ1/σ2 in shifted windows. For a weight on semblance, it does less in two respects:

- Windows of band-limited traces are sums of a few shapes, however finely they are sampled. Their
  coefficients have the same singular values and semblance, and are filtered from the traces once.
  Where the shapes leave out too much, as at the edge of a mute, the samples themselves are taken.
- Bright windows are worked out first, with a sample of the faint ones. Any other is worked out only
  if the highest weight found near it would let it show. The rest keep the semblance of stretched
  windows, and the sample's σ1/σ2.
"""

from collections.abc import Callable
from functools import reduce
from threading import get_ident

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from moveout.data import Floats, Ints, Mask, Samples
from moveout.nmo.kernels import NmoInput, live_outputs
from moveout.runtime import THREADS, Progress, run_chunks, stage
from moveout.runtime.simd import LANES, whole_vectors, zeros
from moveout.spectra.coherence import EMPTY
from moveout.spectra.shifted_gram import GramRoom, filtered, shifted_ratios

_BRIGHT = 0.1  # Of semblance.
_VISIBLE = 0.006  # Of weighted semblance. An error of 0.01 is allowed.
_FLAT = 0.0005  # A cell so near its neighbours' weighted semblance may be the top of a peak.
_SHIFT_GAIN = 0.015  # What a faint window's semblance may gain from being shifted.
_SAMPLE_STEP, _NEAR = 40, 2  # In velocities.
_DOUBT = 1.5  # How many times further from 1 than those near it a σ1/σ2 may be.
_LOST = 1e-3  # The share of a typical window's energy that the shapes may leave out.
_SAMPLED = 2000  # Windows that the shapes are taken from.
_QUIET = 1e-9  # Of the mean energy. Raw traces fade far, but below this a window is only rounding.
_MAX_BYTES = 200e6  # Of the filtered traces.
_FEWEST_CELLS, _MOST_CELLS = 8, 200  # In a chunk of work.


class RatioScan:
    """`nmo` is `with_room`, and `stretched` is the semblance [velocity, time] of stretched windows.

    A cell is one vector of times at one velocity.
    """

    def __init__(
        self, nmo: NmoInput, slowness: Floats, window: int, stretched: Samples, quick: bool
    ) -> None:
        count, self._size = stretched.shape
        length, delays = whole_vectors(self._size), np.outer(slowness, nmo.offsets)
        self._slowness, self._quick = slowness, quick
        self._spans = live_outputs(nmo.live, nmo.start, delays, nmo.stretch)
        self._out = np.zeros((3, count, length), np.float32)
        self._out[0, :, : self._size] = stretched
        self._semblance = _highest(self._out[0])
        self._done = np.zeros((count, length // LANES), bool)
        self._plain = _Terms(nmo, window, 1)
        self._reduced = _reduced(self._plain, length) if quick else self._plain

    @property
    def result(self) -> Samples:
        """[3, velocity, time]: the semblance, σ1/σ2 and the low-fold taper."""
        return self._out[:, :, : self._size]

    def start(self, progress: Progress) -> None:
        """All of it, or if it is quick, enough to set a weight by."""
        if not self._quick:
            self._fill(~self._done, progress)
            return
        count, cells = self._done.shape
        # Staggered, so that what the sample misses at one time it meets a little later.
        step, times = min(_SAMPLE_STEP, max(count // 5, 1)), np.arange(cells)
        sample = step * np.arange(count // step)[:, None] + 13 * times % step
        wanted = _either(self._semblance >= _BRIGHT)
        wanted[sample, times] = True
        wanted[:, (self._size - self._plain.count) // LANES :] = True  # Shifting adds much here.
        self._fill(wanted, progress)
        ratios = self._out[1].reshape(count, cells, LANES)
        usual = np.sort(ratios[sample, times], axis=0)[(len(sample) - 1) // 2]
        known = ratios[wanted]
        ratios[:] = usual
        ratios[wanted] = known

    def finish(self, weight: Callable[[Samples], Samples], progress: Progress) -> None:
        """Work out all that could show under this `weight`, which rises with σ1/σ2."""
        if not self._done.all():
            self._fill_visible(weight, stage(progress, 0, 0.8))
        if self._reduced is not self._plain:
            # The least error can move the top of a broad peak far, so tops take no short cut.
            values = self._out[0] * weight(self._out[1])
            padded = np.pad(values, [(1, 1), (0, 0)], "edge")
            highest = np.maximum(padded[:-2], padded[2:])
            tops = _either(_highest(values * (values > highest - _FLAT)) >= _BRIGHT)
            tops = tops | np.roll(tops, 1, axis=0) | np.roll(tops, -1, axis=0)
            self._fill(tops, stage(progress, 0.8, 1), self._plain)

    def _fill_visible(self, weight: Callable[[Samples], Samples], progress: Progress) -> None:
        def most(ratios: Samples) -> Samples:
            return weight(1 + np.float32(_DOUBT) * (_highest(ratios) - 1))

        weights, ratios = most(self._out[1]), self._out[1].reshape(*self._done.shape, LANES)
        # The error is at most S (w - w(1)) + gain · w, where w is the highest weight that may be.
        least, share = weight(np.ones((1, 1), np.float32)), 0.5
        needed = (_VISIBLE + least * self._semblance) / (self._semblance + np.float32(_SHIFT_GAIN))
        while (wanted := _either(_highest_near(weights) > needed) & ~self._done).any():
            self._fill(wanted, stage(progress, 1 - 2 * share, 1 - share))
            weights.reshape(*wanted.shape, 2)[wanted], share = most(ratios[wanted]), share / 2

    def _fill(self, wanted: Mask, progress: Progress, terms: "_Terms | None" = None) -> None:
        # Velocity is the inner loop, since neighbouring ones read much the same samples.
        cells = np.ascontiguousarray(np.argwhere(wanted.T), np.int64)

        def work(part: slice) -> None:
            if len(doubtful := self._ratios(terms or self._reduced, cells[part])):
                self._ratios(self._plain, doubtful)

        chunk = min(max(len(cells) // (8 * THREADS), _FEWEST_CELLS), _MOST_CELLS)
        run_chunks(work, len(cells), chunk, progress)
        self._done |= wanted

    def _ratios(self, terms: "_Terms", cells: Ints) -> Ints:
        """Gives the cells that these terms do not suit."""
        nmo, where = terms.nmo, (self._size, self._slowness, self._spans, cells)
        eta, doubts = nmo.eta if len(nmo.eta) else None, np.zeros(len(cells), bool)
        shifted_ratios(nmo, eta, terms.stride, *where, terms.room, self._out, doubts)
        return cells[doubts]


class _Terms:
    """Windows as `count` terms, which lie `stride` apart in the traces of `nmo`."""

    def __init__(self, nmo: NmoInput, count: int, stride: int) -> None:
        self.nmo, self.count, self.stride = nmo, count, stride
        self._rooms: dict[int, GramRoom] = {}

    @property
    def room(self) -> GramRoom:
        """This thread's."""
        if get_ident() not in self._rooms:
            self._rooms[get_ident()] = GramRoom.empty(self.count, self.stride > 1)
        return self._rooms[get_ident()]


def _reduced(plain: _Terms, length: int) -> _Terms:
    """The coefficients of the main shapes, unless that would save little."""
    traces = plain.nmo.traces
    shapes = _main_shapes(traces, plain.count)
    count = len(shapes) + 1
    if count > 0.85 * plain.count or count * traces.nbytes > _MAX_BYTES:
        return plain
    stride = length + LANES | LANES  # An odd number of cache lines spreads over the cache's sets.
    terms, chunk = zeros(len(traces), count * stride), -(-len(traces) // THREADS)
    run_chunks(lambda rows: filtered(traces[rows], shapes, stride, terms[rows]), len(traces), chunk)
    return _Terms(plain.nmo._replace(traces=terms), count, stride)


def _highest(values: Samples) -> Samples:
    """Of each half vector along the rows. In pairs, since NumPy is slow to reduce a short axis."""
    flat = values.ravel()
    for _ in range(LANES.bit_length() - 2):
        flat = np.maximum(flat[::2], flat[1::2])
    return flat.reshape(len(values), -1)


def _either(halves: Mask) -> Mask:
    return halves[:, ::2] | halves[:, 1::2]


def _highest_near(values: Samples) -> Samples:
    """[velocity, time]: within `_NEAR` velocities, and one step in time."""
    padded = np.pad(values, [(_NEAR, _NEAR), (1, 1)])
    rows = np.maximum(np.maximum(padded[:, :-2], padded[:, 2:]), padded[:, 1:-1])
    return reduce(np.maximum, (rows[n : n + len(values)] for n in range(2 * _NEAR + 1)))


def _main_shapes(traces: Samples, window: int) -> Samples:
    """[shape, sample]: the principal components of the traces' windows, loud and quiet alike."""
    windows = sliding_window_view(traces, window, axis=1)
    some = np.linspace(0, len(traces) - 1e-6, _SAMPLED).astype(int)
    # Steps of the golden ratio spread the times evenly, for any number of traces.
    times = (np.arange(_SAMPLED) * (5**0.5 - 1) / 2 % 1 * windows.shape[1]).astype(int)
    sample = windows[some, times].astype(np.float64)
    energy = np.square(sample).sum(axis=1, keepdims=True)
    sample /= np.sqrt(energy + _QUIET * energy.mean() + EMPTY)
    sizes, shapes = np.linalg.eigh(sample.T @ sample)
    needed = np.count_nonzero(sizes.cumsum() >= _LOST * sizes.sum())
    return np.ascontiguousarray(shapes.T[needed // -2 * 2 :], np.float32)  # They cost by pairs.
