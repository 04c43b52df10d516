"""Fourier transforms inside a kernel, one in each lane.

SciPy's cannot be called from there, use a quarter of the lanes, and copy their data twice.
"""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from moveout.runtime.jit import kernel
from moveout.runtime.simd import splat
from moveout.runtime.simd_complex import get, minus, plus, put, scaled, times

_IN_CACHE = 128  # Rows that the nearest cache holds, with room to spare.
_COS1, _COS2 = (float(np.cos(0.4 * np.pi * n)) for n in (1, 2))
_SIN1, _SIN2 = (float(np.sin(0.4 * np.pi * n)) for n in (1, 2))
_SIN60 = 0.75**0.5


class FftPlan(NamedTuple):
    """`passes[n]` is (radix, span, first row, stop row), and `twiddles[k]` is exp(-2πik / size)."""

    passes: NDArray[np.int64]
    twiddles: NDArray[np.float32]
    forward: NDArray[np.int64]
    """The row that holds Σ_j x[j] exp(-2πijk / size) afterwards, for each k."""
    inverse: NDArray[np.int64]
    """The row that holds the same with +2πi. It is not divided by the size."""


@lru_cache(16)
def plan_fft(size: int) -> FftPlan:
    """`size` must have no prime factor above 5."""
    radices, rest = [], size
    for radix in (5, 3, 4, 2):
        while rest % radix == 0:
            radices.append(radix)
            rest //= radix
    assert rest == 1

    def passes(level: int, length: int, first: int, stop: int) -> list[tuple[int, ...]]:
        if level == len(radices):
            return []
        span = length // radices[level]
        # Depth first, so that most passes find their rows in the cache.
        step = span if length > _IN_CACHE else stop - first
        later = (passes(level + 1, span, row, row + step) for row in range(first, stop, step))
        return [(radices[level], span, first, stop), *(each for some in later for each in some)]

    rows, digits, span = np.zeros(size, np.int64), np.arange(size), size
    for radix in radices:
        span //= radix
        rows, digits = rows + digits % radix * span, digits // radix
    twiddles = np.exp(-2j * np.pi * np.arange(size) / size).astype(np.complex64).view(np.float32)
    table = np.array(passes(0, size, 0, size), np.int64).reshape(-1, 4)
    return FftPlan(table, twiddles.reshape(size, 2), rows, rows[-np.arange(size)])


@kernel
def fft(data: NDArray[np.float32], plan: FftPlan) -> None:
    """Of `data[row, real or imaginary, lane]`, in place, by decimation in frequency."""
    passes, turns, _, _ = plan
    for n in range(len(passes)):
        radix, span = passes[n, 0], passes[n, 1]
        step = len(turns) // (radix * span)
        for first in range(passes[n, 2], passes[n, 3], radix * span):
            for j in range(span):
                i, k = first + j, j * step
                a, b = get(data, i, 0), get(data, i + span, 0)
                if radix == 4:
                    c, d = get(data, i + 2 * span, 0), get(data, i + 3 * span, 0)
                    a, c, b, d = plus(a, c), minus(a, c), plus(b, d), minus(b, d)
                    put(data, i, 0, plus(a, b))
                    _put_turned(data, i + 2 * span, minus(a, b), turns, 2 * k)
                    _put_pair(data, i, span, 1, 3, c, d, turns, k)
                elif radix == 5:
                    c, d = get(data, i + 2 * span, 0), get(data, i + 3 * span, 0)
                    e = get(data, i + 4 * span, 0)
                    b, e, c, d = plus(b, e), minus(b, e), plus(c, d), minus(c, d)
                    put(data, i, 0, plus(a, plus(b, c)))
                    even = plus(plus(a, scaled(b, _COS1)), scaled(c, _COS2))
                    _put_pair(
                        data,
                        i,
                        span,
                        1,
                        4,
                        even,
                        plus(scaled(e, _SIN1), scaled(d, _SIN2)),
                        turns,
                        k,
                    )
                    even = plus(plus(a, scaled(b, _COS2)), scaled(c, _COS1))
                    _put_pair(
                        data,
                        i,
                        span,
                        2,
                        3,
                        even,
                        minus(scaled(e, _SIN2), scaled(d, _SIN1)),
                        turns,
                        k,
                    )
                elif radix == 3:
                    c = get(data, i + 2 * span, 0)
                    b, c = plus(b, c), minus(b, c)
                    put(data, i, 0, plus(a, b))
                    _put_pair(
                        data, i, span, 1, 2, minus(a, scaled(b, 0.5)), scaled(c, _SIN60), turns, k
                    )
                else:
                    put(data, i, 0, plus(a, b))
                    _put_turned(data, i + span, minus(a, b), turns, k)


@kernel
def _put_pair(
    data: NDArray[np.float32], i: int, span: int, low: int, high: int, even: Any, odd: Any,
    turns: NDArray[np.float32], k: int,
) -> None:  # fmt: skip
    """Outputs `low` and `high` of a butterfly, which are even ∓ i odd."""
    _put_turned(data, i + low * span, (even[0] + odd[1], even[1] - odd[0]), turns, low * k)
    _put_turned(data, i + high * span, (even[0] - odd[1], even[1] + odd[0]), turns, high * k)


@kernel
def _put_turned(
    data: NDArray[np.float32], row: int, value: Any, turns: NDArray[np.float32], k: int
) -> None:
    at = np.uint64(k)
    put(data, row, 0, times(value, (splat(turns[at, 0]), splat(turns[at, 1]))) if k else value)
