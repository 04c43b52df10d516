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

from moveout.data import Floats, Ints, Samples
from moveout.runtime import kernel
from moveout.runtime.simd import (
    LANES,
    aligned_zeros,
    if_less,
    lane_sum,
    load,
    nearest_whole,
    splat,
    sqrt,
    store,
)

P, M_N, M_NIP, ETA, COHERENCE = range(5)
CENTRE = LANES // 2
# What `Selection.table` holds of each trace. The rest are for the attributes on trial.
_DX, _HALF2, _TAPER, _FIRST, _STOP, _SAMPLE, _FRACTION, _WEIGHT, _RATES = range(9)
# Amplitudes near this, where the gathers' peaks are 1, are rounding and not signal.
_NOISE_FLOOR = 1e-4
_EARLIEST = 1e-6  # s. Keeps a division from overflowing.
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


class Selection(NamedTuple):
    """The traces of one aperture, and the `sums[6, LANES]` that `semblance` leaves of them.

    `table[row, trace]` lies in blocks of one vector of traces. `starts` are where their samples
    start among all, and `count[0]` is how many they are.
    """

    table: Samples
    starts: Ints
    count: Ints
    sums: Samples


@kernel
def new_selection(traces: PackedTraces) -> Selection:
    blocks, rows = len(traces.x) // LANES + 1, _RATES + 4
    table = aligned_zeros(blocks * rows * LANES).reshape(blocks, rows, LANES)
    starts, sums = np.zeros(blocks * LANES, np.int64), aligned_zeros(6 * LANES).reshape(6, LANES)
    return Selection(table, starts, np.zeros(1, np.int64), sums)


@kernel
def select(traces: PackedTraces, x: float, width: float, max_half2: float, out: Selection) -> None:
    """Those within `width` (m) of the midpoint `x`, and with h² up to `max_half2`."""
    table, count, inverse_width2 = out.table, np.uint64(0), 1 / width**2
    first, stop = np.searchsorted(traces.x, x - width), np.searchsorted(traces.x, x + width)
    for i in range(np.uint64(first), np.uint64(stop)):
        dx, block, lane = traces.x[i] - x, count // np.uint64(LANES), count % np.uint64(LANES)
        table[block, _DX, lane], table[block, _HALF2, lane] = dx, traces.half2[i]
        table[block, _TAPER, lane] = 1 - dx * dx * inverse_width2
        table[block, _FIRST, lane], table[block, _STOP, lane] = traces.live[i, 0], traces.live[i, 1]
        out.starts[count] = i * traces.samples.shape[1]
        count += np.uint64(traces.half2[i] <= max_half2)
    out.count[0] = count
    table[out.count[0] // LANES, _TAPER, out.count[0] % LANES :] = 0


@kernel
def semblance(
    traces: PackedTraces,
    t0: float,
    chosen: Selection,
    trial: Floats,
    taper: Samples,
    moments: Floats,
) -> float:
    """max(S - c, 0) / (1 - c) for the attributes `trial`, where c = Σw² / (Σw)² is noise's S.

    S = Σ_k taper ⟨a⟩² / Σ_k taper ⟨a²⟩, and ⟨⟩ is the mean over traces with w = 1 - (Δx / width)².
    The `sums` get ⟨a⟩ and ⟨a²⟩. Unless `moments[5, 5]` is empty, it gets Σ w g gᵀ for
    g = (∂t/∂p, ∂t/∂M_N, ∂t/∂M_NIP, ∂t/∂η, 1), and the rest of `sums` gets ⟨a ∂t/∂attribute⟩.
    """
    table, starts, (count,), sums = chosen
    blocks, fitting, samples = -(-count // LANES), len(moments) > 0, traces.samples
    weight, weight2 = _follow_surface(traces, t0, trial, table, blocks, fitting)
    total = energy = sum_p = sum_n = sum_nip = sum_eta = splat(0)
    for i in range(np.uint64(count)):
        block, lane = i // np.uint64(LANES), i % np.uint64(LANES)
        k = starts[i] + np.int32(table[block, _SAMPLE, lane])
        before = load(samples, (0, k))
        window = before + (load(samples, (0, k + 1)) - before) * splat(
            table[block, _FRACTION, lane]
        )
        weighted = window * splat(table[block, _WEIGHT, lane])
        total += weighted
        energy += weighted * window
        if fitting:
            sum_p += weighted * splat(table[block, _RATES + P, lane])
            sum_n += weighted * splat(table[block, _RATES + M_N, lane])
            sum_nip += weighted * splat(table[block, _RATES + M_NIP, lane])
            sum_eta += weighted * splat(table[block, _RATES + ETA, lane])
    mean = splat(1 / max(weight, 1e-9))
    store(sums, (0, 0), total * mean)
    store(sums, (1, 0), energy * mean)
    if fitting:
        for row, vector in enumerate((sum_p, sum_n, sum_nip, sum_eta)):
            store(sums, (2 + row, 0), vector * mean)
        _sum_moments(table, blocks, weight, moments)
    if weight**2 <= 2 * weight2:
        return 0.0
    signal = lane_sum(load(taper, 0) * (total * mean) * (total * mean))
    power = lane_sum(load(taper, 0) * (energy * mean + splat(_NOISE_FLOOR**2)))
    chance = weight2 / weight**2
    return float(max(signal / power - chance, 0.0) / (1 - chance))


@kernel
def _follow_surface(
    traces: PackedTraces, t0: float, trial: Floats, table: Samples, blocks: int, fitting: bool
) -> tuple[float, float]:
    """Where it meets each trace, and with what weight w. Gives Σw and Σw²."""
    dip, eta = splat(2 * trial[P]), splat(2 * trial[ETA])
    curvature, moveout = splat(2 * t0 * trial[M_N]), splat(2 * t0 * trial[M_NIP])
    zero = weight = weight2 = splat(0)
    for block in range(blocks):
        dx, half2 = load(table, (block, _DX, 0)), load(table, (block, _HALF2, 0))
        t_plane, u = splat(t0) + dip * dx, moveout * half2
        quartic = u * u / (splat(t0 * t0) + splat(1.2) * u) if fitting or trial[ETA] else zero
        t2 = t_plane * t_plane + curvature * dx * dx + u - eta * quartic
        t = sqrt(if_less(t2, splat(_EARLIEST**2), splat(_EARLIEST**2), t2))
        place = (t - splat(traces.start)) * splat(traces.rate)
        w = if_less(place, load(table, (block, _FIRST, 0)), zero, load(table, (block, _TAPER, 0)))
        w = if_less(place, load(table, (block, _STOP, 0)), w, zero)
        w = if_less(zero, t_plane, if_less(zero, t2, w, zero), zero)
        place = if_less(zero, w, place, splat(0.5))
        sample = nearest_whole(place - splat(0.4999))
        store(table, (block, _SAMPLE, 0), sample)
        store(table, (block, _FRACTION, 0), place - sample)
        store(table, (block, _WEIGHT, 0), w)
        weight, weight2 = weight + w, weight2 + w * w
        if fitting:
            r = splat(1) / t
            store(table, (block, _RATES + P, 0), (t_plane + t_plane) * dx * r)
            store(table, (block, _RATES + M_N, 0), splat(t0) * dx * dx * r)
            store(table, (block, _RATES + M_NIP, 0), splat(t0) * half2 * r)
            store(table, (block, _RATES + ETA, 0), zero - quartic * r)
    return lane_sum(weight), lane_sum(weight2)


@kernel
def _sum_moments(table: Samples, blocks: int, weight: float, moments: Floats) -> None:
    moments[4, 4] = weight
    for a in range(4):
        total = by_p = by_n = by_nip = by_eta = splat(0)
        for block in range(blocks):
            rate = load(table, (block, _WEIGHT, 0)) * load(table, (block, _RATES + a, 0))
            total += rate
            by_p += rate * load(table, (block, _RATES + P, 0))
            by_n += rate * load(table, (block, _RATES + M_N, 0))
            by_nip += rate * load(table, (block, _RATES + M_NIP, 0))
            by_eta += rate * load(table, (block, _RATES + ETA, 0))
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
