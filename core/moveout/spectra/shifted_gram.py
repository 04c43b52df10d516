"""Semblance and σ1/σ2 of shifted windows, with each lane of a vector as one time.

Each such window has a Gram matrix of its own, which costs M W² / 2 products for M traces and W
terms. Term m of the window about sample j of trace i is `traces[i, m · stride + j]`.
"""

from typing import Any, NamedTuple

import numpy as np

from moveout.data import Floats, Ints, Mask, Samples
from moveout.nmo.kernels import NmoInput, within
from moveout.nmo.windows import window_centre
from moveout.runtime import kernel
from moveout.runtime.simd import (
    LANES,
    fraction,
    if_less,
    lane_sum,
    load,
    ramp,
    sample_before,
    splat,
    sqrt,
    store,
    zeros,
)
from moveout.spectra.coherence import fold_taper, share
from moveout.spectra.singular import ratio_of_gram

_CUT_BYTES = 22_000  # Of the windows that are cut at once. They stay in the nearest cache.
_MOST_LOST = 0.005  # Of a window's energy, for its coherence to stay within 0.01.


class GramRoom(NamedTuple):
    """What one thread works in: windows `cut[trace, term, lane]`, and their Gram `square`.

    One more term, which is 1 in a live trace, makes the last row of `square` the stack and fold.
    """

    rows: Ints
    cut: Samples
    square: Samples
    packed: Samples
    vectors: Samples

    @classmethod
    def empty(cls, terms: int, reduced: bool) -> "GramRoom":
        """If `reduced`, the last of the `terms` is what `filtered` left out."""
        traces, wide = max(_CUT_BYTES // (4 * LANES * (terms + 1)), 8), terms + 4
        arrays = (traces, wide), (terms + 2, wide), (wide * wide,), (4, terms - reduced)
        cut, square, packed, vectors = (zeros(*shape, LANES) for shape in arrays)
        return cls(np.zeros(traces, np.int64), cut, square, packed.ravel(), vectors)


@kernel
def filtered(traces: Samples, shapes: Samples, stride: int, out: Samples) -> None:
    """out[i, m · stride + j] = Σ_k shapes[m, k] traces[i, j + k].

    One more term is the root of the energy that the shapes leave out of that window.
    """
    zero = splat(0)
    for i in range(len(traces)):
        for j in range(0, stride, LANES):
            lost = zero
            for k in range(shapes.shape[1]):
                lost += load(traces, (i, j + k)) * load(traces, (i, j + k))
            for m in range(len(shapes)):
                total = zero
                for k in range(shapes.shape[1]):
                    total += splat(shapes[m, k]) * load(traces, (i, j + k))
                store(out, (i, m * stride + j), total)
                lost -= total * total
            store(out, (i, len(shapes) * stride + j), sqrt(if_less(lost, zero, zero, lost)))


@kernel
def shifted_ratios(
    nmo: NmoInput, eta: Floats | None, stride: int, size: int, slowness: Floats, spans: Ints,
    cells: Ints, room: GramRoom, out: Samples, doubts: Mask,
) -> None:  # fmt: skip
    """The semblance, σ1/σ2 and low-fold taper, into `out[3, velocity, time]` at these `cells`.

    A cell is a vector of times and a velocity. `spans[velocity, trace]` are the `live_outputs`.
    `doubts[cell]` says whether its terms leave out too much of any window.
    """
    traces, _, offsets, _, start, _ = nmo
    rows, cut, square, packed, vectors = room
    terms, zero, last = len(square) - 2, splat(0), splat(size - 1)
    for cell in range(len(cells)):
        k, v = cells[cell, 0] * LANES, cells[cell, 1]
        t0 = splat(start + k) + ramp()
        t2, count = if_less(t0, zero, zero, t0 * t0), 0
        for p in range(terms + 2):
            for q in range(p + 1):
                store(square, (p, q, 0), zero)
        for i in range(len(offsets)):
            delay = offsets[i] * slowness[v]
            if eta is not None:
                _cut_with_eta(nmo, i, delay, k, size, stride, cut[count, : terms + 1])
                count += 1
            elif spans[v, i, 0] < k + LANES and k < spans[v, i, 1]:
                at = sqrt(t2 + splat(delay * delay)) - splat(start)
                store(cut, (count, 0, 0), if_less(at, last, at, last))
                store(cut, (count, terms, 0), within(splat(1), k, spans[v, i, 0], spans[v, i, 1]))
                rows[count], count = i, count + 1
            if count == len(cut) or i == len(offsets) - 1:
                if eta is None:
                    _cut(traces, rows, count, terms, stride, cut)
                _add_gram(cut, count, square)
                count = 0
        power = energy = zero
        for m in range(vectors.shape[1]):
            stack = load(square, (terms, m, 0))
            power, energy = power + stack * stack, energy + load(square, (m, m, 0))
        lost = load(square, (terms - 1, terms - 1, 0)) if vectors.shape[1] < terms else zero
        fold_energy = load(square, (terms, terms, 0)) * (energy + lost)
        taper = fold_taper(fold_energy, energy + lost, len(offsets))
        doubts[cell] = lane_sum(if_less(energy * splat(_MOST_LOST), lost, taper, zero)) > 0
        store(out, (0, v, k), taper * share(power, fold_energy))
        store(out, (1, v, k), ratio_of_gram(square, energy, packed, vectors))
        store(out, (2, v, k), taper)


@kernel
def _cut(traces: Samples, rows: Ints, count: int, terms: int, stride: int, cut: Samples) -> None:
    """The windows of `count` of these `rows`, at the positions that their first terms hold."""
    for n in range(count):
        at, alive, i = load(cut, (n, 0, 0)), load(cut, (n, terms, 0)), rows[n]
        late = alive * fraction(at)
        after = sample_before(traces, (i, 0), at)
        for m in range(terms):
            before = after if stride == 1 else sample_before(traces, (i, m * stride), at)
            after = sample_before(traces, (i, m * stride + 1), at)
            store(cut, (n, m, 0), (alive - late) * before + late * after)


@kernel
def _add_gram(cut: Samples, count: int, square: Samples) -> None:
    """square[p, q] += Σ_i cut[i, p] · cut[i, q] in each lane, for q ≤ p and i < `count`.

    Two rows by three columns are as many sums as AVX2 has registers for.
    """
    for p in range(0, len(square) - 1, 2):
        for q in range(0, p + 2, 3):
            ax = ay = az = bx = by = bz = splat(0)
            for i in range(count):
                a, b = load(cut, (i, p, 0)), load(cut, (i, p + 1, 0))
                x, y, z = load(cut, (i, q, 0)), load(cut, (i, q + 1, 0)), load(cut, (i, q + 2, 0))
                ax, bx, ay, by = ax + a * x, bx + b * x, ay + a * y, by + b * y
                az, bz = az + a * z, bz + b * z
            _add_three(square, p, q, ax, ay, az)
            _add_three(square, p + 1, q, bx, by, bz)


@kernel
def _add_three(square: Samples, p: int, q: int, x: Any, y: Any, z: Any) -> None:
    store(square, (p, q, 0), load(square, (p, q, 0)) + x)
    store(square, (p, q + 1, 0), load(square, (p, q + 1, 0)) + y)
    store(square, (p, q + 2, 0), load(square, (p, q + 2, 0)) + z)


@kernel
def _cut_with_eta(
    nmo: NmoInput, i: int, delay: float, k: int, size: int, stride: int, cut: Samples
) -> None:
    """A lane at a time, since η can change too fast for vector loads to follow."""
    traces, live, _, eta, start, stretch = nmo
    for lane in range(LANES):
        time = min(k + lane, size - 1)
        at, alive = window_centre(
            start + time, delay, eta[time], start, stretch, live[i, 0], live[i, 1]
        )
        j = min(int(at), size - 1)
        early, late = np.float32(alive * (1 + j - at)), np.float32(alive * (at - j))
        for m in range(len(cut) - 1):
            cut[m, lane] = early * traces[i, m * stride + j] + late * traces[i, m * stride + j + 1]
        cut[-1, lane] = alive
