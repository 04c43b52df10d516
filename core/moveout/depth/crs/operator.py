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
from moveout.runtime.simd import (
    LANES,
    aligned_zeros,
    if_less,
    lane_sum,
    load,
    nearest_whole,
    ramp,
    splat,
    sqrt,
    store,
)

P, M_N, M_NIP, ETA, COHERENCE = range(5)
CENTRE = LANES // 2
X, HALF2, FIRST, STOP = range(4)
_SAMPLE, _FRACTION, _WEIGHT, _RATES = range(4)
# Amplitudes near this, where the gathers' peaks are 1, are rounding and not signal.
_NOISE_FLOOR = 1e-4
_EARLIEST = 1e-6  # s. Keeps a division from overflowing.
_ETA_PRIOR = 0.04  # η's prior standard deviation: the noisier the data, the nearer η stays to 0.
_DAMPING = 1e-5  # Keeps the normal equations solvable where the traces do not fix an attribute.


class PackedTraces(NamedTuple):
    """`samples[trace, time]` in order of midpoint `x` (m), with CENTRE zeros before, LANES after.

    `table[row, trace]` has x less the first trace's, h² (m²), the first live sample and one past
    the last, with a vector to spare. Time starts at `start` (s), with `rate` samples a second.
    """

    samples: Samples
    x: Floats
    table: Samples
    start: float
    rate: float


class Aperture(NamedTuple):
    """About the sample at `x` (m) and `t0` (s): to `width` (m) in midpoint, and `half2` in h².

    `x` counts from the first trace's, and traces `first` to `stop` lie within the width.
    """

    x: float
    t0: float
    width: float
    half2: float
    first: int
    stop: int


class Room(NamedTuple):
    """`semblance` leaves its `sums[6, LANES]` here. `surface[row, trace]` is for its own use."""

    sums: Samples
    surface: Samples


@kernel
def new_room(traces: PackedTraces) -> Room:
    columns = (len(traces.x) // LANES + 1 | 1) * LANES
    surface = aligned_zeros((_RATES + 4) * columns).reshape(-1, columns)
    return Room(aligned_zeros(6 * LANES).reshape(6, LANES), surface)


@kernel
def aperture_at(traces: PackedTraces, x: float, t0: float, width: float, half2: float) -> Aperture:
    first, stop = np.searchsorted(traces.x, x - width), np.searchsorted(traces.x, x + width)
    return Aperture(x - traces.x[0], t0, width, half2, int(first), int(stop))


@kernel
def semblance(
    traces: PackedTraces, at: Aperture, trial: Floats, taper: Samples, room: Room,
    moments: Floats, fitting: bool,
) -> float:  # fmt: skip
    """max(S - c, 0) / (1 - c) for the attributes `trial`, where c = Σw² / (Σw)² is noise's S.

    S = Σ_k taper ⟨a⟩² / Σ_k taper ⟨a²⟩, and ⟨⟩ is the mean over traces with w = 1 - (Δx / width)².
    The `sums` get ⟨a⟩ and ⟨a²⟩. Unless `moments[5, 5]` is empty, it gets Σ w g gᵀ for
    g = (∂t/∂p, ∂t/∂M_N, ∂t/∂M_NIP, ∂t/∂η, 1). If `fitting`, the rest of `sums` gets
    ⟨a ∂t/∂attribute⟩.
    """
    (sums, surface), samples, with_rates = room, traces.samples, len(moments) > 0
    weight, weight2 = _follow_surface(traces, at, trial, surface, with_rates)
    total = energy = sum_p = sum_n = sum_nip = sum_eta = splat(0)
    for n in range(at.stop - at.first):
        i, k = at.first + n, np.int32(surface[_SAMPLE, n])
        before = load(samples, (i, k))
        window = before + (load(samples, (i, k + 1)) - before) * splat(surface[_FRACTION, n])
        weighted = window * splat(surface[_WEIGHT, n])
        total += weighted
        energy += weighted * window
        if fitting:
            sum_p += weighted * splat(surface[_RATES + P, n])
            sum_n += weighted * splat(surface[_RATES + M_N, n])
            sum_nip += weighted * splat(surface[_RATES + M_NIP, n])
            sum_eta += weighted * splat(surface[_RATES + ETA, n])
    mean = splat(1 / max(weight, 1e-9))
    store(sums, (0, 0), total * mean)
    store(sums, (1, 0), energy * mean)
    if fitting:
        for row, vector in enumerate((sum_p, sum_n, sum_nip, sum_eta)):
            store(sums, (2 + row, 0), vector * mean)
    if with_rates:
        _sum_moments(surface, at.stop - at.first, weight, moments)
    if weight**2 <= 2 * weight2:
        return 0.0
    signal = lane_sum(load(taper, 0) * (total * mean) * (total * mean))
    power = lane_sum(load(taper, 0) * (energy * mean + splat(_NOISE_FLOOR**2)))
    chance = weight2 / weight**2
    return float(max(signal / power - chance, 0.0) / (1 - chance))


@kernel
def _follow_surface(
    traces: PackedTraces, at: Aperture, trial: Floats, surface: Samples, with_rates: bool
) -> tuple[float, float]:
    """Where it meets each trace, and with what weight w, a trace to a lane. Gives Σw and Σw²."""
    table, t0, dip, eta = traces.table, at.t0, splat(2 * trial[P]), splat(2 * trial[ETA])
    curvature, moveout = splat(2 * t0 * trial[M_N]), splat(2 * t0 * trial[M_NIP])
    zero = weight = weight2 = splat(0)
    for n in range(0, at.stop - at.first, LANES):
        i = at.first + n
        dx, half2 = load(table, (X, i)) - splat(at.x), load(table, (HALF2, i))
        t_plane, u = splat(t0) + dip * dx, moveout * half2
        quartic = u * u / (splat(t0 * t0) + splat(1.2) * u) if with_rates or trial[ETA] else zero
        t2 = t_plane * t_plane + curvature * dx * dx + u - eta * quartic
        t = sqrt(if_less(t2, splat(_EARLIEST**2), splat(_EARLIEST**2), t2))
        place = (t - splat(traces.start)) * splat(traces.rate)
        w = splat(1) - dx * dx * splat(1 / at.width**2)
        w = if_less(ramp(), splat(at.stop - i), if_less(splat(at.half2), half2, zero, w), zero)
        w = if_less(place, load(table, (FIRST, i)), zero, w)
        w = if_less(place, load(table, (STOP, i)), w, zero)
        w = if_less(zero, t_plane, if_less(zero, t2, w, zero), zero)
        place = if_less(zero, w, place, splat(0.5))
        sample = nearest_whole(place - splat(0.4999))
        store(surface, (_SAMPLE, n), sample)
        store(surface, (_FRACTION, n), place - sample)
        store(surface, (_WEIGHT, n), w)
        weight, weight2 = weight + w, weight2 + w * w
        if with_rates:
            r = splat(1) / t
            store(surface, (_RATES + P, n), (t_plane + t_plane) * dx * r)
            store(surface, (_RATES + M_N, n), splat(t0) * dx * dx * r)
            store(surface, (_RATES + M_NIP, n), splat(t0) * half2 * r)
            store(surface, (_RATES + ETA, n), zero - quartic * r)
    return lane_sum(weight), lane_sum(weight2)


@kernel
def _sum_moments(surface: Samples, count: int, weight: float, moments: Floats) -> None:
    moments[4, 4] = weight
    for a in range(4):
        total = by_p = by_n = by_nip = by_eta = splat(0)
        for n in range(0, count, LANES):
            rate = load(surface, (_WEIGHT, n)) * load(surface, (_RATES + a, n))
            total += rate
            by_p += rate * load(surface, (_RATES + P, n))
            by_n += rate * load(surface, (_RATES + M_N, n))
            by_nip += rate * load(surface, (_RATES + M_NIP, n))
            by_eta += rate * load(surface, (_RATES + ETA, n))
        for b, vector in enumerate((by_p, by_n, by_nip, by_eta, total)):
            moments[b, a] = lane_sum(vector)


@kernel
def gauss_newton_step(
    trial: Floats, taper: Samples, sums: Samples, moments: Floats, rate: float, max_shift: float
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
