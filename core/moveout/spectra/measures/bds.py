"""Bootstrapped differential semblance, after Abbad and Ursin.

    D = M Σ_k Σ_i (a[i, k] - a[i-1, k])² / (4 (M - 1) Σ_k Σ_i a[i, k]²)
    BDS = S Π_r (1 - D_r)

Each r is one reordering of the M live traces i, and k runs over the window.
"""

from functools import lru_cache
from typing import Any

import numpy as np

from moveout.data import Ints, Samples
from moveout.runtime import kernel
from moveout.runtime.jit import LANES
from moveout.runtime.simd import load, splat, store
from moveout.spectra.coherence import SEMBLANCE_ROW, WINDOW_ENERGY, FlatGathers, share, window_sum
from moveout.spectra.measure import Measure
from moveout.spectra.settings import BdsOrder, ScanSettings

_HEAD, _NEXT, _LIVE, _RANK = range(4)


def _compute(gathers: FlatGathers, scan: ScanSettings) -> Samples:
    near_far, out = scan.bds_order == BdsOrder.NEAR_FAR, gathers.new_output()
    traces, columns = gathers.padded.shape[1:]
    ranks = _ranks(traces, near_far, scan.bds_passes, scan.bds_seed)
    room = np.empty(columns, np.float32), np.zeros((4, max(columns, 2 * traces)), np.int64)
    _bds(gathers, ranks, near_far, *room, out)
    return out


@lru_cache(8)
def _ranks(traces: int, near_far: bool, passes: int, seed: int) -> Ints:
    """[pass, trace]: the place of each trace, by distance, in the order of that pass."""
    if near_far:
        return np.arange(traces, dtype=np.int64)[np.newaxis]
    random = np.random.default_rng(seed)
    return np.argsort([random.permutation(traces) for _ in range(passes)]).astype(np.int64)


@kernel
def _bds(
    flat: FlatGathers, ranks: Ints, near_far: bool, term: Samples, lists: Ints, out: Samples
) -> None:
    """`term[column]` and `lists` are room to work in.

    With `near_far`, the live traces are taken from the two ends of their order in turn. That has
    to follow the mute: once the far traces are gone, a fixed order would pair only near ones.
    """
    padded, spans, _, by_window, trend, _, window, _, first = flat
    end = len(term) - LANES
    for n in range(len(padded)):
        # A linked list for each column, of the spans that end there. 2i starts i, and 2i + 1 stops.
        for column in range(end):
            lists[_HEAD, column] = -1
        for i in range(len(trend)):
            for side in range(2 * (spans[n, i, 0] < spans[n, i, 1])):
                lists[_NEXT, 2 * i + side] = lists[_HEAD, spans[n, i, side]]
                lists[_HEAD, spans[n, i, side]] = 2 * i + side
        for r in range(len(ranks)):
            column = count = 0
            while column < end:
                change = lists[_HEAD, column]
                while change >= 0:
                    count = _change_live(
                        lists, count, change & 1, (change >> 1) * len(term), ranks[r, change >> 1]
                    )
                    change = lists[_NEXT, change]
                stop = column + 1
                while stop < end and lists[_HEAD, stop] < 0:
                    stop += 1
                scale = splat(count / (4 * count - 4) if count > 1 else 0.0)
                # Lanes past `stop` are overwritten on the next round.
                for k in range(column, stop, LANES):
                    store(term, k, scale * _differences(padded, n, k, lists, count, near_far))
                column = stop
            for k in range(0, out.shape[1], LANES):
                kept = load(out, (n, k)) if r else load(by_window, (n, SEMBLANCE_ROW, k))
                lost = share(
                    window_sum(term, first + k, window), load(by_window, (n, WINDOW_ENERGY, k))
                )
                store(out, (n, k), kept - kept * lost)


@kernel
def _change_live(lists: Ints, count: int, stops: int, start: int, rank: int) -> int:
    """Add a trace to the `count` live ones by its `rank`, or take it out if it `stops`.

    They are listed by where their rows `start` in the gather.
    """
    j = count
    while j and lists[_RANK, j - 1] > rank:
        j -= 1
    for row in range(_LIVE, _RANK + 1):
        if stops:
            for later in range(j, count):
                lists[row, later - 1] = lists[row, later]
        else:
            for later in range(count, j, -1):
                lists[row, later] = lists[row, later - 1]
            lists[row, j] = start if row == _LIVE else rank
    return count + 1 - 2 * stops


@kernel
def _differences(padded: Samples, n: int, k: int, lists: Ints, count: int, near_far: bool) -> Any:
    """Σ (a[i] - a[i-1])² over the `count` live traces of gather `n`, from column `k` on."""
    odd = even = splat(0)
    before = load(padded, (n, 0, k + lists[_LIVE, 0]))
    far, far_step, near, near_step = (count - 1, -1, 1, 1) if near_far else (1, 2, 2, 2)
    for _ in range(count - 1 >> 1):
        a = load(padded, (n, 0, k + lists[_LIVE, np.uint64(far)]))
        b = load(padded, (n, 0, k + lists[_LIVE, np.uint64(near)]))
        odd += (a - before) * (a - before)
        even += (b - a) * (b - a)
        before, far, near = b, far + far_step, near + near_step
    if count and not count & 1:
        a = load(padded, (n, 0, k + lists[_LIVE, far]))
        odd += (a - before) * (a - before)
    return odd + even


MEASURE = Measure(
    "BDS",
    "Bootstrapped differential semblance: dimmed where reordered traces differ.",
    _compute,
    in_migration=True,
)
