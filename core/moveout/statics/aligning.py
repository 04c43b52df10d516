"""Traces after NMO as short spectra, and the delays that line them up with their neighbours.

A delay is a phase shift, and a correlation is a product, so no trace is ever resampled. Each lane
of a vector is one frequency, and spectra are [row, real or imaginary, frequency].
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from moveout.data import Floats, Ints, PickSet, Samples, signal_time
from moveout.nmo import correct_nmo
from moveout.preprocess import Flow
from moveout.runtime import Progress, kernel, map_pieces, scipy, silent, stage
from moveout.runtime.simd import LANES, load, splat, store
from moveout.runtime.simd_complex import get, minus, plus, put, times, times_conjugate
from moveout.velocity.trend import STRETCH_MUTE, balanced

_BAND = 0.2, 1.6  # In dominant frequencies.
_MOST_BYTES, _MOST_FREQUENCIES = 200e6, 160
_PIECE, _PIECES = 16, 16  # CMPs in a task, and tasks at a time.


@dataclass(frozen=True, eq=False)
class TraceSpectra:
    """`values[trace]` at `hertz`, in the index's order. `cmps` counts CMPs along the line."""

    values: Samples
    hertz: Floats
    cmps: Ints

    @classmethod
    def read(
        cls, flow: Flow, picks: PickSet, frequency: float, progress: Progress = silent
    ) -> "TraceSpectra":
        """A long record, or a very long line, keeps only some of the band's frequencies."""
        index, time = flow.survey.index, signal_time(flow.survey)
        most = min(_MOST_BYTES / 8 / len(index.traces), _MOST_FREQUENCIES)
        needed = np.ptp(_BAND) * frequency * time.size * time.step
        count = max(int(min(most, needed + LANES)) // LANES, 1) * LANES
        work = partial(_spectra, flow.single, picks, frequency, count)
        pieces = [index.cdps[n : n + _PIECE].tolist() for n in range(0, len(index.cdps), _PIECE)]
        values, filled = np.empty((len(index.traces), 2, count), np.float32), 0
        for first in range(0, len(pieces), _PIECES):
            share = stage(progress, first / len(pieces), min((first + _PIECES) / len(pieces), 1))
            found = map_pieces(work, pieces[first : first + _PIECES], share, batch=4)
            for _, some in found:
                values[filled : filled + len(some)], filled = some, filled + len(some)
        places = np.cumsum(np.diff(index.cdps, prepend=index.cdps[0]) // index.step).clip(0)
        return cls(values, found[0][0], np.repeat(places, index.folds))

    def advance(self, delays: Floats) -> None:
        """Take a delay (s) off each trace, in place."""
        _advance(self.values, 2 * np.pi * self.hertz, delays)

    def energies(self) -> tuple[Floats, Floats]:
        """At each frequency, summed over the CMPs: |Σ a|² - Σ |a|², and (M - 1) Σ |a|².

        Their ratio is a semblance that is 0 for noise at any fold M.
        """
        energy = _energies(self.values, self.cmps).astype(np.float64)
        power = (_stacks(self.values, self.cmps, 0) ** 2).sum(axis=(0, 1), dtype=np.float64)
        return power - energy.sum(axis=0), (np.bincount(self.cmps) - 1) @ energy

    def sweep(
        self, stations: Ints, delays: Floats, weights: Floats, mix: int, lags: Floats, prior: Floats
    ) -> None:
        """After Ronen and Claerbout, each station in turn takes the lag of greatest stack power.

        `stations[end, trace]` index `delays`, which are updated along with the spectra. The pilot
        is the stack of `mix` CMPs to each side, less the station's own traces. Frequencies count by
        their `weights`. A total delay d counts by exp(-d² / 2 prior²), and stays within the `lags`.
        """
        ends = stations.ravel()
        members = np.argsort(ends, kind="stable")
        starts = np.searchsorted(ends[members], np.arange(len(delays) + 1))
        omega, stacks = 2 * np.pi * self.hertz, _stacks(self.values, self.cmps, mix)
        waves = np.stack([np.cos(lags[:, None] * omega), -np.sin(lags[:, None] * omega)], axis=1)
        table = (waves * weights).astype(np.float32)
        traces = members % len(self.cmps)
        _sweep(
            self.values, self.cmps, stacks, mix, traces, starts, omega, table, lags, prior, delays
        )

    def lags(self, mix: int) -> tuple[Floats, Floats]:
        """Each trace's small delay (s) against the pilot of the others, and its weight.

        With X = trace · conj(pilot): delay = -Σ ω Im X / Σ ω² Re X. The divisor, which is the
        weight too, is taken as the line's typical share of Σ ω² |pilot|², since its own is noisy.
        """
        sums = np.zeros((len(self.cmps), 3, LANES), np.float32)
        omega = (2 * np.pi * self.hertz).astype(np.float32)
        _against_pilots(
            self.values, self.cmps, _stacks(self.values, self.cmps, mix), mix, omega, sums
        )
        slope, curvature, pilot = sums.sum(axis=2, dtype=np.float64).T
        weights = np.sqrt(pilot * _slopes(self.values, omega))
        weights *= max(curvature.sum(), 1e-30) / max(weights.sum(), 1e-30)
        return -slope / np.maximum(weights, 1e-30), weights


def _spectra(
    flow: Flow, picks: PickSet, frequency: float, count: int, cdps: list[int]
) -> tuple[Floats, Samples]:
    parts = []
    for cdp in cdps:
        gather = balanced(flow.signal(cdp), frequency)
        velocity = picks.velocity_at(cdp, gather.time.values)
        parts.append(correct_nmo(gather, velocity, STRETCH_MUTE).samples)
    time = gather.time
    length = scipy.fft.next_fast_len(max(time.size, 4 * count), real=True)
    low, high = (min(share * frequency * length * time.step, length // 2) for share in _BAND)
    by = max(round((high - low) / count), 1)
    columns = np.arange(count) * by + int(min(low, max(length // 2 - count * by, 0)))
    spectra = scipy.fft.rfft(np.concatenate(parts), length)[:, columns.clip(0, length // 2)]
    return columns / (length * time.step), np.stack([spectra.real, spectra.imag], axis=1) / length


@kernel
def _turn(omega: Floats, delay: float, out: Samples) -> None:
    """out[0] = exp(iω delay), for evenly spaced ω."""
    value, step = np.exp(1j * omega[0] * delay), np.exp(1j * (omega[1] - omega[0]) * delay)
    for f in range(len(omega)):
        out[0, 0, f], out[0, 1, f] = value.real, value.imag
        value *= step


@kernel
def _advance(values: Samples, omega: Floats, delays: Floats) -> None:
    turn = np.empty((1, 2, len(omega)), np.float32)
    for i in range(len(values)):
        _turn(omega, delays[i], turn)
        for f in range(0, len(omega), LANES):
            put(values, i, f, times(get(values, i, f), get(turn, 0, f)))


@kernel
def _stacks(values: Samples, cmps: Ints, margin: int) -> Samples:
    """The sum of each CMP, with `margin` empty ones at both ends."""
    stacks = np.zeros((cmps[-1] + 1 + 2 * margin, 2, values.shape[2]), np.float32)
    for i in range(len(values)):
        for f in range(0, values.shape[2], LANES):
            put(
                stacks,
                cmps[i] + margin,
                f,
                plus(get(stacks, cmps[i] + margin, f), get(values, i, f)),
            )
    return stacks


@kernel
def _energies(values: Samples, cmps: Ints) -> Samples:
    """[CMP, frequency]: Σ |a|²"""
    sums = np.zeros((cmps[-1] + 1, values.shape[2]), np.float32)
    for i in range(len(values)):
        for f in range(0, values.shape[2], LANES):
            a = get(values, i, f)
            store(sums, (cmps[i], f), load(sums, (cmps[i], f)) + times_conjugate(a, a)[0])
    return sums


@kernel
def _slopes(values: Samples, omega: Samples) -> Floats:
    """Σ ω² |a|² of each trace."""
    sums, lanes = np.empty(len(values)), np.empty(LANES, np.float32)
    for i in range(len(values)):
        total = splat(0)
        for f in range(0, len(omega), LANES):
            a, w = get(values, i, f), load(omega, f)
            total += w * w * times_conjugate(a, a)[0]
        store(lanes, 0, total)
        sums[i] = lanes.sum()
    return sums


@kernel
def _pilot(stacks: Samples, cmp: int, mix: int, f: int) -> Any:
    pilot = get(stacks, cmp, f)
    for n in range(1, 2 * mix + 1):
        pilot = plus(pilot, get(stacks, cmp + n, f))
    return pilot


@kernel
def _sweep(
    values: Samples,
    cmps: Ints,
    stacks: Samples,
    mix: int,
    traces: Ints,
    starts: Ints,
    omega: Floats,
    table: Samples,
    lags: Floats,
    prior: Floats,
    delays: Floats,
) -> None:
    size = len(omega)
    cross, turn = np.empty((1, 2, size), np.float32), np.empty((1, 2, size), np.float32)
    power, lanes = np.empty(len(lags)), np.empty(LANES, np.float32)
    for station in range(len(delays)):
        own = traces[starts[station] : starts[station + 1]]
        for i in own:
            for f in range(0, size, LANES):
                put(
                    stacks,
                    cmps[i] + mix,
                    f,
                    minus(get(stacks, cmps[i] + mix, f), get(values, i, f)),
                )
        # Turned so that it gives the correlation against the station's total delay.
        _turn(omega, -delays[station], turn)
        for f in range(0, size, LANES):
            total = splat(0), splat(0)
            for i in own:
                total = plus(
                    total, times_conjugate(get(values, i, f), _pilot(stacks, cmps[i], mix, f))
                )
            put(cross, 0, f, times(total, get(turn, 0, f)))
        for n in range(len(lags)):
            both = splat(0)
            for f in range(0, size, LANES):
                both += times_conjugate(get(cross, 0, f), get(table, n, f))[0]
            store(lanes, 0, both)
            power[n] = lanes.sum() * np.exp(-0.5 * (lags[n] / prior[station]) ** 2)
        best, delay = power[1:-1].argmax() + 1, delays[station]
        if power[best] > 0:
            before, at, after = power[best - 1], power[best], power[best + 1]
            nudge = 0.5 * (before - after) / min(before - 2 * at + after, -1e-30)
            delay = lags[best] + min(max(nudge, -1.0), 1.0) * (lags[1] - lags[0])
        _turn(omega, delay - delays[station], turn)
        delays[station] = delay
        for i in own:
            for f in range(0, size, LANES):
                moved = times(get(values, i, f), get(turn, 0, f))
                put(values, i, f, moved)
                put(stacks, cmps[i] + mix, f, plus(get(stacks, cmps[i] + mix, f), moved))


@kernel
def _against_pilots(
    values: Samples, cmps: Ints, stacks: Samples, mix: int, omega: Samples, sums: Samples
) -> None:
    """sums[trace] are, by lane, Σ ω Im X, Σ ω² Re X and Σ ω² |pilot|²."""
    for i in range(len(values)):
        slope = curvature = energy = splat(0)
        for f in range(0, len(omega), LANES):
            own, w = get(values, i, f), load(omega, f)
            pilot = minus(_pilot(stacks, cmps[i], mix, f), own)
            cross = times_conjugate(own, pilot)
            slope += w * cross[1]
            curvature += w * w * cross[0]
            energy += w * w * times_conjugate(pilot, pilot)[0]
        store(sums, (i, 0, 0), slope)
        store(sums, (i, 1, 0), curvature)
        store(sums, (i, 2, 0), energy)
