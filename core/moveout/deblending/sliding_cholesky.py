"""Solve (B Γ Bᴴ + ε I) w = d for one receiver after another, with a frequency in each lane.

Receivers hear much the same records. So one Cholesky factor L is kept, and has the records that a
receiver lacks taken out, and its new ones added, for N² each and not N³. L is a packed triangle of
complex vectors, with the reciprocal of each diagonal entry in place of its imaginary part.
"""

from typing import Any, NamedTuple

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.runtime import kernel
from moveout.runtime.simd import LANES, if_less, load, splat, sqrt, zeros
from moveout.runtime.simd_complex import get, minus, plus, put, times, times_conjugate

REMOVE, APPEND, SOLVE = range(3)
"""The steps. They go with a place in the factor, a record, and the first row of a right side."""


class Shots(NamedTuple):
    """Those of record r are `firsts[r]` to `firsts[r + 1]`, at `x` (m).

    `codes` are a exp(-iωτ) and `phases` exp(iπ band x), as [shot, real or imaginary, lane].
    `band` is in cycles of two metres.
    """

    firsts: Ints
    x: Floats
    codes: Samples
    phases: Samples
    band: Samples


def solve_in_turn(
    steps: Ints, most: int, shots: Shots, damping: float, sides: Samples, column: int
) -> None:
    """Follow `steps[n, 2]` on `sides[row, real or imaginary, frequency]`, from `column` on.

    The factor never holds more than `most` records.
    """
    factor, spare = zeros(most * (most + 1) // 2, 2, LANES), zeros(2 * most, 2, LANES)
    _follow(steps, shots, damping, sides, column, factor, spare, np.zeros(most, np.int64))


@kernel
def _follow(
    steps: Ints, shots: Shots, damping: float, sides: Samples, column: int, factor: Samples,
    spare: Samples, held: Ints,
) -> None:  # fmt: skip
    count = 0
    for n in range(len(steps)):
        step, which = steps[n, 0], steps[n, 1]
        if step == REMOVE:
            _remove(factor, count, which, spare)
            count -= 1
            for i in range(which, count):
                held[i] = held[i + 1]
        elif step == APPEND:
            held[count] = which
            for i in range(count + 1):
                put(spare, i, 0, _entry(shots, held[i], which))
            _append(factor, count, spare, damping)
            count += 1
        else:
            for i in range(count):
                put(spare, i, 0, get(sides, which + i, column))
            _forward(factor, count, spare)
            _backward(factor, count, spare)
            for i in range(count):
                put(sides, which + i, column, get(spare, i, 0))


@kernel
def _entry(shots: Shots, first: int, second: int) -> Any:
    """Of B Γ Bᴴ, between two records. Γ = sin(π band d) / (π d) for shots d apart."""
    total = splat(0), splat(0)
    for s in range(shots.firsts[first], shots.firsts[first + 1]):
        for r in range(shots.firsts[second], shots.firsts[second + 1]):
            gamma, distance = load(shots.band, 0), shots.x[s] - shots.x[r]
            if distance:
                sine = times_conjugate(get(shots.phases, s, 0), get(shots.phases, r, 0))[1]
                gamma = sine * splat(1 / (np.pi * distance))
            codes = times_conjugate(get(shots.codes, s, 0), get(shots.codes, r, 0))
            total = plus(total, _real_times(gamma, codes))
    return total


@kernel
def _append(factor: Samples, count: int, column: Samples, damping: float) -> None:
    """Add a row to L, from the new last `column` of the matrix."""
    _forward(factor, count, column)
    row, pivot = count * (count + 1) >> 1, get(column, count, 0)[0]
    for j in range(count):
        real, imaginary = get(column, j, 0)
        put(factor, row + j, 0, (real, splat(0) - imaginary))
        pivot -= real * real + imaginary * imaginary
    # Only rounding can take it below zero.
    diagonal = sqrt(
        if_less(pivot + splat(damping), splat(damping), splat(0), pivot) + splat(damping)
    )
    put(factor, row + count, 0, (diagonal, splat(1) / diagonal))


@kernel
def _remove(factor: Samples, count: int, place: int, rotations: Samples) -> None:
    """Take a row and column out, and fold that column into those after it by Givens rotations."""
    for i in range(place + 1, count):
        row, moved = i * (i + 1) >> 1, i * (i - 1) >> 1
        rest = get(factor, row + place, 0)
        for j in range(place):
            put(factor, moved + j, 0, get(factor, row + j, 0))
        for j in range(place + 1, i):
            cosine, sine = get(rotations, 2 * j, 0)[0], get(rotations, 2 * j + 1, 0)
            entry = get(factor, row + j, 0)
            turned = plus(_real_times(cosine, entry), times_conjugate(rest, sine))
            put(factor, moved + j - 1, 0, turned)
            rest = minus(_real_times(cosine, rest), times(sine, entry))
        before = get(factor, row + i, 0)[0]
        diagonal = sqrt(before * before + rest[0] * rest[0] + rest[1] * rest[1])
        inverse = splat(1) / diagonal
        put(factor, moved + i - 1, 0, (diagonal, inverse))
        put(rotations, 2 * i, 0, (before * inverse, inverse))
        put(rotations, 2 * i + 1, 0, _real_times(inverse, rest))


@kernel
def _forward(factor: Samples, count: int, side: Samples) -> None:
    """side = L⁻¹ side."""
    for i in range(count):
        row, total = i * (i + 1) >> 1, get(side, i, 0)
        for j in range(i):
            total = minus(total, times(get(factor, row + j, 0), get(side, j, 0)))
        put(side, i, 0, _real_times(get(factor, row + i, 0)[1], total))


@kernel
def _backward(factor: Samples, count: int, side: Samples) -> None:
    """side = L⁻ᴴ side."""
    for i in range(count - 1, -1, -1):
        row = i * (i + 1) >> 1
        found = _real_times(get(factor, row + i, 0)[1], get(side, i, 0))
        put(side, i, 0, found)
        for j in range(i):
            put(side, j, 0, minus(get(side, j, 0), times_conjugate(found, get(factor, row + j, 0))))


@kernel
def _real_times(real: Any, value: Any) -> Any:
    return real * value[0], real * value[1]
