"""The CRS searches at one CMP: one attribute at a time, and then all together.

Each updates `attrs[node, (p, M_N, M_NIP, η, coherence)]`, in the units of `operator`. A node is one
of the search's zero-offset times. The limits and the smoothing are Moveout's own heuristics.
"""

import math
from typing import NamedTuple

import numpy as np

from moveout.data import Floats, Samples
from moveout.depth.crs.operator import (
    CENTRE,
    COHERENCE,
    ETA,
    HALF2,
    M_N,
    M_NIP,
    Aperture,
    P,
    PackedTraces,
    Room,
    aperture_at,
    covariance,
    gauss_newton_step,
    new_room,
    semblance,
)
from moveout.runtime import kernel

_STEPS_PER_PERIOD = 6  # Trials and steps move a trace by 1/6 period, so as not to skip a cycle.
_MAX_TRIALS, _MAX_STEPS = 60, 3  # Bound the cost of a scan (to each side) and of refining.
_CENTRE_BIAS = 0.15  # The score that a scan's ends lose, so that noise does not pick them.
_DIP_APERTURE = 0.6  # p is scanned in this inner part, where the unknown M_N matters less.
_M_N_SCAN, _MAX_M_N = 1.5, 5  # |M_N| scanned and allowed, in M_NIPs. A diffractor's is 1.
_MAX_ETA = 0.3  # More would let the η term stand in for M_NIP.
_MIN_COHERENCE, _MIN_GAIN = 0.01, 1e-3  # Below either, refining would only fit noise.
_ENOUGH_TRACES = 600  # Noise in so many seldom reaches `_MIN_COHERENCE`.
_RESOLVING_MOVEOUT = 0.15  # The rms moveout, in periods, that resolves M_NIP.
_SAME_EVENT = 0.25  # Dips that part by fewer periods over the aperture belong to one event.


class CrsSearch(NamedTuple):
    """At each of `times` (s): the picks' M_NIP (`guide`), and the aperture in midpoint and in h².

    M_NIP may differ from `guide` by the factor `corridor`. `period` is the dominant one (s).
    """

    x: float
    times: Floats
    guide: Floats
    aperture: Floats
    max_half2: Floats
    taper: Samples
    period: float
    corridor: float
    max_p: float


@kernel
def scan_offsets(traces: PackedTraces, search: CrsSearch, aperture: float, attrs: Floats) -> None:
    """Scan M_NIP along the p and M_N known so far, over midpoints within `aperture` (m)."""
    room, farthest = new_room(traces), traces.table[HALF2].max()
    for node, t0 in enumerate(search.times):
        at = aperture_at(
            traces, search.x, t0, min(aperture, search.aperture[node]), search.max_half2[node]
        )
        guide, span = search.guide[node], math.log(search.corridor)
        u = 2 * t0 * guide * min(at.half2, farthest)
        count = _trial_count(span * u / 2 / math.sqrt(t0 * t0 + u), search.period)
        _scan(traces, at, attrs[node], int(M_NIP), span, count, guide, search.taper, room)


@kernel
def scan_midpoints(stack: PackedTraces, search: CrsSearch, attrs: Floats) -> None:
    """Scan p and then M_N in the CMP stack, where h = 0."""
    room, taper = new_room(stack), search.taper
    for node, t0 in enumerate(search.times):
        aperture, max_m_n = search.aperture[node], _M_N_SCAN * search.guide[node]
        for which, part, span, shift in (
            (P, _DIP_APERTURE, search.max_p, search.max_p * aperture),
            (M_N, 1.0, max_m_n, max_m_n * aperture**2),
        ):
            at = aperture_at(stack, search.x, t0, part * aperture, 0.0)
            count = _trial_count(shift, search.period)
            _scan(stack, at, attrs[node], which, span, count, 0.0, taper, room)


@kernel
def refine(traces: PackedTraces, search: CrsSearch, attrs: Floats) -> None:
    """Gauss-Newton steps in all attributes on the prestack traces. The most coherent is kept."""
    room, moments, taper = new_room(traces), np.empty((5, 5)), search.taper
    for node, t0 in enumerate(search.times):
        at = aperture_at(traces, search.x, t0, search.aperture[node], search.max_half2[node])
        trial, guide = attrs[node].copy(), search.guide[node]
        attrs[node, COHERENCE] = 0
        # Most nodes after one of noise are noise too, which the nearer traces are enough to show.
        if node and attrs[node - 1, COHERENCE] < _MIN_COHERENCE:
            width = at.width * min(_ENOUGH_TRACES / max(at.stop - at.first, 1), 1.0)
            near = aperture_at(traces, search.x, t0, width, at.half2)
            coherence = semblance(traces, near, trial, taper, room, moments[:0], False)
            if coherence < _MIN_COHERENCE:
                attrs[node, COHERENCE] = coherence
                continue
        for done in range(_MAX_STEPS + 1):
            wanted = moments if done < _MAX_STEPS else moments[:0]
            coherence = semblance(traces, at, trial, taper, room, wanted, done < _MAX_STEPS)
            gain = coherence - attrs[node, COHERENCE]
            if gain > 0:
                for n in range(COHERENCE):
                    attrs[node, n] = trial[n]
                attrs[node, COHERENCE] = coherence
            converged = gain <= _MIN_GAIN * coherence * (1 - coherence)
            if done == _MAX_STEPS or coherence < _MIN_COHERENCE or converged:
                break
            max_shift = search.period / _STEPS_PER_PERIOD
            gauss_newton_step(trial, taper, room.sums, moments, traces.rate, max_shift)
            trial[P] = min(max(trial[P], -search.max_p), search.max_p)
            trial[M_N] = min(max(trial[M_N], -_MAX_M_N * guide), _MAX_M_N * guide)
            trial[M_NIP] = min(max(trial[M_NIP], guide / search.corridor), guide * search.corridor)
            trial[ETA] = min(max(trial[ETA], -_MAX_ETA), _MAX_ETA)


@kernel
def stack_trace(
    traces: PackedTraces, search: CrsSearch, aperture: float, attrs: Floats, out: Samples,
    coherence: Floats,
) -> None:  # fmt: skip
    """Add each node's stacked window to `out[time]`, under a triangle out to the next nodes.

    `coherence[node]` is multiplied by min(rms moveout / resolving moveout, 1), and so is low where
    M_NIP is vague. Either output may be empty.
    """
    room, moments = new_room(traces), np.empty((5 if len(coherence) else 0, 5))
    stride = (search.times[1] - search.times[0]) * traces.rate
    for node, t0 in enumerate(search.times):
        width = min(aperture, search.aperture[node])
        at = aperture_at(traces, search.x, t0, width, search.max_half2[node])
        found = semblance(traces, at, attrs[node], search.taper, room, moments, False)
        centre = round((t0 - traces.start) * traces.rate)
        for k in range(max(-CENTRE, -centre), min(CENTRE, len(out) - centre)):
            out[centre + k] += max(1 - abs(k) / stride, 0.0) * room.sums[0, CENTRE + k]
        if len(coherence):
            moveout = attrs[node, M_NIP] * math.sqrt(max(covariance(moments, M_NIP, M_NIP), 0.0))
            coherence[node] = found * min(moveout / (_RESOLVING_MOVEOUT * search.period), 1.0)


@kernel
def smooth(attrs: Floats, x: Floats, row: int, search: CrsSearch, cmps: int, out: Floats) -> None:
    """Average `attrs[cmp, node, attribute]` along the events of CMP `row`, into `out`.

    An event follows t = t0 + 2 p Δx + M_N Δx², over `cmps` to each side. Weights are coherence²
    times a triangle in Δx, and p and M_NIP are first carried back to this CMP.
    """
    times = search.times
    for node, t0 in enumerate(times):
        own, total = attrs[row, node], 1e-12
        p, m_n, m_nip, eta = total * own[P], total * own[M_N], total * own[M_NIP], 0.0
        for other in range(max(row - cmps, 0), min(row + cmps + 1, len(x))):
            dx = x[other] - x[row]
            t = t0 + 2 * own[P] * dx + own[M_N] * dx * dx
            level = round((t - times[0]) / (times[1] - times[0]))
            for near in range(max(level - 1, 0), min(level + 2, len(times)) if t > 0 else 0):
                neighbour = attrs[other, near]
                dip = neighbour[P] - own[M_N] * dx
                if abs(dip - own[P]) * search.aperture[node] < search.period * _SAME_EVENT:
                    weight = neighbour[COHERENCE] ** 2 * (cmps + 1 - abs(other - row))
                    total += weight
                    p += weight * dip
                    m_n += weight * neighbour[M_N]
                    m_nip += weight * neighbour[M_NIP] * t / t0
                    eta += weight * neighbour[ETA]
        for n, value in enumerate((p, m_n, m_nip, eta)):
            out[node, n] = value / total


@kernel
def _trial_count(shift: float, period: float) -> int:
    """Trials to each side, where the last moves a trace by `shift` (s)."""
    return min(math.ceil(_STEPS_PER_PERIOD * shift / period + 1e-9), _MAX_TRIALS)


@kernel
def _scan(
    traces: PackedTraces, at: Aperture, trial: Floats, which: int, span: float, count: int,
    guide: float, taper: Samples, room: Room,
) -> None:  # fmt: skip
    """Set `trial[which]` to the best value within ±`span`, or within guide · exp(±span).

    Of the `count` steps to each side, every other one is tried, and then the two beside the best.
    """
    no_moments, best, chosen, step = np.empty((0, 5)), 0.0, guide, 0
    for close in range(2):
        for n in range(step - 1, step + 2, 2) if close else range(-(count & -2), count + 1, 2):
            fraction = n / count
            trial[which] = guide * math.exp(fraction * span) if guide else fraction * span
            bias = 1 - _CENTRE_BIAS * fraction**2 if abs(n) <= count else 0.0
            score = semblance(traces, at, trial, taper, room, no_moments, False) * bias
            if score > best:
                best, chosen, step = score, trial[which], n
    trial[which] = chosen
