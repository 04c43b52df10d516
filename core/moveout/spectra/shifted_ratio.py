"""Semblance and σ1/σ2 of shifted windows, with each lane of a vector as one time.

Each such window has a Gram matrix of its own, which costs M W² / 2 products. The quick way does
less in two respects:

- Windows of band-limited traces are sums of a few shapes, however finely they are sampled. Their
  coefficients have the same singular values and semblance, and are filtered from the traces once.
- If that saves too little, windows of faint semblance are passed over, since no weight can make
  them bright. They keep the semblance of stretched windows, and a σ1/σ2 of 1.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from moveout.data import Floats, Mask, Samples
from moveout.nmo.kernels import NmoInput, live_outputs
from moveout.nmo.windows import window_centre
from moveout.runtime import kernel
from moveout.runtime.jit import LANES
from moveout.runtime.simd import (
    aligned_zeros,
    if_less,
    interpolate,
    load,
    ramp,
    splat,
    sqrt,
    store,
    whole_vectors,
)
from moveout.spectra.coherence import EMPTY, fold_taper, scaled_ratio
from moveout.spectra.singular import ratio_of_gram

_FAINT = 0.02  # Of semblance.
_COSTLY = 15  # Faint windows are passed over if the rest costs more than so many whole traces.
_LOST = 1e-3  # The share of a typical window's energy that the shapes may leave out.
_SAMPLED = 2000  # Windows that the shapes are taken from.
_QUIET = 1e-3  # Windows below this share of the mean energy count for less among those.
_MAX_BYTES = 200e6  # Of the filtered traces.
_TILE = 3  # The rows and columns that `_add_gram` unrolls.
_TRACES_AT_ONCE = 32  # Their windows stay in the processor's nearest cache.


class RatioScan:
    """`fill` works out some velocities of `result`. `nmo` is `with_room`.

    `stretched` is the semblance [velocity, time] of stretched windows.
    """

    def __init__(
        self, nmo: NmoInput, slowness: Floats, window: int, stretched: Samples, quick: bool
    ) -> None:
        count, self._size = stretched.shape
        self._slowness, self._terms, self._stride = slowness, window, 1
        self._out = np.zeros((count, 3, whole_vectors(self._size)), np.float32)
        self._out[:, 0, : self._size], self._out[:, 1] = stretched, 1
        self._wanted = np.ones((count, self._out.shape[2] // LANES), bool)
        if quick:
            shapes = _main_shapes(nmo.traces, window)
            if len(shapes) < window and len(shapes) * nmo.traces.nbytes < _MAX_BYTES:
                # An odd number of cache lines keeps the terms from crowding into one cache set.
                self._terms, self._stride = len(shapes), self._out.shape[2] + LANES | LANES
                nmo = nmo._replace(traces=_filtered(nmo.traces, shapes, self._stride))
            if len(nmo.offsets) * self._terms**2 > _COSTLY * window**2:
                self._wanted[:] = (self._out[:, 0] >= _FAINT).reshape(count, -1, LANES).any(axis=2)
        self._nmo = nmo

    def fill(self, rows: slice) -> None:
        where = self._slowness[rows], self._wanted[rows]
        _ratios(self._nmo, self._terms, self._stride, self._size, *where, self._out[rows])

    @property
    def result(self) -> Samples:
        """[3, velocity, time]: the semblance, σ1/σ2 and the low-fold taper."""
        return self._out[:, :, : self._size].transpose(1, 0, 2)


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
    return np.ascontiguousarray(shapes.T[needed // -_TILE * _TILE :], np.float32)  # Whole tiles.


@kernel
def _filtered(traces: Samples, shapes: Samples, stride: int) -> Samples:
    """out[i, m · stride + j] = Σ_k shapes[m, k] traces[i, j + k]."""
    out = np.zeros((len(traces), len(shapes) * stride), np.float32)
    for i in range(len(traces)):
        for m in range(len(shapes)):
            for j in range(0, stride, LANES):
                total = splat(0)
                for k in range(shapes.shape[1]):
                    total += splat(shapes[m, k]) * load(traces, (i, j + k))
                store(out, (i, m * stride + j), total)
    return out


@kernel
def _add_gram(cut: Samples, count: int, square: Samples) -> None:
    """square[p, q] += Σ_i cut[i, p] · cut[i, q] in each lane, for q ≤ p and i < `count`.

    The last column of `square` gets the stack, Σ_i cut[i, p].
    """
    for p in range(0, len(square), _TILE):
        for q in range(0, p + 1, _TILE):
            ax = ay = az = bx = by = bz = cx = cy = cz = splat(0)
            if q < p:
                for i in range(count):
                    a, b, c = (
                        load(cut, (i, p, 0)),
                        load(cut, (i, p + 1, 0)),
                        load(cut, (i, p + 2, 0)),
                    )
                    x, y, z = (
                        load(cut, (i, q, 0)),
                        load(cut, (i, q + 1, 0)),
                        load(cut, (i, q + 2, 0)),
                    )
                    ax, ay, az = ax + a * x, ay + a * y, az + a * z
                    bx, by, bz = bx + b * x, by + b * y, bz + b * z
                    cx, cy, cz = cx + c * x, cy + c * y, cz + c * z
            else:
                x = y = z = splat(0)
                for i in range(count):
                    a, b, c = (
                        load(cut, (i, p, 0)),
                        load(cut, (i, p + 1, 0)),
                        load(cut, (i, p + 2, 0)),
                    )
                    ax, bx, by = ax + a * a, bx + b * a, by + b * b
                    cx, cy, cz = cx + c * a, cy + c * b, cz + c * c
                    x, y, z = x + a, y + b, z + c
                for row, total in ((p, x), (p + 1, y), (p + 2, z)):
                    store(
                        square, (row, len(square), 0), load(square, (row, len(square), 0)) + total
                    )
            for row, x, y, z in ((p, ax, ay, az), (p + 1, bx, by, bz), (p + 2, cx, cy, cz)):
                store(square, (row, q, 0), load(square, (row, q, 0)) + x)
                store(square, (row, q + 1, 0), load(square, (row, q + 1, 0)) + y)
                store(square, (row, q + 2, 0), load(square, (row, q + 2, 0)) + z)


@kernel
def _ratios(
    nmo: NmoInput, terms: int, stride: int, size: int, slowness: Floats, wanted: Mask, out: Samples
) -> None:
    """Fill `out[velocity, 3, time]` in the vectors of times that are `wanted[velocity, vector]`.

    Term m of the window about sample j is `nmo.traces[i, m · stride + j]`.
    """
    traces, live, offsets, etas, start, stretch = nmo
    room, zero, one = -(-terms // _TILE) * _TILE, splat(0), splat(1)
    cut = aligned_zeros(_TRACES_AT_ONCE * room * LANES).reshape(_TRACES_AT_ONCE, room, LANES)
    square = aligned_zeros(room * (room + 1) * LANES).reshape(room, room + 1, LANES)
    gram = aligned_zeros(square.size)
    vectors = aligned_zeros(4 * terms * LANES).reshape(4, terms, LANES)
    power, energy, fold_energy = aligned_zeros(LANES), aligned_zeros(LANES), aligned_zeros(LANES)
    centres, alive = aligned_zeros(LANES), aligned_zeros(LANES)
    spans = np.empty((len(slowness), len(offsets), 2), np.int64)
    for v in range(len(slowness)):
        for i in range(len(offsets)):
            delay2 = (offsets[i] * slowness[v]) ** 2
            spans[v, i, 0], spans[v, i, 1] = live_outputs(
                live[i, 0], live[i, 1], start, delay2, stretch
            )
    # Velocity is the inner loop, since neighbouring ones read much the same samples.
    for k in range(0, size, LANES):
        index, t0 = splat(k) + ramp(), splat(start + k) + ramp()
        t0, last = if_less(t0, zero, zero, t0), splat(size - 1)
        for v in range(len(slowness)):
            if not wanted[v, k // LANES]:
                continue
            for p in range(room):
                for q in range(room + 1):
                    store(square, (p, q, 0), zero)
            count, fold = 0, zero
            for i in range(len(offsets)):
                delay, even = offsets[i] * slowness[v], True
                if len(etas):
                    for n in range(LANES):
                        j = min(k + n, size - 1)
                        at, alive[n] = window_centre(
                            start + j, delay, etas[j], start, stretch, live[i, 0], live[i, 1]
                        )
                        centres[n] = min(at, size - 1)
                        even &= n == 0 or 0 <= centres[n] - centres[n - 1] <= 1.001
                    position, mask = load(centres, 0), load(alive, 0)
                else:
                    low, high = spans[v, i, 0], spans[v, i, 1]
                    if high <= k or low >= k + LANES:
                        continue
                    position = sqrt(t0 * t0 + splat(delay**2)) - splat(start)
                    position = if_less(position, last, position, last)
                    mask = if_less(index, splat(low), zero, if_less(index, splat(high), one, zero))
                if even:
                    for m in range(terms):
                        values = mask * interpolate(traces, (i, m * stride), position)
                        store(cut, (count, m, 0), values)
                else:  # η changes too fast here for vector loads to follow.
                    for n in range(LANES):
                        j = int(centres[n])
                        for m in range(terms):
                            before, after = traces[i, m * stride + j], traces[i, m * stride + j + 1]
                            cut[count, m, n] = alive[n] * (
                                before + (centres[n] - j) * (after - before)
                            )
                count, fold = count + 1, fold + mask
                if count == _TRACES_AT_ONCE:
                    _add_gram(cut, count, square)
                    count = 0
            _add_gram(cut, count, square)
            stacked = total = zero
            for m in range(terms):
                stacked += load(square, (m, room, 0)) * load(square, (m, room, 0))
                total += load(square, (m, m, 0))
            store(power, 0, stacked)
            store(energy, 0, total)
            store(fold_energy, 0, fold * total)
            taper = out[v, 2, k : k + LANES]
            fold_taper(fold_energy, energy, len(offsets), taper)
            scaled_ratio(power, fold_energy, taper, out[v, 0, k : k + LANES])
            ratio_of_gram(square, energy, gram, vectors, out[v, 1, k : k + LANES])
