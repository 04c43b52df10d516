"""The searches at one CMP. `found[node, attribute]` is filled in from one to the next."""

import math
from typing import NamedTuple

import numpy as np

from moveout.data import Floats, Samples
from moveout.depth.crs.operator import (
    CENTRE,
    COHERENCE,
    ETA,
    M_N,
    M_NIP,
    Aperture,
    P,
    PackedTraces,
    covariance,
    measure,
    step,
)
from moveout.runtime import kernel
from moveout.runtime.jit import LANES

_STEPS, _MOST_TRIALS, _MOST_ETA = 3, 60, 0.3
# The rms moveout, in periods, that tells M_NIP well.
_TELLING = 0.15
# Refining what is less coherent than this would only fit noise.
_NOISE = 0.01


class CrsSearch(NamedTuple):
    """At each of `times`: M_NIP as the picks have it, and the aperture in midpoint and in h².

    `corridor` is the factor by which M_NIP may differ from that, and `steepest` the largest p.
    """

    x: float
    times: Floats
    guide: Floats
    reach: Floats
    half2: Floats
    taper: Floats
    period: float
    corridor: float
    steepest: float


@kernel
def scan_offsets(traces: PackedTraces, search: CrsSearch, reach: float, found: Floats) -> None:
    """M_NIP, along whatever dip and curvature are known."""
    sums, farthest = np.empty((6, LANES), np.float32), traces.half2.max()
    for node, t0 in enumerate(search.times):
        at = Aperture(search.x, t0, min(reach, search.reach[node]), search.half2[node])
        guide, widest = search.guide[node], math.log(search.corridor)
        u = 2 * t0 * guide * min(at.half2, farthest)
        count = _trials(widest * u / 2 / math.sqrt(t0 * t0 + u), search.period)
        _scan(traces, at, found[node], int(M_NIP), widest, count, guide, search.taper, sums)


@kernel
def scan_midpoints(stack: PackedTraces, search: CrsSearch, found: Floats) -> None:
    """p in the inner half of the aperture, and then M_N in all of it."""
    sums, taper = np.empty((6, LANES), np.float32), search.taper
    for node, t0 in enumerate(search.times):
        reach, most = search.reach[node], 1.5 * search.guide[node]
        for which, share, span, shift in (
            (P, 0.6, search.steepest, search.steepest * reach),
            (M_N, 1.0, most, most * reach**2),
        ):
            at, count = Aperture(search.x, t0, share * reach, 0.0), _trials(shift, search.period)
            _scan(stack, at, found[node], which, span, count, 0.0, taper, sums)


@kernel
def refine(traces: PackedTraces, search: CrsSearch, found: Floats) -> None:
    """All attributes at once, on the prestack data."""
    sums, moments, taper = np.empty((6, LANES), np.float32), np.empty((5, 5)), search.taper
    for node, t0 in enumerate(search.times):
        at = Aperture(search.x, t0, search.reach[node], search.half2[node])
        trial, guide = found[node].copy(), search.guide[node]
        found[node, COHERENCE] = 0
        for done in range(_STEPS + 1):
            wanted = moments if done < _STEPS else moments[:0]
            coherence = measure(traces, at, trial, taper, sums, wanted)
            gain = coherence - found[node, COHERENCE]
            if gain > 0:
                for n in range(COHERENCE):
                    found[node, n] = trial[n]
                found[node, COHERENCE] = coherence
            if done == _STEPS or coherence < _NOISE or gain <= 1e-3 * coherence * (1 - coherence):
                break
            step(trial, taper, sums, moments, traces.rate, search.period / 6)
            trial[P] = min(max(trial[P], -search.steepest), search.steepest)
            trial[M_N] = min(max(trial[M_N], -5 * guide), 5 * guide)
            trial[M_NIP] = min(max(trial[M_NIP], guide / search.corridor), guide * search.corridor)
            trial[ETA] = min(max(trial[ETA], -_MOST_ETA), _MOST_ETA)


@kernel
def estimate_error(traces: PackedTraces, search: CrsSearch, found: Floats, out: Floats) -> None:
    """Coherence, faded where the offsets are too alike to tell M_NIP."""
    sums, moments = np.empty((6, LANES), np.float32), np.empty((5, 5))
    for node, t0 in enumerate(search.times):
        at = Aperture(search.x, t0, search.reach[node], search.half2[node])
        coherence = measure(traces, at, found[node], search.taper, sums, moments)
        moveout = found[node, M_NIP] * math.sqrt(max(covariance(moments, M_NIP, M_NIP), 0.0))
        out[node] = coherence * min(moveout / (_TELLING * search.period), 1.0)


@kernel
def stack_trace(
    traces: PackedTraces, search: CrsSearch, widest: float, found: Floats, out: Samples
) -> None:
    """The stacked windows of neighbouring nodes fade into each other."""
    sums, none = np.empty((6, LANES), np.float32), np.empty((0, 5))
    stride = (search.times[1] - search.times[0]) * traces.rate
    for node, t0 in enumerate(search.times):
        at = Aperture(search.x, t0, min(widest, search.reach[node]), search.half2[node])
        measure(traces, at, found[node], search.taper, sums, none)
        centre = round((t0 - traces.start) * traces.rate)
        for k in range(max(-CENTRE, -centre), min(CENTRE, len(out) - centre)):
            out[centre + k] += max(1 - abs(k) / stride, 0.0) * sums[0, CENTRE + k]


@kernel
def smooth(found: Floats, x: Floats, row: int, search: CrsSearch, cmps: int, out: Floats) -> None:
    """The mean along each event, by coherence, over neighbours that are on the same event."""
    times = search.times
    for node, t0 in enumerate(times):
        own, total = found[row, node], 1e-12
        p, m_n, m_nip, eta = total * own[P], total * own[M_N], total * own[M_NIP], 0.0
        for other in range(max(row - cmps, 0), min(row + cmps + 1, len(x))):
            dx = x[other] - x[row]
            t = t0 + 2 * own[P] * dx + own[M_N] * dx * dx
            level = round((t - times[0]) / (times[1] - times[0]))
            for near in range(max(level - 1, 0), min(level + 2, len(times)) if t > 0 else 0):
                theirs = found[other, near]
                dip = theirs[P] - own[M_N] * dx
                if abs(dip - own[P]) * search.reach[node] < search.period / 4:
                    weight = theirs[COHERENCE] ** 2 * (cmps + 1 - abs(other - row))
                    total += weight
                    p += weight * dip
                    m_n += weight * theirs[M_N]
                    m_nip += weight * theirs[M_NIP] * t / t0
                    eta += weight * theirs[ETA]
        for n, value in enumerate((p, m_n, m_nip, eta)):
            out[node, n] = value / total


@kernel
def _trials(shift: float, period: float) -> int:
    """To each side, a sixth of a period apart where the last moves a trace by `shift`."""
    return min(math.ceil(6 * shift / period + 1e-9), _MOST_TRIALS)


@kernel
def _scan(
    traces: PackedTraces, at: Aperture, trial: Floats, which: int, span: float, count: int, guide: float,
    taper: Floats, sums: Samples,
) -> None:  # fmt: skip
    """Leave in `trial` the best within ±`span`, which about a `guide` is a logarithm.

    Of two that are alike, the more central wins.
    """
    none, best, chosen = np.empty((0, 5)), 0.0, guide
    for n in range(-count, count + 1):
        share = n / count
        trial[which] = guide * math.exp(share * span) if guide else share * span
        score = measure(traces, at, trial, taper, sums, none) * (1 - 0.15 * share**2)
        if score > best:
            best, chosen = score, trial[which]
    trial[which] = chosen
