"""Threshold a gather in the f-k spectra of tapered patches that overlap by half.

The lanes of a vector are shots for the transform in time, and frequencies for the one across.
Patches wrap round through margins that no record constrains, so edges are not dimmed.
"""

from typing import NamedTuple

import numpy as np

from moveout.data import Floats, Ints, Samples
from moveout.runtime import kernel
from moveout.runtime.simd import LANES, if_less, load, splat, store, transpose, whole_vectors, zeros
from moveout.runtime.simd_complex import get, plus, put, scaled, times, times_conjugate
from moveout.runtime.simd_fft import FftPlan, fft, plan_fft

_SHOTS = 2 * LANES  # In a patch. Few enough for events to be nearly straight in it.


class Patches(NamedTuple):
    """The transforms of a gather of `shape`, and room to work in. A block is one vector of shots.

    `tapers[block, sample, lane]` and `turns[block, bin, real or imaginary, lane]` follow each
    shot's delay. `spectra` is [block, (patch, bin), real or imaginary, lane].
    """

    down: FftPlan
    across: FftPlan
    tapers: Samples
    turns: Samples
    shot_taper: Samples
    starts: Ints
    """[3, lane]: of the rows of a square, in a gather, in complex vectors and in real ones."""
    traces: Samples
    spectra: Samples
    shots: Samples
    lines: Samples

    @classmethod
    def of(cls, delays: Floats, samples: int, down: int, highest: float) -> "Patches":
        """For shots late by `delays` of under a sample, in patches `down` samples long."""
        count = -(-(len(delays) + LANES) // _SHOTS) * _SHOTS
        length, bins = -(-(samples + down // 4) // down) * down, int(highest * down) + 2
        late = np.pad(delays, (0, count - len(delays))).reshape(-1, 1, LANES)
        cycles = np.arange(min(bins, down // 2 + 1))[:, None] / down
        turns = np.exp(2j * np.pi * late * np.where(cycles < 0.5, cycles, 0))
        # The square of a taper and that of its copy half a patch on add up to 1.
        tapers = np.sin(np.pi * (np.arange(down)[:, None] + 0.5 - late) / down) / np.sqrt(2 * down)
        shot_taper = np.sin(np.pi * (np.arange(_SHOTS) + 0.5) / _SHOTS) / np.sqrt(_SHOTS)
        return cls(
            plan_fft(down), plan_fft(_SHOTS), tapers.astype(np.float32),
            np.stack([turns.real, turns.imag], 2).astype(np.float32), shot_taper.astype(np.float32),
            np.outer([length, 2 * LANES, LANES], np.arange(LANES, dtype=np.int64)),
            zeros(length + down // 2, LANES),
            zeros(len(late), whole_vectors(2 * length // down * len(cycles)), 2, LANES),
            zeros(2, count + LANES, 2, LANES), zeros(2, max(down, _SHOTS), 2, LANES),
        )  # fmt: skip

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.spectra) * LANES, int(self.starts[0, 1])


def threshold_patches(gather: Samples, patches: Patches, threshold2: float, out: Samples) -> float:
    """out = Fᴴ T F gather, where T is c · max(1 - threshold² / |c|², 0). Gives the greatest |c|².

    T is Breiman's garrote, which unlike soft thresholding leaves strong c nearly whole.
    """
    _to_frequency(gather, patches)
    peak2 = _threshold_across(patches, threshold2 + 1e-30)
    _to_time(patches, out)
    return peak2


@kernel
def _to_frequency(gather: Samples, patches: Patches) -> None:
    """Two patches at once, as the real and imaginary parts of one transform."""
    plan, _, tapers, turns, _, starts, traces, spectra, _, lines = patches
    line, length, down, bins = lines[0], gather.shape[1], tapers.shape[1], turns.shape[1]
    for block in range(len(spectra)):
        shots, rows, turn = gather[block * LANES], spectra[block], turns[block]
        for k in range(0, length, LANES):
            transpose(shots[k:], starts, 0, traces, k * LANES, LANES)
        for k in range(down // 2):
            store(traces, (length + k, 0), load(traces, (k, 0)))
        for first in range(0, length, down):
            for k in range(down):
                taper = load(tapers, (block, k, 0))
                early, late = load(traces, (first + k, 0)), load(traces, (first + k + down // 2, 0))
                put(line, k, 0, (taper * early, taper * late))
            fft(line, plan)
            row = 2 * first // down * bins
            for k in range(bins):
                a, b = get(line, plan.forward[k], 0), get(line, plan.inverse[k], 0)
                put(rows, row + k, 0, times((a[0] + b[0], a[1] - b[1]), get(turn, k, 0)))
                put(rows, row + bins + k, 0, times((a[1] + b[1], b[0] - a[0]), get(turn, k, 0)))


@kernel
def _threshold_across(patches: Patches, threshold2: float) -> float:
    _, plan, _, _, taper, starts, _, spectra, shots, lines = patches
    given, kept, line, shrunk = shots[0], shots[1], lines[0], lines[1]
    count, zero, least = len(spectra) * LANES, splat(0), splat(threshold2)
    peak = zero
    for row in range(0, spectra.shape[1], LANES):
        for block in range(len(spectra) + 1):
            square = spectra[block % len(spectra), row]
            for part in range(2):
                transpose(
                    square[part],
                    starts,
                    LANES,
                    given,
                    (2 * block * LANES + part) * LANES,
                    2 * LANES,
                )
        for first in range(0, count, LANES):
            for k in range(_SHOTS):
                put(line, k, 0, scaled(get(given, first + k, 0), taper[k]))
            fft(line, plan)
            for k in range(_SHOTS):
                real, imaginary = get(line, plan.forward[k], 0)
                power = real * real + imaginary * imaginary
                peak = if_less(peak, power, power, peak)
                gain = splat(1) - least / if_less(least, power, power, least)
                put(shrunk, k, 0, (gain * real, gain * imaginary))
            fft(shrunk, plan)
            for k in range(_SHOTS):
                value = scaled(get(shrunk, plan.inverse[k], 0), taper[k])
                put(
                    kept,
                    first + k,
                    0,
                    plus(value, get(kept, first + k, 0)) if first and k < LANES else value,
                )
        for k in range(LANES):
            put(kept, k, 0, plus(get(kept, k, 0), get(kept, count + k, 0)))
        for block in range(len(spectra)):
            for part in range(2):
                start = ((block * spectra.shape[1] + row) * 2 + part) * LANES
                transpose(kept[block * LANES, part], starts, LANES, spectra, start, 2 * LANES)
    store(line, (0, 0, 0), peak)
    return float(line[0, 0].max())


@kernel
def _to_time(patches: Patches, gather: Samples) -> None:
    plan, _, tapers, turns, _, starts, traces, spectra, _, lines = patches
    line, length, down, bins = lines[0], gather.shape[1], tapers.shape[1], turns.shape[1]
    zero, half = splat(0), down // 2
    for block in range(len(spectra)):
        rows, turn = spectra[block], turns[block]
        traces.fill(0)
        for first in range(0, length, down):
            row = 2 * first // down * bins
            for k in range(bins, down - bins + 1):
                put(line, k, 0, (zero, zero))
            for k in range(bins):
                a = times_conjugate(get(rows, row + k, 0), get(turn, k, 0))
                b = times_conjugate(get(rows, row + bins + k, 0), get(turn, k, 0))
                put(line, -k & down - 1, 0, (a[0] + b[1], b[0] - a[1]))
                put(line, k, 0, (a[0] - b[1], a[1] + b[0]) if k & half - 1 else (a[0], b[0]))
            fft(line, plan)
            for k in range(down):
                (early, late), taper = get(line, plan.inverse[k], 0), load(tapers, (block, k, 0))
                store(traces, (first + k, 0), load(traces, (first + k, 0)) + taper * early)
                store(
                    traces,
                    (first + k + half, 0),
                    load(traces, (first + k + half, 0)) + taper * late,
                )
        for k in range(half):
            store(traces, (k, 0), load(traces, (k, 0)) + load(traces, (length + k, 0)))
        for k in range(0, length, LANES):
            transpose(traces[k], starts, 2 * LANES, gather, block * LANES * length + k, length)
