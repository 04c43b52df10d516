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
    M_N,
    M_NIP,
    P,
    PackedTraces,
    Selection,
    covariance,
    gauss_newton_step,
    new_selection,
    select,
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
    chosen, farthest = new_selection(traces), traces.half2.max()
    for node, t0 in enumerate(search.times):
        select(
            traces, search.x, min(aperture, search.aperture[node]), search.max_half2[node], chosen
        )
        guide, span = search.guide[node], math.log(search.corridor)
        u = 2 * t0 * guide * min(search.max_half2[node], farthest)
        count = _trial_count(span * u / 2 / math.sqrt(t0 * t0 + u), search.period)
        _scan(traces, t0, chosen, attrs[node], int(M_NIP), span, count, guide, search.taper)


@kernel
def scan_midpoints(stack: PackedTraces, search: CrsSearch, attrs: Floats) -> None:
    """Scan p and then M_N in the CMP stack, where h = 0."""
    chosen, taper = new_selection(stack), search.taper
    for node, t0 in enumerate(search.times):
        aperture, max_m_n = search.aperture[node], _M_N_SCAN * search.guide[node]
        for which, part, span, shift in (
            (P, _DIP_APERTURE, search.max_p, search.max_p * aperture),
            (M_N, 1.0, max_m_n, max_m_n * aperture**2),
        ):
            select(stack, search.x, part * aperture, 0.0, chosen)
            count = _trial_count(shift, search.period)
            _scan(stack, t0, chosen, attrs[node], which, span, count, 0.0, taper)


@kernel
def refine(traces: PackedTraces, search: CrsSearch, attrs: Floats) -> None:
    """Gauss-Newton steps in all attributes on the prestack traces. The most coherent is kept."""
    chosen, moments, taper = new_selection(traces), np.empty((5, 5)), search.taper
    for node, t0 in enumerate(search.times):
        select(traces, search.x, search.aperture[node], search.max_half2[node], chosen)
        trial, guide = attrs[node].copy(), search.guide[node]
        attrs[node, COHERENCE] = 0
        for done in range(_MAX_STEPS + 1):
            wanted = moments if done < _MAX_STEPS else moments[:0]
            coherence = semblance(traces, t0, chosen, trial, taper, wanted)
            gain = coherence - attrs[node, COHERENCE]
            if gain > 0:
                for n in range(COHERENCE):
                    attrs[node, n] = trial[n]
                attrs[node, COHERENCE] = coherence
            converged = gain <= _MIN_GAIN * coherence * (1 - coherence)
            if done == _MAX_STEPS or coherence < _MIN_COHERENCE or converged:
                break
            max_shift = search.period / _STEPS_PER_PERIOD
            gauss_newton_step(trial, taper, chosen.sums, moments, traces.rate, max_shift)
            trial[P] = min(max(trial[P], -search.max_p), search.max_p)
            trial[M_N] = min(max(trial[M_N], -_MAX_M_N * guide), _MAX_M_N * guide)
            trial[M_NIP] = min(max(trial[M_NIP], guide / search.corridor), guide * search.corridor)
            trial[ETA] = min(max(trial[ETA], -_MAX_ETA), _MAX_ETA)


@kernel
def final_coherence(traces: PackedTraces, search: CrsSearch, attrs: Floats, out: Floats) -> None:
    """out[node] = coherence · min(rms moveout / resolving moveout, 1): low if M_NIP is vague."""
    chosen, moments = new_selection(traces), np.empty((5, 5))
    for node, t0 in enumerate(search.times):
        select(traces, search.x, search.aperture[node], search.max_half2[node], chosen)
        coherence = semblance(traces, t0, chosen, attrs[node], search.taper, moments)
        moveout = attrs[node, M_NIP] * math.sqrt(max(covariance(moments, M_NIP, M_NIP), 0.0))
        out[node] = coherence * min(moveout / (_RESOLVING_MOVEOUT * search.period), 1.0)


@kernel
def stack_trace(
    traces: PackedTraces, search: CrsSearch, aperture: float, attrs: Floats, out: Samples
) -> None:
    """Add each node's stacked window to `out[time]`, under a triangle out to the next nodes."""
    chosen, no_moments = new_selection(traces), np.empty((0, 5))
    stride = (search.times[1] - search.times[0]) * traces.rate
    for node, t0 in enumerate(search.times):
        select(
            traces, search.x, min(aperture, search.aperture[node]), search.max_half2[node], chosen
        )
        semblance(traces, t0, chosen, attrs[node], search.taper, no_moments)
        centre = round((t0 - traces.start) * traces.rate)
        for k in range(max(-CENTRE, -centre), min(CENTRE, len(out) - centre)):
            out[centre + k] += max(1 - abs(k) / stride, 0.0) * chosen.sums[0, CENTRE + k]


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
    traces: PackedTraces, t0: float, chosen: Selection, trial: Floats, which: int, span: float,
    count: int, guide: float, taper: Samples,
) -> None:  # fmt: skip
    """Set `trial[which]` to the best value within ±`span`, or within guide · exp(±span)."""
    no_moments, best, value = np.empty((0, 5)), 0.0, guide
    for n in range(-count, count + 1):
        fraction = n / count
        trial[which] = guide * math.exp(fraction * span) if guide else fraction * span
        bias = 1 - _CENTRE_BIAS * fraction**2
        score = semblance(traces, t0, chosen, trial, taper, no_moments) * bias
        if score > best:
            best, value = score, trial[which]
    trial[which] = value
