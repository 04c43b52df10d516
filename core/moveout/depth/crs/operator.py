"""Coherence along one CRS operator, and a Gauss-Newton step towards a better one.

    t² = (t0 + 2 p Δx)² + 2 t0 M_N Δx² + u - 2 η u² / (t0² + 1.2 u),    u = 2 t0 M_NIP h²

The last term takes up what is not hyperbolic in offset, which would otherwise bias M_NIP. A window
is one SIMD vector of recorded samples, so it is not stretched.
"""

import math
from typing import NamedTuple

import numpy as np

from moveout.data import Floats, Samples
from moveout.runtime import kernel
from moveout.runtime.jit import LANES
from moveout.runtime.simd import load, splat, store

P, M_N, M_NIP, ETA, COHERENCE = range(5)
CENTRE = LANES // 2
# Amplitudes near this, where the gathers' peaks are 1, are rounding and not signal.
_SILENCE = 1e-4
# What η is expected to be. The noisier the data, the closer it stays to zero.
_ETA_SPREAD = 0.04


class PackedTraces(NamedTuple):
    """In order of midpoint `x`. Samples have CENTRE zeros before them, and LANES after.

    `half2` are squared half offsets, and `live` the first live sample and one past the last.
    """

    samples: Samples
    x: Floats
    half2: Floats
    live: Floats
    start: float
    rate: float


class Aperture(NamedTuple):
    """About the sample at `x` and `t0`: to `reach` in midpoint, and `half2` in h²."""

    x: float
    t0: float
    reach: float
    half2: float


@kernel
def measure(
    traces: PackedTraces, at: Aperture, trial: Floats, taper: Floats, sums: Samples, moments: Floats
) -> float:
    """The semblance above what noise would give. `sums[0]` gets the stacked window.

    Unless `moments` is empty, it and the rest of `sums` get what `step` needs.
    """
    t0, samples, fitting = at.t0, traces.samples, len(moments) > 0
    first, stop = (
        np.searchsorted(traces.x, at.x - at.reach),
        np.searchsorted(traces.x, at.x + at.reach),
    )
    total = energy = by_p = by_n = by_nip = by_eta = splat(0)
    weight = square = 0.0
    dip, bow, spread, eta = 2 * trial[P], 2 * t0 * trial[M_N], 2 * t0 * trial[M_NIP], trial[ETA]
    narrowing = 1 / at.reach**2
    moments[:] = 0
    for i in range(first, stop):
        half2 = traces.half2[i]
        if half2 > at.half2:
            continue
        dx = traces.x[i] - at.x
        lead, u = t0 + dip * dx, spread * half2
        bend = u * u / (t0 * t0 + 1.2 * u) if fitting or eta else 0.0
        t = math.sqrt(max(lead * lead + bow * dx * dx + u - 2 * eta * bend, 0.0))
        place = (t - traces.start) * traces.rate
        if lead <= 0 or t <= 0 or not traces.live[i, 0] <= place < traces.live[i, 1]:
            continue
        k, w = int(place), 1 - dx * dx * narrowing
        before = load(samples, (i, k))
        window = before + (load(samples, (i, k + 1)) - before) * splat(place - k)
        weighted = window * splat(w)
        total += weighted
        energy += weighted * window
        weight, square = weight + w, square + w * w
        if fitting:
            r = 1 / t
            rates = 2 * lead * dx * r, t0 * dx * dx * r, t0 * half2 * r, -bend * r, 1.0
            by_p += weighted * splat(rates[0])
            by_n += weighted * splat(rates[1])
            by_nip += weighted * splat(rates[2])
            by_eta += weighted * splat(rates[3])
            for a in range(5):
                for b in range(a + 1):
                    moments[a, b] += w * rates[a] * rates[b]
    mean = splat(1 / max(weight, 1e-9))
    for row, vector in enumerate((total, energy, by_p, by_n, by_nip, by_eta)):
        store(sums, (row, 0), vector * mean)
    if weight**2 <= 2 * square:
        return 0.0
    signal = power = 0.0
    for k in range(LANES):
        signal += taper[k] * sums[0, k] ** 2
        power += taper[k] * (sums[1, k] + _SILENCE**2)
    chance = square / weight**2
    return max(signal / power - chance, 0.0) / (1 - chance)


@kernel
def step(
    trial: Floats, taper: Floats, sums: Samples, moments: Floats, rate: float, most: float
) -> None:
    """Move `trial` to align the traces with their stack, by `most` seconds rms at most."""
    weight, system = moments[4, 4], np.zeros((4, 5))
    sharpness = noise = 1e-30
    for k in range(1, LANES - 1):
        slope = (sums[0, k + 1] - sums[0, k - 1]) * rate / 2
        sharpness += taper[k] * slope**2
        noise += taper[k] * max(sums[1, k] - sums[0, k] ** 2, 0.0)
        for a in range(4):
            system[a, 4] -= (
                taper[k] * slope * (sums[2 + a, k] - moments[4, a] / weight * sums[0, k])
            )
    for a in range(4):
        system[a, 4] /= sharpness
        for b in range(4):
            system[a, b] = covariance(moments, a, b)
        system[a, a] += 1e-5 * moments[a, a] / weight + 1e-30
    prior = noise / (2 * sharpness * weight * _ETA_SPREAD**2)
    system[ETA, ETA] += prior
    system[ETA, 4] -= prior * trial[ETA]
    for a in range(4):
        for b in range(4):
            share = system[b, a] / system[a, a] if b != a else 0.0
            for c in range(5):
                system[b, c] -= share * system[a, c]
    moved = 1e-30
    for a in range(4):
        system[a, 4] /= system[a, a]
    for a in range(4):
        for b in range(4):
            moved += system[a, 4] * system[b, 4] * covariance(moments, a, b)
    for a in range(4):
        trial[a] += system[a, 4] * min(most / math.sqrt(abs(moved)), 1.0)


@kernel
def covariance(moments: Floats, a: int, b: int) -> float:
    """Over the traces, of their times' derivatives by two attributes."""
    weight = max(moments[4, 4], 1e-9)
    return float(moments[max(a, b), min(a, b)] / weight - moments[4, a] * moments[4, b] / weight**2)
