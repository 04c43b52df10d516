"""A rough, smooth velocity function: the best path through the mean spectrum of some CMPs.

It asks nothing of single peaks, so it holds on gathers that statics or noise leave unpickable.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from moveout.data import Axis, Floats, Gather, Ints, Pick, PickSet, VelocityFunction, signal_time
from moveout.nmo import longest_offset
from moveout.preprocess import Flow
from moveout.preprocess.agc import Agc
from moveout.preprocess.bandpass import Bandpass
from moveout.runtime import Progress, kernel, map_pieces, silent, stage
from moveout.spectra import SEMBLANCE, ScanSettings
from moveout.spectra.scan import sweep

STRETCH_MUTE = 50.0
_LINE_STEP, _LOCAL_STEP, _LOCAL_REACH = 0.025, 0.01, 0.15  # In ln v.
_NODES = 32
_LINE_CMPS, _LOCAL_CMPS, _MAX_FOLD = 12, 5, 60
_AGC_PERIODS, _SAMPLES_A_PERIOD = 12, 6
# d ln v / d ln t is (v_int² / v² - 1) / 2: usually about the first, and never outside the others.
_USUAL_SLOPE, _MIN_SLOPE, _MAX_SLOPE = 0.2, -0.25, 1.5
_STIFFNESS = 0.01  # What departing from that costs, against semblance summed over ln t.
_PULL = 1.0  # Semblance lost for (ln v)² away from the line's trend.


@dataclass(frozen=True, eq=False)
class Trend:
    """`velocities` (m/s) at `times` (s), and the `semblance` on the way to each, less chance's."""

    times: Floats
    velocities: Floats
    semblance: Floats

    @property
    def strength(self) -> float:
        """How well the gathers stack. It is near 0 for noise."""
        return float(self.semblance.mean())

    @property
    def shallow_velocity(self) -> float:
        """At time zero, by a line through the earlier half of the clear reflections."""
        clear = np.flatnonzero(self.semblance >= 0.4 * np.quantile(self.semblance, 0.75))
        clear = clear[: len(clear) // 2]
        if len(clear) < 3:
            return float(self.velocities[0])
        first = self.velocities[clear[0]]
        line = np.polyfit(self.times[clear], self.velocities[clear], 1)
        return float(np.clip(line[1], 0.7 * first, first))

    @property
    def function(self) -> VelocityFunction:
        return VelocityFunction(map(Pick, self.times.tolist(), self.velocities.tolist()))


def line_trend(flow: Flow, frequency: float, progress: Progress = silent) -> Trend:
    """For the whole line, from the band about that `frequency` (Hz)."""
    survey = flow.survey
    # The slowest event whose moveout fits the record; the fastest rock, even if in feet.
    slowest = min(max(0.5 * survey.index.longest / max(signal_time(survey).end, 1e-3), 60), 1000)
    logs = np.arange(math.log(slowest), math.log(8000 if survey.unit else 24000), _LINE_STEP)
    work = partial(_spectrum, flow.single, frequency, np.exp(logs))
    found = map_pieces(work, survey.index.spread_evenly(_LINE_CMPS), progress, batch=4)
    return _best_path(found, logs)


def local_trends(
    flow: Flow, frequency: float, line: Trend, metres: float, progress: Progress = silent
) -> PickSet:
    """Functions about so many `metres` apart, each near the `line`'s."""
    index = flow.survey.index
    length = len(index.cdps) * (flow.survey.cdp_spacing or 0)
    centres = index.spread_evenly(max(round(length / metres), 1))
    limits = (
        np.log(line.velocities.min()) - _LOCAL_REACH,
        np.log(line.velocities.max()) + _LOCAL_REACH,
    )
    logs, functions = np.arange(*limits, _LOCAL_STEP), {}
    work = partial(_spectrum, flow.single, frequency, np.exp(logs))
    stride = max(len(index.cdps) // len(centres) // (_LOCAL_CMPS + 1), 1) | 1
    for done, centre in enumerate(centres):
        cdps = {index.shifted(centre, stride * (n - _LOCAL_CMPS // 2)) for n in range(_LOCAL_CMPS)}
        part = stage(progress, done / len(centres), (done + 1) / len(centres))
        found = map_pieces(work, sorted(cdps), part, batch=_LOCAL_CMPS)
        functions[centre] = _best_path(found, logs, line).function
    return PickSet(functions)


def balanced(gather: Gather, frequency: float) -> Gather:
    """In the band about that `frequency`, no finer sampled than it needs, and after AGC."""
    time = gather.time
    gather = Bandpass(0.25 * frequency, 1.8 * frequency).apply(gather)
    if (by := int(1 / (_SAMPLES_A_PERIOD * frequency * time.step))) > 1:
        samples = gather.samples[:, ::by]
        coarse = replace(gather, time=Axis(time.start, by * time.step, samples.shape[1]))
        gather = coarse.with_samples(samples, -(-gather.live // by))
    return Agc(_AGC_PERIODS / frequency).apply(gather)


def _spectrum(flow: Flow, frequency: float, velocities: Floats, cdp: int) -> tuple[Axis, Floats]:
    """[time, velocity]: (M S - 1) / (M_max - 1), which is 0 for noise at any live fold M."""
    gather = flow.signal(cdp)
    rows = np.flatnonzero(gather.live[:, 1])
    if len(rows) < 3:
        return balanced(gather, frequency).time, np.zeros(1)
    gather = balanced(gather.select(rows[:: -(-len(rows) // _MAX_FOLD)]), frequency)
    time, t0 = gather.time, gather.time.values.clip(0)[:, None]
    scan = ScanSettings(1, 2, 1, min(1.5 / frequency, time.size * time.step / 4), STRETCH_MUTE)
    semblance = sweep(gather, scan, velocities, [])[1][SEMBLANCE]
    recorded = velocities * np.sqrt((time.end**2 - t0**2).clip(0))
    reach = np.minimum(longest_offset(t0, velocities, STRETCH_MUTE), recorded)
    fold = np.searchsorted(np.sort(np.abs(gather.offsets)), reach, "right")
    return time, np.where(semblance > 0, fold * semblance - 1, 0) / (gather.fold - 1)


def _best_path(
    spectra: Sequence[tuple[Axis, Floats]], logs: Floats, near: Trend | None = None
) -> Trend:
    """ln v is linear between nodes that are evenly spaced in time."""
    time = spectra[0][0]
    score = np.zeros((time.size, len(logs))) + sum(values for _, values in spectra) / len(spectra)
    first = min(max(time.nearest(0) + 1, time.size // (2 * _NODES)), time.size - 2)
    nodes = np.unique(np.linspace(first, time.size - 1, _NODES).astype(np.int64))
    times, penalty = time.values[nodes].clip(time.step) + 1e-9 * nodes, np.zeros_like(score)
    if near:
        middle = np.interp(time.values, near.times, np.log(near.velocities))
        penalty = _PULL * (logs - middle[:, None]) ** 2
    path = _climb(score - penalty, nodes, np.log(times), float(logs[1] - logs[0]))
    rows = np.arange(nodes[0], nodes[-1] + 1)
    along = score[rows, np.rint(np.interp(rows, nodes, path)).astype(int)]
    means = np.add.reduceat(along, nodes[:-1] - nodes[0]) / np.diff(nodes)
    return Trend(times, np.exp(logs[path]), np.r_[means, means[-1]])


@kernel
def _climb(score: Floats, nodes: Ints, log_times: Floats, step: float) -> Ints:
    """By dynamic programming, the column at each node that gives the greatest total."""
    count = score.shape[1]
    total, before = np.zeros((len(nodes), count)), np.zeros((len(nodes), count), np.int64)
    for n in range(1, len(nodes)):
        span, rows = log_times[n] - log_times[n - 1], nodes[n] - nodes[n - 1]
        jumps = math.floor(_MIN_SLOPE * span / step), math.ceil(_MAX_SLOPE * span / step) + 1
        stride = max(rows // 8, 1)
        total[n] = -np.inf
        for jump in range(jumps[0], jumps[1]):
            cost = _STIFFNESS * (jump * step / span - _USUAL_SLOPE) ** 2 * _NODES * span
            for start in range(max(-jump, 0), min(count - jump, count)):
                gained = 0.0
                for k in range(0, rows, stride):
                    gained += score[nodes[n - 1] + k, start + round(jump * k / rows)]
                value = total[n - 1, start] + gained * stride / rows - cost
                if value > total[n, start + jump]:
                    total[n, start + jump], before[n, start + jump] = value, start
    path = np.empty(len(nodes), np.int64)
    path[-1] = total[-1].argmax()
    for n in range(len(nodes) - 1, 0, -1):
        path[n - 1] = before[n, path[n]]
    return path
