"""The inner loops of velocity continuation.

A spectrum is [block of Ω, k, real or imaginary, lane], with one Ω in each lane. After the transform
across the line it is turned, so that each lane is a midpoint for the transform in t².
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from moveout.data import Floats, Ints, Samples
from moveout.migration.kernels import cubic_taps
from moveout.runtime import kernel
from moveout.runtime.simd import (
    LANES,
    aligned_zeros,
    if_less,
    load,
    ramp,
    splat,
    store,
    transpose,
    zeros,
)
from moveout.runtime.simd_complex import get, minus, plus, put, rotation, scaled, times
from moveout.runtime.simd_fft import FftPlan, fft

_APERTURE_TAPER = 0.3  # The outer part of the aperture that is tapered, against ringing.


class Grids(NamedTuple):
    """The two transforms, and where their results lie, as indices into the flattened rows.

    `midpoints` has the real part of each midpoint and then the imaginary. `samples` has each
    sample of t², and `tile` the rows of a square. `halves[j]` is exp(iπj / frequencies).
    """

    across: FftPlan
    down: FftPlan
    midpoints: Ints
    samples: Ints
    halves: Samples
    tile: Ints


class Room(NamedTuple):
    """What a thread works in. `moved` is [block of midpoints, Ω, real or imaginary, lane]."""

    line: Samples
    moved: Samples
    trace: Samples
    tile: Samples

    @classmethod
    def empty(cls, grids: Grids, blocks: int) -> "Room":
        line, trace = (zeros(len(each.forward), 2, LANES) for each in (grids.across, grids.down))
        moved = zeros(len(grids.midpoints) // (2 * LANES), blocks * LANES + 1, 2, LANES)
        return cls(line, moved, trace, zeros(LANES, LANES))


@kernel
def _operator(factors: Floats, block: int, k: int) -> Any:
    """exp(-i k² v² / 16Ω), tapered where it moves energy further than the aperture.

    With k and Ω counted in steps, `factors` turn k / Ω into apertures and k² / Ω into turns. The
    third is a gain.
    """
    zero, one, omega = splat(0), splat(1), splat(block * LANES) + ramp()
    ratio = splat(k) / if_less(omega, one, one, omega)
    rise = (one - ratio * splat(factors[0])) * splat(1 / _APERTURE_TAPER)
    rise = if_less(omega, one, zero, if_less(rise, zero, zero, if_less(rise, one, rise, one)))
    gain = rise * rise * (splat(3) - rise - rise) * splat(factors[2])
    real, imaginary = rotation(if_less(zero, rise, ratio * splat(k * factors[1]), zero))
    return gain * real, gain * imaginary


@kernel
def fill_operator(factors: Floats, out: Samples) -> None:
    """For k from 0 up, since it is even in k."""
    for block in range(len(out)):
        rows = out[block]
        for k in range(len(rows)):
            put(rows, k, 0, _operator(factors, block, k))


@kernel
def migrate(
    codes: NDArray[np.int16], scales: Samples, operator: Samples, grids: Grids, room: Room
) -> None:
    """Apply `operator` to one of `SectionSpectra`, and take that back to midpoints."""
    line, moved, _, _ = room
    size, count = len(line), len(moved) * LANES
    for block in range(len(codes)):
        coded, factors = codes[block], operator[block]
        for k in range(size):
            value = scaled(get(coded, k, 0), scales[block, k])
            put(line, k, 0, times(value, get(factors, k if 2 * k < size else size - k, 0)))
        fft(line, grids.across)
        for n in range(len(moved)):
            first = (n * moved.shape[1] + block * LANES) * 2 * LANES
            for part in range(2):
                starts = part * count + n * LANES
                transpose(line, grids.midpoints, starts, moved, first + part * LANES, 2 * LANES)


@kernel
def to_time(
    grids: Grids, room: Room, positions: Floats, limits: Samples, column: int, margin: int,
    padded: Samples,
) -> None:  # fmt: skip
    """Take what `migrate` left back to t², and read it at `positions` into trace `column`.

    Each midpoint is zeroed outside its `limits[2, midpoint]`. A real trace of 2N samples comes
    from a complex transform of N, whose parts are its even and odd samples.
    """
    _, moved, trace, tile = room
    size, zero, flat = len(trace), splat(0), trace.reshape(-1)
    firsts, weights = cubic_taps(positions, 2 * size)
    _, traces, columns = padded.shape
    for n in range(len(moved)):
        spectrum = moved[n]
        for j in range(size // 2 + 1):
            a, (real, imaginary) = get(spectrum, j, 0), get(spectrum, size - j, 0)
            even, turn = plus(a, (real, zero - imaginary)), grids.halves[j]
            odd = times(minus(a, (real, zero - imaginary)), (splat(turn[0]), splat(turn[1])))
            put(trace, size - j if j else 0, 0, (even[0] + odd[1], odd[0] - even[1]))
            put(trace, j, 0, (even[0] - odd[1], even[1] + odd[0]))
        fft(trace, grids.down)
        low, high = load(limits, (0, n * LANES)), load(limits, (1, n * LANES))
        for first in range(0, len(positions), LANES):
            for row in range(LANES):
                k, value = np.uint64(first + row), zero
                for tap in range(4):
                    at = grids.samples[np.uint64(firsts[k] + tap)]
                    value += splat(weights[k, tap]) * load(flat, at)
                value = if_less(splat(k), low, zero, if_less(splat(k), high, value, zero))
                store(tile, (row, 0), value)
            start = (n * LANES * traces + column) * columns + margin + first
            transpose(tile, grids.tile, 0, padded, start, traces * columns)


@kernel
def sum_wavenumbers(
    codes: NDArray[np.int16], scales: Samples, turns: Samples, operators: Floats, out: Samples
) -> None:
    """out[operator, offset, real or imaginary, Ω] = Σ_k operator · turns[k] · spectrum."""
    size = len(turns)
    half = size // 2 + 1
    factors = aligned_zeros(len(operators) * half * 2 * LANES).reshape(-1, 2, LANES)
    folded = aligned_zeros(half * 2 * LANES).reshape(half, 2, LANES)
    for block in range(codes.shape[1]):
        for n in range(len(operators)):
            for k in range(half):
                put(factors, n * half + k, 0, _operator(operators[n], block, k))
        for offset in range(len(codes)):
            coded = codes[offset, block]
            for k in range(size):
                turn = scaled((splat(turns[k, 0]), splat(turns[k, 1])), scales[offset, block, k])
                value = times(get(coded, k, 0), turn)
                # The operator is even in k, so k and -k are added first.
                row = k if k < half else size - k
                put(folded, row, 0, value if k < half else plus(value, get(folded, row, 0)))
            for n in range(len(operators)):
                total = splat(0), splat(0)
                for k in range(half):
                    total = plus(total, times(get(folded, k, 0), get(factors, n * half + k, 0)))
                put(out[n], offset, block * LANES, total)
