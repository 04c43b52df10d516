"""Semblance along one common-reflection-surface (CRS) operator, and a step towards a better one.

    t² = (t0 + 2 p Δx)² + 2 t0 M_N Δx² + u - 2 η u² / (t0² + 1.2 u),    u = 2 t0 M_NIP h²

Δx is the midpoint's distance and h the half offset (m); p is in s/m, and M_N and M_NIP in s/m².
The hyperbolic part is that of Jäger and others (2001). The last term is Alkhalifah and Tsvankin's,
with 1 + 2η held at 1.2; it takes up what is not hyperbolic in offset, which would bias M_NIP.
A window is one SIMD vector of recorded samples, so it is not stretched.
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
_NOISE_FLOOR = 1e-4
_ETA_PRIOR = 0.04  # η's prior standard deviation: the noisier the data, the nearer η stays to 0.
_DAMPING = 1e-5  # Keeps the normal equations solvable where the traces do not fix an attribute.


class PackedTraces(NamedTuple):
    """`samples[trace, time]` in order of midpoint `x` (m), with CENTRE zeros before, LANES after.

    `half2` is h² (m²), and `live[trace]` the first live sample and one past the last. Time starts
    at `start` (s), with `rate` samples a second.
    """

    samples: Samples
    x: Floats
    half2: Floats
    live: Floats
    start: float
    rate: float


class Aperture(NamedTuple):
    """About the sample at `x` (m) and `t0` (s): to `width` (m) in midpoint, and `half2` in h²."""

    x: float
    t0: float
    width: float
    half2: float


@kernel
def semblance(
    traces: PackedTraces, at: Aperture, trial: Floats, taper: Floats, sums: Samples, moments: Floats
) -> float:
    """max(S - c, 0) / (1 - c) for the attributes `trial`, where c = Σw² / (Σw)² is noise's S.

    S = Σ_k taper ⟨a⟩² / Σ_k taper ⟨a²⟩, and ⟨⟩ is the mean over traces with w = 1 - (Δx / width)².
    `sums[6, LANES]` gets ⟨a⟩ and ⟨a²⟩. Unless `moments[5, 5]` is empty, it gets Σ w g gᵀ for
    g = (∂t/∂p, ∂t/∂M_N, ∂t/∂M_NIP, ∂t/∂η, 1), and the rest of `sums` gets ⟨a ∂t/∂attribute⟩.
    """
    t0, samples, fitting = at.t0, traces.samples, len(moments) > 0
    first = np.searchsorted(traces.x, at.x - at.width)
    stop = np.searchsorted(traces.x, at.x + at.width)
    total = energy = sum_p = sum_n = sum_nip = sum_eta = splat(0)
    weight = weight2 = 0.0
    dip, eta = 2 * trial[P], trial[ETA]
    curvature, moveout = 2 * t0 * trial[M_N], 2 * t0 * trial[M_NIP]
    inverse_width2 = 1 / at.width**2
    moments[:] = 0
    for i in range(first, stop):
        half2 = traces.half2[i]
        if half2 > at.half2:
            continue
        dx = traces.x[i] - at.x
        t_plane, u = t0 + dip * dx, moveout * half2
        quartic = u * u / (t0 * t0 + 1.2 * u) if fitting or eta else 0.0
        t = math.sqrt(max(t_plane * t_plane + curvature * dx * dx + u - 2 * eta * quartic, 0.0))
        place = (t - traces.start) * traces.rate
        if t_plane <= 0 or t <= 0 or not traces.live[i, 0] <= place < traces.live[i, 1]:
            continue
        k, w = int(place), 1 - dx * dx * inverse_width2
        before = load(samples, (i, k))
        window = before + (load(samples, (i, k + 1)) - before) * splat(place - k)
        weighted = window * splat(w)
        total += weighted
        energy += weighted * window
        weight, weight2 = weight + w, weight2 + w * w
        if fitting:
            r = 1 / t
            dt = 2 * t_plane * dx * r, t0 * dx * dx * r, t0 * half2 * r, -quartic * r, 1.0
            sum_p += weighted * splat(dt[0])
            sum_n += weighted * splat(dt[1])
            sum_nip += weighted * splat(dt[2])
            sum_eta += weighted * splat(dt[3])
            for a in range(5):
                for b in range(a + 1):
                    moments[a, b] += w * dt[a] * dt[b]
    mean = splat(1 / max(weight, 1e-9))
    for row, vector in enumerate((total, energy, sum_p, sum_n, sum_nip, sum_eta)):
        store(sums, (row, 0), vector * mean)
    if weight**2 <= 2 * weight2:
        return 0.0
    signal = power = 0.0
    for k in range(LANES):
        signal += taper[k] * sums[0, k] ** 2
        power += taper[k] * (sums[1, k] + _NOISE_FLOOR**2)
    chance = weight2 / weight**2
    return max(signal / power - chance, 0.0) / (1 - chance)


@kernel
def gauss_newton_step(
    trial: Floats, taper: Floats, sums: Samples, moments: Floats, rate: float, max_shift: float
) -> None:
    """Move `trial` by δ to align the traces with their stack s, by `max_shift` (s) rms at most.

    cov(g, g) δ = -Σ_k taper s' cov(g, a) / Σ_k taper s'², with the sums that `semblance` left.
    """
    weight, system = moments[4, 4], np.zeros((4, 5))
    slope2 = noise = 1e-30
    for k in range(1, LANES - 1):
        slope = (sums[0, k + 1] - sums[0, k - 1]) * rate / 2
        slope2 += taper[k] * slope**2
        noise += taper[k] * max(sums[1, k] - sums[0, k] ** 2, 0.0)
        for a in range(4):
            system[a, 4] -= (
                taper[k] * slope * (sums[2 + a, k] - moments[4, a] / weight * sums[0, k])
            )
    for a in range(4):
        system[a, 4] /= slope2
        for b in range(4):
            system[a, b] = covariance(moments, a, b)
        system[a, a] += _DAMPING * moments[a, a] / weight + 1e-30
    prior = noise / (2 * slope2 * weight * _ETA_PRIOR**2)
    system[ETA, ETA] += prior
    system[ETA, 4] -= prior * trial[ETA]
    for a in range(4):
        for b in range(4):
            factor = system[b, a] / system[a, a] if b != a else 0.0
            for c in range(5):
                system[b, c] -= factor * system[a, c]
    shift2 = 1e-30
    for a in range(4):
        system[a, 4] /= system[a, a]
    for a in range(4):
        for b in range(4):
            shift2 += system[a, 4] * system[b, 4] * covariance(moments, a, b)
    for a in range(4):
        trial[a] += system[a, 4] * min(max_shift / math.sqrt(abs(shift2)), 1.0)


@kernel
def covariance(moments: Floats, a: int, b: int) -> float:
    """cov(∂t/∂a, ∂t/∂b) over the traces, for two attributes."""
    weight = max(moments[4, 4], 1e-9)
    return float(moments[max(a, b), min(a, b)] / weight - moments[4, a] * moments[4, b] / weight**2)
